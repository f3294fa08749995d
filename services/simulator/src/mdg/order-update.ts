import type { Instrument } from '../market/instruments';
import { netLevels, type Order, type OrderChange, type Side } from '../market/order-book';
import { type Statement, statementOf } from '../truth/truth';
import { chunks, EMM, type Fields, Outgoing } from './outgoing';

/** 33 entries of 40 bytes fill a packet, or 27 long ones of 49. */
const MAX_ENTRIES = { short: 33, long: 27 };
const ACTION = { add: 1, remove: 2, clear: 3, change: 4, retransmit: 5, requeue: 6 } as const;
const ORDER_TYPE = { market: 1, limit: 2, primaryPeg: 5 } as const;

export interface OrderWording {
  mostEntries: number;
  /** Whether a Long Order Update (1015) repeats each message. */
  long: boolean;
  /** Whether the orders are pegs, which have no price and are on no level. */
  pegs: boolean;
}

type Entry = NonNullable<Fields<'OrderUpdate'>['Orders']>[number];

const sideCode = (side: Side): number => (side === 'BID' ? 1 : 2);

/** `arrival` is the action for an order that was not there before. */
function entryOf(
  symbolIndex: number,
  before: Order | null,
  after: Order | null,
  pegs: boolean,
  arrival: number,
): Entry {
  const order = after ?? before;
  const isRenamed = before !== null && (after === null || before.id !== after.id);
  return {
    symbolIndex,
    actionType: !before ? arrival : !after ? ACTION.remove : isRenamed ? ACTION.requeue : ACTION.change,
    orderPriority: after && after.id,
    previousPriority: isRenamed ? before.id : null,
    orderType: pegs ? ORDER_TYPE.primaryPeg : order?.price === null ? ORDER_TYPE.market : ORDER_TYPE.limit,
    orderPx: after && after.price,
    orderSide: order && sideCode(order.side),
    orderQuantity: after ? after.quantity : 0n,
  };
}

/** `state` says what the entries from one place to another mean. */
function messagesOf(
  entries: readonly Entry[],
  eventTime: bigint,
  { mostEntries, long }: OrderWording,
  state: (from: number, to: number) => Statement,
): Outgoing[] {
  const most = Math.min(mostEntries, long ? MAX_ENTRIES.long : MAX_ENTRIES.short);
  const messages: Outgoing[] = [];
  chunks(entries, most).forEach((Orders, part) => {
    const meaning = (): Statement[] => [state(part * most, (part + 1) * most)];
    messages.push(new Outgoing('OrderUpdate', { eMM: EMM.book, eventTime, Orders }, meaning));
    if (!long) return;
    const named = Orders.map((entry) => ({ ...entry, firmID: '00000001' }));
    messages.push(new Outgoing('LongOrderUpdate', { eMM: EMM.book, eventTime, Orders: named }));
  });
  return messages;
}

function statementOfChanges(instrument: Instrument, orders: OrderChange[], pegs: boolean): Statement {
  return Object.assign(statementOf(instrument, EMM.book), { levels: pegs ? [] : netLevels(orders), orders });
}

export function orderUpdates(
  instrument: Instrument,
  changes: readonly OrderChange[],
  eventTime: bigint,
  wording: OrderWording,
): Outgoing[] {
  const { pegs } = wording;
  const entries = changes.map(({ before, after }) => entryOf(instrument.symbol, before, after, pegs, ACTION.add));
  return messagesOf(entries, eventTime, wording, (from, to) =>
    statementOfChanges(instrument, changes.slice(from, to), pegs),
  );
}

/** Where each side is cleared apart, the truth takes the whole book for cleared with the first, the bids. */
export function orderClear(instrument: Instrument, time: bigint, side: Side | null, wording: OrderWording): Outgoing[] {
  const entry = entryOf(instrument.symbol, null, null, false, ACTION.clear);
  Object.assign(entry, { orderType: null, orderSide: side && sideCode(side) });
  return messagesOf([entry], time, wording, () => ({ ...statementOf(instrument, EMM.book), clear: side !== 'ASK' }));
}

/** `orders` has the orders of each level together. */
export function orderRetransmission(
  instrument: Instrument,
  orders: readonly Order[],
  eventTime: bigint,
  wording: OrderWording,
): Outgoing[] {
  const { pegs } = wording;
  const entries = orders.map((order) => entryOf(instrument.symbol, null, order, pegs, ACTION.retransmit));
  let changes: OrderChange[] | undefined;
  return messagesOf(entries, eventTime, wording, (from, to) =>
    statementOfChanges(instrument, (changes ??= arrivalsOf(orders)).slice(from, to), pegs),
  );
}

function arrivalsOf(orders: readonly Order[]): OrderChange[] {
  let [quantity, count] = [0n, 0];
  return orders.map((after, place) => {
    const { side, price } = after;
    const joins = place > 0 && orders[place - 1].side === side && orders[place - 1].price === price;
    quantity = (joins ? quantity : 0n) + after.quantity;
    count = (joins ? count : 0) + 1;
    return { before: null, after, levels: [{ side, price, quantity, orders: count }] };
  });
}
