import { formatDay, Int64, type TradeBody, WRITERS } from '@tickbridge/events';
import {
  type ChannelBooks,
  type ChannelHealth,
  DayMemory,
  type Emitter,
  RIGHTS,
  type Subject,
} from '@tickbridge/market';
import { decimalsOfScale, EMM } from '../instruments';
import { TradeCancellation, TradeCreation } from '../wire/layouts';
import type { Packet } from '../wire/packet';
import { setPrice } from '../wire/prices';
import { setMillis, sourceMillisOf } from '../wire/times';
import type { Cancellations } from './cancellations';

/** A cancellation of a trade older than this many has no price, quantity or original. */
export const REMEMBERED_TRADES = 500_000;

const [PLAIN, CROSS, BASKET_CROSS, VALUATION, BLOCK] = [...'0134O'].map((code) => code.charCodeAt(0));

const CONDITIONS = [0, PLAIN, CROSS, BASKET_CROSS, VALUATION];

type Kind = Pick<TradeBody, 'tradeType' | 'category'>;

interface Trade {
  kind: Kind;
  price: number;
  scale: number;
  volume: number;
  /** Since 1970. */
  micros: number;
}

const KINDS = {
  book: { tradeType: 'CONVENTIONAL', category: 'LIT' },
  cross: { tradeType: 'GUARANTEED_CROSS', category: 'LIT' },
  valuation: { tradeType: 'OTHER', category: 'OTHER' },
  block: { tradeType: 'BLOCK', category: 'OFF_BOOK' },
} as const;

/** Publishes one service's trades and cancellations, each once: a publisher that restarts may send its last ones again. */
export class Trades {
  private readonly memory = new DayMemory<Trade>(REMEMBERED_TRADES);
  private readonly price = new Int64();
  private readonly quantity = new Int64();
  private day = NaN;
  private dayText = '';

  constructor(private readonly cancellations: Cancellations) {}

  create(packet: Packet, at: number, books: ChannelBooks, emitter: Emitter, health: ChannelHealth): void {
    const { view } = packet;
    const AT = TradeCreation.at;
    const instrument = this.instrumentOf(view.getInt32(at + AT.symbolIndex), books, emitter);
    if (instrument === null) return;
    const micros = stamp(packet, at + AT.sourceTime, at + AT.sourceTimeMicroSecs, emitter);
    const key = this.keyOf(instrument, view.getUint32(at + AT.tradeIdNumber), emitter);
    const namesake = this.memory.get(key);
    if (namesake !== undefined && (namesake.micros === micros || this.memory.get(idOf(key, micros)) !== undefined))
      return;
    const condition = view.getUint8(at + AT.tradCond3);
    if (!CONDITIONS.includes(condition)) health.unknownCode('tradCond3', String.fromCharCode(condition));
    const trade: Trade = {
      kind: kindOf(condition, view.getUint8(at + AT.tradeOrigin)),
      price: view.getUint32(at + AT.price),
      scale: view.getUint8(at + AT.priceScaleCode),
      volume: view.getUint32(at + AT.volume),
      micros,
    };
    // Where the engine has used a number again, the number means the later trade, and the earlier may still be repeated.
    const isLatest = namesake === undefined || namesake.micros < micros;
    const earlier = isLatest ? namesake : trade;
    if (isLatest) this.memory.set(this.day, key, trade);
    if (earlier !== undefined) this.memory.set(this.day, idOf(key, earlier.micros), earlier);
    const subject = this.read(trade, instrument);
    emitter.emit(WRITERS.trades, emitter.message, subject, EMM, {
      action: 'NEW',
      price: this.price,
      quantity: this.quantity,
      aggressor: 'UNKNOWN',
      tradeType: trade.kind.tradeType,
      tradeTypeCode: condition === 0 ? null : condition,
      category: trade.kind.category,
      priceNotation: instrument.priceNotation,
      tradeId: idOf(key, micros),
    });
    this.cancellations.onTrade(key, emitter, () => ({
      tradeId: idOf(key, micros),
      eventTime: BigInt(micros) * 1000n,
      price: this.price.toBigInt(),
      priceDecimals: subject.priceDecimals,
      priceNotation: instrument.priceNotation,
      quantity: BigInt(trade.volume),
      category: trade.kind.category,
    }));
  }

  cancel(packet: Packet, at: number, books: ChannelBooks, emitter: Emitter): void {
    const { view } = packet;
    const AT = TradeCancellation.at;
    const instrument = this.instrumentOf(view.getInt32(at + AT.symbolIndex), books, emitter);
    if (instrument === null) return;
    const micros = stamp(packet, at + AT.sourceTime, at + AT.sourceTimeMicroSecs, emitter);
    const key = this.keyOf(instrument, view.getUint32(at + AT.originalTradeIdNumber), emitter);
    const tradeId = `${idOf(key, micros)}-C`;
    if (this.memory.get(tradeId) !== undefined) return;
    this.memory.set(this.day, tradeId, CANCELLATION);
    const namesake = this.memory.get(key);
    const trade = namesake !== undefined && namesake.micros <= micros ? namesake : undefined;
    this.cancellations.onCancellation({
      key,
      tradeId,
      instrumentId: instrument.id,
      day: this.day,
      eventTime: BigInt(micros) * 1000n,
      emitter: books.emitter,
      named: trade !== undefined,
    });
    emitter.emit(WRITERS.trades, emitter.message, trade ? this.read(trade, instrument) : instrument, EMM, {
      action: 'CANCEL',
      price: trade && this.price,
      quantity: trade && this.quantity,
      aggressor: 'UNKNOWN',
      tradeType: 'CANCELLATION',
      category: trade?.kind.category ?? 'OTHER',
      priceNotation: instrument.priceNotation,
      tradeId,
      originalTradeId: trade && idOf(key, trade.micros),
      originalEventTime: trade && BigInt(trade.micros) * 1000n,
    });
  }

  /** Null where this service is not the one to publish the instrument's trades. */
  private instrumentOf(symbolIndex: number, books: ChannelBooks, emitter: Emitter): Subject | null {
    if (!emitter.feeds(WRITERS.trades)) return null;
    const listing = books.listing(symbolIndex, EMM);
    return listing.givesTrades(RIGHTS.trades) ? listing.instrument : null;
  }

  private keyOf({ id }: Subject, number: number, { message }: Emitter): string {
    if (message.tradingDay !== this.day) {
      this.day = message.tradingDay;
      this.dayText = formatDay(this.day).replaceAll('-', '');
    }
    return `${this.dayText}-${id}-${number}`;
  }

  /** A price too fine for the usual decimals is published with its own. */
  private read({ price, scale, volume }: Trade, instrument: Subject): Subject {
    this.quantity.set(0, volume);
    if (setPrice(this.price, price, scale)) return instrument;
    this.price.set(0, price);
    const { id, priceDecimals, priceNotation } = instrument;
    return { id, priceDecimals: decimalsOfScale(scale, priceDecimals), quantityDecimals: 0, priceNotation };
  }
}

const CANCELLATION: Trade = { kind: KINDS.book, price: 0, scale: 0, volume: 0, micros: NaN };

/** It holds nothing that depends on what a replica has heard, and survives an engine that numbers its trades afresh. */
function idOf(key: string, micros: number): string {
  return `${key}-${micros % 86_400_000_000}`;
}

function kindOf(condition: number, origin: number): Kind {
  if (origin === BLOCK) return KINDS.block;
  if (condition === VALUATION) return KINDS.valuation;
  return condition === CROSS || condition === BASKET_CROSS ? KINDS.cross : KINDS.book;
}

/** Sets the event time, and returns it in microseconds. */
function stamp({ view, sendMillis }: Packet, millisAt: number, microsAt: number, { message }: Emitter): number {
  const [millis, micros] = [sourceMillisOf(view.getUint32(millisAt), sendMillis), view.getUint16(microsAt)];
  setMillis(message.eventTime, millis, micros);
  return millis * 1000 + micros;
}
