import type { EventBatch } from '@tickbridge/events';

/** With more than this waiting for the disk, the queue is congested. */
export const FILE_CONGESTED_BYTES = 4 * 1024 * 1024;
/** With more than this, as from a source that does not wait, it fails. */
export const FILE_QUEUE_LIMIT_BYTES = 256 * 1024 * 1024;

/** Hands batches to a writer one at a time, and none after the first failure. */
export class WriteQueue {
  private readonly queue: EventBatch[] = [];
  private queuedBytes = 0;
  /** Never rejects: a failure is kept in `failure`. */
  private pumping: Promise<void> | null = null;
  private waiting: (() => void)[] = [];
  private failure: Error | null = null;
  private ended = false;

  constructor(
    private readonly directory: string,
    private readonly writeOne: (batch: EventBatch) => Promise<void>,
  ) {}

  /** Also true once it has failed, so that a source calls `drained` and learns why. */
  get congested(): boolean {
    return this.failure !== null || this.queuedBytes > FILE_CONGESTED_BYTES;
  }

  write(batch: EventBatch): void {
    if (this.ended) throw new Error(`the output to ${this.directory} is closed`);
    if (this.failure !== null) return;
    if (this.queuedBytes > FILE_QUEUE_LIMIT_BYTES) {
      const limit = `${FILE_QUEUE_LIMIT_BYTES / 2 ** 20} MiB`;
      this.fail(new Error(`cannot write to ${this.directory}: the disk has fallen ${limit} behind`));
      return;
    }
    this.queue.push(batch);
    this.queuedBytes += batch.bytes.length;
    this.pumping ??= this.pump();
  }

  async drained(): Promise<void> {
    while (this.failure === null && this.congested) await new Promise<void>((wake) => this.waiting.push(wake));
    if (this.failure !== null) throw this.failure;
  }

  /** Resolves once every batch is written. */
  async end(): Promise<void> {
    this.ended = true;
    await this.pumping;
    if (this.failure !== null) throw this.failure;
  }

  private async pump(): Promise<void> {
    for (let batch = this.queue.shift(); batch !== undefined; batch = this.queue.shift()) {
      await this.writeOne(batch).catch((error: Error) => this.fail(error));
      this.queuedBytes -= batch.bytes.length;
      if (!this.congested) this.wake();
    }
    this.pumping = null;
  }

  private fail(error: Error): void {
    this.failure ??= error;
    this.queue.length = 0;
    this.wake();
  }

  private wake(): void {
    const { waiting } = this;
    this.waiting = [];
    for (const wake of waiting) wake();
  }
}
