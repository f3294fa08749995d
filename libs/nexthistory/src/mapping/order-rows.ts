import { CellPool } from '@tickbridge/book';
import { ValueFault } from '@tickbridge/files/csv';
import { instrumentKey, need, type Row } from '../records/row';
import { CellCache } from '../text/cell-cache';
import { BookMessage } from './book-message';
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

type Listing = { readonly id: string } & Record<OrderRow['book'], RebuiltBook | null>;

/**
 * Gathers the rows of one matching-engine event, which is what the feed sends as one message. Row by row, a book
 * would be seen crossed between an order's entry and its fills.
 */
class OrderRows implements Mapper {
  private readonly listings = new Map<string, Listing>();
  private readonly byCell = new CellCache(2 ** 16, (text) => this.listingOf(instrumentKey(text)));
  private readonly books: RebuiltBook[] = [];
  private readonly pool = new CellPool();
  private messages: BookMessage[] = [];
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
    const listing = need(INSTRUMENT, row.cached(INSTRUMENT, this.byCell));
    const order = readOrderRow(row, this.emitter.day);
    const book = this.bookOf(listing, order.book);
    const message = this.touch(book, order);
    if (order.isNew && book.holds(order.orderId, message)) {
      book.miss(null, message);
      throw new ValueFault(`order ${order.orderId.toBigInt()} is new, but already in the book`, 'OrderId');
    }
    book.addRow(order, message);
    this.latest = order;
  }

  miss(row: Row): void {
    const stamp = { ...this.latest, number: row.number };
    const listing = row.minor(INSTRUMENT, (column) => row.cached(column, this.byCell));
    // A remark that someone typed is no lost order.
    const looksLikeRow = row.cells.count > row.layout.width / 2;
    if (listing === null) return looksLikeRow ? this.loseAll(stamp) : undefined;
    if (!looksLikeRow && listing.MAIN === null) return;
    if (row.minor('OrderType', (column) => row.cached(column, ORDER_TYPES)) === 'IMPLIED') return;
    const name = row.minor('EMM', (column) => row.cached(column, BOOKS));
    const digits = row.text('OrderId') ?? '';
    // Where the mechanism is not in its place, the order's id may not be either.
    const orderId = name !== null && /^\d{1,19}$/.test(digits) ? BigInt(digits) : null;
    const book = this.bookOf(listing, name ?? 'MAIN');
    book.miss(orderId, this.touch(book, stamp));
    if (name === null) listing.RFC?.miss(null, this.touch(listing.RFC, stamp));
  }

  endMessage(): void {
    const { messages } = this;
    this.messages = [];
    for (const message of messages) this.books[message.book].endMessage(message);
  }

  restate(): void {
    for (const book of this.books) book.restate('REPUBLISHED');
  }

  restingBooks(): RestingBooks['books'] {
    return this.books.flatMap((book) => book.resting());
  }

  private loseAll(stamp: RowStamp): void {
    if (this.blind) return;
    this.blind = true;
    for (const book of this.books) book.miss(null, this.touch(book, stamp));
  }

  private listingOf(id: string): Listing {
    if (!this.listings.has(id)) this.listings.set(id, { id, MAIN: null, RFC: null });
    return this.listings.get(id) as Listing;
  }

  private bookOf(listing: Listing, name: OrderRow['book']): RebuiltBook {
    const known = name === 'MAIN' ? listing.MAIN : listing.RFC;
    if (known !== null) return known;
    const book = new RebuiltBook(this.emitter, listing.id, name, this.books.length, this.blind, this.pool);
    this.books.push(book);
    return (listing[name] = book);
  }

  /** The book's part of the message in hand. */
  private touch(book: RebuiltBook, stamp: RowStamp): BookMessage {
    const { messages } = this;
    if (book.place < messages.length && messages[book.place].book === book.number) {
      messages[book.place].stamp = stamp;
      return messages[book.place];
    }
    const message = new BookMessage(book.number, stamp);
    book.place = messages.length;
    if (book.place === 0) this.messages = [message];
    else messages.push(message);
    return message;
  }
}
