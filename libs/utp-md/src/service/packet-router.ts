import { type Channel, type ChannelBooks, type ChannelHealth, type DayMemory, LatestValues } from '@tickbridge/market';
import { BookMessages, changesBook, contentOf } from '../books/book-messages';
import type { MessageMapper } from '../mapping/message-mapper';
import { Outlet } from '../mapping/outlet';
import type { Oddities } from '../mapping/reading';
import type { Cancellations } from '../mapping/cancellations';
import { Trades } from '../mapping/trades';
import {
  EndReferential,
  EndRefresh,
  Quotes,
  RetransmissionDelimiter,
  StartReferential,
  StartRefresh,
  TradeCancellation,
  TradeCreation,
} from '../wire/layouts';
import type { Packet } from '../wire/packet';
import { PRICE_DECIMALS } from '../wire/prices';
import { setMillis } from '../wire/times';

const NO_PROVIDER = '0'.charCodeAt(0);
const MARKERS = new Set(
  [RetransmissionDelimiter, StartReferential, EndReferential, StartRefresh, EndRefresh].map(({ type }) => type),
);

/** What the services of one feed share. */
export interface Mapping {
  readonly mapper: MessageMapper;
  readonly cancellations: Cancellations;
  readonly reports: DayMemory<true>;
}

/** Sends each of one service's messages to the books, to the trades or to the mappers, by its type. */
export class PacketRouter {
  readonly messages: BookMessages;
  readonly latest = new LatestValues();
  /** The `CONTENTS` that the service has carried. */
  contents = 0;
  private readonly books: ChannelBooks;
  private readonly health: ChannelHealth;
  private readonly trades: Trades;
  private readonly live: Outlet;
  private readonly late: Outlet;
  private readonly refreshed: Outlet;
  /** Each instrument's last `QuoteCondition` at the best limit, where a provider was there. */
  private readonly providers = new Map<number, number>();

  constructor(
    channel: Channel<Packet>,
    private readonly mapping: Mapping,
  ) {
    const books = (this.books = channel.books);
    const to = { market: channel.setting.market, reports: mapping.reports, books, latest: this.latest };
    this.health = channel.health;
    this.trades = new Trades(mapping.cancellations);
    this.messages = new BookMessages(books, this.oddities.unknownCode);
    this.live = new Outlet(to, 'live', channel.emitter);
    this.late = new Outlet(to, 'late', channel.late);
    this.refreshed = new Outlet(to, 'refresh', channel.newEmitter());
  }

  /** Returns how many messages there were. */
  apply(packet: Packet): number {
    const count = this.route(packet, this.live);
    this.messages.quotes.endPacket();
    return count;
  }

  applyLate(packet: Packet): void {
    this.latest.expectLate();
    this.route(packet, this.late);
  }

  /** Publishes a state, a last trade or a definition of a refresh that holds real time up to `last`. */
  restate(packet: Packet, at: number, last: number): void {
    const { mapper } = this.mapping;
    const { message } = this.refreshed.emitter;
    message.tradingDay = this.books.tradingDay;
    message.epoch = this.books.emitter.message.epoch;
    message.marketSequence.set(0, last);
    // A refresh's trades and reports are old ones.
    if (!mapper.isFact(packet.typeAt(at))) mapper.map(packet, at, this.refreshed, this.oddities);
  }

  private route(packet: Packet, out: Outlet): number {
    const { emitter } = out;
    const { message } = emitter;
    const { trades } = this;
    const { mapper } = this.mapping;
    const late = out === this.late;
    message.marketSequence.set(0, packet.sequence);
    emitter.beginMessage(packet.sequence, 0);
    let place = 0;
    for (let at = packet.start; at < packet.end; at = packet.after(at), place++) {
      const type = packet.typeAt(at);
      emitter.beginMessage(packet.sequence, place);
      message.rebroadcast = false;
      this.contents |= contentOf(type);
      if (changesBook(packet, at, type)) {
        if (late) continue;
        this.messages.apply(packet, at, type, false);
        if (type === Quotes.type) this.noteProvider(packet, at);
      } else if (type === TradeCreation.type) {
        trades.create(packet, at, this.books, emitter, this.health);
      } else if (type === TradeCancellation.type) {
        trades.cancel(packet, at, this.books, emitter);
      } else if (MARKERS.has(type)) {
        if (!late) this.mark(packet, at, type);
      } else if (!mapper.map(packet, at, out, this.oddities)) {
        this.health.unknownMessage(type);
      }
    }
    return place;
  }

  /** The feed topic has no action for these, so a heartbeat's detail tells of them. */
  private mark(packet: Packet, at: number, type: number): void {
    let detail = `${type === StartReferential.type || type === StartRefresh.type ? 'start' : 'end'} of `;
    if (type === RetransmissionDelimiter.type) {
      const { edge, engine } = this.messages.orders.delimit(packet, at);
      detail = `${edge === 'B' ? 'start' : edge === 'E' ? 'end' : `mark ${edge}`} of book retransmission by engine ${engine}`;
    } else {
      detail += type === StartRefresh.type || type === EndRefresh.type ? 'refresh' : 'referential';
    }
    this.books.emitter.message.rebroadcast = false;
    this.health.relay({ action: 'HEARTBEAT', detail });
  }

  /** A BBO has no field for the liquidity provider's presence, so each change of it is a notice. */
  private noteProvider(packet: Packet, at: number): void {
    const { view } = packet;
    if (view.getUint8(at + Quotes.at.quoteNumber) !== 1) return;
    const symbolIndex = view.getInt32(at + Quotes.at.symbolIndex);
    const condition = view.getUint8(at + Quotes.at.quoteCondition) || NO_PROVIDER;
    if (condition === (this.providers.get(symbolIndex) ?? NO_PROVIDER)) return;
    this.providers.set(symbolIndex, condition);
    setMillis(this.books.emitter.message.eventTime, packet.sendMillis);
    const extras = [{ name: 'quoteCondition', value: String.fromCharCode(condition) }];
    this.live.publish('notices', this.live.instrument(symbolIndex), {
      noticeType: 'OTHER',
      noticeTypeCode: Quotes.type,
      extras,
    });
  }

  private readonly oddities: Oddities = {
    unknownCode: (field, code) => this.health.unknownCode(field, code),
    unfit: (name) =>
      this.health.warn(
        `unfit ${name}`,
        `a ${name} does not fit its field (prices have ${PRICE_DECIMALS} decimals), and is in the extras`,
      ),
  };
}
