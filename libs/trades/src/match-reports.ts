import type { TradeEvent, TradeReportEvent } from '@tickbridge/events';
import { pairByTerms, withoutVoided } from './pairing';

/** Trades and cancellations against their reports. What a correction has undone is left out. */
export interface Match<Trade extends TradeEvent = TradeEvent> {
  /** Each event whose report stands. */
  pairs: Map<Trade, TradeReportEvent>;
  /** Each event whose report a retransmission has voided, or may have. */
  voided: Map<Trade, TradeReportEvent>;
  /** Events with no report. */
  unreported: Trade[];
  /** Reports that stand, and have no event. */
  unpublished: TradeReportEvent[];
  /** Reports that a retransmission did not repeat, as far as it was heard, and that have no event. */
  unsure: TradeReportEvent[];
}

/** Takes one instrument's events of one day. `reports` must hold the edges of retransmissions, keyed by channel too. */
export function matchReports<Trade extends TradeEvent>(
  trades: readonly Trade[],
  reports: readonly TradeReportEvent[],
): Match<Trade> {
  const standingOf = standings(reports);
  const told = reports.filter(({ action }) => action === 'NEW' || action === 'CANCEL');
  const actionOf = ({ action }: TradeReportEvent): string => action;
  const standing = told.filter((report) => standingOf(report) === 'STANDS');
  const first = pairByTerms(withoutRepeats(withoutVoided(trades)), standing, actionOf);
  const others = told.filter((report) => standingOf(report) !== 'STANDS');
  const second = pairByTerms(first.trades, others, actionOf);
  return {
    pairs: first.pairs,
    voided: second.pairs,
    unreported: second.trades,
    unpublished: first.reports,
    unsure: second.reports.filter((report) => standingOf(report) === 'UNSURE'),
  };
}

/** A NAMED cancellation replaces one of the same time that could not name its trade. */
function withoutRepeats<Trade extends TradeEvent>(trades: Trade[]): Trade[] {
  const named = new Set(trades.flatMap(({ correction, eventTime }) => (correction === 'NAMED' ? eventTime : [])));
  return trades.filter(
    ({ action, originalTradeId, quantity, eventTime }) =>
      action !== 'CANCEL' || originalTradeId !== null || quantity !== null || !named.has(eventTime),
  );
}

/** The last retransmission whose window holds a report decides: the report stands if it has been sent again since. */
function standings(reports: readonly TradeReportEvent[]): (report: TradeReportEvent) => 'STANDS' | 'VOID' | 'UNSURE' {
  const having = (wanted: string): TradeReportEvent[] =>
    reports.filter(({ action }) => action === wanted).sort(wireOrder);
  const starts = having('RETRANSMISSION_START');
  const whole = new Set(
    having('RETRANSMISSION_COMPLETE').map(
      ({ channel, epoch, firstSequence }) => `${channel} ${epoch} ${firstSequence}`,
    ),
  );
  const lastResent = new Map(having('RESENT').map((resent) => [resent.resentReportId, resent]));
  return (report) => {
    const start = starts.findLast((each) => covers(each, report));
    if (start === undefined) return 'STANDS';
    if (wireOrder(lastResent.get(report.reportId) ?? report, start) > 0) return 'STANDS';
    return whole.has(`${start.channel} ${start.epoch} ${start.sequence}`) ? 'VOID' : 'UNSURE';
  };
}

function covers(start: TradeReportEvent, { channel, instrumentId, emm, eventTime }: TradeReportEvent): boolean {
  const isForIt =
    start.instrumentId === `channel:${channel}` || (start.instrumentId === instrumentId && start.emm === emm);
  const isInside = (start.fromTime ?? eventTime) <= eventTime && eventTime <= (start.untilTime ?? eventTime);
  return start.channel === channel && isForIt && isInside;
}

function wireOrder(a: TradeReportEvent, b: TradeReportEvent): number {
  return a.epoch - b.epoch || Number(a.sequence - b.sequence);
}
