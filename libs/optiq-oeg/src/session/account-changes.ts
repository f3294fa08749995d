import { ACK, type Fill, WHOLESALE_EMM } from '../wire';
import { type Account, type Change, type LiveOrder, orderKey } from './account';
import type { Book, OrderReport, QuotesReport, Report, TradeReport } from './reports';
import type { Request } from './requests';
import { madePlain, type OrderType, PRICED_TYPES, type Side, type SomeTerms } from './terms';

const UNKNOWN_ORDER = 2101;
const DARK_QUALIFIER = 1 << 0;
/** By Ack type, what the exchange has made of the order (§5.4.2.1). */
const MADE_PLAIN = new Map<number | null, OrderType>([
  [6, 'LIMIT'],
  [ACK.icebergToLimit, 'LIMIT'],
  [23, 'LIMIT'],
  [24, 'MARKET'],
]);

type Cell = [key: string, value: Change['value']];

/** What a report does to the account. `request` is the one that it answers, as it was sent. */
export function changesOf(report: Report, request: Request | undefined, account: Account): Change[] {
  const { time, symbolIndex, emm } = report;
  if (report.kind === 'QUOTED') return quoted(report, request, account);
  if (symbolIndex === null) return [];
  const book = { symbolIndex, emm: emm || 1 };
  return cellsOf(report, book, request, account).map(([key, value]) => ({ ...book, time, key, value }));
}

/** An order of which nothing else is known yet. */
function stranger(book: Book, orderId: bigint, side: Side | null): LiveOrder {
  return { ...book, orderId, side: side ?? 'CROSS', enteredAs: 'UNKNOWN' };
}

function cellsOf(report: Report, book: Book, request: Request | undefined, account: Account): Cell[] {
  const { orderId } = report;
  if (report.kind === 'BUSTED') {
    const keys = [1, 2].map((side) => `${book.symbolIndex}/${report.executionId}/${side}`);
    return keys.flatMap((key): Cell[] => (account.trades.has(key) ? [[key, null]] : [])).slice(0, 1);
  }
  if (report.kind === 'CLEARED') {
    const cleared = [...account.orders].filter(([key, order]) => key === orderKey(book, order.orderId));
    return cleared.map(([key]) => [key, null]);
  }
  if (orderId === null) return [];
  const key = orderKey(book, orderId);
  const order = account.orders.get(key);
  switch (report.kind) {
    case 'ACCEPTED':
    case 'REPLACED':
    case 'RESTATED':
      // The answer to `status` may be about another session's order, of which this one will hear no more.
      if (order === undefined && request?.kind === 'status') return [];
      return [[key, acknowledged(report, stranger(book, orderId, report.side), order, request)]];
    case 'FILLED': {
      const leavesQuantity = report.leavesQuantity ?? undefined;
      const rests = leavesQuantity !== 0n && book.emm !== WHOLESALE_EMM;
      const after = { ...stranger(book, orderId, report.side), ...order, leavesQuantity };
      return [[key, rests ? after : null], ...traded(report, book, order?.clientOrderId, account)];
    }
    case 'REPRICED':
      return traded(report, book, undefined, account);
    case 'CANCELLED':
      return [[key, null]];
    case 'REJECTED': {
      // A cancellation is "unknown" for a wrong side or type too, so only a question shows that the order has gone.
      const isGone =
        report.clientOrderId === null || (request?.kind === 'status' && report.errorCode === UNKNOWN_ORDER);
      return isGone ? [[key, null]] : [];
    }
    default:
      return [];
  }
}

function acknowledged(report: OrderReport, ids: LiveOrder, old: LiveOrder | undefined, request?: Request): LiveOrder {
  const ackType = report.message.fields.ackType;
  const isNew = request?.kind === 'new' || report.kind === 'ACCEPTED';
  let order: LiveOrder = { ...ids, ...old };
  if (request?.kind === 'new' || request?.kind === 'replace') {
    const enteredAs = old === undefined || old.enteredAs === 'UNKNOWN' ? (request.type ?? 'LIMIT') : old.enteredAs;
    order = { ...ids, ...termsOf(request), clientOrderId: old?.clientOrderId, enteredAs };
  }
  if (order.enteredAs === 'UNKNOWN' && ((report.message.fields.ackQualifiers ?? 0) & DARK_QUALIFIER) !== 0)
    order.dark = !MADE_PLAIN.has(ackType);
  if (isNew) order.clientOrderId = report.clientOrderId ?? undefined;
  else order.clientOrderId ??= report.message.fields.origClientOrderID ?? undefined;

  const price = report.price ?? order.price;
  const plain = price === undefined ? 'MARKET' : 'LIMIT';
  const isPriced = order.type === 'MARKET_TO_LIMIT' && price !== undefined;
  const type = ackType === ACK.triggered ? (order.type === 'STOP' ? 'MARKET' : plain) : MADE_PLAIN.get(ackType);
  if (type !== undefined || isPriced) order = madePlain(order, type ?? 'LIMIT');
  const quantity = report.quantity ?? order.quantity;
  const done = isNew ? 0n : difference(old?.quantity, old?.leavesQuantity);
  return {
    ...order,
    price: PRICED_TYPES.includes(order.type ?? 'LIMIT') ? price : undefined,
    quantity,
    leavesQuantity: difference(quantity, done),
  };
}

const difference = (from?: bigint, less?: bigint): bigint | undefined =>
  from === undefined || less === undefined ? undefined : from - less;

function termsOf(request: Request): SomeTerms {
  const ofRequest = ['kind', 'orderId', 'originalClientOrderId'];
  const terms = Object.entries(request).filter(([name, value]) => value !== undefined && !ofRequest.includes(name));
  return Object.fromEntries(terms);
}

/** What a provisional fill and the one with its final price have in common (§5.4.3.1). */
export function pairingOf({ symbolIndex, orderID, lastTradedPx, lastShares }: Fill): string {
  return `${symbolIndex}/${orderID}/${lastTradedPx}/${lastShares}`;
}

/** A strategy's trade is held as its legs, since that is how it is busted. */
function traded(report: TradeReport, book: Book, clientOrderId: bigint | undefined, account: Account): Cell[] {
  const fill = report.message.fields as Fill;
  const { symbolIndex: legInstrumentID, orderSide: legSide, lastShares: legLastQty, executionID } = fill;
  const legs = fill.StrategyFields;
  const parts = legs.length > 0 ? legs : [{ legInstrumentID, legSide, legLastQty, executionID }];
  const pairing = pairingOf(fill);
  const superseded = report.kind === 'REPRICED' ? account.find('pairing', pairing).slice(0, parts.length) : [];
  const repriced = report.kind === 'REPRICED' ? `${pairing} ${executionID}` : undefined;
  const cells = parts.map((part): Cell => {
    const symbolIndex = part.legInstrumentID ?? book.symbolIndex;
    const bought = (part.legLastQty ?? 0n) * (part.legSide === 1 ? 1n : -1n);
    const own = {
      clientOrderId: legs.length > 0 ? undefined : clientOrderId,
      pairing: report.provisional ? pairing : repriced,
    };
    return [`${symbolIndex}/${part.executionID}/${part.legSide}`, { symbolIndex, bought, ...own }];
  });
  return [...superseded.map((key): Cell => [key, null]), ...cells];
}

function quoted({ quotes, time }: QuotesReport, request: Request | undefined, account: Account): Change[] {
  return quotes.flatMap(({ symbolIndex, emm, side, orderId, status }) => {
    if (symbolIndex === null || orderId === null || status === 'REJECTED') return [];
    const book = { symbolIndex, emm: emm || 1 };
    const key = orderKey(book, orderId);
    const sent =
      request?.kind === 'quotes' ? request.quotes.findLast((each) => each.symbolIndex === symbolIndex) : null;
    const terms = side === 'BUY' ? sent?.bid : sent?.ask;
    const order = {
      ...stranger(book, orderId, side),
      ...account.orders.get(key),
      ...terms,
      timeInForce: 'DAY' as const,
      leavesQuantity: terms?.quantity,
    };
    return [{ ...book, time, key, value: status === 'CANCELLED' ? null : order }];
  });
}
