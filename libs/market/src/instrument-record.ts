import { avroTypeOf, decodeEvent, Envelope, type InstrumentEvent, InstrumentView } from '@tickbridge/events';

/** One record of the instruments topic after another, read in place. */
export class InstrumentRecord {
  readonly envelope = new Envelope();
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  private readonly view = new InstrumentView();
  /** Where the fields begin, until they have been read. */
  private unread: number | null = null;

  /** For a record that another release's schema wrote. */
  static of(event: InstrumentEvent): InstrumentRecord {
    return new InstrumentRecord().read(avroTypeOf('instruments').toBuffer(event));
  }

  /** Whether this release's schema accounts for every byte. */
  static fits(bytes: Buffer, start: number): boolean {
    try {
      return decodeEvent('instruments', bytes, start) !== null;
    } catch {
      return false;
    }
  }

  get fields(): InstrumentView {
    if (this.unread !== null) this.view.read(this.bytes, this.unread);
    this.unread = null;
    return this.view;
  }

  get value(): Buffer {
    return this.bytes.subarray(this.start);
  }

  /** The value must be in this release's schema. `start` is past any header. */
  read(bytes: Buffer, start = 0): this {
    this.bytes = bytes;
    this.start = start;
    this.unread = this.envelope.readWithKey(bytes, start);
    return this;
  }

  decode(): InstrumentEvent {
    return decodeEvent('instruments', this.bytes, this.start);
  }
}
