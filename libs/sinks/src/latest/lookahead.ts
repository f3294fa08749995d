import { ASK, BID } from '@tickbridge/book';
import { AvroReader, BatchCursor, type EventBatch, WRITERS } from '@tickbridge/events';
import type { Listing } from './listing';
import type { ListingTable } from './listing-table';

const EVENTS_AT_A_TIME = 64;
/** Fewer listings than this stay in the processor's cache. */
const LEAST_LISTINGS = 256;
const [DEPTH, BBO] = [WRITERS.depth.number, WRITERS.bbo.number];

/** Finds the listings of a batch's next events together, so that the processor waits for their memory only once. */
export class Lookahead {
  /** What was read, kept so that the reading is not optimised away. */
  bits = 0;
  private cursor: BatchCursor | null = null;
  private readonly reader = new AvroReader();
  private readonly listings = new Array<Listing | undefined>(EVENTS_AT_A_TIME).fill(undefined);
  private readonly topics = new Uint8Array(EVENTS_AT_A_TIME);

  constructor(private readonly table: ListingTable) {}

  begin(batch: EventBatch): void {
    this.cursor = this.table.all.length < LEAST_LISTINGS ? null : new BatchCursor(batch);
  }

  /** Call for each event in turn. Undefined if it has not been found, which does not mean that there is none. */
  listingOf(index: number): Listing | undefined {
    if (this.cursor === null) return undefined;
    if (index % EVENTS_AT_A_TIME === 0) this.readOn(this.cursor);
    return this.listings[index % EVENTS_AT_A_TIME];
  }

  private readOn(cursor: BatchCursor): void {
    const { listings, topics, table, reader } = this;
    let count = 0;
    for (; count < EVENTS_AT_A_TIME && cursor.next(); count++) {
      const { bytes, keyStart, keyEnd, topic } = cursor;
      topics[count] = topic;
      listings[count] =
        topic === DEPTH || topic === BBO
          ? table.findAt(bytes, keyStart, keyEnd, reader.reset(bytes, keyEnd).int())
          : undefined;
    }
    let bits = 0;
    for (let at = 0; at < count; at++) {
      const listing = listings[at];
      if (listing === undefined) continue;
      const { book, bbo } = listing;
      if (topics[at] === BBO) bits |= bbo?.end ?? 0;
      else if (book !== null) {
        bits |= book.levels.prefetch(BID) | book.levels.prefetch(ASK) | book.marketSequence.low | book.eventTime.low;
      }
    }
    this.bits = bits;
  }
}
