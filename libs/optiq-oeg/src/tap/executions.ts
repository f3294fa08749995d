import { ACCEPTING_ACKS, ACK, ORDERLESS_ACKS, pricingOf, quoteSidesOf, WHOLESALE_EMM } from '../wire';
import type { Ack, Fill, Kill, OegMessage, QuoteAck, Reject, TradeBustNotification, WholesaleOrderAck } from '../wire';
import { bookOf, type Execution, type ExecutionDraft, instrumentIdOf, longOf, MAX_LONG, sideOf } from './drafts';
import type { Said } from './failover';
import type { FillMemory } from './fill-memory';
import type { OrderHistory } from './order-history';
import { type OrderMemory, RememberedOrder, type Turn } from './order-memory';

const EXPIRY_REASONS = new Set([2, 5, 12]);
const IMMEDIATE_OR_CANCEL_REASON = 8;
const AGGRESSIVE_BIT = 1 << 3;
const NEW_ORDER = 1;

/** Where a message came from, and what it may recall and change. */
export interface Context extends Turn {
  /** When the engine handled it. */
  time: bigint | null;
  orders: OrderMemory;
  history: OrderHistory;
  fills: FillMemory;
}

function saidOf(instrumentId: string, emm: number | null, { session, number, time }: Context): Said {
  return { session, number, time, instrumentId, emm };
}

/** What a message says of orders. The fields that all messages share are added later. */
export function executionsOf(message: OegMessage, context: Context): ExecutionDraft[] {
  switch (message.name) {
    case 'Ack':
      return acknowledged(message.fields, context);
    case 'Fill':
      return filled(message.fields, context);
    case 'Kill':
      return killed(message.fields, context);
    case 'Reject':
      return rejected(message.fields, context);
    case 'QuoteAck':
      return quoted(message.fields, context);
    case 'WholesaleOrderAck':
      return wholesale(message.fields, context);
    case 'TradeBustNotification':
      return busted(message.fields, context);
    default:
      return [];
  }
}

interface Subject {
  symbolIndex: number | null;
  eMM: number | null;
  orderID: bigint | null;
  origClientOrderID?: bigint | null;
}

/** Lets `change` update the order and describe the event, to which the order's ids are then added. */
function about(
  { symbolIndex, eMM, orderID, origClientOrderID }: Subject,
  context: Context,
  change: (order: RememberedOrder, remembered: boolean) => Omit<Execution, 'templateId'>,
): ExecutionDraft[] {
  if (symbolIndex === null) return [];
  const key = instrumentIdOf(symbolIndex);
  const book = bookOf(key, eMM);
  const known = context.orders.take(book, orderID, context);
  const order = known ?? new RememberedOrder();
  const before = {
    publicOrderId: order.publicOrderId,
    price: order.price,
    quantity: order.total,
    leavesQuantity: order.leaves,
  };
  order.clientOrderId ??= origClientOrderID ?? null;
  const said = change(order, known !== undefined);
  // A refusal may name an order that does not exist, and a final price one that has gone.
  const exists = known !== undefined || (said.action !== 'REJECTED' && said.action !== 'REPRICED');
  if (exists) context.orders.put(book, orderID, order, context);
  const { clientOrderId, publicOrderId, side, leaves } = order;
  const body = { templateId: 0, orderId: orderID, clientOrderId, publicOrderId, side, leavesQuantity: leaves, ...said };
  if (exists) context.history.add(saidOf(key, eMM, context), body, before);
  return [{ topic: 'executions', key, emm: eMM, body }];
}

/** §5.4.2.1: an iceberg that turns into a limit order has the same Ack, whether it is new or replaced. */
function replaces({ origClientOrderID, clientOrderID, orderID, eMM }: Ack, { session }: Context): boolean {
  // §2.4: an order's id ends in its EMM and the day of its entry.
  const entered = Number((orderID ?? 0n) & 0xff_ffffn) - ((eMM ?? 1) << 16);
  return (
    origClientOrderID !== null || session.replacements.has(clientOrderID) || (entered > 0 && entered < session.day)
  );
}

function acknowledged(ack: Ack, context: Context): ExecutionDraft[] {
  const { ackType, orderPx, orderQty, orderPriority } = ack;
  if (ORDERLESS_ACKS.has(ackType)) return [];
  let change: 'entry' | 'cut' | 'either' | null = null;
  const drafts = about(ack, context, (order, remembered) => {
    const { publicOrderId, leaves, total } = order;
    const accepted =
      ACCEPTING_ACKS.has(ackType) || (ackType === ACK.icebergToLimit && !remembered && !replaces(ack, context));
    const sum = leaves === null || total === null || orderQty === null ? null : leaves + orderQty - total;
    if (accepted) order.clientOrderId = ack.clientOrderID;
    order.leaves = accepted ? orderQty : sum !== null && sum >= 0n && sum <= MAX_LONG ? sum : null;
    order.publicOrderId = orderPriority ?? publicOrderId;
    order.side = sideOf(ack.orderSide) ?? order.side;
    order.price = orderPx;
    order.total = orderQty;

    if (accepted && ackType !== ACK.icebergToLimit) change = 'entry';
    else if (publicOrderId === null) change = 'either';
    else if (order.publicOrderId !== publicOrderId) change = 'entry';
    else if (order.leaves !== null && order.leaves !== leaves) change = 'cut';

    const replaced = ackType === ACK.replace || ackType === ACK.icebergToLimit;
    const action = accepted ? 'ACCEPTED' : replaced ? 'REPLACED' : 'RESTATED';
    return { action, actionCode: ackType, price: orderPx, quantity: orderQty };
  });
  for (const draft of drafts) {
    const { publicOrderId: orderId = null, side = null, leavesQuantity: leaves = null } = draft.body;
    if (change === null || orderId === null || leaves === 0n || ack.bookIn === null) continue;
    draft.query = {
      book: bookOf(draft.key, draft.emm),
      orderId,
      side,
      price: orderPx,
      leaves,
      change,
      time: ack.bookIn,
    };
  }
  return drafts;
}

function filled(fill: Fill, context: Context): ExecutionDraft[] {
  const legs = fill.StrategyFields.map((leg) => ({
    instrumentId: leg.legInstrumentID === null ? null : instrumentIdOf(leg.legInstrumentID),
    side: sideOf(leg.legSide),
    price: leg.legLastPx,
    quantity: leg.legLastQty,
    executionId: longOf(leg.executionID),
    tradeId: leg.tradeUniqueIdentifier,
  }));
  const { firmID: firmId, tradeUniqueIdentifier: tradeId, lastTradedPx: price, lastShares: quantity } = fill;
  const { finalSymbolIndex = null, finalExecutionID = null } = fill.OptionalFieldsDerivatives.at(0) ?? {};
  const trade = {
    ...{ firmId, executionId: longOf(fill.executionID), tradeId, price, quantity, legs, ...pricingOf(fill) },
    finalInstrumentId: finalSymbolIndex === null ? null : instrumentIdOf(finalSymbolIndex),
    finalExecutionId: longOf(finalExecutionID),
    transactionId: longOf(fill.lISTransactionID),
  };
  const drafts = about(fill, context, (order) => {
    order.side = sideOf(fill.orderSide) ?? order.side;
    const { clientOrderId, publicOrderId, side } = order;
    const said = saidOf(instrumentIdOf(fill.symbolIndex ?? 0), fill.eMM, context);
    const first = context.fills.add(said, { ...trade, orderId: fill.orderID, clientOrderId, publicOrderId, side });
    if (first === undefined) {
      order.leaves = fill.leavesQty;
      return { action: 'FILLED', actionCode: fill.tradeType, ...trade };
    }
    const ids = { clientOrderId: first.clientOrderId, provisionalExecutionId: first.executionId };
    return { action: 'REPRICED', actionCode: fill.tradeType, ...trade, ...ids };
  });
  for (const draft of drafts) {
    draft.neverRested = fill.leavesQty === 0n && ((fill.tradeQualifier ?? 0) & AGGRESSIVE_BIT) !== 0;
  }
  return drafts;
}

function killed(kill: Kill, context: Context): ExecutionDraft[] {
  const { killReason } = kill;
  const drafts = about(kill, context, (order) => {
    const { price, leaves: quantity } = order;
    order.leaves = 0n;
    return {
      action: EXPIRY_REASONS.has(killReason ?? -1) ? 'EXPIRED' : 'CANCELLED',
      actionCode: killReason,
      price,
      quantity,
    };
  });
  for (const draft of drafts) draft.neverRested = killReason === IMMEDIATE_OR_CANCEL_REASON;
  return drafts;
}

function rejected(reject: Reject, context: Context): ExecutionDraft[] {
  const { rejectedMessageID, clientOrderID, errorCode } = reject;
  const collarBreach = clientOrderID === null && (reject.orderID !== null || reject.CollarFields.length > 0);
  return about(reject, context, (order) => {
    if (rejectedMessageID === NEW_ORDER) order.clientOrderId ??= clientOrderID;
    if (rejectedMessageID === NEW_ORDER || collarBreach) order.leaves = 0n;
    return { action: 'REJECTED', actionCode: rejectedMessageID, errorCode };
  });
}

function quoted(ack: QuoteAck, context: Context): ExecutionDraft[] {
  return quoteSidesOf(ack).flatMap(({ isBid, status: action, flag: actionCode, errorCode, ...subject }) =>
    about(subject, context, (order) => {
      order.side = isBid ? 'BID' : 'ASK';
      if (action === 'REJECTED') return { action, actionCode, errorCode, leavesQuantity: null };
      if (action === 'ACCEPTED') order.clientOrderId = ack.clientOrderID;
      order.doubt();
      if (action === 'CANCELLED') order.leaves = 0n;
      return { action, actionCode };
    }),
  );
}

/** An event for each leg and side that has an order, and one for a leg that is refused. */
function wholesale(ack: WholesaleOrderAck, context: Context): ExecutionDraft[] {
  const own = { actionCode: ack.wholesaleTradeType, transactionId: longOf(ack.lISTransactionID) };
  return ack.WholesaleAckLegsRep.flatMap((leg) => {
    const subject = { symbolIndex: leg.legSymbolIndex, eMM: WHOLESALE_EMM, orderID: null };
    if (ack.responseType === 1) {
      const errorCode = leg.legErrorCode || ack.errorCode;
      return about(subject, context, () => ({ action: 'REJECTED', ...own, errorCode, leavesQuantity: 0n }));
    }
    return [leg.legBidOrderID, leg.legOfferOrderID].flatMap((orderID, at) =>
      orderID === null
        ? []
        : about({ ...subject, orderID }, context, (order) => {
            order.side = at === 0 ? 'BID' : 'ASK';
            order.clientOrderId = ack.clientOrderID;
            return { action: 'ACCEPTED', ...own };
          }),
    );
  });
}

function busted(bust: TradeBustNotification, context: Context): ExecutionDraft[] {
  if (bust.symbolIndex === null) return [];
  const key = instrumentIdOf(bust.symbolIndex);
  const trade = {
    firmId: bust.firmID,
    price: bust.lastTradedPx,
    quantity: bust.lastShares,
    executionId: longOf(bust.executionID),
    tradeId: bust.tradeUniqueIdentifier,
    parentInstrumentId: bust.parentSymbolIndex === null ? null : instrumentIdOf(bust.parentSymbolIndex),
    parentExecutionId: longOf(bust.parentExecID),
    transactionId: longOf(bust.lISTransactionID),
  };
  const { terms, side, isSuperseded } = context.fills.bust(saidOf(key, bust.eMM, context), trade);
  // The trade stands at its final price, whatever becomes of the provisional one.
  if (isSuperseded) return [];
  return [
    { topic: 'executions', key, emm: bust.eMM, body: { action: 'BUSTED', templateId: 0, ...terms, side, ...trade } },
  ];
}
