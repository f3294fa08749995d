import { type BatchCursor, type BookPart, spanOf } from '@tickbridge/events';
import type { PublishedBook } from '@tickbridge/feed';

const KEY = /^book:(\d+):(MAIN|RETAIL|RFC|RFQ|orders|bbo):(\d+):(.+)$/;
const PARTS = ['MAIN', 'RETAIL', 'RFC', 'RFQ', 'orders', 'bbo'] as const;
const NO_DAY = -1;

export function bookKey({ channel, part, emm, instrumentId }: PublishedBook): string {
  return `book:${channel}:${part}:${emm}:${instrumentId}`;
}

/** An instrument's books on one channel and EMM, each with its day. */
class Row implements Record<BookPart, number> {
  MAIN = NO_DAY;
  RETAIL = NO_DAY;
  RFC = NO_DAY;
  RFQ = NO_DAY;
  orders = NO_DAY;
  bbo = NO_DAY;

  constructor(
    readonly instrumentId: string,
    readonly channel: number,
    readonly emm: number,
    public sameHash: Row | undefined,
  ) {}
}

/** The ledger's books, each with the last day on which it was published. As keys in a `Map`, they take thrice the memory. */
export class BookTable {
  size = 0;
  /** By their key's hash, so that an event finds its book without making a string. */
  private readonly rows = new Map<number, Row>();

  /** Takes a ledger's entry, whose value is a day, or null to delete it. False if it is not a book's. */
  set(key: string, value: string | null): boolean {
    const [, channel, part, emm, id] = KEY.exec(key) ?? [];
    if (part === undefined) return false;
    const { keyHash, bytes } = spanOf(id);
    let row = this.find(keyHash, { instrumentId: id, channel: Number(channel), emm: Number(emm) });
    if (row === undefined) {
      // Made anew, since a part of a string holds on to the whole.
      row = new Row(bytes.toString(), Number(channel), Number(emm), this.rows.get(keyHash));
      this.rows.set(keyHash, row);
    }
    this.size += Number(value !== null) - Number(row[part as BookPart] !== NO_DAY);
    row[part as BookPart] = value === null ? NO_DAY : Number(value);
    if (value === null && PARTS.every((each) => row[each] === NO_DAY)) this.remove(keyHash, row);
    return true;
  }

  /** Below any day if it lacks the book. */
  dayOf(book: PublishedBook): number {
    return this.find(spanOf(book.instrumentId).keyHash, book)?.[book.part] ?? NO_DAY;
  }

  /** The same for the book of an event. */
  dayAt(event: BatchCursor, part: BookPart): number {
    for (let row = this.rows.get(event.keyHash); row !== undefined; row = row.sameHash) {
      if (row.emm === event.emm && row.channel === event.channel && event.hasKey(row.instrumentId)) return row[part];
    }
    return NO_DAY;
  }

  /** Those of the chosen channels. */
  *books(isChosen: (channel: number, day: number) => boolean): Iterable<PublishedBook> {
    for (let row of this.rows.values() as Iterable<Row | undefined>) {
      for (; row !== undefined; row = row.sameHash) {
        const { channel, emm, instrumentId } = row;
        for (const part of PARTS)
          if (row[part] !== NO_DAY && isChosen(channel, row[part])) yield { channel, part, emm, instrumentId };
      }
    }
  }

  clear(): void {
    this.rows.clear();
    this.size = 0;
  }

  private find(hash: number, { instrumentId, channel, emm }: Omit<PublishedBook, 'part'>): Row | undefined {
    let row = this.rows.get(hash);
    while (row && !(row.instrumentId === instrumentId && row.channel === channel && row.emm === emm))
      row = row.sameHash;
    return row;
  }

  private remove(hash: number, row: Row): void {
    let before = this.rows.get(hash);
    while (before !== undefined && before.sameHash !== row) before = before.sameHash;
    if (before !== undefined) before.sameHash = row.sameHash;
    else if (row.sameHash === undefined) this.rows.delete(hash);
    else this.rows.set(hash, row.sameHash);
  }
}
