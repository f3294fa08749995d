import { AvroReader } from './avro-reader';
import type { EventBatch } from './batch';
import type { Note } from './notes';

/**
 * The header before each event's Avro value, little-endian. It has all that later stages route by. It lives in memory
 * only: what is stored has the shorter one of `stored-frames.ts`.
 */
export const FRAME = {
  /** i32, of the value. */
  length: 0,
  /** u8 each. `envelopeBytes` lie between the key and the topic's own fields. */
  topic: 4,
  envelopeBytes: 5,
  traits: 6,
  book: 7,
  /** i32 each. */
  keyHash: 8,
  emm: 12,
  channel: 16,
  tradingDay: 20,
  epoch: 24,
  /** f64 each. */
  packet: 28,
  receiveMillis: 36,
  value: 44,
} as const;

export const TRAIT = { fact: 1, fromFeed: 2, opensBook: 4, closesBook: 8 } as const;

/** What consumers trust or distrust as one: each book of the depth topic, and an instrument's orders and BBO. */
export const BOOK_PARTS = [null, 'MAIN', 'RETAIL', 'RFC', 'RFQ', 'orders', 'bbo'] as const;
export type BookPart = NonNullable<(typeof BOOK_PARTS)[number]>;

const NO_NOTES: readonly Note[] = [];
const reader = new AvroReader();

/** Walks a batch's frames without making objects. */
export class BatchCursor {
  readonly bytes: Buffer;
  readonly view: DataView;
  /** The event's place in the batch, from 0. */
  index = -1;
  /** Its topic's number in `ALL_TOPICS`. */
  topic = 0;
  frameStart = 0;
  valueStart = 0;
  valueEnd = 0;
  keyStart = 0;
  keyEnd = 0;
  private readonly notes: readonly Note[];
  private noted = 0;

  constructor({ bytes, notes = NO_NOTES }: Pick<EventBatch, 'bytes' | 'notes'>) {
    this.bytes = bytes;
    this.notes = notes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Where a view of the topic's own fields starts. */
  get bodyStart(): number {
    return this.keyEnd + this.bytes[this.frameStart + FRAME.envelopeBytes];
  }

  /** Otherwise it is state. */
  get isFact(): boolean {
    return this.has(TRAIT.fact);
  }

  /** Its origin is FEED. */
  get isFromFeed(): boolean {
    return this.has(TRAIT.fromFeed);
  }

  /** Null unless it is of `depth`, `orders` or `bbo`. */
  get book(): BookPart | null {
    return BOOK_PARTS[this.bytes[this.frameStart + FRAME.book]];
  }

  /** It needs nothing before it, and consumers trust its book: an IMAGE, a CLEAR of both sides, or a quote. */
  get opensBook(): boolean {
    return this.has(TRAIT.opensBook);
  }

  /** It ends that trust: a STALE, or a BBO with nothing in it. */
  get closesBook(): boolean {
    return this.has(TRAIT.closesBook);
  }

  /** As `keyHashOf` gives it. */
  get keyHash(): number {
    return this.view.getInt32(this.frameStart + FRAME.keyHash, true);
  }

  get emm(): number {
    return this.view.getInt32(this.frameStart + FRAME.emm, true);
  }

  get channel(): number {
    return this.view.getInt32(this.frameStart + FRAME.channel, true);
  }

  get tradingDay(): number {
    return this.view.getInt32(this.frameStart + FRAME.tradingDay, true);
  }

  get epoch(): number {
    return this.view.getInt32(this.frameStart + FRAME.epoch, true);
  }

  get packet(): number {
    return this.view.getFloat64(this.frameStart + FRAME.packet, true);
  }

  /** 0 for an event that has no receive time. */
  get receiveMillis(): number {
    return this.view.getFloat64(this.frameStart + FRAME.receiveMillis, true);
  }

  /** What the batch's notes say of this event. */
  get note(): Note | null {
    const { notes, index } = this;
    while (this.noted < notes.length && notes[this.noted].event < index) this.noted++;
    return this.noted < notes.length && notes[this.noted].event === index ? notes[this.noted] : null;
  }

  next(): boolean {
    const start = this.valueEnd;
    if (start >= this.bytes.length) return false;
    this.index++;
    this.frameStart = start;
    this.topic = this.bytes[start + FRAME.topic];
    this.valueStart = start + FRAME.value;
    this.valueEnd = this.valueStart + this.view.getInt32(start + FRAME.length, true);
    const head = this.bytes[this.valueStart];
    const isShort = head < 0x80;
    const keyLength = isShort ? head >> 1 : reader.reset(this.bytes, this.valueStart).int();
    this.keyStart = isShort ? this.valueStart + 1 : reader.position;
    this.keyEnd = this.keyStart + keyLength;
    return true;
  }

  key(): string {
    return reader.reset(this.bytes, this.valueStart).string();
  }

  /** Makes no string for a key in ASCII, as nearly all are. */
  hasKey(key: string): boolean {
    const { bytes, keyStart, keyEnd } = this;
    let same = 0;
    while (same < key.length && key.charCodeAt(same) < 0x80 && key.charCodeAt(same) === bytes[keyStart + same]) same++;
    return same === key.length ? same === keyEnd - keyStart : key === this.key();
  }

  value(): Buffer {
    return this.bytes.subarray(this.valueStart, this.valueEnd);
  }

  private has(trait: number): boolean {
    return (this.bytes[this.frameStart + FRAME.traits] & trait) !== 0;
  }
}
