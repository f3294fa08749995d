import type { Ack } from '@tickbridge/optiq-oeg';
import type { Clock } from '../clock';
import type { BookEvent, Trade } from '../market/events';
import type { Listing } from '../market/listing';
import type { Order } from '../market/order-book';
import { tradeIdOf } from '../mdg/trade-report';
import type { Random } from '../random';
import { CENTRAL_BOOK, KILL, SIDE_CODES } from './codes';
import type { MemberSession } from './member-session';

const QUALIFIER = { uncrossing: 1 << 0, passive: 1 << 2, aggressive: 1 << 3 };

/** An order that came through the gateway. */
export interface MemberOrder {
  /** The `owner` of its orders in the book. */
  readonly orderId: bigint;
  readonly clientOrderId: bigint | null;
  readonly firm: string | null;
  readonly listing: Listing;
  readonly day: number;
  session: MemberSession;
  keptOnDisconnect: boolean;
  total: bigint;
  /** As the book has it, so with what is left. */
  resting: Order;
}

/** The request that a message answers, and its way in. */
export type Cause = Partial<
  Pick<Ack, 'clientOrderID' | 'origClientOrderID' | 'sendingTime' | 'oEGINFromMember' | 'oEGOUTTimeToME'>
> & { ackQualifiers?: number };

type WayOut = Pick<Ack, 'bookOUTTime' | 'oEGINFromME' | 'oEGOUTToMember'>;

/** The members' live orders, and what their sessions are told when the market touches them. */
export class MemberOrders {
  readonly live = new Map<bigint, MemberOrder>();
  /** By trade, who must hear of a bust. */
  private readonly parties = new Map<number, MemberOrder[]>();

  constructor(
    private readonly cancellable: readonly Trade[],
    private readonly clock: Clock,
    private readonly random: Random,
  ) {}

  /** A step inside the exchange. The time is made up: the answer is in fact written at once. */
  hop(): bigint {
    return BigInt(1000 + Math.round(this.random.wait(5000)));
  }

  wayOut(time: bigint): WayOut {
    const bookOUTTime = time + this.hop();
    const oEGINFromME = bookOUTTime + this.hop();
    return { bookOUTTime, oEGINFromME, oEGOUTToMember: oEGINFromME + this.hop() };
  }

  /** Tells `session` that the order is gone. The book is the caller's to change. */
  kill(order: MemberOrder, killReason: number, cause: Cause = {}, session = order.session, time?: bigint): void {
    const bookIn = time ?? this.clock.stamp();
    this.live.delete(order.orderId);
    session.send('Kill', { ...subjectOf(order), ...cause, bookIn, ...this.wayOut(bookIn), killReason });
  }

  hearBook({ time, fills, trades, changes }: BookEvent): void {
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
      if (order !== undefined && after !== null) order.resting = after;
      // Only a market order leaves the book unasked with something left, when a call ends.
      const lapsed = order !== undefined && after === null && before?.quantity === order.resting.quantity;
      if (lapsed && before.price === null) this.kill(order, KILL.expired, {}, order.session, time);
    }
  }

  hearBust({ id, time, price, quantity, instrument }: Trade): void {
    for (const { session, firm } of this.parties.get(id) ?? []) {
      const trade = {
        executionID: id,
        tradeUniqueIdentifier: tradeIdOf(id),
        lastTradedPx: price,
        lastShares: quantity,
      };
      const subject = { firmID: firm, symbolIndex: instrument.symbol, eMM: CENTRAL_BOOK };
      session.send('TradeBustNotification', { ...subject, ...trade, bookIn: time, ...this.wayOut(time) });
    }
    this.parties.delete(id);
  }

  private fill(order: MemberOrder, { id, time, price, quantity, type, aggressor }: Trade, legs: Trade[]): void {
    const { side } = order.resting;
    const leavesQty = order.resting.quantity - quantity;
    order.resting = { ...order.resting, quantity: leavesQty };
    if (leavesQty === 0n) this.live.delete(order.orderId);
    const aggressive = aggressor === (side === 'BID' ? 'BUY' : 'SELL');
    const continuous = aggressive ? QUALIFIER.aggressive : QUALIFIER.passive;
    order.session.send('Fill', {
      ...subjectOf(order),
      ...this.wayOut(time),
      tradeTime: time,
      orderSide: SIDE_CODES[side],
      tradeType: 1,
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
    this.parties.set(id, [...(this.parties.get(id) ?? []), order]);
    for (const old of this.parties.keys()) {
      if (old >= (this.cancellable.at(0)?.id ?? Infinity)) break;
      this.parties.delete(old);
    }
  }
}

export function subjectOf(order: MemberOrder): Pick<Ack, 'firmID' | 'symbolIndex' | 'eMM' | 'orderID'> {
  const { firm, listing, orderId } = order;
  return { firmID: firm, symbolIndex: listing.instrument.symbol, eMM: CENTRAL_BOOK, orderID: orderId };
}
