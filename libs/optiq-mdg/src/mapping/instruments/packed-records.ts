import { BatchCursor, decodeEvent, Envelope, EventLog, WRITERS } from '@tickbridge/events';
import { compressSync, uncompressSync } from 'lz4-napi';
import { exactBody } from '../publish-exact';
import { type Definition, definitionOf } from './definition';

const PAGE_BYTES = 64 * 1024;

/** Null while it is being filled. */
export interface Page {
  packed: Buffer | null;
}

/** Where a record lies. A page lives as long as anything points to it. */
export interface RecordPlace {
  page: Page | null;
  start: number;
  end: number;
}

/** Whole records that are rarely needed, compressed by the page: neighbours are so alike that one takes some 50 bytes. */
export class PackedRecords {
  private filling = Buffer.allocUnsafeSlow(PAGE_BYTES);
  private used = 0;
  private page: Page = { packed: null };
  private lastRead: { page: Page; bytes: Buffer } | null = null;
  private readonly envelope = new Envelope();
  private place: RecordPlace = { page: null, start: 0, end: 0 };
  private readonly log = new EventLog((batch) => {
    for (const event = new BatchCursor(batch); event.next();) this.keepEncoded(this.place, event.value(), 0);
  }, 1024);

  keep(place: RecordPlace, definition: Definition): void {
    this.place = place;
    this.envelope.priceDecimals = definition.priceDecimals;
    this.envelope.quantityDecimals = definition.quantityDecimals;
    this.log.append(WRITERS.instruments, this.envelope, exactBody('instruments', definition));
    this.log.flush();
  }

  /** The record is the rest of `bytes`. */
  keepEncoded(place: RecordPlace, bytes: Buffer, start: number): void {
    const size = bytes.length - start;
    if (this.used + size > this.filling.length) {
      // The library's buffer has room for the worst case.
      this.page.packed = Buffer.from(compressSync(this.filling.subarray(0, this.used)));
      this.page = { packed: null };
      this.used = 0;
      if (size > this.filling.length) this.filling = Buffer.allocUnsafeSlow(size);
    }
    place.page = this.page;
    place.start = this.used;
    place.end = this.used += bytes.copy(this.filling, this.used, start);
  }

  read({ page, start, end }: RecordPlace): Definition | undefined {
    if (page === null) return undefined;
    if (page.packed !== null && this.lastRead?.page !== page)
      this.lastRead = { page, bytes: uncompressSync(page.packed) };
    const bytes = this.lastRead?.page === page ? this.lastRead.bytes : this.filling;
    return definitionOf(decodeEvent('instruments', bytes, start, end));
  }
}
