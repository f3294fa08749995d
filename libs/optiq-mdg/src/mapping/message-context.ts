import type { Bodies, Topic } from '@tickbridge/events';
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
  /** The subject of events that name no instrument. */
  readonly channelSubject: Subject;

  instrument(symbolIndex: number): Subject;

  /**
   * Whether config lets the channel publish on a topic. A channel that may not must leave no mark in the memory of
   * what was published, or it would silence the channel that may.
   */
  feeds(topic: Topic): boolean;

  /** Sets what later events of the instrument carry. New decimals give its books an IMAGE. */
  setScale(symbolIndex: number, scale: Scale): void;

  /**
   * Publishes, unless config keeps this channel off the topic. `eventTime` defaults to the packet's send time.
   * A subject may be a copy with other decimals, where the event has a scale of its own.
   */
  publish<T extends Topic>(topic: T, subject: Subject, emm: number, body: Bodies[T], eventTime?: bigint | null): void;

  /**
   * Asked before each piece of state that snapshots also carry, where `kind` tells apart the pieces of one topic,
   * instrument and EMM. False where publishing would take it back in time: the message is late, or a snapshot and
   * real time both have the piece and the other's is newer.
   */
  isNews(topic: Topic, subject: Subject, emm: number, kind: number): boolean;

  /** Says on the feed topic that the exchange voids the trades of a window and sends them again, or has done so. */
  tradeRetransmission(
    edge: 'START' | 'END',
    fromTime: bigint | null,
    untilTime: bigint | null,
    onlyOf?: string | null,
  ): void;
}
