import { crc32 } from '@node-rs/crc32';
import { type BatchCursor, type EventBatch, filterEvents, type Sink, storedFrames, WRITERS } from '@tickbridge/events';
import type { EarlierPasses } from './earlier-passes';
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
  private seen = 0;
  private digest = 0;

  constructor(
    private readonly run: Run,
    /** Kept up to date here, and saved by `save`. */
    private readonly pass: CapturePass,
    /** What other passes have published, and the receive time at which to shut. */
    private readonly limits: { earlier: EarlierPasses; untilMillis: number },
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
    if (this.shut) return;
    const batch = filterEvents(whole, (event) => !(this.shut ||= event.receiveMillis >= this.limits.untilMillis));
    const known = Math.min(batch.count, pass.events - this.seen);
    const admitted = filterEvents(batch, (event) => this.admits(event) && event.index >= known);
    if (known > 0) this.count(filterEvents(batch, ({ index }) => index < known));
    if (this.seen < pass.events) return;
    this.differs = this.digest !== pass.digest;
    this.shut ||= this.differs;
    if (this.differs) return;
    this.count(known === 0 ? batch : filterEvents(batch, ({ index }) => index >= known));
    pass.events = this.seen;
    pass.digest = this.digest;
    this.save();
    this.run.publish(admitted);
  }

  private count(batch: EventBatch): void {
    this.seen += batch.count;
    this.digest = crc32(storedFrames(batch), this.digest);
  }

  private admits(event: BatchCursor): boolean {
    const { channel, isFromFeed, topic } = event;
    const { earlier } = this.limits;
    if (earlier.channels.has(channel)) {
      earlier.hear(event);
      return false;
    }
    // Snapshots alone do not take a channel: its real-time capture may still come.
    const { channels } = this.pass;
    if (isFromFeed && topic !== WRITERS.feed.number && !channels.includes(channel)) channels.push(channel);
    return true;
  }
}
