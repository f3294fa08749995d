import { oneOf, optional, type TopicDefinition } from '../codegen/fields';
import { coded, extras, PRICE, QUANTITY, UNSAID, words } from './vocabulary';

export const NOTICES: TopicDefinition = {
  topic: 'notices',
  name: 'Notice',
  nature: 'fact',
  doc: 'Something that the exchange announced once, and that belongs to no other topic. None is a trade.',
  fields: [
    ...coded(
      'noticeType',
      words(`REQUEST_FOR_QUOTE REQUEST_FOR_SIZE REQUEST_FOR_CROSS REQUEST_FOR_CROSS_QUEUED RFC_LEVEL RFC_CLEAR RFQ_LEVEL
        RFQ_ANSWER RFQ_ANSWER_DELETED ORDER_ATTRIBUTION EXECUTION_SUMMARY WHOLESALE_ECHO MAIL TECHNICAL ORDER
        INTERNALISER_LEVEL INTERNALISER_CLEAR FINAL_PRICE`),
      'What is announced. An EXECUTION_SUMMARY precedes the trades of one order, with their total quantity, last price and resting side. A FINAL_PRICE repeats a trade that was made at a provisional price. An ORDER is a row of an order file that is on no orders topic, such as an implied order. An ORDER_ATTRIBUTION repeats a change of the orders topic with the firm that made it.',
    ),
    optional('side', oneOf('BID', 'ASK'), `The side of the book concerned. ${UNSAID}`),
    optional('price', 'long', `The price, ${PRICE}. ${UNSAID}`),
    optional('quantity', 'long', `The quantity, ${QUANTITY}. ${UNSAID}`),
    optional('orders', 'int', `Count of orders. ${UNSAID}`),
    optional('orderId', 'long', `The id of the order concerned, as of an RFQ_ANSWER. ${UNSAID}`),
    optional('firmId', 'string', `The member that entered the order, on markets that are not anonymous. ${UNSAID}`),
    optional('title', 'string', `A headline, for people. ${UNSAID}`),
    optional('text', 'string', `The message, for people. ${UNSAID}`),
    extras('Notice'),
  ],
};
