import { crc32 } from '@node-rs/crc32';
import { type BatchCursor, type EventBatch, filterEvents, type Sink, storedFrames, WRITERS } from '@tickbridge/events';
import type { Pipeline } from '@tickbridge/pipeline';
import type { EarlierPasses } from './earlier-passes';
import type { CapturePass } from './marks';
import type { ResumePoints } from './resume-points';
import type { Run } from './run';

/**
 * Lets through the events of a replay that no earlier run has published. The same captures always give the same
 * events, so those are the ones after a count; a checksum shows that they are the same. Where they are not, as
 * after an upgrade, `resume` says which are new.
 */
export class CaptureGate implements Sink {
  /** The events are not those that the earlier run counted, so none is let through. */
  differs = false;
  /** Nothing more is let through. */
  shut = false;
  pipeline: Pipeline | null = null;
  private seen = 0;
  private digest = 0;

  constructor(
    private readonly run: Run,
    /** Kept up to date here, and saved by `save`. */
    private readonly pass: CapturePass,
    /** What other passes have published, and the receive time at which to shut. */
    private readonly limits: { earlier: EarlierPasses; untilMillis: number; resume?: ResumePoints },
    private readonly save: () => void,
  ) {}

  /** It has come at least as far as the earlier run. */
  get caughtUp(): boolean {
    return this.limits.resume?.isReached ?? (!this.differs && this.seen >= this.pass.events);
  }

  get congested(): boolean {
    return this.run.target.congested || this.limits.resume?.owesImages === true;
  }

  drained(): Promise<void> {
    this.restate();
    return this.run.target.drained();
  }

  /** Call between packets, and after the last. */
  restate(): void {
    const { resume } = this.limits;
    while (resume?.owesImages) {
      resume.owesImages = false;
      this.pipeline?.market.republish();
      this.pipeline?.log.flush();
    }
  }

  async close(): Promise<void> {}

  write(whole: EventBatch): void {
    const { pass } = this;
    if (this.shut) return;
    const batch = filterEvents(whole, (event) => !(this.shut ||= event.receiveMillis >= this.limits.untilMillis));
    const { resume } = this.limits;
    if (resume !== undefined) {
      // The count and the checksum stay as they were, so that a run after a kill resumes in the same way.
      const fresh = filterEvents(batch, (event) => this.admits(event) && resume.isNew(event));
      this.save();
      return this.run.publish(fresh);
    }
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
