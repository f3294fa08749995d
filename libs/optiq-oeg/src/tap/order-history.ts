import { bookOf, type Correction, correctionOf, type Execution } from './drafts';
import type { Judge, Said, Verdict } from './failover';

/** A failover can take back at least this many of the latest changes to orders. */
export const MAX_CHANGES = 100_000;

type State = Pick<Execution, 'publicOrderId' | 'price' | 'quantity' | 'leavesQuantity'>;

interface Change extends Said {
  event: Pick<Execution, 'action' | 'orderId' | 'clientOrderId' | 'side' | 'leavesQuantity'>;
  before: State;
}

/** How each order stood before each of the latest messages about it. */
export class OrderHistory {
  private changes = new Map<string, Change>();

  add(said: Said, { action, orderId, clientOrderId, side, leavesQuantity }: Change['event'], before: State = {}): void {
    if ((orderId ?? null) === null || (action === 'REJECTED' && leavesQuantity !== 0n)) return;
    if (this.changes.size >= 2 * MAX_CHANGES) this.changes = new Map([...this.changes].slice(MAX_CHANGES));
    const change = { ...said, event: { action, orderId, clientOrderId, side, leavesQuantity }, before };
    this.changes.set(`${said.instrumentId}/${orderId}/${said.number}/${said.time}`, change);
  }

  /** Forgets what is void, and returns one event for each order that it touched. */
  rewind(judge: Judge): Correction[] {
    const orders = new Map<string, { verdict: Verdict; first: Change; last: Change }>();
    for (const [key, change] of this.changes) {
      const verdict = judge(change);
      if (verdict === null) continue;
      this.changes.delete(key);
      const order = `${bookOf(change.instrumentId, change.emm)}/${change.event.orderId}`;
      orders.set(order, { verdict, first: change, ...orders.get(order), last: change });
    }
    return [...orders.values()].flatMap(({ verdict, first, last }) => {
      const { action, orderId, clientOrderId, side } = first.event;
      const ids = { orderId, clientOrderId, side };
      if (verdict === 'IN_DOUBT') return [correctionOf(first, 'IN_DOUBT', ids)];
      if (action !== 'ACCEPTED') return [correctionOf(first, 'RESTATED', { ...ids, ...first.before })];
      // It was never entered.
      const quantity = last.event.leavesQuantity;
      return quantity === 0n ? [] : [correctionOf(first, 'CANCELLED', { ...ids, quantity, leavesQuantity: 0n })];
    });
  }
}
