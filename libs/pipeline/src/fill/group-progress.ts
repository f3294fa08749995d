import { type BatchCursor, type PacketRange, TOPICS } from '@tickbridge/events';
import { KEPT_HOLES, PublishedRanges } from '@tickbridge/outbox';
import { type Checkpoint, FILLED_TOPICS, type GroupLoan } from '@tickbridge/publisher';
import type { Doubt } from '@tickbridge/trades';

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

  /**
   * The packets that would clear a doubt, or null. What was dropped may have held the news of a gap next to it, so that
   * gap is needed too, or of a restart, which no packets clear.
   */
  packetsToClear(doubt: Doubt, tradingDay: number): Doubt | null {
    const { action, channel, epoch, firstPacket, lastPacket } = doubt;
    const { ranges } = this.checkpoint;
    const run = { channel, tradingDay, epoch };
    if (action !== 'DROPPED' || firstPacket === null || lastPacket === null) return doubt;
    if (epoch > 0 || (ranges.latestEpoch(channel, tradingDay) ?? 0) > 0 || this.mayHaveForgotten(run)) return null;
    let [first, last] = [Number(firstPacket), Number(lastPacket)];
    const all = new PublishedRanges().with([{ ...run, first: 1, last: Math.max(last, ranges.highest(run)) }]);
    for (const hole of all.without(ranges)) {
      if (hole.first <= last + 1 && hole.last >= first - 1)
        [first, last] = [Math.min(first, hole.first), Math.max(last, hole.last)];
    }
    return { ...doubt, firstPacket: BigInt(Math.max(first, 1)), lastPacket: BigInt(last) };
  }

  private isLive(channel: number): boolean {
    return this.live.includes(channel);
  }
}
