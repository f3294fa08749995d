import { type EventEnvelope, formatDecimal } from '@tickbridge/client';
import { formatTime } from '@tickbridge/events';

/** Left to `--json`, or shown at the head of the line. */
const ENVELOPE: ReadonlySet<string> = new Set<keyof EventEnvelope>([
  'instrumentId',
  'emm',
  'tradingDay',
  'channel',
  'epoch',
  'sequence',
  'index',
  'origin',
  'marketSequence',
  'eventTime',
  'sendTime',
  'receiveTime',
  'priceDecimals',
  'quantityDecimals',
  'rebroadcast',
]);

/** Only fields that are sure to be in the envelope's scale. Any other is shown as the integer that it is. */
const PRICE = /^(price|bidPrice|askPrice)$/;
const QUANTITY = /^(quantity|bidQuantity|askQuantity)$/;
const TIME = /^time$|Time$/;

/** An event of any topic on one line, for people: its time, its book, and those of its own fields that say something. */
export function eventLine(event: EventEnvelope): string {
  const own = Object.entries(event).filter(([name]) => !ENVELOPE.has(name));
  const book = event.instrumentId.startsWith('channel:') ? event.instrumentId : `${event.instrumentId}/${event.emm}`;
  return `${formatTime(event.eventTime)} ${book} ${fields(own, event)}${event.rebroadcast ? ' rebroadcast' : ''}`;
}

function fields(entries: [string, unknown][], event: EventEnvelope): string {
  return entries
    .filter(([, value]) => value !== null && !(Array.isArray(value) && value.length === 0))
    .map(([name, value]) => `${name}=${text(name, value, event)}`)
    .join(' ');
}

function text(name: string, value: unknown, event: EventEnvelope): string {
  if (typeof value === 'bigint') {
    if (PRICE.test(name)) return formatDecimal(value, event.priceDecimals);
    if (QUANTITY.test(name)) return formatDecimal(value, event.quantityDecimals);
    return TIME.test(name) ? formatTime(value) : `${value}`;
  }
  if (Array.isArray(value)) return `[${value.map((item) => text('', item, event)).join(', ')}]`;
  if (typeof value === 'object' && value !== null) return `{${fields(Object.entries(value), event)}}`;
  // Quoting also keeps the exchange's free text from breaking the line or driving the terminal.
  return typeof value === 'string' && !/^[\w:.+/-]+$/.test(value) ? JSON.stringify(value) : `${value}`;
}
