import type { FetchResult, KafkaRecord } from '@tickbridge/kafka';
import type { EventDecoder } from '../event-decoder';
import { STALL_MILLIS } from './partition-progress';
import { PublisherTrust } from './publisher-trust';
import type { Tap } from './topic-fetch';

/** A record is known to be new only if the log ended without it at most this long ago. */
const NEW_MILLIS = 1000;

/** Hears one channel's feed events on behalf of one book. */
export class ChannelTap implements Tap {
  readonly key: string;
  readonly trust = new PublisherTrust();
  /** Whether it has read up to the present once. */
  caughtUp = false;
  isLost = false;
  /** When it last reached the end of the log. */
  private sawEndAt = -Infinity;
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
    const now = Date.now();
    const arrival = now - this.sawEndAt < NEW_MILLIS ? now : null;
    try {
      for (const record of records) this.trust.hear(this.decoder.decode(record, partition), record, arrival);
    } catch (error) {
      this.failed(error);
    }
    if (nextOffset >= lastStableOffset) {
      this.caughtUp = true;
      this.sawEndAt = now;
    }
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
