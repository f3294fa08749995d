import { CellPool } from '@tickbridge/book';
import { INSTRUMENT_ID, need, type Row } from '../records/row';
import { own } from '../text/own';
import { ValueFault } from '../text/value-fault';
import type { RestingBooks } from './lapse';
import type { FileFormat, Mapper } from './mapper';
import { BOOKS, dayOfOrder, ORDER_TYPES, type OrderRow, readOrderRow, type RowStamp } from './order-row';
import { RebuiltBook } from './rebuilt-book';
import type { RowEmitter } from './row-emitter';

/** An event with more rows is published in parts. */
export const MAX_MESSAGE_ROWS = 50_000;

const INSTRUMENT = 'InstrumentTradingSymbol';
// prettier-ignore
const COLUMNS = [INSTRUMENT, 'SequenceDate', 'EMM', 'OrderId', 'OrderEventType', 'OrderSide', 'OrderPrice', 'OrderSize', 'OrderType'];

// prettier-ignore
export const FOB: FileFormat = {
  kind: 'FOB',
  recordTypes: [],
  telltales: ['OrderId', 'OrderEventType'],
  required: COLUMNS,
  mapped: [INSTRUMENT, 'SequenceDate', 'SequenceTimeUTC', 'SequenceNumber', 'OrderId', 'OrderPrice', 'OrderSize'],
  carried: {
    code: [
      'SymbolIndex', 'ProductGroup', 'EMM', 'EventId', 'OrderEventType', 'OrderSide', 'OrderType', 'ExecutionId',
      'StratLinkOrderSide', 'StratLinkSymbolIndex', 'StratLinkExecutionId',
    ],
    number: ['TradeSize', 'TradePrice'],
    time: ['SequenceTimeCET'],
  },
  mendable: false,
  dayOf: dayOfOrder,
  open: (emitter) => new OrderRows(emitter),
};

/**
 * Gathers the rows of one matching-engine event, which is what the feed sends as one message. Row by row, a book
 * would be seen crossed between an order's entry and its fills.
 */
class OrderRows implements Mapper {
  private readonly books = { MAIN: new Map<string, RebuiltBook>(), RFC: new Map<string, RebuiltBook>() };
  private readonly pool = new CellPool();
  private touched: RebuiltBook[] = [];
  private eventId: string | null = null;
  private heldRows = 0;
  private latest: RowStamp;
  /** A row was lost, and nothing says whose. */
  private blind = false;

  constructor(private readonly emitter: RowEmitter) {
    this.latest = { number: 0, marketSequence: null, time: { day: emitter.day, nanos: 0 } };
  }

  continues(row: Row): boolean {
    const eventId = row.code('EventId');
    const same = eventId !== null && eventId === this.eventId && this.heldRows < MAX_MESSAGE_ROWS;
    this.eventId = eventId;
    this.heldRows = same ? this.heldRows + 1 : 1;
    return same;
  }

  take(row: Row): void {
    const id = need(INSTRUMENT, row.instrument(INSTRUMENT));
    const order: OrderRow = readOrderRow(row, this.emitter.day);
    const book = this.touch(order.book, id);
    if (order.isNew && book.holds(order.orderId)) {
      book.miss(null, order);
      throw new ValueFault(`order ${order.orderId} is new, but already in the book`, 'OrderId');
    }
    book.take(order);
    this.latest = order;
  }

  miss(row: Row): void {
    const stamp = { ...this.latest, number: row.number };
    const amr = row.code(INSTRUMENT);
    // A remark that someone typed is no lost order.
    const looksLikeRow = row.cells.count > row.layout.width / 2;
    if (amr === null || !INSTRUMENT_ID.test(amr)) return looksLikeRow ? this.loseAll(stamp) : undefined;
    const id = own(`amr:${amr}`);
    if (!looksLikeRow && !this.books.MAIN.has(id)) return;
    if (ORDER_TYPES.get(row.code('OrderType') ?? '') === 'IMPLIED') return;
    const name = BOOKS.get(row.code('EMM') ?? '');
    const digits = row.text('OrderId') ?? '';
    // Where the mechanism is not in its place, the order's id may not be either.
    const orderId = name !== undefined && /^\d{1,19}$/.test(digits) ? BigInt(digits) : null;
    this.touch(name ?? 'MAIN', id).miss(orderId, stamp);
    if (name === undefined && this.books.RFC.has(id)) this.touch('RFC', id).miss(null, stamp);
  }

  endMessage(): void {
    for (const book of this.touched) book.endMessage();
    this.touched = [];
  }

  restate(): void {
    for (const book of this.allBooks()) book.restate('REPUBLISHED');
  }

  restingBooks(): RestingBooks['books'] {
    return this.allBooks().flatMap((book) => book.resting());
  }

  private loseAll(stamp: RowStamp): void {
    if (this.blind) return;
    this.blind = true;
    for (const book of this.allBooks()) {
      if (book.isIdle) this.touched.push(book);
      book.miss(null, stamp);
    }
  }

  private allBooks(): RebuiltBook[] {
    return [...this.books.MAIN.values(), ...this.books.RFC.values()];
  }

  private touch(name: OrderRow['book'], id: string): RebuiltBook {
    let book = this.books[name].get(id);
    if (book === undefined) {
      book = new RebuiltBook(this.emitter, id, name, this.blind, this.pool);
      this.books[name].set(book.id, book);
    }
    if (book.isIdle) this.touched.push(book);
    return book;
  }
}
