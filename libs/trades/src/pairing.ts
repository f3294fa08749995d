import type { TradeEvent } from '@tickbridge/events';
import { digitsOf, exactly } from './amounts';

type Terms = Pick<TradeEvent, 'emm' | 'eventTime' | 'price' | 'priceDecimals' | 'quantity' | 'quantityDecimals'>;

/** The events that stand: neither undone by a correction, nor one that undoes. */
export function withoutVoided<Trade extends TradeEvent>(trades: readonly Trade[]): Trade[] {
  const undone = new Set(
    trades.flatMap(({ correction, originalTradeId }) => (correction === 'VOID' ? originalTradeId : [])),
  );
  return trades.filter(({ correction, tradeId }) => correction !== 'VOID' && !undone.has(tradeId));
}

/** Each of the left that finds a partner with the same key on the right, each side taken in its order. */
export function pairUp<A, B>(
  left: readonly A[],
  leftKey: (item: A) => string,
  right: readonly B[],
  rightKey: (item: B) => string,
): Map<A, B> {
  const waiting = new Map<string, A[]>();
  for (const item of left.toReversed()) {
    const key = leftKey(item);
    if (waiting.get(key)?.push(item) === undefined) waiting.set(key, [item]);
  }
  const pairs = new Map<A, B>();
  for (const item of right) {
    const partner = waiting.get(rightKey(item))?.pop();
    if (partner !== undefined) pairs.set(partner, item);
  }
  return pairs;
}

/**
 * Pairs one instrument's trades and cancellations with their reports. A short trade has no id, so it is known by its
 * time, quantity and price. The price must be exactly the same; failing that, its digits must, for the decimals may not
 * be known; failing that, the report must have none.
 */
export function pairByTerms<Trade extends TradeEvent, Report extends Terms>(
  trades: readonly Trade[],
  reports: readonly Report[],
  actionOf: (report: Report) => string | null,
): { pairs: Map<Trade, Report>; trades: Trade[]; reports: Report[] } {
  const result = { pairs: new Map<Trade, Report>(), trades: [...trades], reports: [...reports] };
  const pair = (priceOf: (terms: Terms) => string, candidates: readonly Report[]): void => {
    const keyOf = (action: string | null, terms: Terms): string =>
      `${action} ${terms.emm} ${terms.eventTime} ${exactly(terms.quantity, terms.quantityDecimals)} ${priceOf(terms)}`;
    if (candidates.length === 0) return;
    const pairs = pairUp(
      result.trades,
      (trade) => keyOf(trade.action, trade),
      candidates,
      (report) => keyOf(actionOf(report), report),
    );
    const taken = new Set(pairs.values());
    for (const [trade, report] of pairs) result.pairs.set(trade, report);
    result.trades = result.trades.filter((trade) => !pairs.has(trade));
    result.reports = result.reports.filter((report) => !taken.has(report));
  };
  pair(({ price, priceDecimals }) => exactly(price, priceDecimals), result.reports);
  pair(({ price }) => digitsOf(price), result.reports);
  pair(
    () => '',
    result.reports.filter(({ price }) => price === null),
  );
  return result;
}
