import { bookJson, heldJson } from '../latest/json';
import type { LatestState } from '../latest/latest-state';
import { type Listing, PART } from '../latest/listing';
import type { Keys } from './keys';
import type { Write } from './write-script';

export const TOP_LEVELS = 10;
/** A book with more levels than this rests after each write, for longer the deeper it is. */
export const DEEP_BOOK_LEVELS = 100;
export const DEEP_BOOK_REST_MILLIS = 1000;
const REST_MILLIS_PER_LEVEL = 0.5;

/** A chunk is sent once it has this many values, or characters. */
export const CHUNK_VALUES = 200;
export const CHUNK_CHARACTERS = 1024 * 1024;

const NAME_KINDS = ['isin', 'mnemonic'] as const;
const LATEST_TOPICS = [
  ['bbo', 'bbo'],
  ['trade', 'trades'],
  ['status', 'status'],
] as const;

/** What goes to Redis together. The sets go first, so that no value is ever missing from them. */
export class Chunk {
  readonly sets: Write[] = [];
  readonly values: Write[] = [];
  /** Those of `values` that hold standing data, whose sets depend on what Redis held before. */
  readonly instruments: { instrumentId: string; write: Write }[] = [];
  private characters = 0;

  get full(): boolean {
    return this.values.length >= CHUNK_VALUES || this.characters >= CHUNK_CHARACTERS;
  }

  set(channel: number, key: string, value: string): Write {
    const write: Write = { channel, key, action: 'set', value };
    this.values.push(write);
    this.characters += value.length;
    return write;
  }
}

/** Turns changed listings into writes, for one pass. */
export class ListingWrites {
  /** The channel under which each book has been entered in the sets. */
  private readonly entered = new Map<Listing, number>();
  private readonly restingUntil = new Map<Listing, number>();

  constructor(
    private readonly state: LatestState,
    private readonly keys: Keys,
  ) {}

  /** Adds a taken listing's changes, and gives back to the state what can wait. Books of `urgent` channels cannot. */
  add(chunk: Chunk, listing: Listing, now: number, urgent: (channel: number) => boolean): void {
    const { keys } = this;
    const { instrumentId, emm, changed, instrument } = listing;
    const waiting = this.addBook(chunk, listing, now, urgent);
    for (const [kind, topic] of LATEST_TOPICS) {
      const held = listing[kind];
      if (held === null || (changed & PART[kind]) === 0) continue;
      chunk.set(held.channel, keys.listing(kind, instrumentId, emm), heldJson(held, keys.prefix, topic));
    }
    if (instrument !== null && changed & PART.instrument) {
      const value = heldJson(instrument, keys.prefix, 'instruments');
      const write = chunk.set(instrument.channel, keys.instrument('instrument', instrumentId), value);
      chunk.instruments.push({ instrumentId, write });
    }
    this.state.requeue(listing, waiting);
  }

  /** Whether this pass has written the listing's book. */
  hasWritten(listing: Listing): boolean {
    return this.entered.has(listing);
  }

  /** Moves an instrument from the sets that its `previous` standing data named to those that `write` names. */
  renames(instrumentId: string, { channel, value }: Write, previous: string | null): Write[] {
    const [before, after] = [this.nameKeys(previous), this.nameKeys(value)];
    const left = before.filter((key) => !after.includes(key));
    return [
      ...left.map((key): Write => ({ channel, key, action: 'remove', value: instrumentId })),
      ...after.map((key): Write => ({ channel, key, action: 'add', value: instrumentId })),
    ];
  }

  private addBook(chunk: Chunk, listing: Listing, now: number, urgent: (channel: number) => boolean): number {
    const { keys } = this;
    const { instrumentId, emm, changed, book } = listing;
    if (book === null || (changed & (PART.book | PART.top)) === 0) return 0;
    const { channel, levels } = book;
    if (this.entered.get(listing) !== channel) {
      this.entered.set(listing, channel);
      chunk.sets.push(
        { channel, key: keys.channel('books', channel), action: 'add', value: `${instrumentId}:${emm}` },
        { channel, key: keys.instrument('emms', instrumentId), action: 'add', value: `${emm}` },
      );
    }
    const closed = this.state.isClosed(channel);
    let top: string | undefined;
    if (changed & PART.top) {
      top = bookJson(listing, book, closed, keys.prefix, TOP_LEVELS);
      chunk.set(channel, keys.listing('top', instrumentId, emm), top);
    }
    if (levels.size > DEEP_BOOK_LEVELS && book.trusted) {
      if (now < (this.restingUntil.get(listing) ?? 0) && !urgent(channel)) return PART.book;
      this.restingUntil.set(listing, now + Math.min(levels.size * REST_MILLIS_PER_LEVEL, DEEP_BOOK_REST_MILLIS));
    }
    const shallow = levels.count(0) <= TOP_LEVELS && levels.count(1) <= TOP_LEVELS;
    const whole = (shallow ? top : undefined) ?? bookJson(listing, book, closed, keys.prefix);
    chunk.set(channel, keys.listing('book', instrumentId, emm), whole);
    return 0;
  }

  private nameKeys(json: string | null): string[] {
    const standingData = parseOrNull(json);
    return NAME_KINDS.flatMap((kind) => {
      const name = standingData?.[kind];
      // A brace would change the key's slot on a cluster.
      return typeof name === 'string' && /^[^{}]+$/.test(name) ? [this.keys.name(kind, name)] : [];
    });
  }
}

/** A value that someone else spoiled must not stop us from replacing it. */
function parseOrNull(json: string | null): Record<string, unknown> | null {
  try {
    return JSON.parse(json ?? 'null') as Record<string, unknown> | null;
  } catch {
    return null;
  }
}
