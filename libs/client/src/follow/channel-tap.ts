import type { FetchResult, KafkaRecord } from '@tickbridge/kafka';
import type { EventDecoder } from '../event-decoder';
import { STALL_MILLIS } from './partition-progress';
import { PublisherTrust } from './publisher-trust';
import type { Tap } from './topic-fetch';

/** Hears one channel's feed events on behalf of one book. */
export class ChannelTap implements Tap {
  readonly key: string;
  readonly trust = new PublisherTrust();
  /** Whether it has read up to the present once. */
  caughtUp = false;
  isLost = false;
  private readonly openedAt = performance.now();

  constructor(
    readonly channel: number,
    private readonly decoder: EventDecoder<'feed'>,
    private readonly owner: { changed(): void; failed(error: unknown): void },
  ) {
    this.key = `channel:${channel}`;
  }

  /** Whether it is about to know, so that a verdict on the book can wait. */
  get opening(): boolean {
    return !this.caughtUp && performance.now() - this.openedAt < STALL_MILLIS;
  }

  asked(): void {
    // A feed that does not answer shows as missing heartbeats.
  }

  take(records: readonly KafkaRecord[], { partition, nextOffset, lastStableOffset }: FetchResult): boolean {
    try {
      for (const record of records) this.trust.hear(this.decoder.decode(record, partition), record);
    } catch (error) {
      this.failed(error);
    }
    this.caughtUp ||= nextOffset >= lastStableOffset;
    this.owner.changed();
    return this.caughtUp;
  }

  lost(): void {
    this.isLost = true;
    this.owner.changed();
  }

  failed(error: unknown): void {
    this.owner.failed(error);
  }
}
