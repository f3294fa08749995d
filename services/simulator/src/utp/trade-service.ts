import {
  ClassStateChange,
  encodeMessage,
  IndicativeMatchingPrice,
  PriceUpdate,
  StockStateChange,
  TcsTrade,
  TradeCancellation,
  TradeCreation,
  TradeFullInformation,
} from '@tickbridge/utp-md';
import type { Clock } from '../clock';
import type { Trade } from '../market/events';
import type { Instrument } from '../market/instruments';
import type { Listing } from '../market/listing';
import { statementOf } from '../truth/truth';
import { CLASS_CODE } from './referential';
import type { ServiceStream } from './service-stream';
import { isCarried } from './services';
import { scaled, stampsOf } from './wire-values';

const NEW_LAST_PRICE = 33;
const KEPT_PRICES = 100;
/** A 505 that only forbids declarations to TCS: its other fields are "not applicable" (§3.1.3.3). */
const TCS_FORBIDDEN = {
  instrumentStateTcs: 'S',
  instrumentState: '0',
  orderEntryRejection: '0',
  haltReason: '0',
  periodSide: '0',
};

function classStateOf({ phase, period }: Listing): string {
  if (phase === 'CLOSED') return period === 'CLOSING' ? 'LAMO' : 'EAMO';
  if (phase === 'CONTINUOUS' || phase === 'HALTED') return 'COCO';
  return (period === 'CLOSING' ? 'CL' : 'CO') + (phase === 'CALL' ? 'CA' : 'AU');
}

/** What the trade service says: trades, reports, states and indicative prices. */
export class TradeService {
  private readonly byInstrument: Map<Instrument, Listing>;
  /** What a refresh repeats: the class's state, and each instrument's own and its last trade. */
  private readonly latest = new Map<string, Buffer>();
  /** The prices of each instrument's latest trades that stand, by id. */
  private readonly prices = new Map<Instrument, Map<number, bigint>>();
  /** Of every 220 that stands, a strategy's legs included. */
  private readonly volumes = new Map<Instrument, bigint>();
  /** Those whose state is not their class's. */
  private readonly apart = new Set<Listing>();

  constructor(
    readonly stream: ServiceStream,
    private readonly listings: readonly Listing[],
    private readonly clock: Clock,
  ) {
    this.byInstrument = new Map(listings.map((listing) => [listing.instrument, listing]));
  }

  startDay(): void {
    this.latest.clear();
    this.prices.clear();
    this.volumes.clear();
  }

  /** A change of all the listings is their class's. */
  setPhase(changed: readonly Listing[]): void {
    const stamps = stampsOf(this.clock.stamp());
    const whole = this.listings.every((listing) => changed.includes(listing)) && changed[0].phase !== 'HALTED';
    if (whole)
      this.say(
        'class',
        encodeMessage(ClassStateChange, {
          ...stamps,
          instrumentGroupCode: CLASS_CODE,
          sessionType: 'C',
          classState: classStateOf(changed[0]),
        }),
      );
    for (const listing of whole ? [...this.apart] : changed.filter(({ instrument }) => isCarried(instrument))) {
      const follows = whole || listing.phase === 'CONTINUOUS';
      if (follows) this.apart.delete(listing);
      else this.apart.add(listing);
      const state = follows
        ? {}
        : listing.phase === 'HALTED'
          ? { instrumentState: 'H', haltReason: 'M' }
          : { instrumentState: 'A' };
      const symbolIndex = listing.instrument.symbol;
      this.say(
        `state ${symbolIndex}`,
        encodeMessage(StockStateChange, { ...stamps, symbolIndex, orderEntryRejection: 'N', ...state }),
      );
      if (!follows && listing.phase === 'HALTED')
        this.stream.add({ messages: [encodeMessage(StockStateChange, { ...stamps, symbolIndex, ...TCS_FORBIDDEN })] });
    }
  }

  indicate({ instrument, indication }: Listing): void {
    const { prices, scale } = scaled(instrument, indication?.price ?? null);
    const fields = { price: prices[0], priceScaleCode: scale, volume: Number(indication?.quantity ?? 0n) };
    this.stream.add({
      messages: [
        encodeMessage(IndicativeMatchingPrice, {
          symbolIndex: instrument.symbol,
          ...stampsOf(this.clock.stamp()),
          ...fields,
        }),
      ],
    });
  }

  publish(trade: Trade): void {
    const { instrument, id, action, type } = trade;
    if (!isCarried(instrument)) return;
    const statistics = this.byInstrument.get(instrument)?.statistics;
    const { prices, scale } = scaled(
      instrument,
      trade.price,
      statistics?.high ?? trade.price,
      statistics?.low ?? trade.price,
    );
    const head = { symbolIndex: instrument.symbol, ...stampsOf(trade.time) };
    const fill = { ...head, price: prices[0], priceScaleCode: scale, volume: Number(trade.quantity) };
    if (type === 'WHOLESALE') {
      const marks = {
        tradeType: 'H',
        blockTradeCode: 'B',
        tcsSubtypeCode: 'S',
        tradeCancelIndicator: action === 'CANCEL' ? '1' : '0',
      };
      return this.stream.add({
        messages: [
          encodeMessage(TcsTrade, { ...fill, ...marks, tcsTradeId: String(id), tradingVenue: instrument.mic }),
        ],
      });
    }
    const statement = {
      ...statementOf(instrument, 1),
      trades: [{ ...trade, aggressor: 'UNKNOWN' as const, time: (trade.time / 1000n) * 1000n }],
    };
    const standing = this.prices.get(instrument) ?? new Map<number, bigint>();
    this.prices.set(instrument, standing);
    const volume = (this.volumes.get(instrument) ?? 0n) + (action === 'CANCEL' ? -trade.quantity : trade.quantity);
    this.volumes.set(instrument, volume);
    if (action === 'CANCEL') {
      const messages = [encodeMessage(TradeCancellation, { ...head, originalTradeIdNumber: id })];
      const wasLast = [...standing.keys()].at(-1) === id;
      standing.delete(id);
      this.stream.add({ messages, statement });
      if (!wasLast) return;
      // §3.2.6.2: a new last price follows.
      const last = scaled(instrument, [...standing.values()].at(-1) ?? null);
      const fields = { ...head, typeOfPrice: NEW_LAST_PRICE, price: last.prices[0], priceScaleCode: last.scale };
      this.latest.delete(`trade ${instrument.symbol}`);
      return this.stream.add({ messages: [encodeMessage(PriceUpdate, fields)] });
    }
    standing.set(id, trade.price);
    if (standing.size > KEPT_PRICES) standing.delete(standing.keys().next().value as number);
    const marks = {
      tradeIdNumber: id,
      tradCond3: type === 'CROSS' ? '1' : '0',
      openingTradeIndicator: type === 'AUCTION' ? 'O' : 'S',
    };
    this.stream.add({ messages: [encodeMessage(TradeCreation, { ...fill, ...marks })], statement });
    this.say(
      `trade ${instrument.symbol}`,
      encodeMessage(TradeFullInformation, {
        ...fill,
        ...marks,
        highestPrice: prices[1],
        lowestPrice: prices[2],
        cumulativeQuantity: Number(volume % 2n ** 32n),
      }),
    );
  }

  image(): Iterable<Buffer> {
    return this.latest.values();
  }

  private say(subject: string, message: Buffer): void {
    this.latest.set(subject, message);
    this.stream.add({ messages: [message] });
  }
}
