import type { NewOrder, PartialFields } from '../wire';

export const SIDES = { BUY: 1, SELL: 2, CROSS: 3 } as const;
export const ORDER_TYPES = {
  MARKET: 1,
  LIMIT: 2,
  STOP: 3,
  STOP_LIMIT: 4,
  PRIMARY_PEG: 5,
  MARKET_TO_LIMIT: 6,
  MARKET_PEG: 7,
  MID_POINT_PEG: 8,
  AVERAGE_PRICE: 9,
  ICEBERG: 10,
} as const;
export const TRIGGERED_VALIDITIES = { DAY: 0, GTC: 1, IOC: 3, GTD: 6 } as const;
export const VALIDITIES = {
  ...TRIGGERED_VALIDITIES,
  AT_UNCROSSING: 2,
  FOK: 4,
  GTT: 5,
  AT_CLOSE: 7,
  SESSION: 8,
} as const;
export const DARK = { dark: 1 << 0, sweep: 1 << 3, eachExecution: 1 << 4 } as const;
const RFQ_ANSWER = 1 << 4;
const CATEGORY = { dark: 2, rfqAnswer: 4 } as const;
export const MIFID = { directAccess: 1 << 0, decidingAlgorithm: 1 << 1, executingAlgorithm: 1 << 2 } as const;

export type Side = 'BUY' | 'SELL';
export type OrderType = keyof typeof ORDER_TYPES;
export type TimeInForce = keyof typeof VALIDITIES;
export type Fields = Record<string, unknown>;

export const PRICED_TYPES: readonly OrderType[] = ['LIMIT', 'STOP_LIMIT', 'AVERAGE_PRICE', 'ICEBERG'];
export const STOP_TYPES: readonly OrderType[] = ['STOP', 'STOP_LIMIT'];

export const keysOf = <T extends object>(codes: T): (keyof T & string)[] => Object.keys(codes) as (keyof T & string)[];
export const nameOf = <T extends object>(codes: T, code: unknown): (keyof T & string) | undefined =>
  keysOf(codes).find((name) => codes[name] === code);

/** Who is behind a request, for MiFID II. The session's options give the defaults, and a request may give its own. */
export interface Parties {
  /** Whoever, or whatever, decided to trade. */
  investmentDecisionWithinFirmShortCode?: number;
  clientIdentificationShortCode?: number;
  /** 1 liquidity provider or market maker, 3 retail, 12 for requests for quote. */
  liquidityProviderRole?: number;
  /** Whether the short codes of execution and decision name algorithms, and not people. By default true. */
  algorithmic?: boolean;
}

/** Prices and quantities are the wire's integers: 309.05 with 4 price decimals is `3_090_500n`. */
export interface OrderTerms extends Parties {
  symbolIndex: number;
  /** By default 1, the central order book. */
  emm?: number;
  /** A CROSS has the firm on both sides, and the second entry of each group of `fields` is the seller's. */
  side: Side | 'CROSS';
  /** By default LIMIT. */
  type?: OrderType;
  price?: bigint;
  /** In a replacement, the new total, including what has traded. */
  quantity: bigint;
  /** By default DAY. */
  timeInForce?: TimeInForce;
  /** A GTD order's last day, as YYYY-MM-DD. */
  expiryDate?: string;
  /** By default true, but false for an order that is to outlive the day. */
  cancelOnDisconnect?: boolean;
  stopPrice?: bigint;
  /** A stop's validity once it has triggered. By default its `timeInForce` where that is allowed, or else DAY. */
  triggeredTimeInForce?: keyof typeof TRIGGERED_VALIDITIES;
  disclosedQuantity?: bigint;
  minimumQuantity?: bigint;
  /** In ticks. */
  pegOffset?: number;
  dark?: boolean;
  /** Names this request. By default the session makes one. */
  clientOrderId?: bigint;
}

/** `fields` adds any other field of the message, under its name in the exchange's template. */
export type NewOrderRequest = OrderTerms & { fields?: PartialFields<NewOrder> };
export type SomeTerms = Partial<NewOrderRequest>;

export function triggeredValidityOf(order: SomeTerms): keyof typeof TRIGGERED_VALIDITIES {
  const code = order.fields?.OptionalFields?.at(0)?.stopTriggeredTimeInForce ?? VALIDITIES[order.timeInForce ?? 'DAY'];
  return order.triggeredTimeInForce ?? nameOf(TRIGGERED_VALIDITIES, code) ?? 'DAY';
}

export const isStop = ({ type = 'LIMIT' }: SomeTerms): boolean => STOP_TYPES.includes(type);

/** A day, counted from 1970, as YYYY-MM-DD. */
export const dateOf = (day: number): string => new Date(day * 86_400_000).toISOString().slice(0, 10);

/** Whether the order may still be live tomorrow. */
export function outlivesDay(order: SomeTerms): boolean {
  const validities = [order.timeInForce, isStop(order) && triggeredValidityOf(order)];
  return validities.includes('GTC') || validities.includes('GTD');
}

/** §5.4.10.1: a request must name the category of an answer to an RFQ, and of a dark order that does not sweep. */
export function categoryOf({ dark, fields }: SomeTerms): number | undefined {
  if (((fields?.executionInstruction ?? 0) & RFQ_ANSWER) !== 0) return CATEGORY.rfqAnswer;
  const instruction = fields?.darkExecutionInstruction ?? 0;
  const isDark = (dark ?? (instruction & DARK.dark) !== 0) && (instruction & DARK.sweep) === 0;
  return isDark ? CATEGORY.dark : undefined;
}

/** The terms of an order that the exchange has made a plain one: a stop that has triggered, for one. */
export function madePlain<T extends SomeTerms>(order: T, type: OrderType): T {
  const triggered = isStop(order) && {
    timeInForce: triggeredValidityOf(order),
    cancelOnDisconnect: order.cancelOnDisconnect ?? !outlivesDay(order),
  };
  const gone = { stopPrice: undefined, triggeredTimeInForce: undefined, disclosedQuantity: undefined };
  return { ...order, ...triggered, ...gone, pegOffset: undefined, type };
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** The changes laid over the terms, down to the fields of a group's entry. An empty group replaces the old one. */
export function overlaid<T extends object>(terms: T, changes: object): T {
  const result = (Array.isArray(terms) ? [...terms] : { ...terms }) as Fields;
  for (const [name, value] of Object.entries(changes)) {
    const old = result[name];
    const nests = isObject(value) && isObject(old) && (value as unknown[]).length !== 0;
    if (value !== undefined) result[name] = nests ? overlaid(old, value) : value;
  }
  return result as T;
}
