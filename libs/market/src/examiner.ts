import type { ChannelPlan } from '@tickbridge/feed';
import type { Book } from './book';
import type { Listing } from './listing';
import type { Quote } from './quote';
import type { KeptStatus } from './status';

/** `passing`: it differs, but a conflated channel may, so the next snapshot decides. */
export type Comparison = 'same' | 'passing' | 'different';

/**
 * Is told what no event says, to check our reading of a capture. With one, every channel publishes its books and BBOs,
 * whichever other has them too. A live service has none.
 */
export interface Examiner {
  snapshotBegun(channel: number): void;
  /** A snapshot, with the messages since, is being set against a channel's books. */
  snapshotUsed(channel: number): void;
  /** `theirs` is null where the snapshot lacks it. */
  bookCompared(ours: Book, theirs: Book | null, result: Comparison): void;
  quoteCompared(listing: Listing, ours: Quote, theirs: Quote, result: Comparison): void;
  statusesCompared(channel: number, count: number): void;
  /** It is the snapshot's, and gives another state than real time did. */
  statusDiffers(status: KeptStatus): void;
  /** Such as `template 1999`. */
  unknownCode(channel: number, name: string): void;
  unknownElement(name: string): void;
  /** One line's copy of a packet. */
  unreadable(channel: number, sequence: number, line: number, fault: string): void;
}

/** A channel as a capture has shown it. */
export interface HeardChannel extends ChannelPlan {
  protocol: string;
  /** Where the protocol has older layouts, and it uses them. */
  layouts?: string;
}
