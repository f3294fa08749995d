import { AvroWriter, decodeEvent, Envelope, EnvelopeWriter, FRAME, WRITERS } from '@tickbridge/events';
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
  private readonly envelopes = new EnvelopeWriter();
  private readonly out = new AvroWriter();

  keep(place: RecordPlace, definition: Definition): void {
    const { out } = this;
    out.position = 0;
    this.envelope.priceDecimals = definition.priceDecimals;
    this.envelope.quantityDecimals = definition.quantityDecimals;
    this.envelopes.write(out, WRITERS.instruments.number, 0, this.envelope, null);
    WRITERS.instruments.write(out, exactBody('instruments', definition));
    this.keepEncoded(place, out.bytes, FRAME.value, out.position);
  }

  keepEncoded(place: RecordPlace, bytes: Buffer, start: number, end = bytes.length): void {
    const size = end - start;
    if (this.used + size > this.filling.length) {
      // The library's buffer has room for the worst case.
      this.page.packed = Buffer.from(compressSync(this.filling.subarray(0, this.used)));
      this.page = { packed: null };
      this.used = 0;
      if (size > this.filling.length) this.filling = Buffer.allocUnsafeSlow(size);
    }
    place.page = this.page;
    place.start = this.used;
    place.end = this.used += bytes.copy(this.filling, this.used, start, end);
  }

  read({ page, start, end }: RecordPlace): Definition | undefined {
    if (page === null) return undefined;
    if (page.packed !== null && this.lastRead?.page !== page)
      this.lastRead = { page, bytes: uncompressSync(page.packed) };
    const bytes = this.lastRead?.page === page ? this.lastRead.bytes : this.filling;
    return definitionOf(decodeEvent('instruments', bytes, start, end));
  }
}
