import { ACCEPTING_ACKS, ACK, type Ack, enumName, type Fill, NEWS, type OegMessage, ORDERLESS_ACKS } from '../wire';
import { pricingOf, type QuoteAck, quoteSidesOf, type QuoteStatus, requestIdOf } from '../wire';
import type { Position } from './settings';
import type { Side } from './terms';

/** The kinds of report that add nothing to their message's own fields. */
const PLAIN_KINDS = {
  ...NEWS,
  ClearBook: 'CLEARED',
  WholesaleOrderAck: 'WHOLESALE',
  DeclarationEntryAck: 'DECLARED',
  DeclarationNotice: 'DECLARATION_STATUS',
  DeclarationEntryReject: 'DECLARATION_REJECTED',
  FundPriceInputAck: 'FUND_PRICE',
} as const;
type PlainName = Exclude<keyof typeof PLAIN_KINDS, 'UserNotification'>;

const KILLED_ON_DISCONNECT = 11;
const QUEUED = 1 << 1;

export interface Book {
  symbolIndex: number;
  emm: number;
}

/** What all reports have. A field is null where the message lacks it. */
export interface ReportBase<Name extends OegMessage['name'] = OegMessage['name']> {
  position: Position;
  /** At the matching engine, in nanoseconds since 1970 UTC. */
  time: bigint | null;
  symbolIndex: number | null;
  emm: number | null;
  orderId: bigint | null;
  /** Of the request that it answers. */
  clientOrderId: bigint | null;
  /** Whether that request waited in the gateway's queue. */
  queued: boolean;
  /** Every field, as on the wire. */
  message: Extract<OegMessage, { name: Name }>;
}

/** RESTATED is any other Ack: a trigger, a refill, an iceberg turned limit, the answer to `status`. */
export interface OrderReport extends ReportBase<'Ack'> {
  kind: 'ACCEPTED' | 'REPLACED' | 'RESTATED';
  /** Its `orderId` on the public orders topic. */
  publicOrderId: bigint | null;
  side: Side | null;
  price: bigint | null;
  /** The total, never what is left. */
  quantity: bigint | null;
}

export interface TradeReport extends ReportBase<'Fill' | 'TradeBustNotification'> {
  /**
   * A bust names its trade by `symbolIndex` and `executionId`, and has no order, side or `leavesQuantity`. REPRICED
   * gives a provisional fill its final price, and is no new trade.
   */
  kind: 'FILLED' | 'REPRICED' | 'BUSTED';
  executionId: number | null;
  tradeId: string | null;
  side: Side | null;
  price: bigint | null;
  quantity: bigint | null;
  leavesQuantity: bigint | null;
  /** On a total-return or market-on-close future, the trade's price. `price` is then its spread. */
  evaluatedPrice: bigint | null;
  provisional: boolean;
}

export interface CancelReport extends ReportBase<'Kill'> {
  kind: 'CANCELLED';
  /** The exchange's `killReason`. */
  reason: number | null;
  onDisconnect: boolean;
}

/** With no `clientOrderId`, it ends an order that was accepted, as for a collar breach. */
export interface RejectReport extends ReportBase<'Reject'> {
  kind: 'REJECTED';
  errorCode: number | null;
}

export interface MassCancelReport extends ReportBase<'MassCancelAck'> {
  kind: 'MASS_CANCELLED';
  orders: number;
}

/** The exchange has failed over: what it said of these books after `validUntil` never happened, fills included. */
export interface ResynchronizationReport extends ReportBase<'SynchronizationTime'> {
  kind: 'RESYNCHRONIZED';
  /** Null if their list was never received, so that any book may be meant. */
  books: Book[] | null;
  validUntil: bigint | null;
}

export interface OwnershipReport extends ReportBase<'OwnershipRequestAck'> {
  kind: 'OWNED';
  orders: number;
}

/** The exchange takes or refuses each side of each quote by itself. */
export interface QuotesReport extends ReportBase<'QuoteAck'> {
  kind: 'QUOTED';
  quotes: (Pick<ReportBase, 'symbolIndex' | 'emm' | 'orderId'> & {
    side: Side;
    status: QuoteStatus;
    errorCode: number | null;
  })[];
}

/** The exchange's kill switch, or a risk manager, has stopped or restored the firm's trading. */
export interface UserStatusReport extends ReportBase<'UserNotification'> {
  kind: 'USER_STATUS';
  /** The template's name for it, such as `Firm_Killed`. Null for a code that is newer than this library. */
  status: string | null;
}

/** An Ack of a request that is no order, such as a price input. */
export interface AcknowledgementReport extends ReportBase<'Ack'> {
  kind: 'ACKNOWLEDGED';
}

/** The first of two answers says only that the work has begun. */
export interface BegunReport extends ReportBase<'MassCancelAck' | 'OwnershipRequestAck'> {
  kind: 'BEGUN';
}

export type PlainReport<Names extends PlainName = PlainName> = {
  [Name in Names]: ReportBase<Name> & { kind: (typeof PLAIN_KINDS)[Name] };
}[Names];

export type Report =
  | OrderReport
  | TradeReport
  | CancelReport
  | RejectReport
  | MassCancelReport
  | OwnershipReport
  | QuotesReport
  | ResynchronizationReport
  | UserStatusReport
  | AcknowledgementReport
  | BegunReport
  | PlainReport;

/** What only the session's earlier messages can tell. */
export interface Recall {
  booksOf(resynchronizationId: number | null): Book[] | null;
  reprices(fill: Fill): boolean;
}

const sideOf = (code: number | null): Side | null => (code === 1 ? 'BUY' : code === 2 ? 'SELL' : null);

export function reportOf(message: OegMessage, position: Position, recall: Recall): Report {
  const shared = message.fields as Partial<Ack & Fill>;
  const base: ReportBase = {
    position,
    time: shared.bookIn ?? shared.tradeTime ?? null,
    symbolIndex: shared.symbolIndex ?? null,
    emm: shared.eMM ?? null,
    orderId: shared.orderID ?? null,
    clientOrderId: requestIdOf(message),
    queued: ((shared.ackQualifiers ?? 0) & QUEUED) !== 0,
    message,
  };
  return { ...base, ...meaningOf(message, recall) } as Report;
}

type Meaning<R = Report> = R extends Report ? Omit<R, keyof ReportBase> : never;

function meaningOf({ name, fields }: OegMessage, recall: Recall): Meaning {
  switch (name) {
    case 'Ack': {
      const { ackType, orderPriority: publicOrderId, orderPx: price, orderQty: quantity } = fields;
      if (ORDERLESS_ACKS.has(ackType)) return { kind: 'ACKNOWLEDGED' };
      const kind = ACCEPTING_ACKS.has(ackType) ? 'ACCEPTED' : ackType === ACK.replace ? 'REPLACED' : 'RESTATED';
      return { kind, publicOrderId, side: sideOf(fields.orderSide), price, quantity };
    }
    case 'Fill':
    case 'TradeBustNotification': {
      const { executionID: executionId, tradeUniqueIdentifier: tradeId, lastTradedPx: price, lastShares } = fields;
      const trade = { executionId, tradeId, price, quantity: lastShares };
      if (name !== 'Fill') {
        return { kind: 'BUSTED', ...trade, side: null, leavesQuantity: null, evaluatedPrice: null, provisional: false };
      }
      const pricing = pricingOf(fields);
      const kind =
        !pricing.provisional && pricing.evaluatedPrice !== null && recall.reprices(fields) ? 'REPRICED' : 'FILLED';
      return { kind, ...trade, side: sideOf(fields.orderSide), leavesQuantity: fields.leavesQty, ...pricing };
    }
    case 'Kill':
      return { kind: 'CANCELLED', reason: fields.killReason, onDisconnect: fields.killReason === KILLED_ON_DISCONNECT };
    case 'Reject':
      return { kind: 'REJECTED', errorCode: fields.errorCode };
    case 'MassCancelAck':
    case 'OwnershipRequestAck': {
      const orders = fields.totalAffectedOrders ?? -1;
      return orders < 0 ? { kind: 'BEGUN' } : { kind: name === 'MassCancelAck' ? 'MASS_CANCELLED' : 'OWNED', orders };
    }
    case 'QuoteAck':
      return { kind: 'QUOTED', quotes: quotesOf(fields) };
    case 'SynchronizationTime': {
      const books = recall.booksOf(fields.resynchronizationID);
      return { kind: 'RESYNCHRONIZED', books, validUntil: fields.lastBookInTime };
    }
    case 'UserNotification':
      return { kind: NEWS[name], status: enumName('UserStatus_enum', fields.userStatus) ?? null };
    default:
      return { kind: PLAIN_KINDS[name as PlainName] };
  }
}

function quotesOf(ack: QuoteAck): QuotesReport['quotes'] {
  return quoteSidesOf(ack).map(({ symbolIndex, eMM: emm, isBid, orderID: orderId, status, errorCode }) => {
    return { symbolIndex, emm, side: isBid ? 'BUY' : 'SELL', orderId, status, errorCode };
  });
}

/** Whether a failover voids an earlier report. Null if that cannot be told, so that the caller must reconcile. */
export function isVoidedBy(
  report: Pick<Report, 'time' | 'symbolIndex' | 'emm'>,
  { books, validUntil }: ResynchronizationReport,
): boolean | null {
  if (report.time === null || (validUntil !== null && report.time <= validUntil)) return false;
  if (books === null || validUntil === null) return null;
  return books.some(({ symbolIndex, emm }) => symbolIndex === report.symbolIndex && emm === (report.emm ?? 1));
}
