import { type Field, oneOf, optional, required } from '../codegen/fields';

/** The fields that open every event. `instrumentId` stays first: the sinks take the record's key from there. */
export const ENVELOPE: readonly Field[] = [
  required(
    'instrumentId',
    'string',
    'The record key: optiq:<symbolIndex>, utp:<symbolIndex>, amr:<InstrumentID>, or channel:<id> for an event with no instrument.',
  ),
  required(
    'emm',
    'int',
    'Exchange market mechanism code; 1, the central order book, where the source has none. A book is one instrument and one emm.',
  ),
  required(
    'tradingDay',
    'date',
    "The exchange's day that the event belongs to, in days since 1970. Sequence numbers start again each day.",
  ),
  required('channel', 'int', 'The id of the real-time channel; 0 for files.'),
  required('epoch', 'int', "The channel's restarts today, counting on past the wire's wrap at 8."),
  required(
    'sequence',
    'long',
    "The real-time packet's sequence number times 65,536, plus the message's place in it from 0; for a file, the row.",
  ),
  required('index', 'int', "Counts this topic's events with one sequence, from 0."),
  required(
    'origin',
    oneOf('FEED', 'HANDLER'),
    "FEED if made from one real-time message or row. HANDLER for the handler's own, which take the channel's latest sequence and are never repeats.",
  ),
  optional(
    'marketSequence',
    'long',
    "The exchange's number for the last message that the event reflects. Null where the source has none.",
  ),
  required(
    'eventTime',
    'timestamp',
    'When it happened at the matching engine, in nanoseconds since 1970 UTC. Neither unique nor always rising.',
  ),
  optional(
    'sendTime',
    'timestamp',
    'When the packet left the exchange, in nanoseconds since 1970 UTC. Null for files that lack it.',
  ),
  optional(
    'receiveTime',
    'timestamp',
    'When the packet reached our socket or the capture, in nanoseconds since 1970 UTC. Null for files that lack it.',
  ),
  optional('priceDecimals', 'int', 'A price is price / 10^priceDecimals, exactly. Null until standing data gives it.'),
  optional(
    'quantityDecimals',
    'int',
    'A quantity is quantity / 10^quantityDecimals, exactly. Null until standing data gives it.',
  ),
  required('rebroadcast', 'boolean', 'True if the exchange is repeating it.'),
];
