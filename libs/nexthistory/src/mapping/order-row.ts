import { type Decimal, fitsLong, formatDay } from '@tickbridge/events';
import { type Extra, need, type Row } from '../records/row';
import { decimalText, scaled } from '../text/scale';
import { fromCentralEurope, type Moment, monthFirstDate, readDate, readTime } from '../text/times';
import { quoted, ValueFault } from '../text/value-fault';
import { USUAL_PRICE_DECIMALS } from './row-emitter';

const table = <const T>(values: Record<string, T>): ReadonlyMap<string, T> => new Map(Object.entries(values));

export const BOOKS = table({ COB: 'MAIN', RFC: 'RFC' });
/** The specification lists none. These are the cash market's. */
const EVENTS = new Set(['RELOAD', 'NEW', 'MODIFY', 'FILL', 'CANCEL']);
const SIDES = table({ BUY: 'BID', SELL: 'ASK', CROSS: 'CROSS' });
export const ORDER_TYPES = table({
  LIMIT: 'LIMIT',
  MARKET: 'MARKET',
  IMPLIED: 'IMPLIED',
  'POST TRADE IMPLIED': 'IMPLIED',
});
/** How long after its day a file is made, at most, as a rule. */
const MONTH_FIRST_DAYS = 7;
const NOTHING: Decimal = { value: 0n, decimals: 0 };

/** Where a row stands in its file and its day. */
export interface RowStamp {
  readonly number: number;
  readonly marketSequence: bigint | null;
  readonly time: Moment;
}

/** What one row of a FOB file says of one order. It gives the order whole, whatever came before. */
export interface OrderRow extends RowStamp {
  readonly book: 'MAIN' | 'RFC';
  readonly orderId: bigint;
  readonly isNew: boolean;
  readonly side: 'BID' | 'ASK' | 'CROSS';
  readonly type: 'LIMIT' | 'MARKET' | 'IMPLIED';
  /** Null for a market order. */
  readonly price: Decimal | null;
  /** What rests afterwards. */
  readonly quantity: Decimal;
  readonly extras: Extra[];
}

export function readOrderRow(row: Row, tradingDay: number): OrderRow {
  const marketSequence = row.sequenceNumber('SequenceNumber');
  const time = timeOf(row, tradingDay);
  const book = need('EMM', row.oneOf('EMM', BOOKS));
  const orderId = need('OrderId', row.integer('OrderId'));
  const event = need('OrderEventType', row.code('OrderEventType'));
  if (!EVENTS.has(event))
    row.warn('OrderEventType', `${quoted(event)} is not known, so its size is taken as what rests`);
  const side = need('OrderSide', row.oneOf('OrderSide', SIDES));
  const type = need('OrderType', row.oneOf('OrderType', ORDER_TYPES));
  const size = row.quantity('OrderSize');
  const quantity = event === 'CANCEL' ? NOTHING : need('OrderSize', size);
  const limit = row.decimal('OrderPrice');
  if (type === 'LIMIT' && quantity.value !== 0n) need('OrderPrice', limit);
  if (limit !== null && !fitsLong(scaled(limit, Math.max(limit.decimals, USUAL_PRICE_DECIMALS)))) {
    throw new ValueFault(`${decimalText(limit)} is too large for a book`, 'OrderPrice');
  }
  const extras = row.extras();
  if (type === 'MARKET' && limit !== null) extras.push({ name: 'OrderPrice', value: decimalText(limit) });
  if (size !== null && size.value !== quantity.value) extras.push({ name: 'OrderSize', value: decimalText(size) });
  const price = type === 'MARKET' ? null : limit;
  const isNew = event === 'NEW';
  return { number: row.number, marketSequence, time, book, orderId, isNew, side, type, price, quantity, extras };
}

function timeOf(row: Row, tradingDay: number): Moment {
  const day = need(
    'SequenceDate',
    row.read('SequenceDate', (text) => dayNear(tradingDay, text)),
  );
  const nanos = row.read('SequenceTimeUTC', readTime);
  if (nanos !== null) return { day, nanos };
  return need(
    'SequenceTimeUTC',
    row.read('SequenceTimeCET', (text) => fromCentralEurope(day, text)),
  );
}

export function dayOfOrder(row: Row, created: number): number | null {
  return row.read('SequenceDate', (text) => {
    const [day, swapped] = [readDate(text), monthFirstDate(text)];
    // The nearer reading is the file's day. If that has its month first, `dayNear` refuses the rows.
    return Math.abs(swapped - created) < Math.min(MONTH_FIRST_DAYS, Math.abs(day - created)) ? swapped : day;
  });
}

function dayNear(tradingDay: number, text: string): number {
  const day = readDate(text);
  if (day === tradingDay || monthFirstDate(text) !== tradingDay) return day;
  throw new ValueFault(`${quoted(text)} has its month first, if it is the file's day, ${formatDay(tradingDay)}`);
}
