import type { Ack } from '@tickbridge/optiq-oeg';
import type { Listing } from '../market/listing';
import type { Order } from '../market/order-book';
import type { MemberSession } from './member-session';

/** An order that came through the gateway. */
export interface MemberOrder {
  /** The `owner` of its orders in the book. */
  readonly orderId: bigint;
  readonly clientOrderId: bigint | null;
  readonly firm: string | null;
  readonly trader: number | null;
  readonly account: number | null;
  readonly listing: Listing;
  readonly emm: number;
  readonly day: number;
  readonly category: number;
  readonly isQuote: boolean;
  session: MemberSession;
  /** What a request must call it now. */
  type: number | null;
  validity: number | null;
  /** As MMDD. */
  lastDay: number | null;
  /** Until it has triggered. */
  stop: { price: bigint; validity: number | null } | null;
  keptOnDisconnect: boolean;
  total: bigint;
  /** With what is left. It is the book's own object while `isInBook`. */
  resting: Order;
  isInBook: boolean;
}

export type OrderIdentity = Pick<MemberOrder, 'clientOrderId' | 'firm' | 'trader' | 'listing'> & Partial<MemberOrder>;

/** The request that a message answers, and its way in. */
export type Cause = Partial<
  Pick<Ack, 'clientOrderID' | 'origClientOrderID' | 'sendingTime' | 'oEGINFromMember' | 'oEGOUTTimeToME'>
> & { ackQualifiers?: number };

/** A request as it reaches the engine. */
export interface Turn {
  session: MemberSession;
  cause: Cause;
  time: bigint;
}

export const clientKeyOf = ({ firm, listing, clientOrderId }: OrderIdentity): string =>
  `${firm}/${listing.instrument.symbol}/${clientOrderId}`;

export function subjectOf(order: MemberOrder): Pick<Ack, 'firmID' | 'symbolIndex' | 'eMM' | 'orderID'> {
  const { firm, listing, emm, orderId } = order;
  return { firmID: firm, symbolIndex: listing.instrument.symbol, eMM: emm, orderID: orderId };
}
