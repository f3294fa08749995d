import { type Decimal, fitsLong, formatDay, Int64, scaled } from '@tickbridge/events';
import { quoted, ValueFault } from '@tickbridge/files/csv';
import { type Extra, need, oneOf, type Row } from '../records/row';
import { CellCache } from '../text/cell-cache';
import { decimalText } from '../text/scale';
import { fromCentralEurope, type Moment, monthFirstDate, readDate, readTime } from '../text/times';
import { USUAL_PRICE_DECIMALS } from './row-emitter';

export const BOOKS = oneOf({ COB: 'MAIN', RFC: 'RFC' });
/** The specification lists none. These are the cash market's. */
const EVENT_TYPES = ['RELOAD', 'NEW', 'MODIFY', 'FILL', 'CANCEL'] as const;
const EVENTS = new CellCache(2 ** 8, (text) => EVENT_TYPES.find((type) => type === text.toUpperCase()) ?? 'OTHER');
const SIDES = oneOf({ BUY: 'BID', SELL: 'ASK', CROSS: 'CROSS' });
export const ORDER_TYPES = oneOf({
  LIMIT: 'LIMIT',
  MARKET: 'MARKET',
  IMPLIED: 'IMPLIED',
  'POST TRADE IMPLIED': 'IMPLIED',
});
/** How long after its day a file is made, at most, as a rule. */
const MONTH_FIRST_DAYS = 7;
const DATES = new CellCache(2 ** 6, (text) => ({ day: readDate(text), swapped: monthFirstDate(text) }));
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
  readonly orderId: Int64;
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
  const book = need('EMM', row.cached('EMM', BOOKS));
  const orderId = Int64.of(need('OrderId', row.integer('OrderId')));
  const event = need('OrderEventType', row.cached('OrderEventType', EVENTS));
  if (event === 'OTHER') {
    row.warn(
      'OrderEventType',
      `${quoted(row.text('OrderEventType') ?? '')} is not known, so its size is taken as what rests`,
    );
  }
  const side = need('OrderSide', row.cached('OrderSide', SIDES));
  const type = need('OrderType', row.cached('OrderType', ORDER_TYPES));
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
  const { day, swapped } = need('SequenceDate', row.cached('SequenceDate', DATES));
  if (day !== tradingDay && swapped === tradingDay) {
    const text = quoted(row.text('SequenceDate') ?? '');
    throw new ValueFault(
      `${text} has its month first, if it is the file's day, ${formatDay(tradingDay)}`,
      'SequenceDate',
    );
  }
  const nanos = row.read('SequenceTimeUTC', readTime);
  return nanos === null ? fromParis(row, day) : { day, nanos };
}

function fromParis(row: Row, day: number): Moment {
  return need(
    'SequenceTimeUTC',
    row.read('SequenceTimeCET', (text) => fromCentralEurope(day, text)),
  );
}

/** The nearer reading. If that has its month first, the rows are refused. */
export function dayOfOrder(row: Row, created: number): number {
  const { day, swapped } = need('SequenceDate', row.cached('SequenceDate', DATES));
  return Math.abs(swapped - created) < Math.min(MONTH_FIRST_DAYS, Math.abs(day - created)) ? swapped : day;
}

/** An implied order is another book's order over again, and a cross is on neither side. */
export function rests(row: OrderRow): row is OrderRow & { side: 'BID' | 'ASK' } {
  return row.type !== 'IMPLIED' && row.side !== 'CROSS';
}
