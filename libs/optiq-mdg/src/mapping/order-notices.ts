import type { NoticeBody } from '@tickbridge/events';
import type { MdgMessages } from '../wire/generated/messages';
import { extrasOf } from './extras';
import type { MessageContext } from './message-context';
import { publishExact } from './publish-exact';
import { MAIN_EMM, subjectOf } from './subjects';

type OrderUpdate = MdgMessages['OrderUpdate'];

const NOTICE_TYPES: Readonly<Record<number, NoticeBody['noticeType']>> = { 7: 'RFQ_ANSWER', 8: 'RFQ_ANSWER_DELETED' };
const SIDES: Readonly<Record<number, NoticeBody['side']>> = { 1: 'BID', 2: 'ASK' };

/** An Order Update entry that no book could take: an answer to a request for quote, or an unknown action. */
export function mapUnplacedOrder(
  { eMM, eventTime, Orders }: OrderUpdate,
  place: number,
  context: MessageContext,
): void {
  const entry = Orders[place];
  const body = { ...noticeOf(entry), noticeType: NOTICE_TYPES[entry.actionType ?? 0] ?? 'OTHER' };
  publishExact(context, 'notices', subjectOf(entry.symbolIndex, context), eMM ?? MAIN_EMM, body, eventTime);
}

/** A Long Order Update repeats an Order Update, so applying it would double the book. Its news is the firm. */
export function mapAttributions(
  { eMM, eventTime, Orders }: MdgMessages['LongOrderUpdate'],
  context: MessageContext,
): void {
  for (const entry of Orders) {
    const body: NoticeBody = {
      ...noticeOf(entry),
      noticeType: 'ORDER_ATTRIBUTION',
      firmId: entry.firmID,
      extras: extrasOf(entry, [...RAW_FIELDS, 'accountType']),
    };
    publishExact(context, 'notices', subjectOf(entry.symbolIndex, context), eMM ?? MAIN_EMM, body, eventTime);
  }
}

const RAW_FIELDS = ['previousPriority', 'orderType', 'pegOffset'] as const;

function noticeOf(entry: OrderUpdate['Orders'][number]): Omit<NoticeBody, 'noticeType'> {
  return {
    noticeTypeCode: entry.actionType,
    side: SIDES[entry.orderSide ?? 0],
    price: entry.orderPx,
    quantity: entry.orderQuantity,
    orderId: entry.orderPriority ?? entry.previousPriority,
    extras: extrasOf(entry, RAW_FIELDS),
  };
}
