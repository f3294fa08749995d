import type { TradeEvent, TradeReportEvent } from '@tickbridge/events';
import { digitsOf, exactly } from './amounts';
import { type Match, matchReports } from './match-reports';
import { pairUp } from './pairing';
import { type Doubt, isInDoubt } from './times-in-doubt';

export interface ResolvedTrade<Trade extends TradeEvent = TradeEvent> {
  readonly trade: Trade;
  /** AMBIGUOUS: a cancellation fits it, but nothing says that this trade was meant. */
  fate: 'STANDS' | 'CANCELLED' | 'AMBIGUOUS';
}

export interface Resolution<Trade extends TradeEvent = TradeEvent> {
  /** Each NEW that no correction has undone, in the order of time and then of the wire. */
  trades: ResolvedTrade<Trade>[];
  /** The cancellations that could not be placed for certain. */
  unplaced: (Trade | TradeReportEvent)[];
}

type Terms = Pick<TradeEvent, 'emm' | 'eventTime' | 'price' | 'priceDecimals' | 'quantity' | 'quantityDecimals'>;

/**
 * Says which of one instrument's trades of one day were cancelled. Most cancellations name no trade, but their reports
 * do. Without those, one is placed only where its terms leave no choice, and no trade before it is in `doubts`.
 */
export function resolveTrades<Trade extends TradeEvent>(
  events: readonly Trade[],
  reports: readonly TradeReportEvent[],
  doubts: readonly Doubt[],
): Resolution<Trade> {
  const match = matchReports(events, reports);
  const undone = voidPairs(match);
  const reportOf = new Map([...match.pairs, ...match.voided]);
  const kept = new Set([...reportOf.keys(), ...match.unreported]);
  const all = events.filter((event) => kept.has(event) && !undone.has(event)).sort(tapeOrder);
  const trades = all.flatMap((trade): ResolvedTrade<Trade>[] =>
    trade.action === 'NEW' ? [{ trade, fate: 'STANDS' }] : [],
  );
  const byTradeId = new Map(trades.map((each) => [each.trade.tradeId, each]));
  const byReport = new Map(trades.map((each) => [reportOf.get(each.trade), each]));
  const originalOf = originals(reports);

  const unnamed: (Trade | TradeReportEvent)[] = [];
  const placeByReport = (cancel: Trade | TradeReportEvent, report: TradeReportEvent | undefined): void => {
    const original = report && originalOf(report);
    // With a report and no event, its trade was lost.
    if (original === undefined) unnamed.push(cancel);
    else setFate(byReport.get(original), 'CANCELLED');
  };
  for (const cancel of all.filter(isCancel)) {
    if (cancel.originalTradeId === null) placeByReport(cancel, reportOf.get(cancel));
    else setFate(byTradeId.get(cancel.originalTradeId), 'CANCELLED');
  }
  // A cancellation whose own packet was lost is still on the exchange's record.
  for (const report of lostCancels(match)) placeByReport(report, report);
  for (const report of match.unsure.filter(isCancel)) {
    const original = originalOf(report);
    if (original !== undefined) setFate(byReport.get(original), 'AMBIGUOUS');
  }
  return { trades, unplaced: placeByTerms(unnamed, trades, doubts) };
}

export function isCancel({ action }: { action: string }): boolean {
  return action === 'CANCEL';
}

function setFate(trade: ResolvedTrade | undefined, fate: ResolvedTrade['fate']): void {
  if (trade !== undefined && trade.fate !== 'CANCELLED') trade.fate = fate;
}

function tapeOrder(a: TradeEvent, b: TradeEvent): number {
  return Number(a.eventTime - b.eventTime) || a.epoch - b.epoch || Number(a.sequence - b.sequence) || a.index - b.index;
}

export function termsOf({ emm, price, quantity, quantityDecimals }: Terms): string {
  return `${emm} ${digitsOf(price)} ${exactly(quantity, quantityDecimals)}`;
}

/** No correction is published for a void trade and a void cancellation on the same terms, since they net to nothing. */
function voidPairs<Trade extends TradeEvent>({ voided }: Match<Trade>): Set<Trade> {
  const events = [...voided.keys()];
  const trades = events.filter((event) => !isCancel(event));
  const cancels = events.filter((event) => isCancel(event) && event.originalTradeId === null);
  return new Set([...pairUp(trades, termsOf, cancels, termsOf)].flat());
}

/** Nothing promises that a cancellation's report has the time of its event, so one on the same terms is not another. */
function lostCancels({ unpublished, unreported }: Match): TradeReportEvent[] {
  const reports = unpublished.filter(isCancel);
  const heard = pairUp(reports, termsOf, unreported.filter(isCancel), termsOf);
  return reports.filter((report) => !heard.has(report));
}

/** After a failover the exchange may use a void trade's ids again, so a cancellation is of the latest trade with them. */
function originals(reports: readonly TradeReportEvent[]): (cancel: TradeReportEvent) => TradeReportEvent | undefined {
  const idOf = ({ emm, executionId, transactionId }: TradeReportEvent): string =>
    `${emm} ${executionId} ${transactionId}`;
  const byId = new Map<string, TradeReportEvent[]>(reports.filter(isCancel).map((cancel) => [idOf(cancel), []]));
  for (const report of reports) if (report.action === 'NEW') byId.get(idOf(report))?.push(report);
  return (cancel) => {
    const earlier = (byId.get(idOf(cancel)) ?? []).filter(({ eventTime }) => eventTime <= cancel.eventTime);
    // The fills of one deal may share their ids.
    const alike = earlier.length > 1 ? earlier.filter((report) => fits(cancel, report)) : earlier;
    return alike.sort((a, b) => Number(a.eventTime - b.eventTime)).at(-1);
  };
}

function fits(cancel: Terms, trade: Terms): boolean {
  const agree = (amount: 'price' | 'quantity'): boolean => {
    const [a, b] = [cancel, trade].map((terms) => [terms[amount], terms[`${amount}Decimals`]] as const);
    if (a[0] === null) return true;
    return a[1] === null || b[1] === null ? digitsOf(a[0]) === digitsOf(b[0]) : exactly(...a) === exactly(...b);
  };
  return cancel.emm === trade.emm && trade.eventTime <= cancel.eventTime && agree('quantity') && agree('price');
}

/** Returns the cancellations that it could not place. */
function placeByTerms<Cancel extends Terms>(
  cancels: Cancel[],
  trades: readonly ResolvedTrade[],
  doubts: readonly Doubt[],
): Cancel[] {
  // One with no terms at all is of a trade that was never heard.
  const isBlank = ({ price, quantity }: Terms): boolean => price === null && quantity === null;
  const unplaced = cancels.filter(isBlank);
  const waiting = new Map<string, { cancels: Cancel[]; candidates: ResolvedTrade[] }>();
  for (const cancel of cancels.filter((each) => !isBlank(each)).sort((a, b) => Number(a.eventTime - b.eventTime))) {
    const key = termsOf(cancel);
    const alike = [...(waiting.get(key)?.cancels ?? []), cancel];
    const candidates = trades.filter(({ trade, fate }) => fate !== 'CANCELLED' && fits(cancel, trade));
    // Between trades of one time, the choice makes no difference.
    const isForced =
      candidates.length <= alike.length || candidates[0].trade.eventTime === candidates.at(-1)?.trade.eventTime;
    if (!isForced || isInDoubt(doubts, null, cancel.eventTime)) waiting.set(key, { cancels: alike, candidates });
    else {
      waiting.delete(key);
      for (const each of candidates.slice(0, alike.length)) setFate(each, 'CANCELLED');
      unplaced.push(...alike.slice(candidates.length));
    }
  }
  for (const { cancels, candidates } of waiting.values()) {
    unplaced.push(...cancels);
    for (const each of candidates) setFate(each, 'AMBIGUOUS');
  }
  return unplaced;
}
