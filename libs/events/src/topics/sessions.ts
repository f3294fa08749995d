import { listOf, oneOf, optional, required, type TopicDefinition } from '../codegen/fields';
import { PRIVATE_ENVELOPE_DOCS, SHORT_CODES } from './private-envelope';
import { NANOS, UNSAID, words } from './vocabulary';

export const SESSIONS: TopicDefinition = {
  topic: 'sessions',
  name: 'Session',
  nature: 'fact',
  doc: "The life of a firm's order-entry sessions, what the tap missed of them, and each message that is about no order or declaration. Confidential.",
  envelopeDocs: {
    ...PRIVATE_ENVELOPE_DOCS,
    instrumentId:
      "The record key: <logicalAccessId>:<channel>, or the client's address and port if the Logon was missed.",
    sequence: "The message's number times 1,000; without one, the session's highest number so far times 1,000.",
    eventTime: `When it happened, ${NANOS}: at the gateway if the message says, otherwise in the capture.`,
  },
  fields: [
    required(
      'action',
      oneOf(
        ...words(`LOGGED_ON LOGON_REJECTED LOGGED_OUT JOINED DISCONNECTED GAP REJECTED RESYNCHRONIZED CLEARED LISTED
          USER_STATUS MASS_CANCEL OWNERSHIP ACKNOWLEDGED SIGNED_IN PROTECTION STRATEGY_DEFINED QUOTE_ASKED
          EXECUTION_REQUESTED RFQ RFQ_MATCHING RFQ_PROVIDER_MATCHING RFQ_AUDIT INTEREST OTHER`),
      ),
      'What happened. JOINED is a connection first seen midway. GAP is messages that the tap did not see. USER_STATUS is the kill switch, or a risk manager.',
    ),
    optional(
      'actionCode',
      'int',
      "The reason for a refused Logon or a Logout, a refused request's template, or the message's own status, type or reason. Null otherwise.",
    ),
    optional('logicalAccessId', 'long', "The access in the connection's Logon. Null if the Logon was missed."),
    required('client', 'string', "The firm's end of the connection, as address:port."),
    required('gateway', 'string', "The exchange's end of the connection, as address:port."),
    optional('firstMissing', 'long', 'The number of the first message in a GAP. Null otherwise, or if not known.'),
    optional(
      'lastMissing',
      'long',
      'The number of the last message in a GAP. Null otherwise, or if bytes were missed and no numbered message has followed.',
    ),
    optional('missedBytes', 'long', "In a GAP, the gateway's bytes that could not be read. Null if none are known of."),
    optional('errorCode', 'int', "The exchange's reason for refusing a request. Null otherwise."),
    optional('requestId', 'long', "The client's id of the request that this answers. Null where the message has none."),
    optional('clientSequence', 'long', "The client's number of a refused request. Null where the message has none."),
    required(
      'instrumentIds',
      listOf('string'),
      'The instruments or contracts that it concerns. Empty if it names none.',
    ),
    optional(
      'validUntil',
      'timestamp',
      `For RESYNCHRONIZED, the last time for which what was said of the instruments holds, ${NANOS}. Null otherwise.`,
    ),
    optional('templateId', 'int', "The gateway's kind of message. Null for an event of the connection."),
    optional(
      'actionName',
      'string',
      "The exchange's name for actionCode, such as Firm_Killed. Null where it has none.",
    ),
    optional(
      'referenceId',
      'long',
      `The exchange's id of the request for quote, indication, order, transaction or failover list. ${UNSAID}`,
    ),
    optional('side', oneOf('BID', 'ASK'), `The side that it concerns. ${UNSAID}`),
    optional('price', 'long', `In the decimals of its instrument. ${UNSAID}`),
    optional('quantity', 'long', `A size or a size limit, in the decimals of its instrument. ${UNSAID}`),
    optional(
      'orders',
      'int',
      'Count of orders that a MASS_CANCEL or an OWNERSHIP reached. Null in the first of its two events.',
    ),
    optional('targetAccessId', 'long', `The logical access that it is narrowed to. ${UNSAID}`),
    ...SHORT_CODES,
  ],
};
