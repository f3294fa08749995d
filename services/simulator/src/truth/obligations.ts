import { REFRESH_ID_OFFSET } from '@tickbridge/utp-md';
import { MILLISECOND, SECOND } from '../clock';
import { SNAPSHOT_OFFSET } from '../mdg/channels';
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
  /** The latest packet of this run, up to this one, that was lost or late. 0 if there is none. */
  brokenPsn: number;
}

interface Snapshot {
  first: TruthPacket;
  arrival: number;
}

const sameRun = (a: TruthPacket | null, b: TruthPacket): boolean => a?.day === b.day && a.epoch === b.epoch;

/** Judges one channel's packets, each once all that could overtake it has been sent. */
class ChannelJudge {
  private readonly pending: TruthPacket[] = [];
  private readonly snapshots: Snapshot[] = [];
  private building: Snapshot | null = null;
  private previous: TruthPacket | null = null;
  private lastArrival: number | null = null;
  private inStep = false;
  private brokenPsn = 0;
  /** When the handler learnt that it needs a snapshot. */
  private noticed: number | null = null;

  constructor(
    private readonly onVerdict: (packet: TruthPacket, verdict: Verdict) => void,
    /** Whether the exchange is sure to resend every book after a restart. */
    private readonly resends: boolean,
  ) {}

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
      this.inStep = packet.psn === 1 && (this.resends || packet.epoch === 0);
      this.brokenPsn = 0;
      this.noticed = this.lastArrival = null;
    }
    this.previous = packet;
    const { arrival } = packet;
    const late = arrival !== null && this.isLate(place, arrival);
    if (arrival === null || late) this.brokenPsn = packet.psn;
    if (arrival === null || late || arrival - (this.lastArrival ?? arrival) > SILENCE) {
      this.inStep = false;
      this.noticed = null;
    } else {
      this.noticed ??= arrival;
      this.inStep ||= this.hasRecovered(packet, this.noticed);
    }
    if (arrival !== null && !late) this.lastArrival = Math.max(arrival, this.lastArrival ?? 0);
    this.onVerdict(packet, { lost: arrival === null, late, due: this.inStep, brokenPsn: this.brokenPsn });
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

  private hasRecovered(packet: TruthPacket, noticed: number): boolean {
    return this.snapshots.some(
      ({ first, arrival }) =>
        sameRun(first, packet) &&
        Number((first.snapshot?.time ?? 0n) / 1000n) > noticed + SURELY_GIVEN_UP &&
        arrival + SURELY_GIVEN_UP < packet.sentAt &&
        packet.records.length > 0 &&
        packet.records[0].mdsn > (first.snapshot?.lastMdsn ?? 0n),
    );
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
    const isSnapshot = packet.channel >= 2 * offset;
    const channel = isSnapshot ? packet.channel - offset : packet.channel;
    let judge = this.judges.get(channel);
    if (!judge) this.judges.set(channel, (judge = new ChannelJudge(this.onVerdict, !utp)));
    if (isSnapshot) judge.addSnapshotPacket(packet);
    else judge.add(packet);
  }

  finish(): void {
    for (const judge of this.judges.values()) judge.settle(Infinity);
  }
}
