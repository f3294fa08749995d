import type { EventBatch } from '@tickbridge/events';
import type { Positions } from '@tickbridge/publisher';
import { Link, type Port } from '@tickbridge/threads';
import type { CacheStage, Commit, ToPublisher } from './cache-stage';
import { type CacheStatus, costOf, movable, type ToDecoder, TRANSIT_BYTES } from './protocol';

/** The publisher's end of the link to the cache. A transaction's batches cross in one message. */
export class CacheFeed {
  readonly link: Link<CacheStage>;
  private commit: Commit | null = null;
  private unfolded = 0;

  constructor(port: Port, decoder: Link<ToDecoder>) {
    const near: ToPublisher = {
      log: (level, text) => decoder.tell('log', level, text),
      stateLost: () => decoder.tell('stateLost'),
      folded: (cost) => (this.unfolded -= cost),
    };
    this.link = new Link(port, near, ({ message }) => decoder.tell('failed', message));
  }

  get isBehind(): boolean {
    return this.unfolded > TRANSIT_BYTES && this.link.isOpen;
  }

  committed(batch: EventBatch, positions: Positions, term: number, channels: number[] | null): void {
    if (this.commit === null) queueMicrotask(() => this.send());
    this.commit ??= { batches: [], positions: [], term, channels };
    this.commit.batches.push({ ...batch, bytes: movable(batch.bytes) });
    this.commit.positions.push(positions);
    this.unfolded += costOf(batch);
  }

  /** Answers once all that was committed is folded. */
  async status(): Promise<CacheStatus | null> {
    this.send();
    return this.link.isOpen ? this.link.ask('status') : null;
  }

  standDown(): void {
    this.send();
    this.link.tell('standDown');
  }

  /** Resolves once Redis has all that was committed. */
  async close(): Promise<void> {
    this.send();
    if (this.link.isOpen) await this.link.ask('close').finally(() => this.link.close());
  }

  private send(): void {
    const { commit } = this;
    if (commit === null) return;
    this.commit = null;
    const memory = commit.batches.map(({ bytes }) => bytes.buffer as ArrayBuffer);
    this.link.give(memory, 'fold', commit);
  }
}
