import type { Clock } from '../clock';
import type { MarketEvent, Trade } from '../market/events';
import type { Universe } from '../market/instruments';
import type { Listing } from '../market/listing';
import type { DayPlan } from '../market/schedule';
import type { TradeWindow } from '../truth/truth';
import type { Channel, Habits } from './channel';
import { chunks, EMM, Outgoing } from './outgoing';
import { definitionsOf, newStrategy } from './standing-data';
import { timetable } from './status';
import { tradeReport } from './trade-report';

/** A snapshot holds so many of the latest reports, if they are recent enough. */
const SNAPSHOT_REPORTS = 50;
const SNAPSHOT_REPORT_NANOS = 15n * 60n * 1_000_000_000n;
const TRADE_RETRANSMISSION = { start: 10, end: 11 } as const;
/** High, low, open, trade count, last, and the volumes of auctions and of continuous trading. */
const STATISTICS = [5, 6, 15, 16, 17, 21, 22];
const ALL_CANCELLED = {
  high: null,
  low: null,
  open: null,
  trades: 0,
  last: null,
  auctionVolume: 0n,
  continuousVolume: 0n,
};
const MAX_PRICES = 40;
const PRICE = { previousSettlement: 9, previousClose: 12, settlement: 2, close: 33 } as const;

/** What the reference channel says: standing data, trade reports, statistics, closing prices and the index. */
export class ReferencePublisher {
  private reports: Trade[] = [];
  private readonly repeats = new WeakMap<Trade, Outgoing>();
  /** Snapshots repeat the standing data of these alone. */
  private listedToday: Outgoing[] = [];
  private index: Outgoing | null = null;
  private prices: 'none' | 'previous' | 'closing' = 'none';

  constructor(
    readonly channel: Channel,
    private readonly universe: Universe,
    private readonly listings: readonly Listing[],
    private readonly clock: Clock,
    private readonly habits: Habits,
  ) {}

  hear(event: MarketEvent): void {
    switch (event.kind) {
      case 'start':
        this.reports = [];
        this.listedToday = [];
        this.index = null;
        this.prices = 'none';
        return;
      case 'reference':
        return this.sendStandingData(event.plan);
      case 'books':
        this.prices = 'previous';
        return this.channel.send(this.priceUpdates(false), true);
      case 'book':
        for (const trade of event.trades) this.report(trade);
        if (event.trades.length > 0) this.channel.send(statisticsOf(event.listing));
        return;
      case 'trade': {
        const { action, instrument } = event.trade;
        this.report(event.trade);
        const changed = action === 'CANCEL' && this.listings.find((listing) => listing.instrument === instrument);
        if (changed && changed.hasTradedToday) this.channel.send(statisticsOf(changed));
        return;
      }
      case 'listed': {
        const definition = newStrategy(event.listing.instrument);
        this.listedToday.push(definition);
        return this.channel.send([definition]);
      }
      case 'index':
        this.index = new Outgoing('RealTimeIndex', {
          eMM: EMM.none,
          eventTime: this.clock.stamp(),
          symbolIndex: this.universe.index.symbol,
          indexLevel: event.level,
          prctVarfromPrevClose: ((event.level - event.previousClose) * 10_000n) / event.previousClose,
          indexLevelType: this.index ? 2 : 1,
          indexPriceCode: 0,
        });
        return this.channel.send([this.index]);
      case 'close':
        this.prices = 'closing';
        return this.channel.send(this.priceUpdates(true));
    }
  }

  /** After a restart: resends the latest reports, and now and then leaves some out, which voids them. */
  retransmitTrades(): TradeWindow {
    const end = this.clock.stamp();
    // Reports of the oldest time that is kept may have had fellows that are not.
    const whole = this.reports.filter((each) => each.time > this.reports[0].time);
    const start = whole.length > 0 ? this.habits.random.pick(whole).time : end;
    const inside = this.reports.filter((each) => each.time >= start);
    const voided = this.chooseVoid(inside);
    const resent = inside.filter((each) => !voided.includes(each));
    this.reports = this.reports.filter((each) => !voided.includes(each));
    const window = { start, end, resent, voided };
    const bracket = (edge: 'start' | 'end'): Outgoing =>
      new Outgoing('TechnicalNotification', {
        technicalNotificationType: TRADE_RETRANSMISSION[edge],
        retransmissionStartTime: start,
        retransmissionEndTime: end,
      }).announcing({ kind: 'window', window, edge });
    this.channel.send([bracket('start'), ...resent.map((each) => this.reportOf(each, true)), bracket('end')], true);
    return window;
  }

  *image(): Generator<Outgoing> {
    yield* this.listedToday;
    const oldest = this.clock.stamp() - SNAPSHOT_REPORT_NANOS;
    for (const trade of this.reports.filter(({ time }) => time >= oldest)) {
      const report = this.repeats.get(trade) ?? this.reportOf(trade, true);
      this.repeats.set(trade, report);
      yield report;
    }
    if (this.prices !== 'none') yield* this.priceUpdates(false);
    if (this.prices === 'closing') yield* this.priceUpdates(true);
    for (const listing of this.listings) yield* statisticsOf(listing);
    if (this.index) yield this.index;
  }

  /** A trade that has been cancelled is never void, though its cancellation may be. */
  private chooseVoid(reports: readonly Trade[]): Trade[] {
    const { quirks, random, whim } = this.habits;
    const cancelled = new Set(reports.filter(({ action }) => action === 'CANCEL').map(({ id }) => id));
    const voidable = reports.filter(({ id, action }) => action === 'CANCEL' || !cancelled.has(id));
    if (quirks.has('void-trades')) {
      const share = whim.pick([0.1, 0.3, 1]);
      return voidable.filter(() => whim.chance(share));
    }
    const plain = voidable.filter((each) => each.type === 'CONTINUOUS' && each.action === 'NEW');
    return plain.length > 0 && random.chance(0.5) ? [random.pick(plain)] : [];
  }

  private sendStandingData(plan: DayPlan): void {
    const listed = this.listings.filter(({ apart }) => apart !== 'UNLISTED');
    const closes = new Map(listed.map((listing) => [listing.instrument, listing.previousClose]));
    this.channel.send([timetable(plan), ...definitionsOf(this.universe, plan.day, closes)]);
  }

  private report(trade: Trade): void {
    if (this.reports.push(trade) > SNAPSHOT_REPORTS) this.reports.shift();
    this.channel.send([this.reportOf(trade, false)]);
  }

  private reportOf(trade: Trade, repeated: boolean): Outgoing {
    return tradeReport(trade, repeated, this.habits.quirks.has('shared-ids'));
  }

  private priceUpdates(closing: boolean): Outgoing[] {
    const eventTime = this.clock.stamp();
    const [share, future] = closing ? [PRICE.close, PRICE.settlement] : [PRICE.previousClose, PRICE.previousSettlement];
    const prices = this.listings
      .filter(({ instrument }) => !instrument.legs)
      .map(({ instrument, lastPrice, previousClose }) => ({
        priceType: instrument.kind === 'SHARE' ? share : future,
        symbolIndex: instrument.symbol,
        price: closing ? lastPrice : previousClose,
      }));
    return chunks(prices, MAX_PRICES).map(
      (Prices) => new Outgoing('PriceUpdate', { eMM: EMM.book, eventTime, Prices }),
    );
  }
}

function statisticsOf({ instrument, statistics, hasTradedToday }: Listing): Outgoing[] {
  if (!hasTradedToday) return [];
  const { high, low, open, trades, last, auctionVolume, continuousVolume } = statistics ?? ALL_CANCELLED;
  const NewStats = [high, low, open, BigInt(trades), last, auctionVolume, continuousVolume].map((value, place) => ({
    statsUpdateType: STATISTICS[place],
    statsUpdateValue: value,
  }));
  return [new Outgoing('Statistics', { symbolIndex: instrument.symbol, NewStats })];
}
