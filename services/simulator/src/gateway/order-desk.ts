import type { CancelReplace, CancelRequest, MassCancel, NewOrder, OwnershipRequest } from '@tickbridge/optiq-oeg';
import { type Clock, DAY, MILLISECOND } from '../clock';
import type { Engine } from '../market/engine';
import type { Listing } from '../market/listing';
import { opposite, SIDES } from '../market/order-book';
import type { Random } from '../random';
import { BOTH_SIDES, CATEGORY, CENTRAL_BOOK, ERROR, GROUP, KILL, ORDER_TYPE, PARTITION, SIDE_CODES } from './codes';
import { VALIDITY } from './codes';
import { FacilityDesk } from './facility-desk';
import { clientKeyOf, type MemberOrder, type Turn } from './member-order';
import { MAX_LIVE_ORDERS, MemberOrders } from './member-orders';
import type { MemberSession } from './member-session';
import { faultOfMessage, type Request } from './message-checks';
import { faultOfTerms, isLasting, wouldFill } from './order-rules';

const ACK = { newOrder: 0, replace: 1, icebergToLimit: 14, ownership: 15, status: 17 };
const QUEUED = 1 << 1;
const [KEEP_ON_DISCONNECT, RFQ_ANSWER] = [1 << 3, 1 << 4];
const [DARK, SWEEP] = [1 << 0, 1 << 3];

type Targeting = Pick<CancelRequest, 'firmID' | 'orderID' | 'origClientOrderID'> & { orderCategory?: number | null };

/** Carries out members' requests in the engine. Each handler returns an error code, or null once it has answered. */
export class OrderDesk {
  readonly orders: MemberOrders;
  private readonly facilities: FacilityDesk;
  private readonly listings: Map<number | null, Listing>;

  constructor(
    private readonly engine: Engine,
    private readonly clock: Clock,
    random: Random,
  ) {
    this.orders = new MemberOrders(engine, clock, random);
    this.listings = new Map(engine.listings.map((listing) => [listing.instrument.symbol, listing]));
    this.facilities = new FacilityDesk(this.orders, this.listings);
  }

  /** §5.4.4.1: an order that ended with its date is told of on the next morning. */
  startDay(day: number): void {
    const { orders } = this;
    const yesterday = new Date((orders.day * DAY) / MILLISECOND);
    const date = (yesterday.getUTCMonth() + 1) * 100 + yesterday.getUTCDate();
    orders.startDay(day);
    this.facilities.startDay();
    // Later, so that the feed has begun its own day.
    this.clock.after(0, () =>
      orders.select(({ lastDay }) => lastDay === date).forEach((order) => orders.kill(order, KILL.expired)),
    );
  }

  /** `queuedAt` is when it came, if it has had to wait. */
  take(session: MemberSession, request: Request, queuedAt: bigint | null): void {
    const { orders } = this;
    const fields: Partial<CancelReplace & { securityReqID: bigint | null; iOIID: bigint | null }> = request.fields;
    const clientOrderID = fields.clientOrderID ?? fields.securityReqID ?? fields.iOIID;
    const time = this.clock.stamp();
    const oEGOUTTimeToME = time - orders.hop();
    const oEGINFromMember = (queuedAt ?? oEGOUTTimeToME) - orders.hop();
    const ackQualifiers = queuedAt === null ? 0 : QUEUED;
    const cause = { clientOrderID, sendingTime: fields.sendingTime, oEGINFromMember, oEGOUTTimeToME, ackQualifiers };
    const turn = { session, cause, time };
    const errorCode = faultOfMessage(request) ?? this.carryOut(request, turn);
    if (errorCode === null) return;
    const isDeclaration = request.templateId >= 40 && request.templateId <= 44;
    const refusal = { ...fields, ...orders.answer(turn), errorCode, rejectedMessageID: request.templateId };
    session.send(isDeclaration ? 'DeclarationEntryReject' : 'Reject', refusal);
  }

  cancelOnDisconnect(session: MemberSession): void {
    const { orders } = this;
    const inScope = (order: MemberOrder): boolean =>
      order.session === session && order.day === orders.day && !order.keptOnDisconnect;
    for (const order of orders.select(inScope)) orders.kill(order, KILL.disconnected);
  }

  expireDayOrders(): void {
    for (const order of this.orders.select(({ validity }) => !isLasting(validity)))
      this.orders.kill(order, KILL.doneForDay);
  }

  private carryOut(request: Request, turn: Turn): number | null {
    const { orders } = this;
    if (this.engine.listings[0].phase === 'CLOSED') return ERROR.wrongPhase;
    const { name, fields } = request;
    switch (name) {
      case 'MassCancel':
        return this.cancelAll(fields, turn);
      case 'NewOrder':
      case 'CancelReplace':
      case 'CancelRequest':
      case 'OpenOrderRequest':
      case 'OwnershipRequest':
        break;
      default:
        return this.facilities.carryOut(request, turn);
    }
    const listing = fields.eMM === CENTRAL_BOOK ? this.listings.get(fields.symbolIndex) : undefined;
    if (listing === undefined) return ERROR.unknownInstrument;
    if (name === 'NewOrder') return this.enter(fields, listing, turn);
    if (name === 'OwnershipRequest') return this.handOver(fields, listing, turn);
    const found = this.find(fields, listing);
    // §2.3.2: an id that several orders share reaches none of them.
    if (found.length !== 1) return found.length === 0 ? ERROR.unknownOrder : ERROR.usedId;
    const [order] = found;
    turn.cause.origClientOrderID = fields.origClientOrderID;
    if (name === 'OpenOrderRequest') orders.acknowledge(order, ACK.status, turn);
    else if (fields.orderSide !== SIDE_CODES[order.resting.side] || fields.orderType !== order.type)
      return ERROR.unknownOrder;
    else if (name === 'CancelReplace') return this.replace(fields, order, turn);
    else orders.kill(order, KILL.byClient, turn.cause, turn.session, turn.time);
    return null;
  }

  private enter(fields: NewOrder, listing: Listing, turn: Turn): number | null {
    const { orders } = this;
    const { orderType, orderSide, darkExecutionInstruction: darkness } = fields;
    const { clientOrderID: clientOrderId, firmID: firm, executionWithinFirmShortCode: trader } = fields;
    const identity = { clientOrderId, firm, trader, listing, account: fields.accountType };
    const fault = faultOfTerms(fields, listing) ?? (orders.live.size >= MAX_LIVE_ORDERS ? ERROR.full : null);
    if (fault !== null) return fault;
    if (orders.spentIds.has(clientKeyOf(identity))) return ERROR.usedId;
    const [side, quantity] = [orderSide === SIDE_CODES.BID ? 'BID' : 'ASK', fields.orderQty ?? 0n] as const;
    const isMarketToLimit = orderType === ORDER_TYPE.marketToLimit;
    if ((isMarketToLimit || orderSide === BOTH_SIDES) && listing.phase !== 'CONTINUOUS') return ERROR.wrongPhase;
    const price = isMarketToLimit ? listing.book.best(opposite(side)).price : fields.orderPx;
    if (orderSide === BOTH_SIDES) {
      if (listing.instrument.contract || orderType !== ORDER_TYPE.limit) return ERROR.unsupportedTerms;
      const both = { ...identity, orderId: orders.nextId() };
      const sides = SIDES.map((each) => orders.create(both, { side: each, price, quantity }, turn));
      orders.acknowledge(sides[0], ACK.newOrder, turn, BOTH_SIDES);
      orders.cross(sides, 'CROSS');
      return null;
    }
    // Every iceberg counts as below the minimum size (§5.4.2.1).
    const isIceberg = orderType === ORDER_TYPE.iceberg;
    const book = ((darkness ?? 0) & (DARK | SWEEP)) === DARK ? CATEGORY.dark : CATEGORY.lit;
    const category = ((fields.executionInstruction ?? 0) & RFQ_ANSWER) === 0 ? book : CATEGORY.rfqAnswer;
    const type = isIceberg || isMarketToLimit ? ORDER_TYPE.limit : orderType;
    const order = orders.create(
      { ...identity, ...changeableTermsOf(fields), type, category },
      { side, price, quantity },
      turn,
    );
    orders.acknowledge(order, isIceberg ? ACK.icebergToLimit : ACK.newOrder, turn);
    const least =
      fields.timeInForce === VALIDITY.fillOrKill ? quantity : (fields.OptionalFields.at(0)?.minOrderQty ?? 0n);
    if (isMarketToLimit && price === null) orders.kill(order, KILL.emptyBook);
    else if (category === CATEGORY.lit && !wouldFill(listing, order.resting, least)) orders.kill(order, KILL.immediate);
    else orders.place(order, turn.time);
    return null;
  }

  private replace(fields: CancelReplace, order: MemberOrder, turn: Turn): number | null {
    const { orders } = this;
    const fault = faultOfTerms(fields, order.listing);
    if (fault !== null) return fault;
    if (fields.timeInForce !== order.validity) return ERROR.unsupportedTerms;
    const quantity = order.resting.quantity + (fields.orderQty ?? 0n) - order.total;
    if (quantity <= 0n) return ERROR.quantity;
    orders.remember(order, turn.time);
    // §5.4.5.1: what the message leaves out is deleted.
    Object.assign(order, changeableTermsOf(fields), { session: turn.session });
    orders.amend(order, fields.orderPx, quantity, turn.time, () => orders.acknowledge(order, ACK.replace, turn));
    return null;
  }

  private cancelAll(scope: MassCancel, turn: Turn): number | null {
    const { orders } = this;
    const { symbolIndex, instrumentGroupCode: group } = scope;
    // A criterion that was passed over would cancel too much.
    if ((scope.contractID ?? scope.maturity ?? scope.optionType) !== null) return ERROR.unsupportedTerms;
    const listings = this.engine.listings.filter(({ instrument: { symbol, contract } }) =>
      symbolIndex === null ? group === GROUP && !contract : [symbol, contract?.symbol].includes(symbolIndex),
    );
    if (listings.length === 0) return ERROR.unknownInstrument;
    const chosen = orders.select(
      ({ firm, listing, emm, resting, session, account, trader, category }) =>
        listings.includes(listing) &&
        [
          [scope.firmID, firm],
          [scope.eMM, emm],
          [scope.orderSide, SIDE_CODES[resting.side]],
          [scope.logicalAccessID, session.access],
          [scope.oEPartitionID, PARTITION],
          [scope.accountType, account],
          [scope.targetExecutionWithinFirmShortCode, trader],
          [scope.orderCategory ?? CATEGORY.lit, category],
        ].every(([wanted, own]) => wanted === null || wanted === own),
    );
    const tell = (totalAffectedOrders: number): void =>
      turn.session.send('MassCancelAck', { ...scope, ...orders.answer(turn), totalAffectedOrders });
    tell(-1);
    for (const order of chosen) orders.kill(order, KILL.byClient, { clientOrderID: scope.clientOrderID });
    tell(chosen.length);
    return null;
  }

  private handOver(scope: OwnershipRequest, listing: Listing, turn: Turn): number | null {
    const isOne = (scope.orderID ?? scope.origClientOrderID) !== null;
    const chosen = this.find(scope, listing).filter(({ session }) => isOne || session.access === scope.logicalAccessID);
    if (isOne && chosen.length !== 1) return ERROR.unknownOrder;
    turn.session.send('OwnershipRequestAck', { ...scope, totalAffectedOrders: -1 });
    for (const order of chosen) {
      this.orders.remember(order, turn.time);
      order.session = turn.session;
      this.orders.acknowledge(order, ACK.ownership, turn);
    }
    turn.session.send('OwnershipRequestAck', { ...scope, totalAffectedOrders: chosen.length });
    return null;
  }

  /** With neither id, all the firm's. A replacement has no category, and reaches either. */
  private find(
    { firmID, orderID, origClientOrderID: original, orderCategory }: Targeting,
    listing: Listing,
  ): MemberOrder[] {
    const { orders } = this;
    const named =
      orderID === null
        ? orders.select((each) => original === null || each.clientOrderId === original)
        : [orders.live.get(orderID)];
    return named.filter(
      (order): order is MemberOrder =>
        order?.firm === firmID &&
        order.listing === listing &&
        (orderCategory === undefined || order.category === (orderCategory ?? CATEGORY.lit)),
    );
  }
}

function changeableTermsOf(
  fields: NewOrder | CancelReplace,
): Pick<MemberOrder, 'validity' | 'lastDay' | 'stop' | 'keptOnDisconnect'> {
  const {
    stopPx = null,
    stopTriggeredTimeInForce = null,
    orderExpirationDate = null,
  } = fields.OptionalFields.at(0) ?? {};
  return {
    validity: fields.timeInForce,
    lastDay: orderExpirationDate,
    stop: stopPx === null ? null : { price: stopPx, validity: stopTriggeredTimeInForce },
    keptOnDisconnect: ((fields.executionInstruction ?? 0) & KEEP_ON_DISCONNECT) !== 0,
  };
}
