import { AvroWriter } from './avro-writer';
import type { EventBatch, PacketRange } from './batch';
import { Envelope } from './envelope';
import { EnvelopeWriter } from './envelope-writer';
import type { EventKey } from './event-key';
import { FRAME } from './frame';
import type { TopicWriter } from './generated/writers';
import { bookTraitsOf, type Note, NOTED_VIEWS, noteOf } from './notes';

/** A batch closes at the first boundary past this size. */
export const BATCH_BYTES = 256 * 1024;

const encoded = new Envelope();

/** Encodes events into batches. A batch closes only where its writer says that it may, or on `flush`. */
export class EventLog {
  /** A bit for each topic's number whose events `append` leaves out. */
  omitted = 0;
  private out: AvroWriter;
  private readonly envelopes = new EnvelopeWriter();
  private count = 0;
  private packets: PacketRange[] = [];
  private notes: Note[] | undefined;
  private marks: Map<string, string | null> | null = null;
  private readonly openRanges = new Map<number, PacketRange>();

  constructor(
    private readonly onBatch: (batch: EventBatch) => void,
    private readonly batchBytes = BATCH_BYTES,
  ) {
    this.out = new AvroWriter(2 * batchBytes);
  }

  /**
   * Encodes at once, so both objects may be reused. An event that cannot be encoded throws and leaves no trace.
   * `key` is the envelope's `instrumentId` in a form that is quicker to write.
   */
  append<Body>(writer: TopicWriter<Body>, envelope: Envelope, body: Body, key: EventKey | null = null): void {
    if ((this.omitted & (1 << writer.number)) !== 0) return;
    const out = this.out;
    const start = out.position;
    try {
      this.envelopes.write(out, writer.number, bookTraitsOf(writer.number, body), envelope, key);
      writer.write(out, body);
    } catch (error) {
      out.position = start;
      throw error;
    }
    this.close(start, writer.number, envelope, body);
  }

  /** The same for an Avro value in this release's schema, as from a spool or a topic. `topic` is its number. */
  appendEncoded(topic: number, value: Buffer): void {
    const { out } = this;
    const start = out.roomAt(out.position, FRAME.value + value.length);
    const bodyStart = encoded.read(value, 0);
    const body = NOTED_VIEWS[topic]?.read(value, bodyStart);
    out.bytes.set(value, start + FRAME.value);
    this.envelopes.writeBefore(out, topic, bookTraitsOf(topic, body), encoded, start + FRAME.value + bodyStart);
    out.position += FRAME.value + value.length;
    this.close(start, topic, encoded, body);
  }

  /** Records that every fact of this packet has been appended. */
  cover(channel: number, tradingDay: number, epoch: number, packet: number, sendMillis?: number): void {
    const open = this.openRanges.get(channel);
    if (open !== undefined && open.last + 1 === packet && open.epoch === epoch && open.tradingDay === tradingDay) {
      open.last = packet;
      const { sent } = open;
      if (sent === undefined || sendMillis === undefined) return;
      sent.until = sendMillis;
      if (sendMillis < (sent.earliest ?? sent.from)) sent.earliest = sendMillis;
      return;
    }
    const range: PacketRange = { channel, tradingDay, epoch, first: packet, last: packet };
    if (sendMillis !== undefined) range.sent = { from: sendMillis, until: sendMillis };
    this.packets.push(range);
    this.openRanges.set(channel, range);
  }

  /** Adds a mark to the open batch. Call it before the next `boundary`, so that it stays with the events it counts. */
  mark(key: string, value: string | null): void {
    (this.marks ??= new Map()).set(key, value);
  }

  /** Marks a place where a batch may close: between packets, or between books in a run of images. */
  boundary(): void {
    if (this.out.position >= this.batchBytes) this.flush();
  }

  flush(): void {
    const { out, count, packets, notes, marks } = this;
    if (count === 0 && packets.length === 0 && marks === null) return;
    // Not from Node's shared pool, so that it can be given to another thread.
    const bytes = Buffer.allocUnsafeSlow(out.position);
    out.bytes.copy(bytes, 0, 0, out.position);
    out.position = 0;
    // One huge image must not pin its buffer for the rest of the day.
    if (out.bytes.length > 8 * this.batchBytes) this.out = new AvroWriter(2 * this.batchBytes);
    this.count = 0;
    this.packets = [];
    this.notes = undefined;
    this.marks = null;
    this.openRanges.clear();
    const batch = { bytes, count, packets, notes };
    this.onBatch(marks === null ? batch : { ...batch, marks });
  }

  private close(start: number, topic: number, envelope: Envelope, body: unknown): void {
    const { out } = this;
    out.view.setInt32(start + FRAME.length, out.position - start - FRAME.value, true);
    const note = noteOf(topic, this.count++, envelope, body);
    if (note !== null) (this.notes ??= []).push(note);
  }
}
