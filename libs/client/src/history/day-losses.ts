import type { Loss } from '@tickbridge/archive/reading';
import { NANOS_PER_DAY, NANOS_PER_MILLI, parseDay, type Topic } from '@tickbridge/events';
import type { Doubt } from '@tickbridge/trades';

/** Where an event was in Kafka. The partition is null if it never was. */
export interface Place {
  readonly partition: number | null;
  readonly offset: bigint;
}

const nanos = (millis: number): bigint => BigInt(millis) * NANOS_PER_MILLI;

/** What Kafka once had of a day, and `archive` never got. No event says so. */
export class DayLosses {
  private readonly start: bigint;
  private readonly end: bigint;
  private readonly losses: readonly Loss[];

  constructor(day: string, losses: readonly Loss[]) {
    this.start = BigInt(parseDay(day)) * NANOS_PER_DAY;
    this.end = this.start + NANOS_PER_DAY;
    this.losses = losses.filter(({ until }) => nanos(until) >= this.start);
  }

  has(topic: Topic): boolean {
    return this.losses.some((loss) => loss.topic === topic);
  }

  /** Whether some of the topic may be lost between two events of one instrument. */
  isBetween(topic: Topic, last: Place, next: Pick<Place, 'offset'>): boolean {
    return this.after(topic, last).some(({ first }) => first < next.offset);
  }

  /** The earliest time of what may be lost after an event. */
  firstAfter(topic: Topic, last: Place): bigint | null {
    const from = Math.min(...this.after(topic, last).map((loss) => loss.from));
    return from < this.end / NANOS_PER_MILLI ? nanos(from) : null;
  }

  /** Of the key that is in this partition, or of any if that is not known. */
  doubts(topics: readonly Topic[], channel: number, partition?: number | null): Doubt[] {
    const { start, end } = this;
    return this.losses
      .filter(
        (loss) => topics.includes(loss.topic as Topic) && (partition === undefined || partition === loss.partition),
      )
      .filter(({ from }) => nanos(from) < end)
      .map(({ from, until }) => ({
        ...{ channel, action: 'DROPPED' as const, subjectId: null, epoch: 0, firstPacket: null, lastPacket: null },
        fromTime: nanos(from) < start ? null : nanos(from),
        untilTime: nanos(until) < end ? nanos(until) : null,
      }));
  }

  private after(topic: Topic, { partition, offset }: Place): Loss[] {
    return this.losses.filter((loss) => loss.topic === topic && loss.partition === partition && offset < loss.end);
  }
}
