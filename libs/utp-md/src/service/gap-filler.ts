import type { Instant } from '@tickbridge/feed';
import { LIMITS } from '../servers/limits';
import type { Servers } from '../servers/servers';
import { MESSAGES } from '../wire/codec';
import { Packet } from '../wire/packet';
import { sourceMillisOf } from '../wire/times';
import type { Gap, Sequencer, UtpRun } from './sequencer';

export interface GapFillerOwner {
  readonly id: number;
  readonly sequencer: Sequencer;
  readonly servers: Servers;
  readonly clock: { readonly instant: Instant; readonly nowMillis: number };
  /** Whether a gap of so many packets is worth the requests. */
  isWorthFetching(count: number): boolean;
  onCorrupt(fault: string): void;
  /** The packet may follow a reset that the lines have not shown, and is left out. */
  onUnplaced(packet: Packet): void;
  /** `restamped`: its send time is only our estimate. */
  onFetched(bytes: Buffer, packet: Packet, restamped: boolean): void;
}

/** When the engine made an open packet's last message. Null if none says. */
export function madeMillisOf(packet: Packet): number | null {
  let made: number | null = null;
  for (let at = packet.start; at < packet.end; at = packet.after(at)) {
    const time = MESSAGES.get(packet.typeAt(at))?.layout.decode(packet.bytes, at, packet.after(at)).sourceTime;
    if (typeof time === 'number' && time > 0) made = Math.max(made ?? 0, sourceMillisOf(time, packet.sendMillis));
  }
  return made;
}

/** Asks the retransmission server for one service's gaps, and makes sure that what comes is of the right run. */
export class GapFiller {
  private readonly packet = new Packet();

  constructor(private readonly owner: GapFillerOwner) {}

  ask(gap: Gap, run: UtpRun): void {
    const { owner } = this;
    const { id, sequencer, servers, clock } = owner;
    // The server knows only the present numbering. The packet before the gap, which we have, shows if that is ours.
    const first = Math.max(gap.before === null ? gap.first : gap.first - 1, gap.last - LIMITS.cachedPackets + 1);
    let numbering: 'unproven' | 'ours' | 'other' = 'unproven';
    /** Stamped anew, with no time in their messages, so only a later packet can vouch for them. */
    const undated: Buffer[] = [];

    const fill = (bytes: Buffer, packet: Packet): void => {
      const restamped = packet.sendMillis > gap.followingMillis;
      if (restamped) {
        const made = madeMillisOf(packet);
        if (numbering === 'unproven' && made === null) return void undated.push(Buffer.from(bytes));
        if (numbering === 'unproven' && made !== null && made > gap.followingMillis) {
          numbering = 'other';
          return owner.onUnplaced(packet);
        }
        numbering = 'ours';
        packet.sendMillis = Math.max(
          Math.min(made ?? Infinity, gap.followingMillis),
          run.joinedLate ? 0 : run.firstSendMillis,
        );
      }
      owner.onFetched(bytes, packet, restamped);
      sequencer.accept(packet, run, clock.nowMillis);
      if (numbering === 'ours') for (const each of undated.splice(0)) take(each);
    };
    const compare = (packet: Packet): void => {
      const isLater = packet.sendMillis > gap.followingMillis;
      // A reset has nothing but its stamp to be known by.
      if (packet.isReset && isLater) return;
      if (packet.isReset ? packet.sendMillis <= run.firstSendMillis : packet.fingerprint === gap.before) {
        numbering = 'ours';
      } else if (isLater && (madeMillisOf(packet) ?? Infinity) > gap.followingMillis) {
        numbering = 'other';
        owner.onUnplaced(packet);
      } else if ((isLater ? gap.followingMillis : packet.sendMillis) > run.renumberedMillis) {
        // A reset that the group has shown us is counted already.
        numbering = 'other';
        packet.sendMillis = Math.min(packet.sendMillis, gap.followingMillis);
        sequencer.restartBefore(packet, clock.nowMillis);
      }
    };
    const take = (bytes: Buffer): void => {
      const { packet } = this;
      packet.readHeader(bytes, 0, bytes.length, clock.instant);
      const fault = packet.open();
      if (fault !== null) owner.onCorrupt(`in a retransmission, ${fault}`);
      if (fault !== null && packet.sequence < gap.first) numbering = 'other';
      if (fault !== null || numbering === 'other' || run !== sequencer.current) return;
      if (packet.service !== id || packet.sequence < first || packet.sequence > gap.last) return;
      if (packet.sequence >= gap.first) fill(bytes, packet);
      else compare(packet);
    };
    const wanted = (from: number, to: number): boolean =>
      numbering !== 'other' &&
      run === sequencer.current &&
      owner.isWorthFetching(gap.last - gap.first + 1) &&
      sequencer.lacks({ first: Math.max(from, gap.first), last: to }, run);
    // At a late start the newest packets are the ones that nobody has published, and they outdate the older ones' state.
    servers.retransmit({ service: id, first, last: gap.last, newestFirst: gap.first === 1, wanted, take });
  }
}
