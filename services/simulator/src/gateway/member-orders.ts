import type { Ack } from '@tickbridge/optiq-oeg';
import type { Clock } from '../clock';
import type { Engine } from '../market/engine';
import type { BookEvent, Trade } from '../market/events';
import type { Listing } from '../market/listing';
import type { Order } from '../market/order-book';
import { tradeIdOf } from '../mdg/trade-report';
import type { Random } from '../random';
import { CATEGORY, CENTRAL_BOOK, KILL, ORDER_TYPE, SIDE_CODES, VALIDITY } from './codes';
import { type Cause, clientKeyOf, type MemberOrder, type OrderIdentity, subjectOf, type Turn } from './member-order';
import { isImmediate, isLasting, reaches } from './order-rules';

export const MAX_LIVE_ORDERS = 10_000;
/** The most that a failover can lose. */
const MAX_LOST_NANOS = 1_000_000_000n;
const QUALIFIER = { uncrossing: 1 << 0, passive: 1 << 2, aggressive: 1 << 3 };
const ACK_PHASES = { CONTINUOUS: 1, CALL: 2, UNCROSSING: 2, HALTED: 3, CLOSED: 4 };
const TRADE_TYPES = { CONTINUOUS: 1, AUCTION: 1, LEG: 1, CROSS: 30, WHOLESALE: 2 };
const STOP_TRIGGERED = 3;

type WayOut = Pick<Ack, 'bookOUTTime' | 'oEGINFromME' | 'oEGOUTToMember'>;

/** The members' live orders, and what their sessions are told when the market touches them. */
export class MemberOrders {
  readonly live = new Map<bigint, MemberOrder>();
  /** §2.3.2: the firm, instrument and client's id of each order that has traded today, and when it first did. */
  readonly spentIds = new Map<string, bigint>();
  day = 0;
  private lastNumber = 0n;
  /** By trade, who must hear of a bust. */
  private readonly parties = new Map<number, { order: MemberOrder; time: bigint }[]>();
  /** Each order as it was before each of the latest changes, and null before its entry. */
  private readonly past: { time: bigint; order: MemberOrder; before: MemberOrder | null }[] = [];
  /** The two sides of the trade that is being made away from the book. */
  private crossing: MemberOrder[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly clock: Clock,
    private readonly random: Random,
  ) {}

  startDay(day: number): void {
    this.day = day;
    this.lastNumber = 0n;
    this.spentIds.clear();
  }

  select(wanted: (order: MemberOrder) => boolean): MemberOrder[] {
    return [...this.live.values()].filter(wanted);
  }

  /** §2.4. Requests for quote, declarations and the like are numbered from the same series. */
  nextId(emm = CENTRAL_BOOK): bigint {
    return (++this.lastNumber << 24n) | BigInt((emm << 16) | this.day);
  }

  /** A limit order for the day, unless `given` says otherwise. It is live, but not yet in the book. */
  create(
    given: OrderIdentity,
    terms: Pick<Order, 'side' | 'price' | 'quantity'>,
    { session, time }: Turn,
  ): MemberOrder {
    const { emm = CENTRAL_BOOK, orderId = this.nextId(emm) } = given;
    const order: MemberOrder = {
      ...{ orderId, emm, session, day: this.day, account: null, category: CATEGORY.lit, isQuote: false },
      ...{ type: ORDER_TYPE.limit, validity: VALIDITY.day, lastDay: null, stop: null, keptOnDisconnect: false },
      ...given,
      total: terms.quantity,
      resting: { ...terms, id: time, persistent: false, owner: orderId },
      isInBook: false,
    };
    this.remember(order, time);
    this.live.set(orderId, order);
    return order;
  }

  /** Call it before each change, with the time of the message that tells of it. */
  remember(order: MemberOrder, time: bigint): void {
    while (this.past.length > 0 && this.past[0].time < time - MAX_LOST_NANOS) this.past.shift();
    this.past.push({ time, order, before: this.live.has(order.orderId) ? { ...order } : null });
  }

  /** Undoes, telling nobody, all that came after that time. Returns the orders to `place` again. */
  rewind(validUntil: bigint): MemberOrder[] {
    const undone = this.past.splice(0).filter(({ time }) => time > validUntil);
    const orders = [...new Set(undone.map(({ order }) => order))];
    for (const order of orders) this.withdraw(order);
    for (const { order, before } of undone.reverse()) {
      if (before === null) this.live.delete(order.orderId);
      else this.live.set(order.orderId, Object.assign(order, before, { isInBook: false }));
    }
    for (const [id, [{ time }]] of this.parties) if (time > validUntil) this.parties.delete(id);
    for (const [id, time] of this.spentIds) if (time > validUntil) this.spentIds.delete(id);
    return orders;
  }

  /** Lets it trade and rest. A stop waits, and pegs and dark orders rest unseen and never trade. */
  place(order: MemberOrder, time = this.clock.stamp()): void {
    const { listing, orderId, type, validity } = order;
    if (this.live.get(orderId) !== order || order.stop !== null) return;
    const immediate = isImmediate(validity);
    if (order.category === CATEGORY.lit && (type === ORDER_TYPE.limit || type === ORDER_TYPE.market)) {
      order.resting = { ...order.resting, id: time, persistent: isLasting(validity), immediate };
      this.engine.enter(listing, order.resting, time);
    }
    const cannotRest = immediate || (type === ORDER_TYPE.market && listing.phase === 'CONTINUOUS');
    if (cannotRest && this.live.has(orderId)) this.kill(order, KILL.immediate);
  }

  /** Gives it a new price and a new quantity left, once `tell` has told its owner. */
  amend(order: MemberOrder, price: bigint | null, quantity: bigint, time: bigint, tell: () => void): void {
    const { resting, listing } = order;
    const keepsPlace = price === resting.price && quantity <= resting.quantity;
    order.total += quantity - resting.quantity;
    // A change of nothing gives no event, and the book knows its orders by identity.
    if (!keepsPlace || quantity !== resting.quantity) {
      order.resting = { ...resting, id: keepsPlace ? resting.id : time, price, quantity };
    }
    tell();
    if (order.isInBook) this.engine.amend(listing, resting, price, quantity, time);
  }

  /** Trades two orders with each other, away from the book. */
  cross(sides: MemberOrder[], type: 'CROSS' | 'WHOLESALE'): void {
    const [{ listing, resting }] = sides;
    this.crossing = sides;
    this.engine.tradeOffBook(listing, type, { price: resting.price ?? 0n, quantity: resting.quantity });
  }

  /** The fields that every answer has. */
  answer({ cause, time }: Turn): Cause & WayOut & { bookIn: bigint } {
    return { ...cause, bookIn: time, ...this.wayOut(time) };
  }

  acknowledge(
    order: MemberOrder,
    ackType: number,
    turn: Turn,
    orderSide: number = SIDE_CODES[order.resting.side],
  ): void {
    const { resting, total, listing } = order;
    const terms = { orderSide, orderPriority: resting.id, orderPx: resting.price, orderQty: total };
    turn.session.send('Ack', {
      ...subjectOf(order),
      ...this.answer(turn),
      ...terms,
      ackType,
      ackPhase: ACK_PHASES[listing.phase],
    });
  }

  /** A step inside the exchange. The time is made up: the answer is in fact written at once. */
  hop(): bigint {
    return BigInt(1000 + Math.round(this.random.wait(5000)));
  }

  wayOut(time: bigint): WayOut {
    const bookOUTTime = time + this.hop();
    const oEGINFromME = bookOUTTime + this.hop();
    return { bookOUTTime, oEGINFromME, oEGOUTToMember: oEGINFromME + this.hop() };
  }

  /** Removes the order, and tells `session`. */
  kill(
    order: MemberOrder,
    killReason: number,
    cause: Cause = {},
    session = order.session,
    time = this.clock.stamp(),
  ): void {
    this.remove(order, time);
    session.send('Kill', { ...subjectOf(order), ...this.answer({ session, cause, time }), killReason });
  }

  remove(order: MemberOrder, time: bigint): void {
    this.remember(order, time);
    this.live.delete(order.orderId);
    this.withdraw(order);
  }

  /** Later, since the engine may be in the middle of an instruction. */
  watchStops(listing: Listing): void {
    const isDue = ({ stop, resting, listing: own }: MemberOrder): boolean =>
      stop !== null &&
      own === listing &&
      own.phase === 'CONTINUOUS' &&
      reaches(resting.side, stop.price, own.lastPrice);
    for (const order of this.select(isDue)) {
      this.clock.after(0, () => void (this.live.has(order.orderId) && isDue(order) && this.trigger(order)));
    }
  }

  hearBook({ listing, time, fills, trades, changes }: BookEvent): void {
    if (this.live.size === 0) return;
    fills.forEach(({ orders }, at) => {
      // The trades of a strategy's legs come after all of its own, two for each.
      const legs = trades.slice(fills.length + 2 * at, fills.length + 2 * at + 2);
      for (const { owner } of orders) {
        const order = owner === undefined ? undefined : this.live.get(owner);
        if (order !== undefined) this.fill(order, trades[at], legs);
      }
    });
    for (const { before, after } of changes) {
      const owner = (after ?? before)?.owner;
      const order = owner === undefined ? undefined : this.live.get(owner);
      if (order === undefined) continue;
      const wasInBook = order.isInBook;
      order.isInBook = after !== null;
      if (after !== null) order.resting = after;
      // Only a market order leaves the book unasked with something left, when a call ends.
      const lapsed = wasInBook && after === null && before?.quantity === order.resting.quantity;
      if (lapsed && before.price === null) this.kill(order, KILL.expired, {}, order.session, time);
    }
    if (fills.length > 0) this.watchStops(listing);
  }

  /** A cancellation, or a trade away from the book. */
  hearTrade(trade: Trade): void {
    const { action, id, time, price, quantity } = trade;
    for (const order of this.crossing.splice(0)) this.fill(order, trade, []);
    if (action !== 'CANCEL') return;
    const bust = { executionID: id, tradeUniqueIdentifier: tradeIdOf(id), lastTradedPx: price, lastShares: quantity };
    for (const { order } of this.parties.get(id) ?? []) {
      order.session.send('TradeBustNotification', { ...subjectOf(order), ...bust, bookIn: time, ...this.wayOut(time) });
    }
    this.parties.delete(id);
  }

  private withdraw(order: MemberOrder): void {
    if (!order.isInBook) return;
    order.isInBook = false;
    this.engine.cancel(order.listing, order.resting);
  }

  /** §5.4.10.1: from now on it is a limit or a market order. */
  private trigger(order: MemberOrder): void {
    const time = this.clock.stamp();
    this.remember(order, time);
    order.type = order.type === ORDER_TYPE.stop ? ORDER_TYPE.market : ORDER_TYPE.limit;
    order.validity = order.stop?.validity ?? VALIDITY.day;
    order.stop = null;
    order.resting = { ...order.resting, id: time };
    this.acknowledge(order, STOP_TRIGGERED, { session: order.session, cause: {}, time });
    this.place(order, time);
  }

  private fill(order: MemberOrder, { id, time, price, quantity, type, aggressor }: Trade, legs: Trade[]): void {
    const { side } = order.resting;
    const leavesQty = order.resting.quantity - quantity;
    this.remember(order, time);
    order.resting = { ...order.resting, quantity: leavesQty };
    if (leavesQty === 0n) {
      this.live.delete(order.orderId);
      order.isInBook = false;
    }
    if (!order.isQuote && !this.spentIds.has(clientKeyOf(order))) this.spentIds.set(clientKeyOf(order), time);
    const aggressive = aggressor === (side === 'BID' ? 'BUY' : 'SELL');
    const continuous = aggressive ? QUALIFIER.aggressive : QUALIFIER.passive;
    order.session.send('Fill', {
      ...subjectOf(order),
      ...this.wayOut(time),
      tradeTime: time,
      orderSide: SIDE_CODES[side],
      tradeType: TRADE_TYPES[type],
      tradeQualifier: type === 'AUCTION' ? QUALIFIER.uncrossing : continuous,
      executionPhase: type === 'AUCTION' ? 2 : 1,
      lastTradedPx: price,
      lastShares: quantity,
      leavesQty,
      executionID: id,
      tradeUniqueIdentifier: tradeIdOf(id),
      StrategyFields: legs.map((leg, place) => ({
        legInstrumentID: leg.instrument.symbol,
        legSide: (place === 0) === (side === 'BID') ? SIDE_CODES.BID : SIDE_CODES.ASK,
        legLastPx: leg.price,
        legLastQty: leg.quantity,
        executionID: leg.id,
        tradeUniqueIdentifier: tradeIdOf(leg.id),
      })),
    });
    this.parties.set(id, [...(this.parties.get(id) ?? []), { order, time }]);
    for (const old of this.parties.keys()) {
      if (old >= (this.engine.cancellable.at(0)?.id ?? Infinity)) break;
      this.parties.delete(old);
    }
  }
}
