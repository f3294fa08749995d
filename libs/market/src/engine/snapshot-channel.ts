import { type Arbiter, type ArbiterListener, RestartCountArbiter } from '@tickbridge/feed';
import type { FeedSetting } from '../feed-setting';
import type { Channel } from './channel';
import type { SnapshotEdge, Venue, VenuePacket } from './venue';

/** A larger snapshot is dropped, with a warning. */
export const MAX_SNAPSHOT_BYTES = 512 * 1024 * 1024;

/** A whole snapshot, from its start message to its end message, with no packet missing. */
export interface Snapshot<P> extends SnapshotEdge {
  /** Only its id says that its channel is the user's: neither config nor the packets have. */
  readonly isGuess: boolean;
  readonly restarts: number;
  readonly sendMillis: number;
  /** When its end was heard. */
  endedMillis: number;
  /** When the snapshot before it was taken, if that had the same number. */
  readonly repeatedSince: bigint | null;
  /** The messages between its start and its end. */
  readonly parts: { packet: P; from: number; to: number }[];
}

export function arbiterOf<P extends VenuePacket<P>>(
  venue: Venue<P, never>,
  listener: ArbiterListener<P>,
  setting: FeedSetting,
  channel: number | null,
): Arbiter<P> {
  const publishedEpoch = (day: number): number | null =>
    channel === null ? null : (setting.options.publishedEpoch?.(channel, day) ?? null);
  return (
    venue.arbiter?.(listener, setting, channel) ??
    new RestartCountArbiter(listener, setting.gapWaitMillis, publishedEpoch)
  );
}

/** Collects snapshots for the real-time channels that share it, and is joined only while one of them wants it. */
export class SnapshotChannel<P extends VenuePacket<P>> implements ArbiterListener<P> {
  isGuess = false;
  readonly users: Channel<P>[] = [];
  readonly arbiter: Arbiter<P>;
  /** When it last brought a packet that was no mere heartbeat. */
  heardMillis = -Infinity;
  private readonly wanting = new Set<Channel<P>>();
  private open: Snapshot<P> | null = null;
  private openBytes = 0;
  private previous: Pick<Snapshot<P>, 'restarts' | 'last' | 'time'> | null = null;

  constructor(
    readonly id: number,
    private readonly venue: Venue<P, never>,
    private readonly setting: FeedSetting,
  ) {
    this.arbiter = arbiterOf(venue, this, setting, null);
  }

  /** Whether a snapshot has started and not yet ended. */
  get busy(): boolean {
    return this.open !== null;
  }

  want(user: Channel<P>, wanted: boolean): void {
    const { onRequest } = this.setting.options;
    const joined = this.wanting.size > 0;
    if (wanted) this.wanting.add(user);
    else this.wanting.delete(user);
    if (joined === this.wanting.size > 0 || onRequest === undefined) return;
    this.open = null;
    // Restarts go unheard between joins.
    if (!joined && !this.venue.countsRestarts) this.arbiter.reset();
    onRequest({ action: joined ? 'leave' : 'join', channel: this.id });
  }

  receive(packet: P): void {
    this.arbiter.receive(packet, this.setting.nowMillis);
    if (packet.isHeartbeat) this.hear();
  }

  onEpoch(): void {
    this.onGap();
  }

  onGap(): void {
    if (this.open !== null) for (const { decoder } of this.users) decoder.policy.onBrokenSnapshot?.();
    this.open = null;
  }

  onCorrupt(fault: string, packet?: P): void {
    this.users[0].onCorrupt(`on snapshot channel ${this.id}, ${fault}`, packet);
  }

  onPacket(packet: P): void {
    this.heardMillis = this.setting.nowMillis;
    this.hear();
    let from = packet.start;
    for (let at = packet.start; at < packet.end; at = packet.after(at)) {
      const edge = this.venue.snapshotEdge(packet, at);
      if (edge === null) continue;
      if (edge.starts) this.start(packet, edge);
      else this.end(this.add(packet, from, at), edge);
      from = packet.after(at);
    }
    this.add(packet, from, packet.end);
  }

  private hear(): void {
    for (const { health } of this.users) health.snapshotHeard();
  }

  private start({ restarts, sendMillis }: P, edge: SnapshotEdge): void {
    const { previous, isGuess } = this;
    const repeatedSince = previous?.restarts === restarts && previous.last === edge.last ? previous.time : null;
    this.previous = { restarts, ...edge };
    const isOfUse = this.users.some(
      ({ recovery, arbiter }) => recovery.purpose !== null || arbiter.waiting || arbiter.current === null,
    );
    this.open = isOfUse ? { ...edge, isGuess, restarts, sendMillis, endedMillis: NaN, repeatedSince, parts: [] } : null;
    this.openBytes = 0;
    for (const { books } of this.users) books.examiner?.snapshotBegun(books.id);
  }

  /** Returns the snapshot that is still being collected. */
  private add(packet: P, from: number, to: number): Snapshot<P> | null {
    if (this.open === null || from === to) return this.open;
    const kept = packet.keep();
    const moved = kept.start - packet.start;
    this.open.parts.push({ packet: kept, from: from + moved, to: to + moved });
    this.openBytes += packet.footprint;
    if (this.openBytes <= MAX_SNAPSHOT_BYTES) return this.open;
    const text = `a snapshot on channel ${this.id} is larger than ${MAX_SNAPSHOT_BYTES} bytes, and was dropped`;
    this.users[0].health.warn('snapshot size', text);
    return (this.open = null);
  }

  private end(snapshot: Snapshot<P> | null, { last }: SnapshotEdge): void {
    this.open = null;
    if (snapshot?.last !== last) return;
    snapshot.endedMillis = this.setting.nowMillis;
    for (const user of this.users) {
      user.books.nowMillis = snapshot.endedMillis;
      user.recovery.onSnapshot(snapshot);
      user.recover();
    }
  }
}
