import type { TradeEvent } from '@tickbridge/events';
import type { Resent } from './retransmissions';

type Terms = Pick<TradeEvent, 'emm' | 'eventTime' | 'price' | 'priceDecimals' | 'quantity' | 'quantityDecimals'>;

export interface Difference {
  /** Published, and not on the exchange's list. */
  voided: TradeEvent[];
  /** On the exchange's list, and not published. */
  missing: Resent[];
}

/**
 * A short trade has no id, so it is known by its time, quantity and price. The price must be exactly the same; failing
 * that, its digits must, for the decimals may not be known; failing that, the report must have none.
 */
const PRICE_TESTS: readonly ((terms: Terms) => string)[] = [
  ({ price, priceDecimals }) => exactly(price, priceDecimals),
  ({ price }) => digitsOf(price),
];

/** The events that stand: neither undone by a correction, nor one that undoes. */
export function withoutVoided(trades: readonly TradeEvent[]): TradeEvent[] {
  const undone = new Set(
    trades.flatMap(({ correction, originalTradeId }) => (correction === 'VOID' ? originalTradeId : [])),
  );
  return trades.filter(({ correction, tradeId }) => correction !== 'VOID' && !undone.has(tradeId));
}

/** Compares one instrument's standing trades with its resent reports. The order in which they are given has no effect. */
export function compareTrades(trades: readonly TradeEvent[], reports: readonly Resent[]): Difference {
  // What made up for a missing trade stays if that then comes late, so the group that published the late one undoes it.
  let voided = trades.toSorted(
    (a, b) => Number(a.correction === null) - Number(b.correction === null) || byWire(a, b) || a.index - b.index,
  );
  let missing = reports.toSorted(byWire);
  const pair = (priceOf: (terms: Terms) => string, may: (report: Resent) => boolean): void => {
    const keyOf = (action: string | null, terms: Terms): string =>
      `${action} ${terms.emm} ${terms.eventTime} ${exactly(terms.quantity, terms.quantityDecimals)} ${priceOf(terms)}`;
    const pairs = pairUp(
      voided,
      (trade) => keyOf(trade.action, trade),
      missing.filter(may),
      (report) => keyOf(report.resentAction, report),
    );
    voided = voided.filter((trade) => !pairs.has(trade));
    missing = missing.filter((report) => !pairs.has(report));
  };
  for (const priceOf of PRICE_TESTS) pair(priceOf, () => true);
  pair(
    () => '',
    ({ price }) => price === null,
  );
  return { voided: withoutCancelled(voided), missing };
}

/** A void trade and its void cancellation net to nothing as they are. */
function withoutCancelled(voided: TradeEvent[]): TradeEvent[] {
  const [trades, cancels] = ['NEW', 'CANCEL'].map((action) => voided.filter((each) => each.action === action));
  const termsOf = ({ emm, price, quantity }: TradeEvent): string => `${emm} ${price} ${quantity}`;
  const named = pairUp(
    trades,
    ({ tradeId }) => tradeId,
    cancels,
    ({ originalTradeId }) => originalTradeId ?? '',
  );
  const unnamed = cancels.filter(({ originalTradeId }) => originalTradeId === null);
  const alike = pairUp(
    trades.filter((trade) => !named.has(trade)),
    termsOf,
    unnamed,
    termsOf,
  );
  return voided.filter((each) => !named.has(each) && !alike.has(each));
}

/** All that find a partner with the same key on the other side, each side taken in its order. */
function pairUp<A, B>(
  left: readonly A[],
  leftKey: (item: A) => string,
  right: readonly B[],
  rightKey: (item: B) => string,
): Set<A | B> {
  const waiting = new Map<string, A[]>();
  for (const item of left.toReversed()) {
    const key = leftKey(item);
    if (waiting.get(key)?.push(item) === undefined) waiting.set(key, [item]);
  }
  const paired = new Set<A | B>();
  for (const item of right) {
    const partner = waiting.get(rightKey(item))?.pop();
    if (partner !== undefined) paired.add(partner).add(item);
  }
  return paired;
}

function byWire(a: TradeEvent | Resent, b: TradeEvent | Resent): number {
  return a.channel - b.channel || a.epoch - b.epoch || Number(a.sequence - b.sequence);
}

function digitsOf(value: bigint | null): string {
  return `${value}`.replace(/0+$/, '');
}

/** The same text for the same number, at whatever decimals. */
export function exactly(value: bigint | null, decimals: number | null): string {
  const digits = digitsOf(value);
  return value === null || value === 0n ? digits : `${digits}e${`${value}`.length - digits.length - (decimals ?? 0)}`;
}
