import { ASK, BID } from '@tickbridge/book';
import { AvroReader, BatchCursor, type EventBatch, hashOfKey, WRITERS } from '@tickbridge/events';
import type { FoldedBook, HeldEvent, Listing } from './listing';
import type { ListingTable } from './listing-table';

const EVENTS_AT_A_TIME = 64;
/** Fewer listings than this stay in the processor's cache. */
const LEAST_LISTINGS = 256;
const [DEPTH, BBO, TRADES] = [WRITERS.depth.number, WRITERS.bbo.number, WRITERS.trades.number];

/**
 * Reads ahead the listings of a batch's next events, so that the processor waits for their memory together. Each loop
 * follows one more reference.
 */
export class Lookahead {
  /** What was read, kept so that the reading is not optimised away. */
  bits = 0;
  private cursor: BatchCursor | null = null;
  private readonly reader = new AvroReader();
  private readonly listings = new Array<Listing | null>(EVENTS_AT_A_TIME).fill(null);
  /** Of the events that are read ahead: each one's place in `listings`, its topic, and its key's hash. */
  private readonly places = new Uint8Array(EVENTS_AT_A_TIME);
  private readonly topics = new Uint8Array(EVENTS_AT_A_TIME);
  private readonly hashes = new Int32Array(EVENTS_AT_A_TIME);
  private readonly books = new Array<FoldedBook | null>(EVENTS_AT_A_TIME).fill(null);
  private readonly held = new Array<HeldEvent | null>(EVENTS_AT_A_TIME).fill(null);

  constructor(private readonly table: ListingTable) {}

  begin(batch: EventBatch): void {
    this.cursor = this.table.all.length < LEAST_LISTINGS ? null : new BatchCursor(batch);
  }

  /** Call for each event in turn. It gives a listing of the table that is likely to be the event's, or null. */
  likelyOf(index: number): Listing | null {
    if (this.cursor === null) return null;
    if (index % EVENTS_AT_A_TIME === 0) this.readParts(this.findListings(this.cursor));
    return this.listings[index % EVENTS_AT_A_TIME];
  }

  private findListings(cursor: BatchCursor): number {
    const { listings, places, topics, hashes, table, reader } = this;
    let count = 0;
    for (let place = 0; place < EVENTS_AT_A_TIME && cursor.next(); place++) {
      const { topic } = cursor;
      listings[place] = null;
      if (topic !== DEPTH && topic !== BBO && topic !== TRADES) continue;
      places[count] = place;
      topics[count] = topic;
      hashes[count++] = hashOfKey(cursor, reader.reset(cursor.bytes, cursor.keyEnd).int());
    }
    for (let at = 0; at < count; at++) listings[places[at]] = table.likely(hashes[at]);
    return count;
  }

  private readParts(count: number): void {
    const { listings, places, topics, books, held } = this;
    let [bookCount, heldCount, bits] = [0, 0, 0];
    for (let at = 0; at < count; at++) {
      const listing = listings[places[at]];
      if (listing === null) continue;
      bits |= listing.size | listing.changed;
      if (topics[at] === DEPTH) books[bookCount++] = listing.book;
      else held[heldCount++] = topics[at] === BBO ? listing.bbo : listing.trade;
    }
    for (let at = 0; at < bookCount; at++) bits |= books[at]?.term ?? 0;
    for (let at = 0; at < heldCount; at++) bits |= held[at]?.end ?? 0;
    for (let at = 0; at < bookCount; at++) bits |= books[at]?.levels.size ?? 0;
    for (let at = 0; at < heldCount; at++) bits |= held[at]?.prefetch() ?? 0;
    for (let at = 0; at < bookCount; at++) {
      const levels = books[at]?.levels;
      if (levels !== undefined) bits |= levels.ladder(BID).capacity | levels.ladder(ASK).capacity;
    }
    for (let at = 0; at < bookCount; at++) {
      const levels = books[at]?.levels;
      if (levels !== undefined) bits |= levels.ladder(BID).prefetch() | levels.ladder(ASK).prefetch();
    }
    this.bits = bits;
  }
}
