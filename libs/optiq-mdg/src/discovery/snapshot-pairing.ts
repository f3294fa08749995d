import { type Datagram, destinationText } from '@tickbridge/feed';
import type { SnapshotChannel } from '@tickbridge/market';
import type { Packet } from '../wire/packet';
import { carriedBooks } from './carried-books';
import { assumedSnapshotId, sharePlatform } from './channel-ids';

/** The books that are remembered of each channel. */
const MAX_BOOKS = 100_000;
/** Of real time, a channel's first packets are all looked into, and then one in so many. */
const LOOKED = { first: 1024, oneIn: 16 };

/** What has been heard of one channel, real-time or snapshot. */
interface Heard {
  readonly id: number;
  readonly books: Set<number>;
  /** A line of it. */
  readonly destination: string;
}

interface Follower extends Heard {
  readonly collector: SnapshotChannel<Packet>;
  snapshotId: number;
  /** Whether the two have had a book in common. */
  proven: boolean;
  packets: number;
}

/**
 * Gives each real-time channel whose config names none its snapshot channel. That is `N + 10000` until another is seen
 * to carry the same books, as the one that several speeds share does.
 */
export class SnapshotPairing {
  private readonly followers = new Map<number, Follower>();
  private readonly snapshotChannels = new Map<number, Heard>();
  private unproven: Follower[] = [];

  constructor(private readonly warnings: { warn(kind: string, text: string): void }) {}

  /** The channel reads its snapshots from `collector`, which is no other's. */
  follow(id: number, destination: string, collector: SnapshotChannel<Packet>): void {
    const snapshotId = assumedSnapshotId(id);
    const follower = { id, destination, books: new Set<number>(), collector, snapshotId, proven: false, packets: 0 };
    collector.isGuess = true;
    this.followers.set(id, follower);
    this.unproven.push(follower);
  }

  snapshotIdOf(id: number): number | undefined {
    return this.followers.get(id)?.snapshotId;
  }

  isAssumed(snapshotId: number): boolean {
    return this.unproven.some((follower) => follower.snapshotId === snapshotId);
  }

  hearRealTime(packet: Packet): void {
    const follower = this.followers.get(packet.channel);
    if (follower === undefined || follower.proven) return;
    if (follower.packets++ >= LOOKED.first && (this.snapshotChannels.size === 0 || packet.sequence % LOOKED.oneIn))
      return;
    for (const book of newBooks(follower, packet))
      for (const snapshots of this.snapshotChannels.values()) this.match(follower, snapshots, book);
  }

  /** Hands a snapshot channel's packet to the channels that it serves. */
  hearSnapshot(packet: Packet, datagram: Datagram): void {
    const id = packet.channel;
    const snapshots = this.snapshotChannels.get(id) ?? { id, destination: destinationText(datagram), books: new Set() };
    this.snapshotChannels.set(id, snapshots);
    if (this.unproven.length > 0)
      for (const book of newBooks(snapshots, packet))
        for (const follower of this.unproven) this.match(follower, snapshots, book);
    for (const { snapshotId, collector } of this.followers.values()) if (snapshotId === id) collector.receive(packet);
  }

  /** Names the snapshot channels that nothing used. `configured` are those that config has paired. */
  finish(configured: ReadonlyMap<number, unknown>): void {
    const followers = [...this.followers.values()];
    for (const { id, destination } of this.snapshotChannels.values()) {
      if (configured.has(id) || followers.some(({ snapshotId }) => snapshotId === id)) continue;
      const candidates = this.unproven.filter((follower) => sharePlatform(follower.id, id));
      const [first] = candidates;
      const advice =
        first === undefined
          ? 'no real-time channel in the capture is its own'
          : `its packets do not show which channel it serves. If that is ${candidates.map((each) => each.id).join(' or ')}, ` +
            `say so in a config, with all their lines: channels: [{ id: ${first.id}, lines: ["${first.destination}"], ` +
            `snapshot: { id: ${id}, lines: ["${destination}"] } }]`;
      this.warnings.warn(`unused ${id}`, `snapshot channel ${id} was not used: ${advice}`);
    }
  }

  private match(follower: Follower, { id, books }: Heard, book: number): void {
    if (follower.proven || !sharePlatform(follower.id, id) || !books.has(book) || !follower.books.has(book)) return;
    follower.proven = true;
    follower.collector.isGuess = false;
    this.unproven = this.unproven.filter((other) => other !== follower);
    if (follower.snapshotId === id) return;
    follower.snapshotId = id;
    // What the assumed channel has begun must not be finished by this one.
    follower.collector.arbiter.reset();
    this.warnings.warn(
      `paired ${follower.id}`,
      `channel ${follower.id} takes its snapshots from channel ${id}, which carries the same books`,
    );
  }
}

/** Notes a packet's books, and gives those that are new to its channel. */
function* newBooks({ books }: Heard, packet: Packet): Generator<number, void> {
  if (packet.open() !== null) return;
  for (const book of carriedBooks(packet)) {
    if (books.has(book) || books.size >= MAX_BOOKS) continue;
    books.add(book);
    yield book;
  }
}
