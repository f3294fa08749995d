import type { Instrument } from '../market/instruments';
import { netLevels, type Order, type OrderChange, type Side } from '../market/order-book';
import { type Statement, statementOf } from '../truth/truth';
import { chunks, EMM, type Fields, outgoing, type Outgoing } from './outgoing';

/** 33 entries of 40 bytes fill a packet, or 27 long ones of 49. */
const MAX_ENTRIES = { short: 33, long: 27 };
const ACTION = { add: 1, remove: 2, clear: 3, change: 4, retransmit: 5, requeue: 6 } as const;
const ORDER_TYPE = { market: 1, limit: 2, primaryPeg: 5 } as const;
const SIDE = { BID: 1, ASK: 2 } as const;

export interface OrderWording {
  mostEntries: number;
  /** Whether a Long Order Update (1015) repeats each message. */
  long: boolean;
  /** Whether the orders are pegs, which have no price and are on no level. */
  pegs: boolean;
}

function actionOf({ before, after }: OrderChange): number {
  if (!before) return ACTION.add;
  if (!after) return ACTION.remove;
  return before.id === after.id ? ACTION.change : ACTION.requeue;
}

type Entries = NonNullable<Fields<'OrderUpdate'>['Orders']>;

function messagesOf(Orders: Entries, eventTime: bigint, statement: Statement, long: boolean): Outgoing[] {
  const message = outgoing('OrderUpdate', { eMM: EMM.book, eventTime, Orders }, [statement]);
  if (!long) return [message];
  const named = Orders.map((entry) => ({ ...entry, firmID: '00000001' }));
  return [message, outgoing('LongOrderUpdate', { eMM: EMM.book, eventTime, Orders: named })];
}

export function orderUpdates(
  instrument: Instrument,
  changes: readonly OrderChange[],
  eventTime: bigint,
  { mostEntries, long, pegs }: OrderWording,
  action: (change: OrderChange) => number = actionOf,
): Outgoing[] {
  return chunks(changes, Math.min(mostEntries, MAX_ENTRIES[long ? 'long' : 'short'])).flatMap((part) => {
    const Orders = part.map((change) => {
      const { before, after } = change;
      const order = after ?? before;
      return {
        symbolIndex: instrument.symbol,
        actionType: action(change),
        orderPriority: after?.id ?? null,
        previousPriority: before && before.id !== after?.id ? before.id : null,
        orderType: ORDER_TYPE[pegs ? 'primaryPeg' : order?.price === null ? 'market' : 'limit'],
        orderPx: after?.price ?? null,
        orderSide: order && SIDE[order.side],
        orderQuantity: after?.quantity ?? 0n,
      };
    });
    const statement = statementOf(instrument, EMM.book);
    statement.levels = pegs ? [] : netLevels(part);
    statement.orders = part;
    return messagesOf(Orders, eventTime, statement, long);
  });
}

/** Where each side is cleared apart, the truth takes the whole book for cleared with the first, the bids. */
export function orderClear(instrument: Instrument, time: bigint, side: Side | null, wording: OrderWording): Outgoing[] {
  const entry = { symbolIndex: instrument.symbol, actionType: ACTION.clear, orderQuantity: 0n };
  const statement = { ...statementOf(instrument, EMM.book), clear: side !== 'ASK' };
  return messagesOf([{ ...entry, orderSide: side && SIDE[side] }], time, statement, wording.long);
}

/** `orders` has the orders of each level together. */
export function orderRetransmission(
  instrument: Instrument,
  orders: readonly Order[],
  eventTime: bigint,
  wording: OrderWording,
): Outgoing[] {
  let [quantity, count] = [0n, 0];
  const changes = orders.map((after, place): OrderChange => {
    const { side, price } = after;
    const joins = place > 0 && orders[place - 1].side === side && orders[place - 1].price === price;
    quantity = (joins ? quantity : 0n) + after.quantity;
    count = (joins ? count : 0) + 1;
    return { before: null, after, levels: [{ side, price, quantity, orders: count }] };
  });
  return orderUpdates(instrument, changes, eventTime, wording, () => ACTION.retransmit);
}
