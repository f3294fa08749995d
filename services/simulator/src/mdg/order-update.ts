import type { Instrument } from '../market/instruments';
import { netLevels, type Order, type OrderChange } from '../market/order-book';
import { statementOf } from '../truth/truth';
import { chunks, EMM, outgoing, type Outgoing } from './outgoing';

/** 33 entries of 40 bytes fill a packet. */
const MAX_ENTRIES = 33;
const ACTION = { add: 1, remove: 2, clear: 3, change: 4, retransmit: 5, requeue: 6 } as const;

function actionOf({ before, after }: OrderChange): number {
  if (!before) return ACTION.add;
  if (!after) return ACTION.remove;
  return before.id === after.id ? ACTION.change : ACTION.requeue;
}

export function orderUpdates(
  instrument: Instrument,
  changes: readonly OrderChange[],
  eventTime: bigint,
  action: (change: OrderChange) => number = actionOf,
): Outgoing[] {
  return chunks(changes, MAX_ENTRIES).map((part) => {
    const Orders = part.map((change) => {
      const { before, after } = change;
      const order = after ?? before;
      return {
        symbolIndex: instrument.symbol,
        actionType: action(change),
        orderPriority: after?.id ?? null,
        previousPriority: before && before.id !== after?.id ? before.id : null,
        orderType: order?.price === null ? 1 : 2,
        orderPx: after?.price ?? null,
        orderSide: order?.side === 'BID' ? 1 : 2,
        orderQuantity: after?.quantity ?? 0n,
      };
    });
    const statement = statementOf(instrument, EMM.book);
    statement.levels = netLevels(part);
    statement.orders = part;
    return outgoing('OrderUpdate', { eMM: EMM.book, eventTime, Orders }, [statement]);
  });
}

export function orderClear(instrument: Instrument, eventTime: bigint): Outgoing {
  const Orders = [{ symbolIndex: instrument.symbol, actionType: ACTION.clear, orderQuantity: 0n }];
  const statement = { ...statementOf(instrument, EMM.book), clear: true };
  return outgoing('OrderUpdate', { eMM: EMM.book, eventTime, Orders }, [statement]);
}

/** `orders` is a whole book, with the orders of each level together. */
export function orderRetransmission(instrument: Instrument, orders: readonly Order[], eventTime: bigint): Outgoing[] {
  let [quantity, count] = [0n, 0];
  const changes = orders.map((after, place): OrderChange => {
    const { side, price } = after;
    const joins = place > 0 && orders[place - 1].side === side && orders[place - 1].price === price;
    quantity = (joins ? quantity : 0n) + after.quantity;
    count = (joins ? count : 0) + 1;
    return { before: null, after, levels: [{ side, price, quantity, orders: count }] };
  });
  return orderUpdates(instrument, changes, eventTime, () => ACTION.retransmit);
}
