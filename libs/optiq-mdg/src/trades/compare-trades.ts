import type { TradeEvent } from '@tickbridge/events';
import { pairByTerms, pairUp } from '@tickbridge/trades';
import type { Resent } from './retransmissions';

export interface Difference {
  /** Published, and not on the exchange's list. */
  voided: TradeEvent[];
  /** On the exchange's list, and not published. */
  missing: Resent[];
}

/** Compares one instrument's standing trades with its resent reports. The order in which they are given has no effect. */
export function compareTrades(trades: readonly TradeEvent[], reports: readonly Resent[]): Difference {
  // What made up for a missing trade stays if that then comes late, so the group that published the late one undoes it.
  const inOrder = trades.toSorted(
    (a, b) => Number(a.correction === null) - Number(b.correction === null) || byWire(a, b) || a.index - b.index,
  );
  const left = pairByTerms(inOrder, reports.toSorted(byWire), ({ resentAction }) => resentAction);
  return { voided: withoutCancelled(left.trades), missing: left.reports };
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
  const paired = new Set([...named, ...alike].flat());
  return voided.filter((each) => !paired.has(each));
}

function byWire(a: TradeEvent | Resent, b: TradeEvent | Resent): number {
  return a.channel - b.channel || a.epoch - b.epoch || Number(a.sequence - b.sequence);
}
