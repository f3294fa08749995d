import { type FoldedBook, PART } from '../fold/book-table';
import { ValueWriter } from '../fold/json';
import { lastDayOf } from '../fold/last-day';
import type { LatestState } from '../fold/latest-state';
import { type Keys, memberOf } from './keys';
import type { ListedBooks } from './listed-books';
import type { Write } from './write-script';

export const TOP_LEVELS = 10;
/** A book with more levels than this rests after each write, for longer the deeper it is. */
export const DEEP_BOOK_LEVELS = 100;
export const DEEP_BOOK_REST_MILLIS = 1000;
const REST_MILLIS_PER_LEVEL = 0.5;

/** A chunk is sent once it has this many values, or bytes. */
export const CHUNK_VALUES = 200;
export const CHUNK_BYTES = 1024 * 1024;

const LATEST = [
  ['bbo', 'bbo'],
  ['trade', 'trades'],
  ['status', 'status'],
] as const;

/** What goes to Redis together. The indexes go first, so that no value is ever missing from them. */
export class Chunk {
  readonly indexes: Write[] = [];
  readonly values: Write[] = [];
  private readonly shared: Write[] = [];
  private bytes = 0;

  constructor(private readonly action: 'set' | 'advance' | 'restore' = 'set') {}

  get full(): boolean {
    return this.values.length >= CHUNK_VALUES || this.bytes >= CHUNK_BYTES;
  }

  set(channel: number, key: string, value: Buffer): void {
    this.values.push({ channel, key, action: this.action, value });
    this.bytes += value.length;
  }

  /** Adds a member to a set that many of the chunk's values share, or with a score to a sorted one. */
  enter(channel: number, key: string, member: string, score?: number): void {
    const same = this.shared.find((write) => write.extra === score && write.channel === channel && write.key === key);
    if (Array.isArray(same?.value)) return void same.value.push(member);
    const write: Write = { channel, key, action: score === undefined ? 'add' : 'score', value: [member], extra: score };
    this.shared.push(write);
    this.indexes.push(write);
  }
}

/** Turns changed books, BBOs, trades and statuses into chunks. */
export class ChunkMaker {
  private readonly writer: ValueWriter;

  constructor(
    private readonly state: LatestState,
    private readonly keys: Keys,
    private readonly latestDayWins = false,
    private readonly listed?: ListedBooks,
  ) {
    this.writer = new ValueWriter(keys.prefix);
  }

  /**
   * All that has changed by the first call, but for deep books that rest. Those of `urgent` channels do not. A chunk's
   * values hold until the next is asked for. While they `mayBeOld`, they give way to another channel's later ones.
   */
  *ofChanges(
    now: number,
    urgent: (channel: number) => boolean,
    mayBeOld = (): boolean => false,
  ): Generator<Chunk, void> {
    const { state, keys, writer } = this;
    state.quotes.notePhases();
    const latest = LATEST.map(([kind, topic]) => ({ kind, topic, events: state.held[topic].takeChanged() }));
    let chunk = this.newChunk(mayBeOld());
    for (const book of state.books.takeChanged()) {
      if (book.changed !== 0) this.addBook(chunk, book, now, urgent);
      if (!chunk.full) continue;
      yield chunk;
      chunk = this.newChunk(mayBeOld());
    }
    for (const { kind, topic, events } of latest) {
      for (const event of events) {
        const { instrumentId, emm, channel } = event;
        const member = event.isIndexed ? null : memberOf(instrumentId, emm);
        if (member !== null && !this.listed?.has(channel, member))
          chunk.enter(channel, keys.lastDays, member, lastDayOf(event.tradingDay));
        chunk.set(channel, keys.listing(kind, instrumentId, emm), writer.held(event, topic));
        if (!chunk.full) continue;
        yield chunk;
        chunk = this.newChunk(mayBeOld());
      }
    }
    if (chunk.values.length > 0) yield chunk;
  }

  private newChunk(mayBeOld: boolean): Chunk {
    this.writer.take();
    return new Chunk(this.latestDayWins ? 'advance' : mayBeOld ? 'restore' : 'set');
  }

  private addBook(chunk: Chunk, book: FoldedBook, now: number, urgent: (channel: number) => boolean): void {
    const { keys, writer } = this;
    const { id, emm, changed, channel, levels } = book;
    book.changed = 0;
    if (book.indexedDay !== book.tradingDay || book.indexedChannel !== channel) this.index(chunk, book);
    const closed = this.state.closed.has(channel);
    let top: Buffer | undefined;
    if (changed & PART.top) {
      top = writer.book(book, closed, TOP_LEVELS);
      chunk.set(channel, keys.listing('top', id, emm), top);
    }
    if (levels.size > DEEP_BOOK_LEVELS && levels.trusted) {
      if (now < book.restsUntil && !urgent(channel)) return this.state.books.touch(book, PART.book);
      book.restsUntil = Math.ceil(now + Math.min(levels.size * REST_MILLIS_PER_LEVEL, DEEP_BOOK_REST_MILLIS));
    }
    const shallow = levels.count(0) <= TOP_LEVELS && levels.count(1) <= TOP_LEVELS;
    chunk.set(channel, keys.listing('book', id, emm), (shallow ? top : undefined) ?? writer.book(book, closed));
  }

  private index(chunk: Chunk, book: FoldedBook): void {
    const { keys } = this;
    const { id, emm, channel, tradingDay } = book;
    const member = memberOf(id, emm);
    const isFirst = book.indexedDay < 0;
    book.indexedDay = tradingDay;
    if (isFirst && this.listed?.take(channel, member)) return;
    chunk.enter(channel, keys.lastDays, member, lastDayOf(tradingDay));
    chunk.enter(channel, keys.channel('books', channel), member);
    chunk.values.push({ channel, key: keys.instrument('emms', id), action: 'add', value: `${emm}` });
    book.indexedChannel = channel;
  }
}
