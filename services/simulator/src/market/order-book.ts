export type Side = 'BID' | 'ASK';
export const SIDES: readonly Side[] = ['BID', 'ASK'];
export const opposite = (side: Side): Side => (side === 'BID' ? 'ASK' : 'BID');

export interface Order {
  /** Also its priority: the lower trades first at one price. */
  readonly id: bigint;
  readonly side: Side;
  /** Null for a market order. */
  readonly price: bigint | null;
  readonly quantity: bigint;
  /** Whether it stays in the book overnight. */
  readonly persistent: boolean;
  /** Whether what does not trade at once lapses. */
  readonly immediate?: boolean;
  /** The gateway's id for a member's order. The simulated traders leave those alone. */
  readonly owner?: bigint;
}

/** All that rests at one price. Quantity 0 says that nothing does. */
export interface Level {
  readonly side: Side;
  readonly price: bigint | null;
  readonly quantity: bigint;
  readonly orders: number;
}

/** An order entered (no `before`), left (no `after`) or changed. */
export interface OrderChange {
  before: Order | null;
  after: Order | null;
  /** The levels that it touched, as they were just afterwards. */
  levels: Level[];
}

export interface Fill {
  price: bigint;
  quantity: bigint;
}

/** A fill in the book, with the two orders that met. */
export interface Match extends Fill {
  orders: [Order, Order];
}

export interface Outcome {
  fills: Match[];
  changes: OrderChange[];
}

export interface Queue {
  readonly price: bigint | null;
  quantity: bigint;
  readonly orders: Order[];
}

/** Whether an order on `side` with this limit would trade at `price`. */
export function accepts(side: Side, limit: bigint | null, price: bigint): boolean {
  return limit === null || (side === 'BID' ? limit >= price : limit <= price);
}

/** One side's queues, best first, with market orders before all. */
class Ladder {
  readonly queues: Queue[] = [];
  /** Their prices as rising numbers, which are searched without a visit to any queue. */
  private readonly ranks: number[] = [];

  constructor(private readonly sign: number) {}

  /** The place of the queue at this price, which is opened if there is none. */
  open(price: bigint | null): number {
    const { ranks } = this;
    const rank = price === null ? -Infinity : this.sign * Number(price);
    let place = 0;
    while (place < ranks.length && ranks[place] < rank) place++;
    if (place < ranks.length && ranks[place] === rank) return place;
    ranks.splice(place, 0, rank);
    this.queues.splice(place, 0, { price, quantity: 0n, orders: [] });
    return place;
  }

  closeIfEmpty(place: number): void {
    if (this.queues[place].orders.length > 0) return;
    this.ranks.splice(place, 1);
    this.queues.splice(place, 1);
  }
}

/** Spelt out, so that all orders have one shape. */
export function amended(
  order: Omit<Order, 'id' | 'price' | 'quantity'>,
  id: bigint,
  price: bigint | null,
  quantity: bigint,
): Order {
  const { side, persistent, immediate, owner } = order;
  return { id, side, price, quantity, persistent, immediate, owner };
}

/** A price-time matching book, written to be plainly right. Orders are never changed in place, so they can be kept. */
export class OrderBook {
  private readonly bids = new Ladder(-1);
  private readonly asks = new Ladder(1);
  size = 0;

  queues(side: Side): readonly Readonly<Queue>[] {
    return this.ladder(side).queues;
  }

  orders(sides = SIDES): Order[] {
    const all: Order[] = [];
    for (const side of sides) for (const queue of this.queues(side)) for (const order of queue.orders) all.push(order);
    return all;
  }

  levels(): Level[] {
    const all: Level[] = [];
    for (const side of SIDES) for (const queue of this.queues(side)) all.push(levelOf(side, queue));
    return all;
  }

  best(side: Side): Level {
    const queue = this.queues(side).at(0);
    return queue ? levelOf(side, queue) : { side, price: null, quantity: 0n, orders: 0 };
  }

  /** When `matching`, it trades first, and what is left of a market order lapses. In a call it only rests. */
  enter(order: Order, matching: boolean): Outcome {
    return this.replace(null, order, matching);
  }

  cancel(order: Order): Outcome {
    return { fills: [], changes: [{ before: order, after: null, levels: [this.rewrite(order, null)] }] };
  }

  /** Less at the same price keeps its place. Anything else goes to the back, as `newId`, and may trade. */
  amend(order: Order, price: bigint | null, quantity: bigint, newId: bigint, matching: boolean): Outcome {
    if (quantity <= 0n) throw new RangeError(`order ${order.id} cannot have quantity ${quantity}`);
    if (price !== order.price || quantity > order.quantity) {
      return this.replace(order, amended(order, newId, price, quantity), matching);
    }
    return { fills: [], changes: quantity < order.quantity ? [this.reduce(order, order.quantity - quantity)] : [] };
  }

  /** Ends a call: trades all that can trade at `price`, if there is one. Market orders that are left lapse. */
  uncross(price: bigint | null): Outcome {
    const outcome: Outcome = { fills: [], changes: [] };
    while (price !== null) {
      const [bid, ask] = SIDES.map((side) => this.first(side));
      if (!bid || !ask || !accepts('BID', bid.price, price) || !accepts('ASK', ask.price, price)) break;
      const quantity = bid.quantity < ask.quantity ? bid.quantity : ask.quantity;
      outcome.fills.push({ price, quantity, orders: [bid, ask] });
      outcome.changes.push(this.reduce(bid, quantity), this.reduce(ask, quantity));
    }
    for (const order of this.orders()) if (order.price === null) outcome.changes.push(...this.cancel(order).changes);
    return outcome;
  }

  private ladder(side: Side): Ladder {
    return side === 'BID' ? this.bids : this.asks;
  }

  private first(side: Side): Order | undefined {
    return this.queues(side).at(0)?.orders[0];
  }

  private replace(before: Order | null, order: Order, matching: boolean): Outcome {
    if (order.quantity <= 0n) throw new RangeError(`order ${order.id} cannot have quantity ${order.quantity}`);
    const outcome: Outcome = { fills: [], changes: [] };
    const levels = before ? [this.rewrite(before, null)] : [];
    let left = order.quantity;
    while (matching && left > 0n) {
      const resting = this.first(opposite(order.side));
      if (!resting || resting.price === null || !accepts(order.side, order.price, resting.price)) break;
      const quantity = left < resting.quantity ? left : resting.quantity;
      outcome.fills.push({ price: resting.price, quantity, orders: [resting, order] });
      outcome.changes.push(this.reduce(resting, quantity));
      left -= quantity;
    }
    const remainder = left === order.quantity ? order : amended(order, order.id, order.price, left);
    const after = left > 0n && !order.immediate && (order.price !== null || !matching) ? remainder : null;
    if (after) levels.push(this.rest(after));
    if (before || after) outcome.changes.push({ before, after, levels });
    return outcome;
  }

  private reduce(before: Order, by: bigint): OrderChange {
    const after = before.quantity > by ? amended(before, before.id, before.price, before.quantity - by) : null;
    return { before, after, levels: [this.rewrite(before, after)] };
  }

  private rest(order: Order): Level {
    const ladder = this.ladder(order.side);
    const queue = ladder.queues[ladder.open(order.price)];
    queue.orders.push(order);
    queue.quantity += order.quantity;
    this.size++;
    return levelOf(order.side, queue);
  }

  private rewrite(before: Order, after: Order | null): Level {
    const ladder = this.ladder(before.side);
    const rank = ladder.open(before.price);
    const queue = ladder.queues[rank];
    const place = queue.orders.indexOf(before);
    if (place < 0) {
      ladder.closeIfEmpty(rank);
      throw new RangeError(`order ${before.id} is not in the book as given`);
    }
    queue.quantity += (after?.quantity ?? 0n) - before.quantity;
    if (after) {
      queue.orders[place] = after;
    } else {
      queue.orders.splice(place, 1);
      this.size--;
    }
    ladder.closeIfEmpty(rank);
    return levelOf(before.side, queue);
  }
}

function levelOf(side: Side, { price, quantity, orders }: Queue): Level {
  return { side, price, quantity, orders: orders.length };
}

/** The last word on each level. */
export function netLevels(changes: readonly OrderChange[]): Level[] {
  const net: Level[] = [];
  for (const change of changes) {
    for (const level of change.levels) {
      const place = net.findIndex((known) => known.side === level.side && known.price === level.price);
      net[place < 0 ? net.length : place] = level;
    }
  }
  return net;
}
