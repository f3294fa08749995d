import type { SourceRequest } from '@tickbridge/feed';
import { contentOf } from '../books/book-messages';
import { EndRefresh, StartRefresh } from '../wire/layouts';
import type { Packet } from '../wire/packet';
import { Sequencer, type SequencerListener } from './sequencer';

/** A larger refresh is dropped, with a warning. */
export const MAX_REFRESH_BYTES = 512 * 1024 * 1024;

/** A whole refresh, from its start message to its end message, with no packet missing. */
export interface Refresh {
  readonly sendMillis: number;
  /** The last real-time packet that it holds. */
  readonly last: number;
  /** The `CONTENTS` that it holds. */
  contents: number;
  /** The messages between its start and its end. */
  readonly parts: { packet: Packet; from: number; to: number }[];
}

export interface RefreshUser {
  /** Whether a refresh that starts now could be of use. */
  readonly mayNeedRefresh: boolean;
  /** Any packet has come on its lines. */
  onRefreshHeard(): void;
  onRefresh(refresh: Refresh): void;
  /** One that was under way has lost a packet. */
  onBrokenRefresh(): void;
  onCorrupt(fault: string): void;
  warn(kind: string, text: string): void;
}

/** Collects one service's refreshes, whoever asked for them. It is joined only while one is wanted. */
export class RefreshService implements SequencerListener {
  sequencer: Sequencer;
  private joined = false;
  private open: Refresh | null = null;
  private openBytes = 0;

  constructor(
    readonly id: number,
    private readonly user: RefreshUser,
    private readonly waitMillis: number,
    private readonly onRequest?: (request: SourceRequest) => void,
  ) {
    this.sequencer = new Sequencer(this, waitMillis);
  }

  /** Whether a refresh has started and not yet ended. */
  get busy(): boolean {
    return this.open !== null;
  }

  want(wanted: boolean): void {
    if (wanted === this.joined) return;
    this.joined = wanted;
    if (this.onRequest === undefined) return;
    this.open = null;
    // Resets go unheard between joins.
    if (wanted) this.sequencer = new Sequencer(this, this.waitMillis);
    this.onRequest({ action: wanted ? 'join' : 'leave', channel: this.id });
  }

  receive(packet: Packet, now: number): void {
    this.user.onRefreshHeard();
    this.sequencer.receive(packet, now);
  }

  onRun(): void {
    this.onGap();
  }

  onGap(): void {
    if (this.open !== null) this.user.onBrokenRefresh();
    this.open = null;
  }

  onMissing(): void {
    // A refresh is never retransmitted.
  }

  onLate(): void {
    // The refresh that it belonged to is void already.
  }

  onCorrupt(fault: string): void {
    this.user.onCorrupt(`on refresh service ${this.id}, ${fault}`);
  }

  onPacket(packet: Packet): void {
    let from = packet.start;
    for (let at = packet.start; at < packet.end; at = packet.after(at)) {
      const type = packet.typeAt(at);
      if (type === StartRefresh.type) {
        const last = packet.view.getUint32(at + StartRefresh.at.lastSeqNum);
        this.open = this.user.mayNeedRefresh ? { sendMillis: packet.sendMillis, last, contents: 0, parts: [] } : null;
        this.openBytes = 0;
        from = packet.after(at);
      } else if (type === EndRefresh.type) {
        this.add(packet, from, at);
        const refresh = this.open;
        this.open = null;
        if (refresh?.last === packet.view.getUint32(at + EndRefresh.at.lastSeqNum)) this.user.onRefresh(refresh);
      } else if (this.open !== null) {
        this.open.contents |= contentOf(type);
      }
    }
    this.add(packet, from, packet.end);
  }

  private add(packet: Packet, from: number, to: number): void {
    if (this.open === null || from === to) return;
    this.open.parts.push({ packet: packet.keep(), from: from - packet.start, to: to - packet.start });
    this.openBytes += packet.footprint;
    if (this.openBytes <= MAX_REFRESH_BYTES) return;
    this.open = null;
    this.user.warn(
      'refresh size',
      `a refresh on service ${this.id} is larger than ${MAX_REFRESH_BYTES} bytes, and was dropped`,
    );
  }
}
