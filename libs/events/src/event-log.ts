import { AvroWriter } from './avro-writer';
import { type EventBatch, FRAME, type PacketRange } from './batch';
import type { BatchMemory } from './batch-memory';
import type { Envelope } from './envelope';
import { EnvelopeWriter } from './envelope-writer';
import type { EventKey } from './event-key';
import type { TopicWriter } from './generated/writers';

/** A batch closes at the first boundary past this size. */
export const BATCH_BYTES = 256 * 1024;

/** Encodes events into batches. A batch closes only where its writer says that it may, or on `flush`. */
export class EventLog {
  private out: AvroWriter;
  private readonly envelopes = new EnvelopeWriter();
  private topics = 0;
  private count = 0;
  private packets: PacketRange[] = [];
  private marks: Map<string, string | null> | null = null;
  private readonly openRanges = new Map<number, PacketRange>();

  constructor(
    private readonly onBatch: (batch: EventBatch) => void,
    private readonly batchBytes = BATCH_BYTES,
    private readonly memory?: BatchMemory,
  ) {
    this.out = new AvroWriter(2 * batchBytes);
  }

  /**
   * Encodes at once, so both objects may be reused. An event that cannot be encoded throws and leaves no trace.
   * `key` is the envelope's `instrumentId` in a form that is quicker to write.
   */
  append<Body>(writer: TopicWriter<Body>, envelope: Envelope, body: Body, key: EventKey | null = null): void {
    const out = this.out;
    const start = out.position;
    try {
      this.envelopes.write(out, writer.number, envelope, key);
      writer.write(out, body);
    } catch (error) {
      out.position = start;
      throw error;
    }
    out.view.setInt32(start + FRAME.length, out.position - start - FRAME.value, true);
    this.topics |= 1 << writer.number;
    this.count++;
  }

  /** Records that every fact of this packet has been appended. */
  cover(channel: number, tradingDay: number, epoch: number, packet: number, sendMillis?: number): void {
    const open = this.openRanges.get(channel);
    if (open !== undefined && open.last + 1 === packet && open.epoch === epoch && open.tradingDay === tradingDay) {
      open.last = packet;
      if (open.sent !== undefined && sendMillis !== undefined) open.sent.until = sendMillis;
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
    const { out, count, topics, packets, marks } = this;
    if (count === 0 && packets.length === 0 && marks === null) return;
    const bytes = this.memory?.take(out.position) ?? Buffer.allocUnsafe(out.position);
    out.bytes.copy(bytes, 0, 0, out.position);
    out.position = 0;
    // One huge image must not pin its buffer for the rest of the day.
    if (out.bytes.length > 8 * this.batchBytes) this.out = new AvroWriter(2 * this.batchBytes);
    this.count = this.topics = 0;
    this.packets = [];
    this.marks = null;
    this.openRanges.clear();
    this.onBatch(marks === null ? { bytes, count, topics, packets } : { bytes, count, topics, packets, marks });
  }
}
