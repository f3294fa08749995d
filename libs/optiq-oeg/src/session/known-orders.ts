import type { Account, LiveOrder } from './account';
import { type MassCancelRequest, type NamingRequest, namesOrder, refuse, type Request } from './requests';
import { categoryOf, isStop, madePlain, overlaid, type SomeTerms, triggeredValidityOf } from './terms';

type Known = SomeTerms & Partial<Pick<LiveOrder, 'orderId' | 'enteredAs'>>;

/** What the session knows of its orders: those that are live, and the requests that may yet make or change one. */
export interface Knowledge {
  account: Account;
  /** Of an order that names none. */
  accountType: number;
  /** The request with this id, if it waits, is on its way, or ended in doubt. */
  pending(clientOrderId: bigint): Request | undefined;
  /** Those that are on their way, oldest first. */
  inFlight(): Request[];
}

/** The order that a request names, if the session knows it. */
export function orderNamedBy(request: NamingRequest, { account, pending }: Knowledge): Known | undefined {
  const { orderId, originalClientOrderId: original, symbolIndex, emm } = request;
  const keys = orderId === undefined ? account.find('clientOrderId', original) : account.find('orderId', orderId);
  const entering = original === undefined ? undefined : pending(original);
  const orders: Known[] = keys.flatMap((key) => account.orders.get(key) ?? []);
  if (entering?.kind === 'new')
    orders.push({ ...entering, clientOrderId: original, enteredAs: entering.type ?? 'LIMIT' });
  const isInBook = (order: Known): boolean =>
    (symbolIndex ?? order.symbolIndex) === order.symbolIndex && (emm ?? order.emm ?? 1) === (order.emm ?? 1);
  const found = orders.filter(isInBook);
  if (found.length > 1) refuse(request, 'several live orders have that id: give the symbolIndex and orderId');
  const isNamed = (order: Known): boolean =>
    orderId === undefined ? order.clientOrderId === original : order.orderId === orderId;
  // To name an order that has just traded is no mistake of the program's, and gets the exchange's own answer.
  return found.at(0) ?? account.lastSeen((order) => isNamed(order) && isInBook(order));
}

/** The request with all that it leaves to the order that it names. Throws if that order's terms are not known. */
export function completed(request: Request, knowledge: Knowledge): Request {
  if (!namesOrder(request)) return request;
  const order = orderNamedBy(request, knowledge);
  const { kind, orderId, originalClientOrderId, clientOrderId } = request;
  const own = { kind, orderId, originalClientOrderId, clientOrderId, leavesQuantity: undefined, enteredAs: undefined };
  if (order === undefined || order.enteredAs === 'UNKNOWN') return { ...restated(request, order), ...own } as Request;
  // The caller's copy of the order may be from before its trigger.
  const current = (terms: SomeTerms): SomeTerms =>
    terms.type === order.enteredAs && terms.type !== (order.type ?? 'LIMIT')
      ? madePlain(terms, order.type ?? 'LIMIT')
      : terms;
  const isEarlierChange = (each: Request): boolean =>
    each.kind === 'replace' &&
    each.symbolIndex === order.symbolIndex &&
    (each.orderId === undefined ? each.originalClientOrderId === order.clientOrderId : each.orderId === order.orderId);
  // §5.4.5.1: a replacement states the whole order, so it would undo one that is still on its way.
  const latest = (knowledge.inFlight().findLast(isEarlierChange) as SomeTerms | undefined) ?? order;
  const terms = overlaid(current(latest), current(request as SomeTerms));
  if (kind === 'replace') checkFixedTerms(request, order, terms, knowledge.accountType);
  return { ...withoutLeftovers(terms, request), ...own } as Request;
}

/** §5.4.5.1: the exchange would acknowledge these changes and not make them, and the order would be known wrongly. */
function checkFixedTerms(request: Request, order: SomeTerms, wanted: SomeTerms, usualAccount: number): void {
  const fixed: Record<string, (terms: SomeTerms) => unknown> = {
    'dark or the answer to an RFQ': categoryOf,
    minimumQuantity: ({ minimumQuantity, fields }) =>
      minimumQuantity ?? fields?.OptionalFields?.at(0)?.minOrderQty ?? 0n,
    accountType: ({ fields }) => fields?.accountType ?? usualAccount,
  };
  for (const [name, termOf] of Object.entries(fixed)) {
    if (termOf(wanted) !== termOf(order))
      refuse(request, `${name} cannot be changed: cancel the order and enter another (specification §5.4.5.1)`);
  }
}

/** A term that only the order's earlier type or validity called for goes with it. */
function withoutLeftovers(terms: SomeTerms, request: NamingRequest): SomeTerms {
  const isDated = terms.timeInForce === 'GTD' || (isStop(terms) && triggeredValidityOf(terms) === 'GTD');
  const gone = {
    ...(!isDated && { orderExpirationDate: null }),
    ...(!isStop(terms) && { stopTriggeredTimeInForce: null }),
  };
  const fields = terms.fields?.OptionalFields?.length
    ? overlaid(terms.fields, { OptionalFields: [gone] })
    : terms.fields;
  return { ...terms, fields, expiryDate: isDated ? terms.expiryDate : request.expiryDate };
}

/** For an order that the session did not enter. Its Acks may have told enough to cancel it, but never to replace it. */
function restated(request: NamingRequest, order: Known | undefined): SomeTerms {
  if (request.kind === 'replace') {
    const isCopy = request.enteredAs === 'UNKNOWN' && request.timeInForce === undefined;
    if (!isCopy && request.symbolIndex !== undefined && request.side && request.quantity) return request as SomeTerms;
    refuse(request, 'the session knows no live order with that id and its terms, so give every one, timeInForce too');
  }
  const type = order?.quantity !== undefined && order.price === undefined ? 'MARKET' : 'LIMIT';
  const terms = overlaid<SomeTerms>({ type, ...order }, request);
  if (terms.symbolIndex !== undefined && (terms.side !== undefined || request.kind === 'status')) return terms;
  return refuse(request, 'the session knows no live order with that id, so give its symbolIndex, side and type');
}

/** §2.3.2: the exchange takes any id for a new order, but that of one that has traded. */
export function isSpent(clientOrderId: bigint, symbolIndex: number, account: Account): boolean {
  return account
    .find('clientOrderId', clientOrderId)
    .some((key) => account.trades.get(key)?.symbolIndex === symbolIndex);
}

const isOfGroup = ({ group, fields }: MassCancelRequest): boolean =>
  (group ?? fields?.instrumentGroupCode ?? null) !== null;
export const isScoped = (request: MassCancelRequest): boolean =>
  isOfGroup(request) || request.symbolIndex !== undefined;

/**
 * §5.4.11.1: the exchange takes a mass cancel only for an instrument or a group, and only of lit orders unless it says
 * otherwise (§6, Order Category). So this gives one request for each such scope in which there may be something to cancel.
 */
export function scopesOf(request: MassCancelRequest, held: SomeTerms[], pending: Request[]): MassCancelRequest[] {
  const orders = [...held];
  for (const each of pending) {
    if (each.kind === 'new' || each.kind === 'replace' || each.kind === 'ownership') orders.push(each as SomeTerms);
    if (each.kind === 'quotes') orders.push(...each.quotes);
    if (each.kind === 'CrossOrder') orders.push({ symbolIndex: each.fields?.symbolIndex ?? undefined, emm: 7 });
  }
  const scopes = new Map<string, MassCancelRequest>();
  const add = (scope: MassCancelRequest): unknown =>
    scopes.set(`${scope.symbolIndex}/${scope.emm ?? 1}/${scope.fields?.orderCategory}`, scope);
  if (isScoped(request)) add(request);
  for (const order of orders) {
    const { symbolIndex, emm = 1, side = request.side } = order;
    const wanted = { symbolIndex, emm, side, ...overlaid({}, request) };
    if (wanted.symbolIndex !== symbolIndex || wanted.emm !== emm || wanted.side !== side) continue;
    const scope = isOfGroup(request) ? request : { ...request, symbolIndex, emm };
    // Even for a dark order: an iceberg, or one that has swept, is in the lit book.
    add(scope);
    const orderCategory = request.fields?.orderCategory ?? categoryOf(order);
    if (orderCategory !== undefined) add(overlaid(scope, { fields: { orderCategory } }));
  }
  return [...scopes.values()].map((scope, at) => (at === 0 ? scope : { ...scope, clientOrderId: undefined }));
}
