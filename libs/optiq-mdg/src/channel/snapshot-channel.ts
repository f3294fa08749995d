import { Int64 } from '@tickbridge/events';
import { Arbiter, type ArbiterListener, type SourceRequest } from '@tickbridge/feed';
import { FRAME } from '@tickbridge/sbe';
import { EndOfSnapshot, StartOfSnapshot } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { readMarketSequence, readUnsigned } from './numbering';

/** A larger snapshot is dropped, with a warning. */
export const MAX_SNAPSHOT_BYTES = 512 * 1024 * 1024;

/** A whole snapshot, from its start message to its end message, with no packet missing. */
export interface Snapshot {
  /** Only its id says that its channel is the user's: neither config nor the packets have. */
  readonly isGuess: boolean;
  readonly restarts: number;
  readonly sendMillis: number;
  /** The last real-time message that it holds. Null before the day's first. */
  readonly last: bigint | null;
  /** When it was taken, in nanoseconds. */
  readonly time: bigint | null;
  /** When the snapshot before it was taken, if that had the same number. */
  readonly repeatedSince: bigint | null;
  /** The frames between its start and end messages. */
  readonly parts: { packet: Packet; from: number; to: number }[];
}

export interface SnapshotUser {
  /** Whether a snapshot that starts now could be of use. */
  readonly mayNeedSnapshot: boolean;
  onSnapshot(snapshot: Snapshot): void;
  /** For every packet of the snapshot channel. */
  onSnapshotPacket(): void;
  onCorrupt(fault: string): void;
  warn(kind: string, text: string): void;
}

/** Collects snapshots for the real-time channels that share it, and is joined only while one of them wants it. */
export class SnapshotChannel implements ArbiterListener<Packet> {
  isGuess = false;
  readonly users: SnapshotUser[] = [];
  readonly arbiter: Arbiter<Packet>;
  private readonly wanting = new Set<SnapshotUser>();
  private readonly scratch = new Int64();
  private open: Snapshot | null = null;
  private openBytes = 0;
  private previous: Pick<Snapshot, 'restarts' | 'last' | 'time'> | null = null;

  constructor(
    readonly id: number,
    waitMillis: number,
    private readonly onRequest?: (request: SourceRequest) => void,
  ) {
    this.arbiter = new Arbiter(this, waitMillis);
  }

  want(user: SnapshotUser, wanted: boolean): void {
    const joined = this.wanting.size > 0;
    if (wanted) this.wanting.add(user);
    else this.wanting.delete(user);
    if (joined === this.wanting.size > 0) return;
    if (joined) this.open = null;
    this.onRequest?.({ action: joined ? 'leave' : 'join', channel: this.id });
  }

  onRun(): void {
    this.open = null;
  }

  onGap(): void {
    this.open = null;
  }

  onLate(): void {
    // The snapshot that it belonged to is void already.
  }

  onCorrupt(fault: string): void {
    this.users[0].onCorrupt(`on snapshot channel ${this.id}, ${fault}`);
  }

  onPacket(packet: Packet): void {
    for (const user of this.users) user.onSnapshotPacket();
    let from = packet.start;
    for (let frame = packet.start; frame < packet.end; frame = packet.after(frame)) {
      const templateId = packet.templateAt(frame);
      if (templateId === StartOfSnapshot.templateId) {
        this.start(packet, frame);
        from = packet.after(frame);
      } else if (templateId === EndOfSnapshot.templateId) {
        this.add(packet, from, frame);
        this.end(packet, frame);
      }
    }
    this.add(packet, from, packet.end);
  }

  private start(packet: Packet, frame: number): void {
    const { restarts, sendMillis } = packet;
    const last = readMarketSequence(packet, frame, this.scratch).toBigInt();
    const time = readUnsigned(packet.view, frame + FRAME.block + StartOfSnapshot.snapshotTime, this.scratch).toBigInt();
    const { previous } = this;
    const repeatedSince = previous?.restarts === restarts && previous.last === last ? previous.time : null;
    this.previous = { restarts, last, time };
    this.open = this.users.some((user) => user.mayNeedSnapshot)
      ? { isGuess: this.isGuess, restarts, sendMillis, last, time, repeatedSince, parts: [] }
      : null;
    this.openBytes = 0;
  }

  private add(packet: Packet, from: number, to: number): void {
    if (this.open === null || from === to) return;
    this.open.parts.push({ packet: packet.keep(), from: from - packet.start, to: to - packet.start });
    this.openBytes += packet.footprint;
    if (this.openBytes <= MAX_SNAPSHOT_BYTES) return;
    this.open = null;
    this.users[0].warn(
      'snapshot size',
      `a snapshot on channel ${this.id} is larger than ${MAX_SNAPSHOT_BYTES} bytes, and was dropped`,
    );
  }

  private end(packet: Packet, frame: number): void {
    const snapshot = this.open;
    this.open = null;
    if (snapshot === null || snapshot.last !== readMarketSequence(packet, frame, this.scratch).toBigInt()) return;
    for (const user of this.users) user.onSnapshot(snapshot);
  }
}
