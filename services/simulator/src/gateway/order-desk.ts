import type { CancelReplace, CancelRequest, MassCancel, NewOrder, OegMessage } from '@tickbridge/optiq-oeg';
import type { Clock } from '../clock';
import type { Engine } from '../market/engine';
import type { Listing } from '../market/listing';
import type { Order } from '../market/order-book';
import type { Random } from '../random';
import { CENTRAL_BOOK, ERROR, KILL, ORDER_TYPE, PARTITION, SIDE_CODES, VALIDITY } from './codes';
import { type Cause, type MemberOrder, MemberOrders, subjectOf } from './member-orders';
import type { MemberSession } from './member-session';
import { faultOfTerms, hasUnsupportedCriteria, isImmediate, wouldFill } from './order-rules';

export const MAX_LIVE_ORDERS = 10_000;
const ACK = { newOrder: 0, replace: 1, status: 17 };
const ACK_PHASES = { CONTINUOUS: 1, CALL: 2, UNCROSSING: 2, HALTED: 3, CLOSED: 4 };
const QUEUED = 1 << 1;
const KEEP_ON_DISCONNECT = 1 << 3;
const REQUESTS = ['NewOrder', 'CancelReplace', 'CancelRequest', 'MassCancel', 'OpenOrderRequest'] as const;

export type Request = Extract<OegMessage, { name: (typeof REQUESTS)[number] }>;
export const isRequest = (message: OegMessage): message is Request => REQUESTS.some((name) => name === message.name);

/** A request as it reaches the engine. */
interface Turn {
  session: MemberSession;
  cause: Cause;
  time: bigint;
}

type Targeting = Pick<CancelRequest, 'firmID' | 'orderID' | 'origClientOrderID'>;

/** Carries out members' requests in the engine. Each handler returns an error code, or null once it has answered. */
export class OrderDesk {
  readonly orders: MemberOrders;
  private readonly listings: Map<number | null, Listing>;
  private day = 0;
  private lastNumber = 0n;

  constructor(
    private readonly engine: Engine,
    private readonly clock: Clock,
    random: Random,
  ) {
    this.orders = new MemberOrders(engine.cancellable, clock, random);
    this.listings = new Map(engine.listings.map((listing) => [listing.instrument.symbol, listing]));
  }

  startDay(day: number): void {
    this.day = day;
    this.lastNumber = 0n;
  }

  /** `queuedAt` is when it came, if it has had to wait. */
  take(session: MemberSession, request: Request, queuedAt: bigint | null): void {
    const { orders } = this;
    // As at the exchange, a firm that is not valid comes back as null.
    if (!/^[ -~]+$/.test(request.fields.firmID ?? '')) request.fields.firmID = null;
    const { clientOrderID, sendingTime, firmID, symbolIndex, eMM } = request.fields;
    const time = this.clock.stamp();
    const oEGOUTTimeToME = time - orders.hop();
    const oEGINFromMember = (queuedAt ?? oEGOUTTimeToME) - orders.hop();
    const ackQualifiers = queuedAt === null ? 0 : QUEUED;
    const cause = { clientOrderID, sendingTime, oEGINFromMember, oEGOUTTimeToME, ackQualifiers };
    const errorCode = this.carryOut(request, { session, cause, time });
    if (errorCode === null) return;
    const orderID = 'orderID' in request.fields ? request.fields.orderID : null;
    const refusal = { firmID, symbolIndex, eMM, orderID, errorCode, rejectedMessageID: request.templateId };
    session.send('Reject', { ...refusal, ...cause, bookIn: time, ...orders.wayOut(time) });
  }

  cancelOnDisconnect(session: MemberSession): void {
    const inScope = (order: MemberOrder): boolean =>
      order.session === session && order.day === this.day && !order.keptOnDisconnect;
    for (const order of this.select(inScope)) this.remove(order, KILL.disconnected);
  }

  expireDayOrders(): void {
    for (const order of this.select(({ resting }) => !resting.persistent)) this.remove(order, KILL.doneForDay);
  }

  private carryOut({ name, fields }: Request, turn: Turn): number | null {
    const { firmID, clientOrderID, executionWithinFirmShortCode, symbolIndex, eMM } = fields;
    if (firmID === null || clientOrderID === null || executionWithinFirmShortCode === null) return ERROR.missingField;
    const listing = (eMM ?? CENTRAL_BOOK) === CENTRAL_BOOK ? this.listings.get(symbolIndex) : undefined;
    if ((listing ?? this.engine.listings[0]).phase === 'CLOSED') return ERROR.wrongPhase;
    if (name === 'MassCancel' && (listing || symbolIndex === null)) return this.cancelAll(fields, listing, turn);
    if (listing === undefined || name === 'MassCancel') return ERROR.unknownInstrument;
    if (name === 'NewOrder') return this.enter(fields, listing, turn);
    const order = this.find(fields, listing);
    if (order === undefined) return ERROR.unknownOrder;
    turn.cause.origClientOrderID = fields.origClientOrderID;
    if (name === 'OpenOrderRequest') return this.acknowledge(order, ACK.status, turn);
    const { side, price } = order.resting;
    const type = price === null ? ORDER_TYPE.market : ORDER_TYPE.limit;
    if (fields.orderSide !== SIDE_CODES[side] || fields.orderType !== type) return ERROR.unknownOrder;
    if (name === 'CancelReplace') return this.replace(fields, order, turn);
    this.remove(order, KILL.byClient, turn.cause, turn.session, turn.time);
    return null;
  }

  private enter(fields: NewOrder, listing: Listing, turn: Turn): number | null {
    const { orders, day } = this;
    if (fields.tradingCapacity === null || fields.accountType === null) return ERROR.missingField;
    const fault = faultOfTerms(fields, listing) ?? (orders.live.size >= MAX_LIVE_ORDERS ? ERROR.full : null);
    if (fault !== null) return fault;
    const orderId = (++this.lastNumber << 24n) | BigInt((CENTRAL_BOOK << 16) | day);
    const resting: Order = {
      id: turn.time,
      side: fields.orderSide === SIDE_CODES.BID ? 'BID' : 'ASK',
      price: fields.orderPx,
      quantity: fields.orderQty ?? 0n,
      persistent: fields.timeInForce === VALIDITY.tillCancelled,
      immediate: isImmediate(fields.timeInForce),
      owner: orderId,
    };
    const order: MemberOrder = {
      ...{ orderId, clientOrderId: fields.clientOrderID, firm: fields.firmID, listing, day, session: turn.session },
      keptOnDisconnect: isKept(fields),
      total: resting.quantity,
      resting,
    };
    orders.live.set(orderId, order);
    this.acknowledge(order, ACK.newOrder, turn);
    if (fields.timeInForce !== VALIDITY.fillOrKill || wouldFill(listing, resting)) {
      this.engine.enter(listing, resting, turn.time);
    }
    const cannotRest = resting.immediate || (resting.price === null && listing.phase === 'CONTINUOUS');
    if (cannotRest && orders.live.has(orderId)) orders.kill(order, KILL.immediate);
    return null;
  }

  private replace(fields: CancelReplace, order: MemberOrder, turn: Turn): number | null {
    const { listing, resting } = order;
    const { orderPx: price, orderQty, timeInForce } = fields;
    const fault = faultOfTerms(fields, listing);
    if (fault !== null) return fault;
    if (timeInForce !== (resting.persistent ? VALIDITY.tillCancelled : VALIDITY.day)) return ERROR.unsupportedTerms;
    const quantity = resting.quantity + (orderQty ?? 0n) - order.total;
    if (quantity <= 0n) return ERROR.quantity;
    const keepsPlace = price === resting.price && quantity <= resting.quantity;
    order.session = turn.session;
    order.keptOnDisconnect = isKept(fields);
    order.total += quantity - resting.quantity;
    order.resting = { ...resting, id: keepsPlace ? resting.id : turn.time, price, quantity };
    this.acknowledge(order, ACK.replace, turn);
    this.engine.amend(listing, resting, price, quantity, turn.time);
    // A replacement that changes nothing gives no event, and the book knows its orders by identity.
    if (keepsPlace && quantity === resting.quantity) order.resting = resting;
    return null;
  }

  private cancelAll(scope: MassCancel, listing: Listing | undefined, { session, cause, time }: Turn): number | null {
    if (hasUnsupportedCriteria(scope)) return ERROR.unsupportedTerms;
    const { firmID, symbolIndex, eMM, orderSide, logicalAccessID, oEPartitionID } = scope;
    const chosen = this.select(
      (order) =>
        order.firm === firmID &&
        order.listing === (listing ?? order.listing) &&
        SIDE_CODES[order.resting.side] === (orderSide ?? SIDE_CODES[order.resting.side]) &&
        order.session.access === (logicalAccessID ?? order.session.access) &&
        PARTITION === (oEPartitionID ?? PARTITION),
    );
    const echo = { firmID, symbolIndex, eMM, orderSide, logicalAccessID, oEPartitionID, ...cause, bookIn: time };
    session.send('MassCancelAck', { ...echo, ...this.orders.wayOut(time), totalAffectedOrders: -1 });
    for (const order of chosen) this.remove(order, KILL.byClient, { clientOrderID: cause.clientOrderID });
    session.send('MassCancelAck', { ...echo, ...this.orders.wayOut(time), totalAffectedOrders: chosen.length });
    return null;
  }

  private acknowledge(order: MemberOrder, ackType: number, { session, cause, time }: Turn): null {
    const { resting, total, listing } = order;
    session.send('Ack', {
      ...subjectOf(order),
      ...cause,
      bookIn: time,
      ...this.orders.wayOut(time),
      ackType,
      ackPhase: ACK_PHASES[listing.phase],
      orderSide: SIDE_CODES[resting.side],
      orderPriority: resting.id,
      orderPx: resting.price,
      orderQty: total,
    });
    return null;
  }

  private remove(order: MemberOrder, reason: number, cause?: Cause, session?: MemberSession, time?: bigint): void {
    this.orders.kill(order, reason, cause, session, time);
    this.engine.cancel(order.listing, order.resting);
  }

  private find({ firmID, orderID, origClientOrderID }: Targeting, listing: Listing): MemberOrder | undefined {
    const named =
      orderID === null
        ? this.select((each) => each.clientOrderId === origClientOrderID)
        : [this.orders.live.get(orderID)];
    return named.find((order) => order?.firm === firmID && order.listing === listing);
  }

  private select(wanted: (order: MemberOrder) => boolean): MemberOrder[] {
    return [...this.orders.live.values()].filter(wanted);
  }
}

function isKept({ executionInstruction }: NewOrder | CancelReplace): boolean {
  return ((executionInstruction ?? 0) & KEEP_ON_DISCONNECT) !== 0;
}
