import { listOf, oneOf, optional, required, type TopicDefinition } from '../codegen/fields';
import { PRIVATE_ENVELOPE_DOCS } from './private-envelope';
import { NANOS } from './vocabulary';

export const SESSIONS: TopicDefinition = {
  topic: 'sessions',
  name: 'Session',
  nature: 'fact',
  doc: "The life of a firm's order-entry sessions, and what the tap missed of them. Confidential.",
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
        'LOGGED_ON',
        'LOGON_REJECTED',
        'LOGGED_OUT',
        'JOINED',
        'DISCONNECTED',
        'GAP',
        'REJECTED',
        'RESYNCHRONIZED',
        'CLEARED',
      ),
      'What happened. JOINED is a connection first seen midway. GAP is messages that the tap did not see.',
    ),
    optional(
      'actionCode',
      'int',
      "The reason for a refused Logon or a Logout, or a refused request's template. Null otherwise.",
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
    optional('requestId', 'long', "The client's id of a refused request. Null where the message has none."),
    optional('clientSequence', 'long', "The client's number of a refused request. Null where the message has none."),
    required('instrumentIds', listOf('string'), 'The instruments resynchronized or cleared. Empty otherwise.'),
    optional(
      'validUntil',
      'timestamp',
      `For RESYNCHRONIZED, the last time for which what was said of the instruments holds, ${NANOS}. Null otherwise.`,
    ),
  ],
};
