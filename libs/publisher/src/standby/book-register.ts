import {
  AvroReader,
  BatchCursor,
  type EventBatch,
  EventKey,
  hashOfKey,
  skipEnvelope,
  WRITERS,
} from '@tickbridge/events';
import { IntMap, type PublishedBook } from '@tickbridge/feed';
import type { PublishedRanges } from '@tickbridge/outbox';
import type { LedgerEntry } from '../group-log';

/** So that a morning's expiries never make a transaction slow. */
export const EXPIRIES_PER_TRANSACTION = 10_000;

const [DEPTH, ORDERS, BBO] = [WRITERS.depth.number, WRITERS.orders.number, WRITERS.bbo.number];
const BOOK_KEY = /^book:(\d+):(MAIN|RETAIL|RFC|RFQ|orders|bbo):(\d+):(.+)$/;
/** The depth books' names differ in their third letter, which lies this far into an encoded name. */
const THIRD_LETTER = 3;
/** The actions differ in their first. */
const [CLEAR, IMAGE] = Buffer.from('CI');

export function isBookOf(channel: number, key: string): boolean {
  return key.startsWith(`book:${channel}:`);
}

class Seen extends EventKey {
  constructor(
    id: string,
    readonly kind: number,
    readonly emm: number,
    readonly channel: number,
    public day: number,
    readonly sameHash: Seen | null,
  ) {
    super(id);
  }
}

/** Keeps in the ledger each book that consumers may trust, with the last day on which it was published. */
export class BookRegister {
  /** By a hash of the event's bytes, so that an event of a known book makes no string. */
  private seen = new IntMap<Seen>();
  /** By channel, the day before which every book has been deleted. */
  private readonly expired = new Map<number, number>();
  private readonly reader = new AvroReader();

  constructor(private readonly entries: ReadonlyMap<string, string>) {}

  *books(): Iterable<PublishedBook> {
    for (const key of this.entries.keys()) {
      const [, channel, part, emm, instrumentId] = BOOK_KEY.exec(key) ?? [];
      if (part) yield { channel: Number(channel), part: part as PublishedBook['part'], emm: Number(emm), instrumentId };
    }
  }

  /** Call when the last changes may not have been committed. */
  forget(): void {
    this.seen = new IntMap();
    this.expired.clear();
  }

  changes(batches: readonly EventBatch[], ranges: PublishedRanges): LedgerEntry[] {
    const changes = new Map<string, string | null>();
    for (const { channel } of ranges.ends()) this.expire(channel, ranges.previousDay(channel), changes);
    for (const batch of batches) {
      for (const event = new BatchCursor(batch); event.next();) {
        if (event.topic === DEPTH || event.topic === ORDERS || event.topic === BBO) this.note(event, changes);
      }
    }
    return [...changes];
  }

  private note(event: BatchCursor, changes: Map<string, string | null>): void {
    const kind = event.topic === BBO ? BBO : this.kindIfWhole(event);
    if (kind === null) return;
    const reader = this.reader.reset(event.bytes, event.keyEnd);
    const emm = reader.int();
    const day = reader.int();
    const channel = reader.int();
    const hash = hashOfKey(event, kind);
    let seen = this.seen.get(hash);
    while (seen && !(seen.kind === kind && seen.emm === emm && seen.channel === channel && seen.isAt(event)))
      seen = seen.sameHash;
    if (seen?.day === day) return;
    const part = this.trustedPart(event);
    if (part === null) return;
    if (seen) seen.day = day;
    else this.seen.set(hash, new Seen(event.key(), kind, emm, channel, day, this.seen.get(hash)));
    const name = `book:${channel}:${part}:${emm}:${event.key()}`;
    if (this.entries.get(name) !== String(day)) changes.set(name, String(day));
  }

  /** Null for a mere change, which nearly all are: trust begins only with an IMAGE or a CLEAR. */
  private kindIfWhole(event: BatchCursor): number | null {
    const { bytes, topic } = event;
    const reader = this.toBody(event);
    const body = reader.position;
    if (topic === ORDERS) return bytes[body + 1] === CLEAR ? topic : null;
    reader.skipString();
    return bytes[reader.position + 1] === IMAGE ? bytes[body + THIRD_LETTER] : null;
  }

  /** Null for a BBO that withdraws itself. If that counted, takeovers would keep a dead book in the ledger. */
  private trustedPart(event: BatchCursor): string | null {
    const reader = this.toBody(event);
    if (event.topic === BBO) return event.bytes.subarray(reader.position, event.valueEnd).some(Boolean) ? 'bbo' : null;
    return event.topic === DEPTH ? reader.string() : 'orders';
  }

  private toBody({ bytes, keyEnd }: BatchCursor): AvroReader {
    return skipEnvelope(this.reader.reset(bytes, keyEnd));
  }

  /** Each morning withdraws the day before's books, so one that a whole day has not published has been withdrawn. */
  private expire(channel: number, previousDay: number | null, changes: Map<string, string | null>): void {
    if (previousDay === null || this.expired.get(channel) === previousDay) return;
    this.seen = new IntMap();
    for (const [key, day] of this.entries) {
      if (changes.size >= EXPIRIES_PER_TRANSACTION) return;
      if (isBookOf(channel, key) && Number(day) < previousDay) changes.set(key, null);
    }
    this.expired.set(channel, previousDay);
  }
}
