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

/** A price-time matching book, written to be plainly right. Orders are never changed in place, so they can be kept. */
export class OrderBook {
  /** Best first, market orders before all. */
  private readonly sides: Record<Side, Queue[]> = { BID: [], ASK: [] };
  size = 0;

  queues(side: Side): readonly Readonly<Queue>[] {
    return this.sides[side];
  }

  orders(): Order[] {
    const all: Order[] = [];
    for (const side of SIDES) for (const queue of this.sides[side]) all.push(...queue.orders);
    return all;
  }

  levels(): Level[] {
    const all: Level[] = [];
    for (const side of SIDES) for (const queue of this.sides[side]) all.push(levelOf(side, queue));
    return all;
  }

  best(side: Side): Level {
    const queue = this.sides[side].at(0);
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
      return this.replace(order, { ...order, id: newId, price, quantity }, matching);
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

  private first(side: Side): Order | undefined {
    return this.sides[side].at(0)?.orders[0];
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
    const remainder = left === order.quantity ? order : { ...order, quantity: left };
    const after = left > 0n && !order.immediate && (order.price !== null || !matching) ? remainder : null;
    if (after) levels.push(this.rest(after));
    if (before || after) outcome.changes.push({ before, after, levels });
    return outcome;
  }

  private reduce(before: Order, by: bigint): OrderChange {
    const after = before.quantity > by ? { ...before, quantity: before.quantity - by } : null;
    return { before, after, levels: [this.rewrite(before, after)] };
  }

  private rest(order: Order): Level {
    const { side, price } = order;
    const queues = this.sides[side];
    let place = 0;
    while (place < queues.length && ranksAbove(side, queues[place].price, price)) place++;
    if (queues.at(place)?.price !== price) queues.splice(place, 0, { price, quantity: 0n, orders: [] });
    queues[place].orders.push(order);
    queues[place].quantity += order.quantity;
    this.size++;
    return levelOf(side, queues[place]);
  }

  private rewrite(before: Order, after: Order | null): Level {
    const queues = this.sides[before.side];
    const rank = queues.findIndex((queue) => queue.price === before.price);
    const place = rank < 0 ? -1 : queues[rank].orders.indexOf(before);
    if (place < 0) throw new RangeError(`order ${before.id} is not in the book as given`);
    const queue = queues[rank];
    queue.quantity += (after?.quantity ?? 0n) - before.quantity;
    if (after) {
      queue.orders[place] = after;
    } else {
      queue.orders.splice(place, 1);
      this.size--;
    }
    if (queue.orders.length === 0) queues.splice(rank, 1);
    return levelOf(before.side, queue);
  }
}

function ranksAbove(side: Side, price: bigint | null, other: bigint | null): boolean {
  return other !== null && price !== other && accepts(side, price, other);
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
