import { z } from 'zod';
import type { CancelReplace, CancelRequest as WireCancel, NewOrder, OegMessages, PartialFields } from '../wire';
import { checked, PARTIES } from './settings';
import { keysOf, type NewOrderRequest, ORDER_TYPES, type OrderTerms, type OrderType, type Parties } from './terms';
import { type Side, SIDES, TRIGGERED_VALIDITIES, VALIDITIES } from './terms';

const MAX_LONG = 2n ** 63n - 1n;

/** An order, by the exchange's id or by that of the request that made it. */
export type Target =
  { orderId: bigint; originalClientOrderId?: undefined } | { originalClientOrderId: bigint; orderId?: undefined };

/** What an order from `orders()` has besides its terms. A request takes these and ignores them. */
export interface Progress {
  /** Absent until a message has shown it. */
  leavesQuantity?: bigint;
  /** Its first `type`. UNKNOWN if the session did not enter it, and so does not know all its terms. */
  enteredAs?: OrderType | 'UNKNOWN';
}

/** An order that the session knows needs only its id. Its other terms may be spread in. */
type Naming<Wire> = Partial<OrderTerms> & Progress & Target & { fields?: PartialFields<Wire & NewOrder> };
type Common<Name extends keyof OegMessages> = Parties & {
  clientOrderId?: bigint;
  fields?: PartialFields<OegMessages[Name]>;
};

export type ReplaceRequest = Naming<CancelReplace>;
export type CancelRequest = Naming<WireCancel>;
export type StatusRequest = CancelRequest;
/** With neither an instrument nor a `group`, every book in which the session has an order. */
export type MassCancelRequest = Common<'MassCancel'> & {
  symbolIndex?: number;
  emm?: number;
  /** A cash market's instrument group code. */
  group?: string;
  side?: Side;
};
/** One order, or all that a logical access has in the book. */
export type OwnershipRequest = Common<'OwnershipRequest'> &
  Pick<OrderTerms, 'symbolIndex' | 'emm' | 'dark'> &
  (Target | { logicalAccessId: number });

/** Quantity 0 cancels the side, and needs no price. */
export interface QuoteSide {
  price?: bigint;
  quantity: bigint;
}
/** A side that is left out stays as it is. */
export type QuotesRequest = Common<'Quotes'> & {
  quotes: { symbolIndex: number; emm?: number; bid?: QuoteSide; ask?: QuoteSide }[];
};

/** The messages that are sent by their template's own names and fields. */
const TEMPLATE_REQUESTS = [
  ...['QuoteRequest', 'PriceInput', 'LiquidityProviderCommand', 'MMSignIn', 'MMProtectionRequest'],
  ...['SecurityDefinitionRequest', 'NewWholesaleOrder', 'RequestForImpliedExecution', 'CrossOrder', 'WaveForLiquidity'],
  ...['DeclarationEntry', 'DeclarationCancelAndRefusal', 'FundPriceInput'],
] as const;
export type TemplateName = (typeof TEMPLATE_REQUESTS)[number];
export type TemplateRequest<Name extends TemplateName> = Common<Name>;

export type Request =
  | ({ kind: 'new' } & NewOrderRequest)
  | ({ kind: 'replace' } & ReplaceRequest)
  | ({ kind: 'cancel' } & CancelRequest)
  | ({ kind: 'status' } & StatusRequest)
  | ({ kind: 'massCancel' } & MassCancelRequest)
  | ({ kind: 'ownership' } & OwnershipRequest)
  | ({ kind: 'quotes' } & QuotesRequest)
  | { [Name in TemplateName]: { kind: Name } & TemplateRequest<Name> }[TemplateName];

export type NamingRequest = Extract<Request, { kind: 'replace' | 'cancel' | 'status' }>;
export const namesOrder = (request: Request): request is NamingRequest =>
  request.kind === 'replace' || request.kind === 'cancel' || request.kind === 'status';

// The lowest long is the wire's null, which would turn a price into none.
const long = z.bigint().min(-MAX_LONG).max(MAX_LONG);
const symbolIndex = z.int().min(0).max(0xffff_fffe);
const emm = z.int().min(1).max(254).optional();
const type = z.enum(keysOf(ORDER_TYPES)).optional();
const common = z.strictObject({
  ...PARTIES,
  kind: z.string(),
  clientOrderId: long.optional(),
  fields: z.record(z.string(), z.unknown()).optional(),
});
const terms = common.extend({
  ...{ symbolIndex, emm, type },
  side: z.enum(keysOf(SIDES)),
  price: long.optional(),
  quantity: long.positive(),
  timeInForce: z.enum(keysOf(VALIDITIES)).optional(),
  expiryDate: z.iso.date().optional(),
  cancelOnDisconnect: z.boolean().optional(),
  stopPrice: long.optional(),
  triggeredTimeInForce: z.enum(keysOf(TRIGGERED_VALIDITIES)).optional(),
  disclosedQuantity: long.positive().optional(),
  minimumQuantity: long.positive().optional(),
  pegOffset: z.int().min(-127).max(127).optional(),
  dark: z.boolean().optional(),
});
const target = { orderId: z.bigint().nonnegative().optional(), originalClientOrderId: long.optional() };
const naming = terms
  .partial()
  .extend({ ...target, leavesQuantity: long.optional(), enteredAs: z.string().optional() })
  .refine((request) => (request.orderId === undefined) !== (request.originalClientOrderId === undefined), {
    message: 'give one of orderId and originalClientOrderId',
  });
const scope = { symbolIndex, emm, group: z.string().min(1).max(2), side: z.enum(['BUY', 'SELL']) };
const owner = { ...target, symbolIndex, emm, dark: z.boolean().optional(), logicalAccessId: z.int().optional() };
const quoteSide = z.strictObject({ price: long.optional(), quantity: long.nonnegative() }).optional();
const quotes = z.array(z.strictObject({ symbolIndex, emm, bid: quoteSide, ask: quoteSide }));

const KINDS = new Map<string, [keyof OegMessages, z.ZodType]>([
  ['new', ['NewOrder', terms]],
  ['replace', ['CancelReplace', naming]],
  ['cancel', ['CancelRequest', naming]],
  ['status', ['OpenOrderRequest', naming]],
  ['massCancel', ['MassCancel', common.extend(scope).partial()]],
  ['ownership', ['OwnershipRequest', common.extend(owner)]],
  ['quotes', ['Quotes', common.extend({ quotes })]],
  ...TEMPLATE_REQUESTS.map((name): [string, [TemplateName, z.ZodType]] => [name, [name, common]]),
]);

function kindOf({ kind }: Request): [keyof OegMessages, z.ZodType] {
  const found = KINDS.get(kind);
  if (found === undefined) throw new TypeError(`a request's kind cannot be ${kind}`);
  return found;
}

export const messageNameOf = (request: Request): keyof OegMessages => kindOf(request)[0];

export function refuse(request: Request, text: string): never {
  throw new TypeError(`${messageNameOf(request)}: ${text}`);
}

/** A copy that the caller cannot change while it waits. Throws a `TypeError` that names what is wrong with its shape. */
export function checkedRequest(given: Request): Request {
  const [name, shape] = kindOf(given);
  checked(shape, given, name);
  return structuredClone(given);
}

/** A late order or price is a danger, but a late cancellation or question is still wanted. */
export function lapses(request: Request): boolean {
  if (request.kind === 'quotes') return request.quotes.some(({ bid, ask }) => bid?.quantity || ask?.quantity);
  return ['new', 'replace', 'CrossOrder', 'NewWholesaleOrder', 'QuoteRequest', 'PriceInput'].includes(request.kind);
}
