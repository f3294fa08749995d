import type { Bodies, Envelope, FeedBody, Topic } from '@tickbridge/events';
import type { Epoch } from '@tickbridge/feed';
import type { Scale, Subject } from '@tickbridge/market';

/** What the mappers need of the channel that a message came on. The envelope is already filled from the message. */
export interface MessageContext {
  /**
   * `realtime`: in order. `late`: its packet came after its gap was given up. `snapshot`: from a recovery.
   * `file`: from a standing-data file.
   */
  readonly source: 'realtime' | 'late' | 'snapshot' | 'file';
  readonly channel: number;
  readonly tradingDay: number;
  /** The message in hand. */
  readonly message: Readonly<Envelope>;
  /** The epoch that real time is in. Null for a file. */
  readonly epoch: Epoch | null;
  /** The subject of events that name no instrument. */
  readonly channelSubject: Subject;

  instrument(symbolIndex: number): Subject;

  /**
   * Whether config lets the channel publish on a topic. A channel that may not must leave no mark in the memory of
   * what was published, or it would silence the channel that may.
   */
  feeds(topic: Topic): boolean;

  /** Sets what later events of the instrument carry, if any has been made. New decimals give its books an IMAGE. */
  setScale(symbolIndex: number, scale: Scale): void;

  /**
   * Publishes, unless config keeps this channel off the topic. `eventTime` defaults to the packet's send time.
   * A subject may be a copy with other decimals, where the event has a scale of its own. Returns the envelope that it
   * went under, which the next event reuses.
   */
  publish<T extends Topic>(
    topic: T,
    subject: Subject,
    emm: number,
    body: Bodies[T],
    eventTime?: bigint | null,
  ): Envelope | null;

  /** Publishes what the handler concludes, where another replica may not have heard enough to. */
  conclude<T extends Topic>(topic: T, subject: Subject, emm: number, body: Bodies[T], eventTime: bigint): void;

  /**
   * Asked before each piece of state that snapshots also carry, where `kind` tells apart the pieces of one topic,
   * instrument and EMM. False where publishing would take it back in time: the message is late and a later one has
   * given the piece, or a snapshot and real time both have the piece and the other's is newer.
   */
  isNews(topic: Topic, subject: Subject, emm: number, kind: number): boolean;

  /** Whether the message is late, and a later one may have given the piece. Unlike `isNews`, it takes no note. */
  isOvertaken(topic: Topic, subject: Subject, emm: number, kind: number): boolean;

  /** Packets are missing, and may come late. */
  expectLate(): void;

  /** Publishes what the message in hand says of the channel, on the feed topic. */
  relay(body: Omit<FeedBody, 'state'>): void;

  /** Publishes the handler's own news of the channel there. */
  report(body: Omit<FeedBody, 'state'>): void;

  /** Says on the feed topic that any of the day's trades until now may be void or missing. */
  doubtTrades(detail: string): void;

  /** Logs a code once, and counts it. */
  unknownCode(field: string, code: number | string): void;
}
