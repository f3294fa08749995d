import { oneOf, optional, required, type TopicDefinition } from '../codegen/fields';
import { PRIVATE_ENVELOPE_DOCS } from './private-envelope';
import { PRICE, QUANTITY, UNSAID, words } from './vocabulary';

export const DECLARATIONS: TopicDefinition = {
  topic: 'declarations',
  name: 'Declaration',
  nature: 'fact',
  doc: "What the exchange said of a firm's declarations: trades agreed off the book, and fund orders. Confidential.",
  envelopeDocs: PRIVATE_ENVELOPE_DOCS,
  fields: [
    required(
      'action',
      oneOf(
        ...words(`ACCEPTED REJECTED AWAITING_COUNTERPARTY CONFIRMED REFUSED PENDING_CANCELLATION CANCELLED TIMED_OUT
          FILLED RESTATED EXPIRED ELIMINATED PRE_MATCHED PRICED OTHER`),
      ),
      "What happened. PRICED accepts a fund's price.",
    ),
    optional('actionCode', 'int', `The message's declarationStatus or rejectedMessageID. ${UNSAID}`),
    required('templateId', 'int', "The gateway's kind of message."),
    optional('errorCode', 'int', `The exchange's reason for a refusal. ${UNSAID}`),
    optional('logicalAccessId', 'long', "The access in the connection's Logon. Null if the Logon was missed."),
    optional('firmId', 'string', `The member firm. ${UNSAID}`),
    optional('declarationId', 'long', `The exchange's id of the declaration. ${UNSAID}`),
    optional('requestId', 'long', `The client's id of the request. ${UNSAID}`),
    optional('operationTypeCode', 'int', `The exchange's code for the kind of declaration. ${UNSAID}`),
    optional('side', oneOf('BID', 'ASK', 'CROSS'), `BID for a purchase; CROSS if the firm is on both sides. ${UNSAID}`),
    optional('price', 'long', `The price, ${PRICE}. ${UNSAID}`),
    optional('quantity', 'long', `The quantity, ${QUANTITY}. ${UNSAID}`),
    optional('tradeId', 'string', `The exchange's unique identifier of the trade. ${UNSAID}`),
  ],
};
