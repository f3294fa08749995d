import { type Envelope, parseDay, type TradeEvent } from '@tickbridge/events';
import { withoutVoided } from '@tickbridge/trades';
import { compareTrades } from './compare-trades';
import { holds, type Resent, type Retransmissions, type TradeWindow } from './retransmissions';

/** With more trades than this in its windows, a review corrects none, and they stay in doubt. */
export const MAX_REVIEWED_TRADES = 250_000;
/** Reports of what is never on the trades topic. */
const NO_TRADES: readonly Resent['tradeType'][] = ['PUBLICATION', 'VALUATION'];

/** What is wrong with one instrument's trades, each with the window that says so. */
export interface Finding {
  readonly instrumentId: string;
  /** Every event of it that was looked at, by id. */
  readonly published: ReadonlyMap<string, TradeEvent>;
  readonly voided: [TradeEvent, TradeWindow][];
  readonly missing: [Resent, TradeWindow][];
  /** Trades that may or may not stand. */
  readonly doubtful: [TradeEvent, TradeWindow][];
}

/** Gathers what has been published of one day's unsettled windows, and compares it with what the exchange sent again. */
export class TradeReview {
  readonly day: number;
  readonly windows: ReadonlySet<TradeWindow>;
  /** No trade before this is wanted. */
  readonly fromTime: bigint;
  readonly revision: number;
  /** Why not all that was published is here. */
  fault: string | null = null;
  private readonly untilTime: bigint;
  private readonly published = new Map<string, Map<string, TradeEvent>>();
  private count = 0;

  constructor(private readonly retransmissions: Retransmissions) {
    const unsettled = [...retransmissions.unsettled];
    this.day = unsettled[0].day;
    const windows = unsettled.filter(({ day }) => day === this.day);
    this.windows = new Set(windows);
    this.fromTime = windows.map(({ fromTime }) => fromTime).reduce((a, b) => (a < b ? a : b));
    this.untilTime = windows.map(({ untilTime }) => untilTime).reduce((a, b) => (a > b ? a : b));
    this.revision = retransmissions.revision;
  }

  /** Whether a trade is worth decoding. A correction is the handler's, and may have any time. */
  wants({ tradingDay, origin, instrumentId, emm, eventTime }: Readonly<Envelope>): boolean {
    if (tradingDay !== this.day || this.fault !== null) return false;
    if (origin === 'HANDLER') return true;
    const time = eventTime.toBigInt() ?? 0n;
    if (time < this.fromTime || time > this.untilTime) return false;
    return (
      this.windowOf({ instrumentId, emm, eventTime: time }) !== undefined ||
      !this.retransmissions.isReported(this.day, instrumentId, emm)
    );
  }

  /** The same event may be given twice. */
  add(trade: TradeEvent): void {
    if (parseDay(trade.tradingDay) !== this.day || this.fault !== null) return;
    const trades = this.published.get(trade.instrumentId) ?? new Map<string, TradeEvent>();
    if (!trades.has(trade.tradeId) && ++this.count > MAX_REVIEWED_TRADES) this.fault = 'it covers too many trades';
    this.published.set(trade.instrumentId, trades.set(trade.tradeId, trade));
  }

  /** Leaves out the `unsound` windows. */
  *findings(unsound: ReadonlySet<TradeWindow>): Generator<Finding> {
    const { retransmissions, day } = this;
    for (const instrumentId of new Set([...this.published.keys(), ...retransmissions.instrumentsResent(day)])) {
      const published = this.published.get(instrumentId) ?? new Map<string, TradeEvent>();
      const windows = new Map<TradeEvent | Resent, TradeWindow>();
      const isGoverned = (item: TradeEvent | Resent): boolean => {
        const window = this.windowOf(item);
        return window !== undefined && !unsound.has(window) && Boolean(windows.set(item, window));
      };
      const paired = <T extends TradeEvent | Resent>(items: T[]): [T, TradeWindow][] =>
        items.map((item) => [item, windows.get(item) as TradeWindow]);

      const all = withoutVoided([...published.values()]);
      const trades = all.filter(isGoverned);
      const resent = retransmissions
        .resentOf(day, instrumentId)
        .filter((report) => isGoverned(report) && follows(report, windows.get(report) as TradeWindow));
      const doubtful = this.unreported(all);
      // An amendment does not say which trade it replaces.
      if (resent.some(({ resentAction }) => resentAction === 'AMEND')) {
        yield { instrumentId, published, voided: [], missing: [], doubtful: [...doubtful, ...paired(trades)] };
        continue;
      }
      const reports = new Map(resent.filter(isOfTrade).map((report) => [report.resentReportId, report]));
      const { voided, missing } = compareTrades(trades, [...reports.values()]);
      yield { instrumentId, published, voided: paired(voided), missing: paired(missing), doubtful };
    }
  }

  private windowOf({
    instrumentId,
    emm,
    eventTime,
  }: Pick<TradeEvent, 'instrumentId' | 'emm' | 'eventTime'>): TradeWindow | undefined {
    const window = this.retransmissions.governing(this.day, instrumentId, emm, eventTime);
    return window !== undefined && this.windows.has(window) ? window : undefined;
  }

  /** The trades that no channel is known to report, so that a window at their time may or may not be theirs. */
  private unreported(trades: TradeEvent[]): [TradeEvent, TradeWindow][] {
    const wide = [...this.windows].filter(({ instrumentId }) => instrumentId === null);
    return trades
      .filter(({ instrumentId, emm }) => !this.retransmissions.isReported(this.day, instrumentId, emm))
      .flatMap((trade) =>
        wide
          .filter((window) => holds(window, trade.eventTime))
          .map((window): [TradeEvent, TradeWindow] => [trade, window]),
      );
  }
}

/** A report stands if it has been sent at any time since its window began. */
function follows(report: Resent, window: TradeWindow): boolean {
  return (
    report.channel === window.channel &&
    (report.epoch - window.epoch || Number(report.sequence - window.firstSequence)) > 0
  );
}

function isOfTrade({ resentAction, tradeType }: Resent): boolean {
  return (resentAction === 'NEW' || resentAction === 'CANCEL') && !NO_TRADES.includes(tradeType);
}
