import type { Ack, Fill, OegMessage } from '../wire';
import type { Side } from './requests';
import type { Position } from './settings';

const NEW_ORDER_ACKS = new Set([0, 2, 22]);
const REPLACE_ACK = 1;
const KILLED_ON_DISCONNECT = 11;
const QUEUED = 1 << 1;

export interface Book {
  symbolIndex: number;
  emm: number;
}

/** What all reports have. A field is null where the message lacks it. */
export interface ReportBase {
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
  message: OegMessage;
}

/** RESTATED is any other Ack: a trigger, a refill, an iceberg turned limit, the answer to `status`. */
export interface OrderReport extends ReportBase {
  kind: 'ACCEPTED' | 'REPLACED' | 'RESTATED';
  /** Its `orderId` on the public orders topic. */
  publicOrderId: bigint | null;
  side: Side | null;
  price: bigint | null;
  /** The total, never what is left. */
  quantity: bigint | null;
}

export interface TradeReport extends ReportBase {
  /** A bust names its trade by `symbolIndex` and `executionId`, and has no order, side or `leavesQuantity`. */
  kind: 'FILLED' | 'BUSTED';
  executionId: number | null;
  tradeId: string | null;
  side: Side | null;
  price: bigint | null;
  quantity: bigint | null;
  leavesQuantity: bigint | null;
}

export interface CancelReport extends ReportBase {
  kind: 'CANCELLED';
  /** The exchange's `killReason`. */
  reason: number | null;
  onDisconnect: boolean;
}

/** With no `clientOrderId`, it ends an order that was accepted, as for a collar breach. */
export interface RejectReport extends ReportBase {
  kind: 'REJECTED';
  errorCode: number | null;
}

export interface MassCancelReport extends ReportBase {
  kind: 'MASS_CANCELLED';
  orders: number;
}

/** The exchange has failed over: what it said of these books after `validUntil` never happened, fills included. */
export interface ResynchronizationReport extends ReportBase {
  kind: 'RESYNCHRONIZED';
  /** Null if their list was never received, so that any book may be meant. */
  books: Book[] | null;
  validUntil: bigint | null;
}

export interface OtherReport extends ReportBase {
  /** CLEARED: the exchange has emptied the book. */
  kind: 'CLEARED' | 'OTHER';
}

export type Report =
  OrderReport | TradeReport | CancelReport | RejectReport | MassCancelReport | ResynchronizationReport | OtherReport;

const sideOf = (code: number | null = null): Side | null => (code === 1 ? 'BUY' : code === 2 ? 'SELL' : null);

export function reportOf(message: OegMessage, position: Position, lists: ReadonlyMap<number, Book[]>): Report {
  const shared = message.fields as Partial<Ack & Fill>;
  const base: ReportBase = {
    position,
    time: shared.bookIn ?? shared.tradeTime ?? null,
    symbolIndex: shared.symbolIndex ?? null,
    emm: shared.eMM ?? null,
    orderId: shared.orderID ?? null,
    clientOrderId: shared.clientOrderID ?? null,
    queued: ((shared.ackQualifiers ?? 0) & QUEUED) !== 0,
    message,
  };
  const side = sideOf(shared.orderSide);
  const { name, fields } = message;
  switch (name) {
    case 'Ack': {
      const { ackType, orderPriority: publicOrderId, orderPx: price, orderQty: quantity } = fields;
      const kind = NEW_ORDER_ACKS.has(ackType ?? -1) ? 'ACCEPTED' : ackType === REPLACE_ACK ? 'REPLACED' : 'RESTATED';
      return { ...base, kind, publicOrderId, side, price, quantity };
    }
    case 'Fill':
    case 'TradeBustNotification':
      return {
        ...base,
        kind: name === 'Fill' ? 'FILLED' : 'BUSTED',
        executionId: fields.executionID,
        tradeId: fields.tradeUniqueIdentifier,
        side,
        price: fields.lastTradedPx,
        quantity: fields.lastShares,
        leavesQuantity: shared.leavesQty ?? null,
      };
    case 'Kill': {
      const { killReason: reason } = fields;
      return { ...base, kind: 'CANCELLED', reason, onDisconnect: reason === KILLED_ON_DISCONNECT };
    }
    case 'Reject':
      return { ...base, kind: 'REJECTED', errorCode: fields.errorCode };
    case 'MassCancelAck': {
      // The first of the two says only that the work has begun.
      const orders = fields.totalAffectedOrders ?? -1;
      return orders < 0 ? { ...base, kind: 'OTHER' } : { ...base, kind: 'MASS_CANCELLED', orders };
    }
    case 'SynchronizationTime': {
      const books = lists.get(fields.resynchronizationID ?? -1)?.slice() ?? null;
      return { ...base, kind: 'RESYNCHRONIZED', books, validUntil: fields.lastBookInTime };
    }
    default:
      return { ...base, kind: name === 'ClearBook' ? 'CLEARED' : 'OTHER' };
  }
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
