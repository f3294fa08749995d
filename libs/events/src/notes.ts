import type { Envelope } from './envelope';
import { BOOK_PARTS, TRAIT } from './frame';
import type { BboBody, DepthBody, FeedBody, OrderBody, TradeReportBody } from './generated/bodies';
import { BboView, DepthView, FeedView, OrderView, TradeReportView } from './generated/views';
import { WRITERS } from './generated/writers';
import type { Long } from './int64';
import type { View } from './view';

/** What an event of the `feed` topic says of its channel. */
export interface ChannelNote {
  readonly kind: 'channel';
  /** The event's place in its batch. */
  readonly event: number;
  readonly channel: number;
  readonly action: FeedBody['action'];
  readonly state: FeedBody['state'];
  /** When the exchange sent the channel's latest packet. */
  readonly sentMillis: number | null;
}

/** The ids of a trade report that has any. */
export interface ReportNote {
  readonly kind: 'report';
  readonly event: number;
  readonly reportId: string | null;
  /** Of the wholesale trade that lies beside it. */
  readonly tradeId: string | null;
}

/** What the writer of an event knew, so that no later stage need read it again. */
export type Note = ChannelNote | ReportNote;

const [DEPTH, ORDERS, BBO] = [WRITERS.depth.number, WRITERS.orders.number, WRITERS.bbo.number];
const [FEED, REPORTS] = [WRITERS.feed.number, WRITERS['trade-reports'].number];
const partOf = (part: (typeof BOOK_PARTS)[number]): number => BOOK_PARTS.indexOf(part) << 8;
const [MAIN_PART, ORDERS_PART, BBO_PART] = [partOf('MAIN'), partOf('orders'), partOf('bbo')];

/** By topic. Where only an event's Avro is at hand, its view stands in for its body below. */
export const NOTED_VIEWS: Readonly<Record<number, View | undefined>> = {
  [DEPTH]: new DepthView(),
  [ORDERS]: new OrderView(),
  [BBO]: new BboView(),
  [FEED]: new FeedView(),
  [REPORTS]: new TradeReportView(),
};

export function noteOf(topic: number, event: number, envelope: Envelope, body: unknown): Note | null {
  if (topic === REPORTS) {
    const { reportId = null, tradeId = null } = body as TradeReportBody;
    return reportId === null && tradeId === null ? null : { kind: 'report', event, reportId, tradeId };
  }
  if (topic !== FEED) return null;
  const { action, state } = body as FeedBody;
  const { channel, sendTime } = envelope;
  return {
    kind: 'channel',
    event,
    channel,
    action,
    state,
    sentMillis: sendTime.isNull ? null : sendTime.wholeMillis(),
  };
}

/**
 * What an event does to a book, as its header's `traits` and `book`. This is in the header and not among the notes
 * because every quote opens its book, and an object for each would cost more than the quote.
 */
export function bookTraitsOf(topic: number, body: unknown): number {
  if (topic === DEPTH) return ofDepth(body as DepthBody);
  if (topic === ORDERS) return ofOrder(body as OrderBody);
  return topic === BBO ? BBO_PART | (isBlank(body as BboBody) ? TRAIT.closesBook : TRAIT.opensBook) : 0;
}

function ofDepth({ book, action }: DepthBody): number {
  const part = book === 'MAIN' ? MAIN_PART : partOf(book);
  if (part < 0) throw new RangeError(`${book} is not a book`);
  return part | (action === 'IMAGE' ? TRAIT.opensBook : action === 'STALE' ? TRAIT.closesBook : 0);
}

function ofOrder(order: OrderBody): number {
  if (order.action === 'STALE') return ORDERS_PART | TRAIT.closesBook;
  return ORDERS_PART | (order.action === 'CLEAR' && order.side == null ? TRAIT.opensBook : 0);
}

function isBlank(bbo: BboBody): boolean {
  if (!isNull(bbo.bidQuantity) || !isNull(bbo.askQuantity)) return false;
  return (
    isNull(bbo.bidPrice) && isNull(bbo.askPrice) && (bbo.bidOrders ?? bbo.askOrders) == null && !bbo.extras?.length
  );
}

function isNull(value: Long | null | undefined): boolean {
  return value == null || (typeof value !== 'bigint' && value.isNull);
}
