import { AvroWriter, type DepthBody, type Envelope, Int64, type TopicWriter, WRITERS } from '@tickbridge/events';
import { type Book, BOOK_NAMES, MAIN, type Reason } from './book';
import type { Emitter } from './emitter';
import { broken } from './invariant';
import { AllLevels, ChangedLevels } from './level-lists';
import { type Listing, RIGHTS } from './listing';
import { type OrderDescriber, OrderEvent, type OrderLister } from './order-event';
import { Quote, QuoteEvent } from './quote';
import type { Stamp } from './stamp';
import type { KeptStatus } from './status';
import type { Subject } from './subject';

/** An IMAGE is one record. Room is left for the envelope and Kafka's own framing. */
export const MAX_IMAGE_BYTES = 16 * 1024 * 1024 - 1024;
const LONGEST_LEVEL_BYTES = 31;

const NO_LEVELS = new ChangedLevels();
const UNKNOWN_QUOTE = new Quote();

/** Writes one channel's depth, order and BBO events, for the instruments that it holds. */
export class StatePublisher {
  private readonly depth: Required<DepthBody> = { book: 'MAIN', action: 'UPDATE', reason: null, levels: NO_LEVELS };
  private readonly allLevels = new AllLevels();
  private readonly quoteEvent = new QuoteEvent();
  private readonly orderEvent = new OrderEvent();

  constructor(
    readonly emitter: Emitter,
    readonly describeOrder: OrderDescriber,
    private readonly inPriority: OrderLister = (orders, visit) => orders.forEachById(visit),
  ) {}

  /** The envelope under which the handler restates something. */
  restating(stamp: Stamp, rebroadcast = false): Envelope {
    return this.emitter.handlerEnvelope(stamp.marketSequence, stamp.eventTime, rebroadcast);
  }

  update(book: Book, levels: ChangedLevels): void {
    book.changed = true;
    this.emitDepth(book, this.emitter.message, 'UPDATE', null, levels);
  }

  /** False, with nothing published, if the book is too large for one record. */
  image(book: Book, reason: Reason, envelope: Envelope, now: number): boolean {
    const levels = this.allLevels.of(book.levels);
    if (levels.length * LONGEST_LEVEL_BYTES > MAX_IMAGE_BYTES) {
      const trial = new AvroWriter();
      WRITERS.depth.write(trial, { book: 'MAIN', action: 'IMAGE', levels });
      if (trial.position > MAX_IMAGE_BYTES) return false;
    }
    book.shown = true;
    book.restated(now);
    this.emitDepth(book, envelope, 'IMAGE', reason, levels);
    return true;
  }

  /** A CLEAR, then every order in priority order. */
  allOrders(book: Book, envelope: Envelope): void {
    const { orders } = book;
    if (orders === null || !this.givesOrders(book)) return;
    let remaining = orders.size;
    this.order(book, envelope, this.orderEvent.reset('CLEAR'), remaining === 0);
    this.inPriority(orders, (order) =>
      this.order(book, envelope, this.orderEvent.show('ADD', order, this.describeOrder), --remaining === 0),
    );
  }

  stale(book: Book, reason: Reason): void {
    const envelope = this.restating(book);
    book.shown = false;
    this.emitDepth(book, envelope, 'STALE', reason, NO_LEVELS);
    if (book.orders !== null) this.order(book, envelope, this.orderEvent.reset('STALE'), true);
  }

  order(book: Book, envelope: Envelope, event: OrderEvent, last: boolean): void {
    if (!this.givesOrders(book)) return;
    if (!book.shown && event.action !== 'STALE') broken('no order follows a STALE', envelope.channel);
    event.last = last;
    this.emitter.emit(WRITERS.orders, envelope, book.listing.instrument, book.listing.emm, event);
  }

  quote(listing: Listing, quote: Quote, envelope: Envelope): void {
    if (this.emitter.feeds(WRITERS.bbo) && listing.holds(RIGHTS.bbo)) {
      this.emitter.emit(WRITERS.bbo, envelope, listing.instrument, listing.emm, this.quoteEvent.show(quote));
    }
  }

  unknownQuote(listing: Listing, stamp: Stamp): void {
    this.quote(listing, UNKNOWN_QUOTE, this.emitter.handlerEnvelope(stamp.marketSequence, this.emitter.now));
  }

  status({ instrument, said: status }: KeptStatus): void {
    const { emitter } = this;
    // A number from before a restart would sort after everything since.
    if (status.epoch !== emitter.message.epoch)
      status.stamp({ marketSequence: new Int64(), eventTime: status.eventTime });
    emitter.emit(WRITERS.status, this.restating(status), instrument, status.emm, status.body);
  }

  /** Withdraws what another process published. Whether we know of it, hold it or feed its topic makes no difference. */
  withdraw(subject: Subject, emm: number, part: DepthBody['book'] | 'orders' | 'bbo', reason: Reason): void {
    const { emitter } = this;
    const emit = <Body>(writer: TopicWriter<Body>, body: Body): void =>
      emitter.emit(writer, emitter.newsEnvelope(), subject, emm, body, 1 << writer.number);
    if (part === 'bbo') emit(WRITERS.bbo, {});
    else if (part === 'orders') emit(WRITERS.orders, { action: 'STALE', last: true });
    else emit(WRITERS.depth, { book: part, action: 'STALE', reason });
  }

  private givesOrders(book: Book): boolean {
    return book.kind === MAIN && this.emitter.feeds(WRITERS.orders) && book.listing.holds(RIGHTS.orders);
  }

  private emitDepth(
    book: Book,
    envelope: Envelope,
    action: DepthBody['action'],
    reason: Reason | null,
    levels: Required<DepthBody>['levels'],
  ): void {
    const { listing } = book;
    if (!this.emitter.feeds(WRITERS.depth) || !listing.holds(1 << book.kind)) return;
    if (!book.shown && action !== 'STALE') broken('no UPDATE follows a STALE', envelope.channel);
    const body = this.depth;
    body.book = BOOK_NAMES[book.kind];
    body.action = action;
    body.reason = reason;
    body.levels = levels;
    this.emitter.emit(WRITERS.depth, envelope, listing.instrument, listing.emm, body);
  }
}
