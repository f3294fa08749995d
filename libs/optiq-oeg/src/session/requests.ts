import { z } from 'zod';
import { type CancelReplace, encodeMessage, type MassCancel, type NewOrder, OEG_SCHEMA } from '../wire';
import type { CancelRequest as WireCancel, PartialFields } from '../wire';
import { checked, type Settings } from './settings';

const SIDES = { BUY: 1, SELL: 2 } as const;
const ORDER_TYPES = { MARKET: 1, LIMIT: 2, STOP: 3, STOP_LIMIT: 4, MARKET_TO_LIMIT: 6, ICEBERG: 10 } as const;
const VALIDITIES = { DAY: 0, GTC: 1, AT_UNCROSSING: 2, IOC: 3, FOK: 4, GTD: 6, AT_CLOSE: 7 } as const;
const KEEP_ON_DISCONNECT = 1 << 3;
const MAX_LONG = 2n ** 63n - 1n;

export type Side = keyof typeof SIDES;
export type OrderType = keyof typeof ORDER_TYPES;
export type TimeInForce = keyof typeof VALIDITIES;

/** Prices and quantities are the wire's integers: 309.05 with 4 price decimals is `3_090_500n`. */
export interface OrderTerms {
  symbolIndex: number;
  /** By default 1, the central order book. */
  emm?: number;
  side: Side;
  /** By default LIMIT. */
  type?: OrderType;
  price?: bigint;
  /** In a replacement, the new total, including what has traded. */
  quantity: bigint;
  /** By default DAY. */
  timeInForce?: TimeInForce;
  /** By default true. A replacement must repeat a false. */
  cancelOnDisconnect?: boolean;
  stopPrice?: bigint;
  disclosedQuantity?: bigint;
  /** Names this request. By default the session makes one. */
  clientOrderId?: bigint;
}

/** An order, by the exchange's id or by that of the request that made it. */
export type Target =
  { orderId: bigint; originalClientOrderId?: undefined } | { originalClientOrderId: bigint; orderId?: undefined };

/** `fields` adds any other field of the message, under its name in the exchange's template. */
export type NewOrderRequest = OrderTerms & { fields?: PartialFields<NewOrder> };
export type ReplaceRequest = OrderTerms & Target & { fields?: PartialFields<CancelReplace> };
/** It takes an order's other terms and fields and ignores them, so that the order can be spread into it. */
type Naming = Partial<OrderTerms> & Target & { fields?: PartialFields<WireCancel & NewOrder> };
export type CancelRequest = Naming & Pick<OrderTerms, 'symbolIndex' | 'side'>;
export type StatusRequest = Naming & Pick<OrderTerms, 'symbolIndex'>;
export type MassCancelRequest = Partial<Pick<OrderTerms, 'symbolIndex' | 'emm' | 'side' | 'clientOrderId'>> & {
  fields?: PartialFields<MassCancel>;
};

export type Request =
  | ({ kind: 'new' } & NewOrderRequest)
  | ({ kind: 'replace' } & ReplaceRequest)
  | ({ kind: 'cancel' } & CancelRequest)
  | ({ kind: 'status' } & StatusRequest)
  | ({ kind: 'massCancel' } & MassCancelRequest);

const MESSAGES = {
  new: 'NewOrder',
  replace: 'CancelReplace',
  cancel: 'CancelRequest',
  status: 'OpenOrderRequest',
  massCancel: 'MassCancel',
} as const;

const keysOf = <T extends object>(codes: T): (keyof T & string)[] => Object.keys(codes) as (keyof T & string)[];
// The lowest long is the wire's null, which would turn a price into none.
const long = z.bigint().min(-MAX_LONG).max(MAX_LONG);
const terms = z.strictObject({
  kind: z.string(),
  symbolIndex: z.int().min(0).max(0xffff_fffe),
  emm: z.int().min(1).max(254).optional(),
  side: z.enum(keysOf(SIDES)),
  type: z.enum(keysOf(ORDER_TYPES)).optional(),
  price: long.optional(),
  quantity: long.positive(),
  timeInForce: z.enum(keysOf(VALIDITIES)).optional(),
  cancelOnDisconnect: z.boolean().optional(),
  stopPrice: long.optional(),
  disclosedQuantity: long.positive().optional(),
  clientOrderId: long.optional(),
  fields: z.record(z.string(), z.unknown()).optional(),
});
const target = { orderId: z.bigint().nonnegative().optional(), originalClientOrderId: long.optional() };
const SHAPES = {
  new: terms,
  replace: terms.extend(target),
  cancel: terms.partial({ quantity: true }).extend(target),
  status: terms.partial({ quantity: true, side: true }).extend(target),
  massCancel: terms
    .pick({ kind: true, symbolIndex: true, emm: true, side: true, clientOrderId: true, fields: true })
    .partial(),
};

/** The types that need each term. The others must not have it. */
const NEEDED_BY: Record<'price' | 'stopPrice' | 'disclosedQuantity', OrderType[]> = {
  price: ['LIMIT', 'STOP_LIMIT', 'ICEBERG'],
  stopPrice: ['STOP', 'STOP_LIMIT'],
  disclosedQuantity: ['ICEBERG'],
};

/** A copy that the caller cannot change while it waits. Throws a `TypeError` that names what is wrong. */
export function checkedRequest(given: Request): Request {
  if (!Object.hasOwn(SHAPES, given.kind)) throw new TypeError(`a request's kind cannot be ${given.kind}`);
  checked(SHAPES[given.kind], given, MESSAGES[given.kind]);
  const request = structuredClone(given);
  const refuse = (text: string): never => {
    throw new TypeError(`${MESSAGES[request.kind]}: ${text}`);
  };
  if (request.kind === 'new' || request.kind === 'replace') {
    const { type = 'LIMIT' } = request;
    for (const term of keysOf(NEEDED_BY)) {
      const needed = NEEDED_BY[term].includes(type);
      if (needed !== (request[term] !== undefined)) refuse(`a ${type} order ${needed ? 'needs a' : 'has no'} ${term}`);
    }
  }
  if (request.kind !== 'new' && request.kind !== 'massCancel') {
    if ((request.orderId === undefined) === (request.originalClientOrderId === undefined)) {
      refuse('give one of orderId and originalClientOrderId');
    }
  }
  return request;
}

export interface Stamp {
  clMsgSeqNum: number;
  sendingTime: bigint;
  clientOrderID: bigint;
}

type Fields = Record<string, unknown>;

/** Throws, naming the field, on a value that does not fit. */
export function frameOf(request: Request, stamp: Stamp, settings: Settings): Buffer {
  const name = MESSAGES[request.kind];
  const { firmId: firmID, executionWithinFirmShortCode, tradingCapacity, accountType } = settings;
  const own: Fields = { ...stamp, firmID, ...ownFields(request) };
  const added: Fields = request.fields ?? {};
  checkAdded(request.kind === 'cancel' || request.kind === 'status' ? [name, MESSAGES.new] : [name], added, own);
  // In a mass cancel, an account type would narrow what is cancelled.
  const defaults = request.kind === 'massCancel' ? {} : { tradingCapacity, accountType };
  const fields: Fields = { executionWithinFirmShortCode, ...defaults, ...added, ...own };
  if (request.kind === 'new' || request.kind === 'replace') {
    const instruction = request.fields?.executionInstruction ?? 0;
    if (instruction & KEEP_ON_DISCONNECT) throw new TypeError(`${name}: set cancelOnDisconnect, not its bit`);
    fields.executionInstruction = instruction | (request.cancelOnDisconnect === false ? KEEP_ON_DISCONNECT : 0);
    const { stopPrice: stopPx, disclosedQuantity: disclosedQty } = request;
    if (stopPx !== undefined || disclosedQty !== undefined) {
      fields.OptionalFields = [{ ...request.fields?.OptionalFields?.at(0), stopPx, disclosedQty }];
    }
  }
  return encodeMessage(name, fields, settings.version);
}

function ownFields(request: Request): Fields {
  const { symbolIndex, side, emm = symbolIndex === undefined ? undefined : 1 } = request;
  const fields = { symbolIndex, eMM: emm, orderSide: side && SIDES[side] };
  if (request.kind === 'massCancel') return fields;
  return {
    ...fields,
    orderType: ORDER_TYPES[request.type ?? 'LIMIT'],
    timeInForce: VALIDITIES[request.timeInForce ?? 'DAY'],
    orderPx: request.price,
    orderQty: request.quantity,
    ...(request.kind === 'new' ? {} : { orderID: request.orderId, origClientOrderID: request.originalClientOrderId }),
  };
}

/** The encoder passes over a name that it does not know, and a misspelt account must not go unnoticed. */
function checkAdded(names: string[], added: Fields, own: Fields): void {
  const [name] = names;
  const layouts = OEG_SCHEMA.messages.filter((message) => names.includes(message.name));
  for (const [key, value] of Object.entries(added)) {
    if (key in own) throw new TypeError(`${name}: fields.${key} is set from the request's own terms`);
    if (layouts.some(({ fields }) => fields.some((field) => field.name === key))) continue;
    const group = layouts.flatMap(({ groups }) => groups).find((each) => each.name === key);
    if (group === undefined) throw new TypeError(`${name} has no field ${key}`);
    if (!Array.isArray(value)) throw new TypeError(`${name}: fields.${key} must be an array`);
    const stray = value.flatMap(Object.keys).find((inner) => !group.fields.some((field) => field.name === inner));
    if (stray !== undefined) throw new TypeError(`${name} has no field ${key}.${stray}`);
  }
}
