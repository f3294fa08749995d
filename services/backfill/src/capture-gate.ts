import { crc32 } from '@node-rs/crc32';
import { AvroReader, BatchCursor, Envelope, type EventBatch, type Sink, WRITERS } from '@tickbridge/events';
import type { CapturePass } from './marks';
import type { Run } from './run';

/**
 * Lets through the events of a replay that no earlier run has published. The same captures always give the same
 * events, so those are the ones after a count; a checksum shows that the captures are the same.
 */
export class CaptureGate implements Sink {
  /** The events are not those that the earlier run counted, so none is let through. */
  differs = false;
  /** Nothing more is let through. */
  shut = false;
  /** Channels that an earlier pass has published, and that have been left out here. */
  readonly leftOut = new Set<number>();
  private seen = 0;
  private digest = 0;
  private readonly reader = new AvroReader();
  private readonly envelope = new Envelope();

  constructor(
    private readonly run: Run,
    /** Kept up to date here, and saved by `save`. */
    private readonly pass: CapturePass,
    /** The channels of other passes, and the receive time at which to shut. */
    private readonly limits: { taken: ReadonlySet<number>; untilMillis: number },
    private readonly save: () => void,
  ) {}

  /** It has come at least as far as the earlier run. */
  get caughtUp(): boolean {
    return !this.differs && this.seen >= this.pass.events;
  }

  get congested(): boolean {
    return this.run.target.congested;
  }

  drained(): Promise<void> {
    return this.run.target.drained();
  }

  async close(): Promise<void> {}

  write(whole: EventBatch): void {
    const { pass } = this;
    const { taken } = this.limits;
    if (this.shut) return;
    const batch = this.beforeCut(whole);
    const cursor = new BatchCursor(batch);
    while (this.seen < pass.events && cursor.next()) this.seen++;
    const start = cursor.valueEnd;
    this.digest = crc32(batch.bytes.subarray(0, start), this.digest);
    if (this.seen < pass.events) return;
    this.differs = this.digest !== pass.digest;
    this.shut ||= this.differs;
    if (this.differs) return;
    const frames: Buffer[] = [];
    let count = 0;
    for (; cursor.next(); this.seen++) {
      if (!this.admits(cursor)) continue;
      count++;
      if (taken.size > 0) frames.push(batch.bytes.subarray(cursor.frameStart, cursor.valueEnd));
    }
    pass.events = this.seen;
    pass.digest = this.digest = crc32(batch.bytes.subarray(start), this.digest);
    this.save();
    this.run.publish(taken.size > 0 ? Buffer.concat(frames) : batch.bytes.subarray(start), count);
  }

  private beforeCut(batch: EventBatch): Pick<EventBatch, 'bytes'> {
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      if (cursor.receiveMillis < this.limits.untilMillis) continue;
      this.shut = true;
      return { bytes: batch.bytes.subarray(0, cursor.frameStart) };
    }
    return batch;
  }

  private admits(event: BatchCursor): boolean {
    const { channel, origin } = this.envelope.readAfterKey(this.reader.reset(event.bytes, event.keyEnd));
    if (this.limits.taken.has(channel)) {
      this.leftOut.add(channel);
      return false;
    }
    // Snapshots alone do not take a channel: its real-time capture may still come.
    const { channels } = this.pass;
    if (origin === 'FEED' && event.topic !== WRITERS.feed.number && !channels.includes(channel)) channels.push(channel);
    return true;
  }
}
