import { REFRESH_ID_OFFSET } from '@tickbridge/utp-md';
import { MILLISECOND, SECOND } from '../clock';
import { CHANNELS, SNAPSHOT_OFFSET, snapshotIdOf } from '../mdg/channels';
import type { TruthPacket } from './truth';

/** A handler waits 200 ms for a missing packet. Both sides of that leave it some slack. */
const SURELY_AWAITED = 190 * MILLISECOND;
const SURELY_GIVEN_UP = 300 * MILLISECOND;
/** A handler distrusts a channel that says nothing for 5 s. */
const SILENCE = 4 * SECOND;
const SNAPSHOTS_KEPT = 32;

/** What any correct handler can make of a real-time packet. */
export interface Verdict {
  /** No intact copy arrived. */
  lost: boolean;
  /** It arrived when a handler may have given it up. Its trades are owed, in any place. */
  late: boolean;
  /** A handler is in step when it comes, and owes an event for each change in it. */
  due: boolean;
  /** It has heard the whole day, or a snapshot since the last loss or restart. So it knows all that snapshots hold. */
  informed: boolean;
  /** The latest packet of this run, up to this one, that was lost or late. 0 if there is none. */
  brokenPsn: number;
}

interface Snapshot {
  first: TruthPacket;
  arrival: number;
}

const sameRun = (a: TruthPacket | null, b: TruthPacket): boolean => a?.day === b.day && a.epoch === b.epoch;

const numberOf = ({ first }: Snapshot): bigint | null => first.snapshot?.lastMdsn ?? null;

/** Judges one channel's packets, each once all that could overtake it has been sent. */
class ChannelJudge {
  private readonly pending: TruthPacket[] = [];
  private readonly snapshots: Snapshot[] = [];
  private building: Snapshot | null = null;
  private previous: TruthPacket | null = null;
  private lastArrival: number | null = null;
  private inStep = false;
  private informed = false;
  private brokenPsn = 0;
  /** When the handler learnt that it needs a snapshot. */
  private noticed: number | null = null;
  /** The first message number heard since, and when the first message with a number of its own was sent. */
  private bar: bigint | null = null;
  private quietUntil = Infinity;

  constructor(private readonly onVerdict: (packet: TruthPacket, verdict: Verdict) => void) {}

  addSnapshotPacket(packet: TruthPacket): void {
    const { arrival, sentAt, snapshot } = packet;
    if (snapshot?.first) this.building = { first: packet, arrival: 0 };
    const { building } = this;
    if (!building) return;
    if (arrival === null || arrival < building.arrival || arrival - sentAt > SURELY_AWAITED) {
      this.building = null;
      return;
    }
    building.arrival = arrival;
    if (!snapshot?.last) return;
    if (this.snapshots.push(building) > SNAPSHOTS_KEPT) this.snapshots.shift();
    this.building = null;
  }

  add(packet: TruthPacket): void {
    this.pending.push(packet);
    this.settle(packet.sentAt);
  }

  settle(now: number): void {
    const { pending } = this;
    let done = 0;
    for (; done < pending.length && (pending[done].arrival ?? 0) <= now; done++) this.judge(done);
    if (done > 0) pending.splice(0, done);
  }

  private judge(place: number): void {
    const packet = this.pending[place];
    if (!sameRun(this.previous, packet)) {
      this.inStep = packet.psn === 1 && (packet.epoch === 0 || packet.mdg?.bare === false);
      this.informed = packet.psn === 1 && packet.epoch === 0;
      this.brokenPsn = 0;
      this.noticed = this.lastArrival = null;
    }
    this.previous = packet;
    const { arrival } = packet;
    const late = arrival !== null && this.isLate(place, arrival);
    if (arrival === null || late) this.brokenPsn = packet.psn;
    if (arrival === null || late || arrival - (this.lastArrival ?? arrival) > SILENCE) {
      this.inStep = this.informed = false;
      this.noticed = null;
    } else if (!this.inStep || !this.informed) {
      const snapshot = this.recovery(packet, arrival);
      this.informed ||= snapshot !== undefined;
      // The snapshot may be ahead of this packet.
      this.inStep ||= snapshot !== undefined && (packet.records.at(0)?.mdsn ?? 0n) > (numberOf(snapshot) ?? 0n);
    }
    if (arrival !== null && !late) this.lastArrival = Math.max(arrival, this.lastArrival ?? 0);
    const { inStep: due, informed, brokenPsn } = this;
    this.onVerdict(packet, { lost: arrival === null, late, due, informed, brokenPsn });
  }

  /** Nobody waits for a packet of an ended run, nor for one from before the first that was heard. */
  private isLate(place: number, arrival: number): boolean {
    const { pending } = this;
    for (let next = place + 1; next < pending.length && pending[next].sentAt < arrival; next++) {
      const awaited = this.lastArrival !== null && sameRun(pending[place], pending[next]);
      if ((pending[next].arrival ?? Infinity) < arrival - (awaited ? SURELY_AWAITED : 0)) return true;
    }
    return false;
  }

  /** The first snapshot that a handler is sure to have taken before this packet comes. */
  private recovery(packet: TruthPacket, arrival: number): Snapshot | undefined {
    const { mdg, sentAt } = packet;
    if (this.noticed === null) [this.noticed, this.bar, this.quietUntil] = [arrival, null, Infinity];
    const { noticed } = this;
    this.bar ??= mdg?.firstMdsn ?? mdg?.latestMdsn ?? null;
    if (mdg?.firstMdsn != null) this.quietUntil = Math.min(this.quietUntil, sentAt);
    const heard = this.snapshots.filter(
      ({ first, arrival }) =>
        sameRun(first, packet) &&
        Number((first.snapshot?.time ?? 0n) / 1000n) > noticed + SURELY_GIVEN_UP &&
        arrival + SURELY_GIVEN_UP < sentAt,
    );
    return mdg ? heard.find((snapshot, place) => this.coversLoss(snapshot, heard[place - 1])) : heard.at(0);
  }

  /** §3.3: its number must reach what was heard after the loss. On a quiet channel, two in a row with one number do. */
  private coversLoss(snapshot: Snapshot, before: Snapshot | undefined): boolean {
    const number = numberOf(snapshot);
    // After a restart, 0 may mean that it holds nothing.
    if (number === null || number === 0n || snapshot.first.snapshot?.premature) return false;
    if (this.bar !== null && number >= this.bar) return true;
    const inARow = before !== undefined && (before.first.snapshot?.id ?? 0) + 1 === snapshot.first.snapshot?.id;
    return inARow && numberOf(before) === number && snapshot.arrival + SURELY_GIVEN_UP < this.quietUntil;
  }
}

/**
 * Works out, from the truth and the fate of each packet, what a handler owes. It errs towards owing less. Verdicts
 * come in order within a channel, a moment after their packets.
 */
export class Obligations {
  private readonly judges = new Map<number, ChannelJudge>();

  constructor(private readonly onVerdict: (packet: TruthPacket, verdict: Verdict) => void) {}

  add(packet: TruthPacket): void {
    const utp = packet.channel < SNAPSHOT_OFFSET;
    const offset = utp ? REFRESH_ID_OFFSET : SNAPSHOT_OFFSET;
    if (packet.channel < 2 * offset) return this.judgeOf(packet.channel).add(packet);
    this.judgeOf(packet.channel - offset).addSnapshotPacket(packet);
    if (packet.channel === snapshotIdOf(CHANNELS.slow)) this.judgeOf(CHANNELS.slow).addSnapshotPacket(packet);
  }

  finish(): void {
    for (const judge of this.judges.values()) judge.settle(Infinity);
  }

  private judgeOf(channel: number): ChannelJudge {
    let judge = this.judges.get(channel);
    if (!judge) this.judges.set(channel, (judge = new ChannelJudge(this.onVerdict)));
    return judge;
  }
}
