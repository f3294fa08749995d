import type { MessageContext } from '../mapping/message-context';
import type { MdgMessage } from '../wire/generated/messages';

const LONG_MAX = 2n ** 63n - 1n;

/** Publishes an Order Update entry that no book could take: an answer to a request for quote, or an unknown action. */
export function publishOrderNotice(message: MdgMessage | null, place: number, context: MessageContext): void {
  if (message?.name !== 'OrderUpdate') return;
  const { eMM, eventTime, Orders } = message.fields;
  const { symbolIndex, actionType, orderSide, orderPx, orderQuantity, orderPriority, previousPriority } = Orders[place];
  const signed = (value: bigint | null): bigint | null => (value !== null && value <= LONG_MAX ? value : null);
  context.publish(
    'notices',
    symbolIndex === null ? context.channelSubject : context.instrument(symbolIndex),
    eMM ?? 1,
    {
      noticeType: actionType === 7 ? 'RFQ_ANSWER' : actionType === 8 ? 'RFQ_ANSWER_DELETED' : 'OTHER',
      noticeTypeCode: actionType,
      side: orderSide === 1 ? 'BID' : orderSide === 2 ? 'ASK' : null,
      price: orderPx,
      quantity: signed(orderQuantity),
      orderId: signed(orderPriority ?? previousPriority),
    },
    signed(eventTime),
  );
}
