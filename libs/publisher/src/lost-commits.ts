import { Envelope, type EventBatch, EventLog, type FeedBody, type PacketRange, WRITERS } from '@tickbridge/events';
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
 * The packets that the ledger once had and now lacks, as after an unclean election or with topics made anew. Every
 * replica has forgotten them on the ledger's word, so each keeps count, and the next to claim says that they are in doubt.
 */
export class LostCommits {
  private known: Checkpoint | null = null;
  /** One for each channel, day and epoch. */
  private readonly losses = new Map<string, Loss>();

  /** Takes each checkpoint that is read or committed. True if it lacks something that the last one had. */
  heed(found: Checkpoint | null): boolean {
    const { known } = this;
    this.known = found;
    if (known === null || (found?.term === known.term && found.batch >= known.batch)) return false;
    const lost = known.ranges.without(found?.ranges ?? new PublishedRanges());
    for (const range of lost) this.add(range, known, found);
    return lost.length > 0;
  }

  /** A DROPPED event for each loss that the ledger still lacks. Call `reported` once it is committed. */
  notices(): EventBatch[] {
    const batches: EventBatch[] = [];
    const log = new EventLog((batch) => batches.push(batch), 4096);
    for (const loss of this.losses.values()) {
      if (this.known?.ranges.covers(loss)) continue;
      const { channel, tradingDay, epoch, first, last, from, until, state } = loss;
      const envelope = Object.assign(new Envelope(), {
        instrumentId: `channel:${channel}`,
        channel,
        tradingDay,
        epoch,
      });
      envelope.origin = 'HANDLER';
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
    log.flush();
    return batches;
  }

  reported(): void {
    this.losses.clear();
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
