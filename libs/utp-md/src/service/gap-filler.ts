import type { Instant } from '@tickbridge/feed';
import { LIMITS } from '../servers/limits';
import type { Servers } from '../servers/servers';
import { Packet } from '../wire/packet';
import type { Gap, Sequencer, UtpRun } from './sequencer';

/** The longest gap that is asked for. A refresh mends books more cheaply, but nothing else gives lost trades back. */
export const MAX_RETRANSMITTED = {
  lateStart: LIMITS.packetsPerRetransmission,
  books: 5 * LIMITS.packetsPerRetransmission,
  trades: 100 * LIMITS.packetsPerRetransmission,
} as const;

export interface GapFillerOwner {
  readonly id: number;
  readonly sequencer: Sequencer;
  readonly servers: Servers;
  readonly clock: { readonly instant: Instant; readonly nowMillis: number };
  carriesOnlyBooks(): boolean;
  onCorrupt(fault: string): void;
  onFetched(bytes: Buffer): void;
}

/** Asks the retransmission server for one service's gaps, and makes sure that what comes is of the right run. */
export class GapFiller {
  private readonly packet = new Packet();

  constructor(private readonly owner: GapFillerOwner) {}

  ask(gap: Gap, run: UtpRun): void {
    const { id, sequencer, servers, clock } = this.owner;
    const kind = run.joinedLate && gap.first === 1 ? 'lateStart' : this.owner.carriesOnlyBooks() ? 'books' : 'trades';
    if (gap.last - gap.first + 1 > MAX_RETRANSMITTED[kind]) return;
    // The server knows only the present numbering. The packet before the gap, which we have, shows if that is ours.
    const first = gap.before === null ? gap.first : gap.first - 1;
    let ours = true;
    const take = (bytes: Buffer): void => {
      const { packet } = this;
      packet.readHeader(bytes, 0, bytes.length, clock.instant);
      const fault = packet.open();
      if (fault !== null) this.owner.onCorrupt(`in a retransmission, ${fault}`);
      if (fault !== null && packet.sequence < gap.first) ours = false;
      if (fault !== null || !ours || run !== sequencer.current) return;
      if (packet.service !== id || packet.sequence < first || packet.sequence > gap.last) return;
      if (packet.sendMillis > gap.followingMillis) {
        ours = false;
      } else if (packet.sequence >= gap.first) {
        this.owner.onFetched(bytes);
        sequencer.accept(packet, run, clock.nowMillis);
      } else if (packet.sendMillis <= run.renumberedMillis) {
        // Whatever reset this packet would show has been counted.
      } else if (packet.isReset ? packet.sendMillis > run.firstSendMillis : packet.fingerprint !== gap.before) {
        ours = false;
        sequencer.restartBefore(packet, clock.nowMillis);
      }
    };
    const wanted = (): boolean => ours && run === sequencer.current && sequencer.lacks(gap, run);
    servers.retransmit({ service: id, first, last: gap.last, wanted, take });
  }
}
