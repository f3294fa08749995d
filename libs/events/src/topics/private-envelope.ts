import { type Field, optional } from '../codegen/fields';
import { NANOS } from './vocabulary';

/** What the opening fields mean where the source is an order-entry session and not a channel. */
export const PRIVATE_ENVELOPE_DOCS: Readonly<Record<string, string>> = {
  instrumentId: 'The record key: optiq:<symbolIndex>.',
  tradingDay: 'The UTC day of the message, in days since 1970. Sequence numbers start again each day.',
  channel: "The partition in the connection's Logon; 0 if the Logon was missed.",
  epoch: "0, until the gateway uses some of the session's numbers of the day again; then 1, and so on.",
  sequence: "The message's number times 1,000, plus the event's place among the message's events, from 0.",
  index: "0, but for a message with over 1,000 events: then the event's place divided by 1,000.",
  origin: "FEED if made from one message. HANDLER for the tap's own findings.",
  marketSequence: "The gateway's number for the message, within its session and day. Null where it has none.",
  sendTime: `When the message left the gateway, ${NANOS}. Null where it does not say.`,
  receiveTime: `The capture time of the packet that made the message whole, ${NANOS}. Never null here.`,
  rebroadcast: "True for the first sight of a message whose number is below its session's highest.",
};

const WITHHELD = 'Null unless the config asks for identifiers and the message has one.';

export const SHORT_CODES: readonly Field[] = [
  optional('clientShortCode', 'int', `The MiFID short code of the firm's client. ${WITHHELD}`),
  optional('traderShortCode', 'int', `The MiFID short code of the trader or algorithm. ${WITHHELD}`),
];
