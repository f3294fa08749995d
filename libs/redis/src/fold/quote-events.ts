import {
  type BatchCursor,
  Envelope,
  PriceView,
  type StatisticsFigureView,
  StatisticsView,
  StatusView,
  TradeView,
  WRITERS,
} from '@tickbridge/events';
import { EventTable, type HeldEvent } from './event-table';
import type { Origin } from './origin';
import type { Figure, QuoteChange } from './quote';

const STATISTICS: Readonly<Record<string, Figure>> = {
  OPEN: 'open',
  HIGH: 'high',
  LOW: 'low',
  LAST: 'lastPrice',
  CLOSE: 'close',
  AUCTION_VOLUME: 'auction',
  CONTINUOUS_VOLUME: 'continuous',
  ON_BOOK_VOLUME: 'onBook',
  OFF_BOOK_VOLUME: 'offBook',
  VOLUME: 'total',
};
const PRICES: Readonly<Record<string, Figure>> = {
  ADJUSTED_CLOSING: 'referencePrice',
  PREVIOUS_SETTLEMENT: 'referencePrice',
  CLOSING: 'close',
  DAILY_SETTLEMENT: 'settlement',
};
const BITS = new Map(Object.keys(STATISTICS).map((name, place) => [name, 1 << place]));
const PRICE_SLOTS = new Map(Object.keys(PRICES).map((name, place) => [name, place]));
/** The slots of statistics are the sets of figures that an event may give, and lie below these. */
const [TRADE, LATE_TRADE, CANCEL] = [0, 1, 2].map((place) => (1 << BITS.size) + place);
const EMMS = 256;
const PACKETS_PER_EPOCH = 2 ** 40;
const TOPIC = { trades: WRITERS.trades.number, statistics: WRITERS.statistics.number, prices: WRITERS.prices.number };

export interface ListedChange extends QuoteChange {
  readonly instrumentId: string;
  readonly emm: number;
}

/**
 * The events that quotes are made of, still encoded. Each listing has a few slots, and an event takes the slot of the
 * one that it wholly replaces. So the many that are replaced before a quote is written are only ever copied.
 */
export class QuoteEvents {
  /** Trades and statistics, of the few listings that trade. */
  private readonly trading: EventTable;
  private readonly prices: EventTable;
  /** The rows of `statuses` that have changed. */
  private phases = new Set<number>();
  /** By channel, how far its trades have come. */
  private readonly reached = new Map<number, { day: number; place: number }>();
  private readonly envelope = new Envelope();
  private readonly views = {
    trade: new TradeView(),
    statistics: new StatisticsView(),
    price: new PriceView(),
    status: new StatusView(),
  };

  constructor(
    private readonly statuses: EventTable,
    latestDayWins?: boolean,
  ) {
    this.trading = new EventTable(statuses.limit, latestDayWins);
    this.prices = new EventTable(statuses.limit, latestDayWins);
  }

  get size(): number {
    return this.trading.size + this.prices.size;
  }

  get hasChanges(): boolean {
    return this.trading.changed.length + this.prices.changed.length + this.phases.size > 0;
  }

  /** Takes an event of any topic. False if it is one too many. */
  fold(event: BatchCursor, offset: number, term: number): boolean {
    const { topic, emm } = event;
    let slot = -1;
    if (topic === TOPIC.trades) slot = this.slotOfTrade(event);
    else if (topic === TOPIC.statistics) slot = this.slotOfStatistics(event);
    else if (topic === TOPIC.prices) slot = this.slotOfPrice(event);
    if (slot < 0 || emm < 0 || emm >= EMMS) return true;
    return (topic === TOPIC.prices ? this.prices : this.trading).set(event, slot * EMMS + emm, 0, offset, term);
  }

  /** Call before the changed statuses are taken. */
  notePhases(): void {
    for (const row of this.statuses.changed) this.phases.add(row);
  }

  /** What has changed by now. The trades and statistics of one listing come together, in their order. */
  *takeChanged(): Generator<ListedChange, void> {
    const { phases } = this;
    this.phases = new Set();
    const prices = this.prices.takeChanged();
    const traded = Array.from(this.trading.takeChanged(), (event) => ({
      offset: event.offset,
      change: event.emm < TRADE * EMMS ? this.ofStatistics(event) : this.ofTrade(event),
    }));
    traded.sort(({ change: a, offset }, { change: b, offset: other }) =>
      a.instrumentId === b.instrumentId ? offset - other : a.instrumentId < b.instrumentId ? -1 : 1,
    );
    for (const { change } of traded) yield change;
    for (const row of phases) {
      const status = this.statuses.read(row);
      if (status.end > status.start) yield this.ofStatus(status);
    }
    for (const price of prices) yield this.ofPrice(price);
  }

  touchAll(): void {
    this.trading.touchAll();
    this.prices.touchAll();
  }

  remove(chosen: (origin: Origin) => boolean): void {
    this.trading.remove(chosen);
    this.prices.remove(chosen);
  }

  private slotOfTrade(event: BatchCursor): number {
    const { action, category, correction } = this.views.trade.read(event.bytes, event.bodyStart);
    // A cancellation may not say where its trade was made.
    if (action === 'CANCEL' || correction === 'VOID') {
      return (category === 'LIT' || category === 'OTHER') && correction !== 'NAMED' ? CANCEL : -1;
    }
    if (category !== 'LIT') return -1;
    return correction !== null || this.isLate(event) ? LATE_TRADE : TRADE;
  }

  private isLate({ channel, tradingDay: day, epoch, packet }: BatchCursor): boolean {
    const place = epoch * PACKETS_PER_EPOCH + packet;
    const reached = this.reached.get(channel);
    if (reached?.day !== day) this.reached.set(channel, { day, place });
    else if (place < reached.place) return true;
    else reached.place = place;
    return false;
  }

  private slotOfStatistics(event: BatchCursor): number {
    const { figures } = this.views.statistics.read(event.bytes, event.bodyStart);
    let slot = 0;
    while (figures.next()) if (figures.day === null) slot |= BITS.get(figures.statistic ?? '') ?? 0;
    return slot || -1;
  }

  private slotOfPrice(event: BatchCursor): number {
    const { priceType, priceTypeCode } = this.views.price.read(event.bytes, event.bodyStart);
    // Without a code, it came with the closing price, and is tomorrow's reference.
    if (priceType === 'ADJUSTED_CLOSING' && priceTypeCode === null) return -1;
    return PRICE_SLOTS.get(priceType ?? '') ?? -1;
  }

  private ofTrade(event: HeldEvent): ListedChange {
    const { envelope } = this;
    const trade = this.views.trade.read(event.bytes, envelope.read(event.bytes, event.start));
    const stands = event.emm < CANCEL * EMMS;
    const figures = [
      { name: 'tradePrice', value: stands ? trade.price.toBigInt() : null, decimals: envelope.priceDecimals },
      { name: 'tradeQuantity', value: stands ? trade.quantity.toBigInt() : null, decimals: envelope.quantityDecimals },
    ] as const;
    return this.changeOf(event, { figures, tradeTime: envelope.eventTime.toBigInt() ?? 0n });
  }

  private ofStatistics(event: HeldEvent): ListedChange {
    const { figures } = this.views.statistics.read(event.bytes, this.envelope.read(event.bytes, event.start));
    const statisticsTime = this.envelope.eventTime.toBigInt() ?? 0n;
    return this.changeOf(event, { figures: [...figuresOf(figures)], statisticsTime });
  }

  private ofPrice(event: HeldEvent): ListedChange {
    const { action, priceType, price } = this.views.price.read(
      event.bytes,
      this.envelope.read(event.bytes, event.start),
    );
    const value = action === 'SET' ? price.toBigInt() : null;
    const decimals = this.envelope.priceDecimals;
    return this.changeOf(event, { figures: [{ name: PRICES[priceType ?? ''], value, decimals }] });
  }

  private ofStatus(event: HeldEvent): ListedChange {
    const { state } = this.views.status.read(event.bytes, this.envelope.read(event.bytes, event.start));
    return this.changeOf(event, { phase: state });
  }

  /** The envelope must be the event's. */
  private changeOf({ instrumentId }: HeldEvent, said: Partial<QuoteChange>): ListedChange {
    const { emm, channel, tradingDay, priceDecimals, quantityDecimals } = this.envelope;
    const { phase, figures, tradeTime, statisticsTime } = said;
    // prettier-ignore
    return { instrumentId, emm, channel, tradingDay, priceDecimals, quantityDecimals, phase, figures, tradeTime, statisticsTime };
  }
}

function* figuresOf(figure: StatisticsFigureView): Generator<NonNullable<QuoteChange['figures']>[number]> {
  while (figure.next()) {
    const name = figure.day === null ? STATISTICS[figure.statistic ?? ''] : undefined;
    if (name !== undefined) yield { name, value: figure.value.toBigInt(), decimals: figure.decimals };
  }
}
