import type { Ack, Fill, Kill, OegMessage, QuoteAck, Reject, TradeBustNotification } from '../wire';
import {
  bookOf,
  type Execution,
  type ExecutionDraft,
  instrumentIdOf,
  longOf,
  MAX_LONG,
  type Side,
  sideOf,
} from './drafts';
import type { FillMemory } from './fill-memory';
import { type OrderMemory, RememberedOrder, type Turn } from './order-memory';

const ACCEPTING_ACKS = new Set([0, 2, 22]);
const REPLACE_ACK = 1;
const ICEBERG_TO_LIMIT_ACK = 14;
/** Knock-ins, price inputs, requests for quote and the like. */
const ORDERLESS_ACKS = new Set([7, 8, 9, 10, 11, 12, 13, 21, 26]);
const EXPIRY_REASONS = new Set([2, 5, 12]);
const IMMEDIATE_OR_CANCEL_REASON = 8;
const AGGRESSIVE_BIT = 1 << 3;
const NEW_ORDER = 1;
const QUOTE_ACTIONS = ['ACCEPTED', 'REPLACED', 'CANCELLED'] as const;

/** Where a message came from, and what it may recall and change. */
export interface Context extends Turn {
  digest: number;
  orders: OrderMemory;
  fills: FillMemory;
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
}

/** Lets `change` update the order and describe the event, to which the order's ids are then added. */
function about(
  { symbolIndex, eMM, orderID }: Subject,
  context: Context,
  change: (order: RememberedOrder, remembered: boolean) => Omit<Execution, 'templateId'>,
): ExecutionDraft[] {
  if (symbolIndex === null) return [];
  const key = instrumentIdOf(symbolIndex);
  const book = bookOf(key, eMM);
  const known = context.orders.take(book, orderID, context);
  const order = known ?? new RememberedOrder();
  const said = change(order, known !== undefined);
  // A refusal may name an order that does not exist.
  if (known !== undefined || said.action !== 'REJECTED') context.orders.put(book, orderID, order, context);
  const { clientOrderId, publicOrderId, side, leaves } = order;
  const body = { templateId: 0, orderId: orderID, clientOrderId, publicOrderId, side, leavesQuantity: leaves, ...said };
  return [{ topic: 'executions', key, emm: eMM, body }];
}

function acknowledged(ack: Ack, context: Context): ExecutionDraft[] {
  const { ackType, orderPx, orderQty, orderPriority } = ack;
  if (ORDERLESS_ACKS.has(ackType ?? -1)) return [];
  let change: 'entry' | 'cut' | 'either' | null = null;
  const drafts = about(ack, context, (order, remembered) => {
    const { publicOrderId, leaves, total } = order;
    const accepted = ACCEPTING_ACKS.has(ackType ?? -1) || (ackType === ICEBERG_TO_LIMIT_ACK && !remembered);
    const sum = leaves === null || total === null || orderQty === null ? null : leaves + orderQty - total;
    if (accepted) order.clientOrderId = ack.clientOrderID;
    order.leaves = accepted ? orderQty : sum !== null && sum >= 0n && sum <= MAX_LONG ? sum : null;
    order.publicOrderId = orderPriority ?? publicOrderId;
    order.side = sideOf(ack.orderSide) ?? order.side;
    order.price = orderPx;
    order.total = orderQty;

    if (accepted && ackType !== ICEBERG_TO_LIMIT_ACK) change = 'entry';
    else if (publicOrderId === null) change = 'either';
    else if (order.publicOrderId !== publicOrderId) change = 'entry';
    else if (order.leaves !== null && order.leaves !== leaves) change = 'cut';

    const replaced = ackType === REPLACE_ACK || ackType === ICEBERG_TO_LIMIT_ACK;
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
  const { firmID: firmId, tradeUniqueIdentifier: tradeId, lastTradedPx: price, lastShares: quantity, tradeTime } = fill;
  const trade = { executionId: longOf(fill.executionID), tradeId, price, quantity, legs };
  const drafts = about(fill, context, (order) => {
    order.side = sideOf(fill.orderSide) ?? order.side;
    order.leaves = fill.leavesQty;
    return { action: 'FILLED', actionCode: fill.tradeType, ...trade };
  });
  for (const draft of drafts) {
    const { orderId, clientOrderId, publicOrderId, side } = draft.body;
    const { session, digest } = context;
    const terms = { firmId, orderId, clientOrderId, publicOrderId, side, ...trade };
    context.fills.add({ session, digest, instrumentId: draft.key, emm: fill.eMM, tradeTime, terms });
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

function quoted({ QuoteAcks, clientOrderID }: QuoteAck, context: Context): ExecutionDraft[] {
  return QuoteAcks.flatMap((entry) => {
    const ofSide = (
      side: Side,
      orderID: bigint | null,
      flag: number | null,
      errorCode: number | null,
    ): ExecutionDraft[] => {
      // Code 0 is no error.
      const action = errorCode ? 'REJECTED' : QUOTE_ACTIONS.at(flag ?? Infinity);
      if (action === undefined) return [];
      return about({ ...entry, orderID }, context, (order) => {
        order.side = side;
        if (action === 'REJECTED') return { action, actionCode: flag, errorCode, leavesQuantity: null };
        if (action === 'ACCEPTED') order.clientOrderId = clientOrderID;
        order.doubt();
        if (action === 'CANCELLED') order.leaves = 0n;
        return { action, actionCode: flag };
      });
    };
    return [
      ...ofSide('BID', entry.bidOrderID, entry.buyRevisionFlag, entry.bidErrorCode),
      ...ofSide('ASK', entry.offerOrderID, entry.sellRevisionFlag, entry.offerErrorCode),
    ];
  });
}

function busted(bust: TradeBustNotification, { fills, digest }: Context): ExecutionDraft[] {
  if (bust.symbolIndex === null) return [];
  const key = instrumentIdOf(bust.symbolIndex);
  const executionId = longOf(bust.executionID);
  const part = fills.bust(key, executionId, digest);
  const body: Execution = {
    action: 'BUSTED',
    templateId: 0,
    orderId: part?.fill.terms.orderId,
    clientOrderId: part?.fill.terms.clientOrderId,
    publicOrderId: part?.fill.terms.publicOrderId,
    side: part?.side,
    price: bust.lastTradedPx,
    quantity: bust.lastShares,
    executionId,
    tradeId: bust.tradeUniqueIdentifier,
    parentInstrumentId: bust.parentSymbolIndex === null ? null : instrumentIdOf(bust.parentSymbolIndex),
    parentExecutionId: longOf(bust.parentExecID),
  };
  return [{ topic: 'executions', key, emm: bust.eMM, body }];
}
