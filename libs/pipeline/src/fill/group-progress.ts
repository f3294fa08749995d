import { type BatchCursor, type PacketRange, TOPICS } from '@tickbridge/events';
import { KEPT_HOLES } from '@tickbridge/outbox';
import { type Checkpoint, FILLED_TOPICS, type GroupLoan } from '@tickbridge/publisher';

/** A leader whose last checkpoint is older than this has stopped. */
const RUNNING_MILLIS = 10_000;

type Numbering = Pick<PacketRange, 'channel' | 'tradingDay' | 'epoch'>;

/** What a group's ledger said when a fill began. */
export class GroupProgress {
  private readonly checkpoint: Checkpoint;
  /** By channel, the numbers of the topics that a fill may feed. */
  private readonly topics: Map<number, number[]>;
  /** The channels that a leader is publishing as they come. */
  private readonly live: number[];

  constructor({ checkpoint, claims }: Pick<GroupLoan, 'checkpoint' | 'claims'>, nowMillis: number) {
    const fed = (publish?: readonly string[]): number[] =>
      FILLED_TOPICS.filter((number) => publish?.includes(TOPICS[number].topic) ?? true);
    const isRunning = !checkpoint.closing && Math.abs(nowMillis - checkpoint.time) < RUNNING_MILLIS;
    this.checkpoint = checkpoint;
    this.topics = new Map(claims.map(({ channel, publish }) => [channel, fed(publish)]));
    this.live = checkpoint.channels.flatMap(({ channel, state }) =>
      isRunning && (state === 'LIVE' || state === 'RECOVERING') ? channel : [],
    );
  }

  holds(channel: number): boolean {
    return this.topics.has(channel);
  }

  isLiveOn(channel: number, tradingDay: number): boolean {
    return this.isLive(channel) && !this.checkpoint.ranges.hasPassed({ channel, tradingDay, epoch: Infinity }, 0);
  }

  /** The group would publish such a fact, and its leader is not about to. */
  isFillable(event: BatchCursor): boolean {
    const { channel, topic, packet } = event;
    const isAhead = this.isLive(channel) && !this.checkpoint.ranges.hasPassed(event, packet);
    return !isAhead && this.topics.get(channel)?.includes(topic) === true;
  }

  /** The same for packets. */
  fillablePart(range: PacketRange): PacketRange[] {
    const { ranges } = this.checkpoint;
    if (!this.holds(range.channel)) return [];
    if (!this.isLive(range.channel) || ranges.hasPassed(range, range.last)) return [range];
    return ranges.hasPassed(range, range.first) ? [{ ...range, last: ranges.highest(range) }] : [];
  }

  has(event: BatchCursor): boolean {
    const { ranges, filled } = this.checkpoint;
    return ranges.holdsPacketOf(event) || filled?.holdsPacketOf(event) === true;
  }

  covers(range: PacketRange): boolean {
    return this.checkpoint.ranges.covers(range);
  }

  /** The ledger counts what it has forgotten as published. Holes that have been filled since may hide that it did. */
  mayHaveForgotten(numbering: Numbering): boolean {
    return [this.checkpoint.ranges, this.checkpoint.filled].some(
      (each) => each && (each.highest(numbering) === Infinity || each.holes(numbering.channel) > KEPT_HOLES / 2),
    );
  }

  private isLive(channel: number): boolean {
    return this.live.includes(channel);
  }
}
