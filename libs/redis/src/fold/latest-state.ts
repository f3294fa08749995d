import { BatchCursor, decodeEvent, type EventBatch, type FeedEvent, spanOf, WRITERS } from '@tickbridge/events';
import { BookTable, PART } from './book-table';
import { EventTable } from './event-table';
import { KEPT_DAYS } from './last-day';
import type { BatchPositions, Origin, Placed } from './origin';
import { QuoteEvents } from './quote-events';

/** Standing data belongs to an instrument as a whole, so it is filed under an EMM that no market has. */
export const NO_EMM = -1;
/** Of each topic. */
export const MAX_HELD_EVENTS = 3_000_000;

export interface LatestStateOptions {
  /** Keeps no BBO, trade, status, quote or standing data. */
  readonly booksOnly?: boolean;
  /** An event of an earlier trading day than the one that is held changes nothing. */
  readonly latestDayWins?: boolean;
  /** In place of `MAX_HELD_EVENTS`, for standing data. */
  readonly maxInstruments?: number;
  /** Called in order, once the state has taken the event in. */
  readonly onFeed?: (event: FeedEvent, place: Placed) => void;
  /** An event was not taken, because its table is full. */
  readonly onFull?: (topic: HeldTopic | 'quotes') => void;
}

export const HELD_TOPICS = ['bbo', 'trades', 'status', 'instruments'] as const;
export type HeldTopic = (typeof HELD_TOPICS)[number];

const QUOTED = (1 << WRITERS.trades.number) | (1 << WRITERS.statistics.number) | (1 << WRITERS.prices.number);
const [DEPTH, FEED, INSTRUMENTS] = [WRITERS.depth.number, WRITERS.feed.number, WRITERS.instruments.number];

/**
 * What a consumer would know after reading every event so far. It is folded from the events themselves, so it is
 * never ahead of them and never holds half a message. Its size follows the number of books, not of events.
 */
export class LatestState {
  /** Stamped on all that is folded from now on. */
  term = 0;
  private oldestTerm = Infinity;
  readonly books: BookTable;
  readonly held: Record<HeldTopic, EventTable>;
  readonly quotes: QuoteEvents;
  readonly closed = new Set<number>();
  /** By topic's number. */
  private readonly tables: ({ topic: HeldTopic; table: EventTable } | undefined)[] = [];

  constructor(private readonly options: LatestStateOptions = {}) {
    const { latestDayWins, booksOnly, maxInstruments } = options;
    const table = (limit = MAX_HELD_EVENTS): EventTable => new EventTable(limit, latestDayWins);
    this.books = new BookTable(latestDayWins);
    this.held = { bbo: table(), trades: table(), status: table(), instruments: table(maxInstruments) };
    this.quotes = new QuoteEvents(this.held.status, latestDayWins);
    for (const topic of booksOnly ? [] : HELD_TOPICS) {
      this.tables[WRITERS[topic].number] = { topic, table: this.held[topic] };
    }
  }

  get size(): number {
    return HELD_TOPICS.reduce((sum, topic) => sum + this.held[topic].size, this.books.all.length);
  }

  get changedCount(): number {
    return HELD_TOPICS.reduce((sum, topic) => sum + this.held[topic].changed.length, this.books.changed.length);
  }

  setClosed(channel: number, closed: boolean): void {
    if (closed === this.closed.has(channel)) return;
    if (closed) this.closed.add(channel);
    else this.closed.delete(channel);
    for (const book of this.books.all) if (book.channel === channel) this.books.touch(book, PART.both);
  }

  fold(batch: EventBatch, positions: BatchPositions | null): void {
    this.oldestTerm = Math.min(this.oldestTerm, this.term);
    for (const event = new BatchCursor(batch); event.next();) {
      const { topic, index } = event;
      const offset = positions === null ? -1 : positions.offsets[index];
      if (positions !== null && offset < 0) continue;
      const partition = positions === null ? 0 : positions.partitions[index];
      const holder = this.tables[topic];
      if ((QUOTED >> topic) & 1) this.foldQuote(event, offset);
      if (topic === DEPTH) this.books.fold(event, partition, offset, this.term);
      else if (topic === FEED) this.foldFeed(decodeEvent('feed', event.value()), { partition, offset });
      else if (
        holder?.table.set(event, topic === INSTRUMENTS ? NO_EMM : event.emm, partition, offset, this.term) === false
      ) {
        this.options.onFull?.(holder.topic);
      }
    }
  }

  /** Marks everything as changed, whatever has been taken. */
  touchAll(): void {
    this.books.touchAll();
    this.quotes.touchAll();
    for (const topic of HELD_TOPICS) this.held[topic].touchAll();
  }

  /** Drops what a channel said before a term in which another publisher carried it on. */
  forgetBefore(id: number, successor: number): void {
    if (this.oldestTerm < successor) this.forget(({ channel, term }) => channel === id && term < successor);
  }

  forgetAll(): void {
    this.forget(() => true);
    this.closed.clear();
    this.oldestTerm = Infinity;
  }

  private forget(chosen: (origin: Origin) => boolean): void {
    this.books.remove(chosen);
    this.quotes.remove(chosen);
    for (const topic of HELD_TOPICS) this.held[topic].remove(chosen);
  }

  /**
   * State is restated on every day on which it exists. So what the whole of `yesterday` did not bring is no longer
   * needed here once Redis has it, bar the last trade of a book that lives.
   */
  retire(yesterday: number, today: number): void {
    const { books, held } = this;
    const isOver = ({ tradingDay, changed }: Origin): boolean =>
      tradingDay + KEPT_DAYS < today || (tradingDay < yesterday && changed === 0);
    books.remove(isOver);
    this.quotes.remove(isOver);
    for (const topic of ['bbo', 'status', 'instruments'] as const) held[topic].remove(isOver);
    held.trades.remove((trade) => isOver(trade) && books.find(spanOf(trade.instrumentId), trade.emm) === null);
  }

  private foldQuote(event: BatchCursor, offset: number): void {
    if (!this.options.booksOnly && !this.quotes.fold(event, offset, this.term)) this.options.onFull?.('quotes');
  }

  private foldFeed(event: FeedEvent, place: Placed): void {
    this.setClosed(event.channel, event.state === 'CLOSED');
    this.options.onFeed?.(event, place);
  }
}
