import { batchFrom, Envelope, type EventBatch, type FeedBody, type PacketRange, WRITERS } from '@tickbridge/events';
import { PublishedRanges } from '@tickbridge/outbox';
import type { Checkpoint } from './checkpoint';

/** Engine times do not always rise, and a checkpoint's note of a channel is as old as its last heartbeat. */
const MARGIN_MILLIS = { before: 1000, after: 3000 };

interface Loss extends PacketRange {
  /** In milliseconds since 1970. Null for the start of the day. */
  readonly from: number | null;
  readonly until: number;
  readonly state: FeedBody['state'];
}

/**
 * The packets that one checkpoint has and a later one lacks. Ranges shrink by one rule: the first release also listed
 * packets of channels that it only listened to, of which it has no note, and those may go.
 */
export function packetsLost(earlier: Checkpoint, later: Checkpoint | null): PacketRange[] {
  const wasOnlyHeard = (channel: number): boolean =>
    later?.claims !== undefined && !earlier.channels.some((note) => note.channel === channel);
  return earlier.ranges.without(later?.ranges ?? new PublishedRanges()).filter(({ channel }) => !wasOnlyHeard(channel));
}

/**
 * The packets that the ledger once had and now lacks, as after an unclean election or with topics made anew. Every
 * replica has forgotten them on the ledger's word, so each keeps count until a checkpoint says that they are in doubt.
 */
export class LostCommits {
  /** A leader has written since the loss was seen, and has not told of it. */
  isOverlooked = false;
  private known: Checkpoint | null = null;
  private merged: Checkpoint | null = null;
  /** One for each channel, day and epoch. */
  private readonly losses = new Map<string, Loss>();

  /** Takes each checkpoint that is read or committed. True if it lacks something that the last one had. */
  heed(found: Checkpoint | null): boolean {
    const { known, losses } = this;
    this.known = found;
    const goesOn = known === null || (found?.term === known.term && found.batch >= known.batch);
    const lost = goesOn ? [] : packetsLost(known, found);
    for (const range of lost) this.add(range, known as Checkpoint, found);
    for (const [id, loss] of losses) {
      const lacked = found === null ? [loss] : new PublishedRanges().with([loss]).without(found.ranges);
      if (lacked.every((range) => found?.doubted?.covers(range))) losses.delete(id);
    }
    this.isOverlooked = lost.length === 0 && losses.size > 0;
    return lost.length > 0;
  }

  /**
   * Replicas also forget packets on the word of the group that a channel moves from. Takes each checkpoint that has been
   * merged with other groups', and then the first that has not.
   */
  heedMove(found: Checkpoint | null, isMerged: boolean, isOwn: (channel: number) => boolean): void {
    const { merged } = this;
    this.merged = isMerged ? found : null;
    if (merged === null) return;
    for (const range of packetsLost(merged, found)) if (isOwn(range.channel)) this.add(range, merged, found);
  }

  /** A partition has lost records that the ledger still lists, and nothing says which. Call it just before `report`. */
  doubtAll(found: Checkpoint): void {
    for (const range of found.ranges.without(new PublishedRanges())) this.add(range, found, null);
  }

  /** For a claim's transaction: a DROPPED event for each loss, and what its checkpoint then says is in doubt. */
  report(): { batches: EventBatch[]; doubted?: PublishedRanges } {
    const losses = [...this.losses.values()];
    if (losses.length === 0) return { batches: [] };
    const batch = batchFrom((log) => {
      for (const loss of losses) {
        const { first, last, from, until, state } = loss;
        const envelope = Envelope.ofChannel(loss);
        envelope.setSequence(last, 0);
        envelope.eventTime.setBigInt(nanosOf(until));
        log.append(WRITERS.feed, envelope, {
          action: 'DROPPED',
          state,
          firstPacket: BigInt(first),
          lastPacket: BigInt(last),
          tradesInDoubt: true,
          fromTime: from === null ? null : nanosOf(from),
          untilTime: nanosOf(until),
          detail: 'Kafka has lost transactions that it had committed.',
        });
      }
    });
    return { batches: [batch], doubted: (this.known?.doubted ?? new PublishedRanges()).with(losses) };
  }

  private add(range: PacketRange, known: Checkpoint, found: Checkpoint | null): void {
    const { channel, tradingDay, epoch } = range;
    const [was, is] = [known, found].map((each) => each?.channels.find((note) => note.channel === channel));
    // A packet that filled a hole is older than the note says.
    const heard = found?.ranges.hasPassed(range, range.first) ? null : (is?.heard ?? null);
    const from = heard === null ? null : heard - MARGIN_MILLIS.before;
    const until = Math.max(known.time, was?.heard ?? 0) + MARGIN_MILLIS.after;
    const id = `${channel} ${tradingDay} ${epoch}`;
    const old = this.losses.get(id) ?? { ...range, from, until };
    this.losses.set(id, {
      ...range,
      first: Math.min(old.first, range.first),
      last: Math.max(old.last, range.last),
      from: from === null || old.from === null ? null : Math.min(old.from, from),
      until: Math.max(old.until, until),
      state: (is?.state ?? 'WAITING') as FeedBody['state'],
    });
  }
}

function nanosOf(millis: number): bigint {
  return BigInt(millis) * 1_000_000n;
}
