import { HeldPackets } from './held-packets';
import { type Epoch, SKEW_MILLIS } from './epoch';
import type { SequencedPacket } from './sequenced-packet';

/** How long a missing packet is awaited, where config does not say. */
export const DEFAULT_GAP_WAIT_MILLIS = 200;
/** Past this many bytes waiting behind a gap, the gap is given up early. */
export const MAX_HELD_BYTES = 32 * 1024 * 1024;
/** How many epochs are remembered, for the packets that a slow line still brings. */
export const MAX_EPOCHS = 4;
/** An epoch that is silent for this long, while packets from before it come, was started by a damaged header. */
export const ABANDONED_MILLIS = 5000;
/** A lone packet this far ahead, yet older than those before it, has a damaged number. */
const IMPLAUSIBLE_JUMP = 1000;

/** Packets that are known to be missing. */
export interface Gap<P> {
  readonly first: number;
  readonly last: number;
  readonly sinceMillis: number;
  /** The packet or heartbeat that showed the gap. */
  readonly following: P;
  /** The fingerprint of the packet before it, if that was heard. */
  readonly before: number | null;
  asked: boolean;
}

export interface ArbiterListener<P> {
  /** The packets that follow belong to `epoch`. */
  onEpoch(epoch: Epoch, previous: Epoch | null): void;
  onPacket(packet: P, epoch: Epoch): void;
  /** Neither line has brought these in half the time that they are awaited. */
  onMissing?(gap: Gap<P>, epoch: Epoch): void;
  /** These packets are given up. `following` is the next packet, or the heartbeat that showed them. */
  onGap(first: number, last: number, following: P, epoch: Epoch): void;
  /** A packet that came after it was given up, or after its epoch had been left. Each comes once at most. */
  onLate?(packet: P, epoch: Epoch): void;
  /** With the packet, if it is its body that cannot be read. */
  onCorrupt(fault: string, packet?: P): void;
}

/**
 * Merges one channel's lines into one stream: each packet once, in order, with every loss and restart announced. A
 * subclass tells which epoch a packet belongs to.
 */
export abstract class Arbiter<P extends SequencedPacket<P>> {
  current: Epoch | null = null;
  protected held = new HeldPackets<P>();
  /** Oldest first. */
  protected gaps: Gap<P>[] = [];
  /** A new epoch may wait like the far side of a gap, since the slower line may still hold the old epoch's last packets. */
  protected incoming: { epoch: Epoch; held: HeldPackets<P>; gaps: Gap<P>[] } | null = null;
  /** Oldest first, the current and incoming ones included. */
  protected readonly epochs: Epoch[] = [];
  /** Past this many, the oldest is given up early. Only heartbeats can show gaps that hold no bytes. */
  protected maxGaps = Infinity;
  private highestPrint: number | null = null;
  private deliveredSendMillis = -Infinity;

  constructor(
    protected readonly listener: ArbiterListener<P>,
    private readonly waitMillis: number,
  ) {}

  /** Whether any packet is awaited. */
  get waiting(): boolean {
    return this.gaps.length > 0 || this.incoming !== null;
  }

  /** True if this is news of the exchange: the first good copy of a packet or of a heartbeat. */
  receive(packet: P, now: number): boolean {
    const epoch = this.epochOf(packet, now);
    return epoch !== null && this.accept(packet, epoch, now);
  }

  /** The same, for a packet whose epoch is known. */
  accept(packet: P, epoch: Epoch, now: number): boolean {
    const { sequence, isHeartbeat } = packet;
    const incoming = epoch === this.incoming?.epoch ? this.incoming : null;
    const held = epoch === this.current ? this.held : (incoming?.held ?? null);
    const late = held === null || sequence < epoch.next;
    let repeat: boolean;
    if (isHeartbeat) repeat = held === null || (sequence <= epoch.highest && packet.sendMillis <= epoch.lastSendMillis);
    else repeat = late ? !epoch.holes.has(sequence) : held.size > 0 && held.has(sequence);
    if (!repeat && !this.opens(packet)) return false;
    epoch.hear(packet, now);
    if (repeat) return false;

    const kept = held !== null && sequence > epoch.highest ? this.reach(packet, epoch, now) : null;
    epoch.note(packet);
    if (isHeartbeat) {
      // It takes no number, and has shown what it can.
    } else if (late) {
      epoch.holes.fill(sequence);
      this.listener.onLate?.(packet, epoch);
    } else if (incoming === null && sequence === epoch.next) {
      this.deliverFrom(packet, epoch);
    } else {
      held.add(kept ?? packet.keep(), now);
      if (incoming !== null && held.bytes > MAX_HELD_BYTES) this.switchEpoch();
    }
    while (this.gaps.length > (this.held.bytes > MAX_HELD_BYTES ? 0 : this.maxGaps)) this.giveUpGap();
    return true;
  }

  advance(now: number): void {
    if (!this.waiting) return;
    const due = now - this.waitMillis;
    if (this.incoming !== null && this.incoming.held.since <= due) this.switchEpoch();
    for (const gap of this.listener.onMissing === undefined ? [] : this.gaps) {
      if (gap.sinceMillis > now - this.waitMillis / 2) break;
      this.ask(gap);
    }
    while (this.gaps.length > 0 && this.gaps[0].sinceMillis <= due) this.giveUpGap();
  }

  /** Gives up everything that is awaited. */
  flush(): void {
    this.switchEpoch();
    while (this.gaps.length > 0) this.giveUpGap();
  }

  /** Forgets all that was heard, for a stream whose numbering may have changed unheard. */
  reset(): void {
    this.current = this.incoming = null;
    this.held = new HeldPackets();
    this.gaps = [];
    this.epochs.length = 0;
  }

  /** Whether any of these packets has still not come. */
  lacks(first: number, last: number, epoch: Epoch): boolean {
    for (let sequence = first; sequence <= last; sequence++) {
      const awaited = epoch === this.current && sequence >= epoch.next;
      if (awaited ? !this.held.has(sequence) : epoch.holes.has(sequence)) return true;
    }
    return false;
  }

  /** Null for a packet that fits no epoch and may not start one. */
  protected abstract epochOf(packet: P, now: number): Epoch | null;

  protected opens(packet: P): boolean {
    const fault = packet.open();
    if (fault !== null) this.listener.onCorrupt(fault, packet);
    return fault === null;
  }

  /** Makes a new epoch the incoming one. */
  protected expect(epoch: Epoch): void {
    if (this.epochs.push(epoch) > MAX_EPOCHS) this.epochs.shift();
    this.incoming = { epoch, held: new HeldPackets(), gaps: [] };
    this.highestPrint = null;
  }

  /** Makes the incoming epoch the current one. */
  protected switchEpoch(): void {
    if (this.incoming === null) return;
    const { epoch, held, gaps } = this.incoming;
    while (this.gaps.length > 0) this.giveUpGap();
    const previous = this.current;
    previous?.holes.add(previous.next, Infinity);
    this.incoming = null;
    this.current = epoch;
    this.held = held;
    this.gaps = gaps;
    this.deliveredSendMillis = -Infinity;
    this.listener.onEpoch(epoch, previous);
    this.deliverFrom(held.take(epoch.next), epoch);
  }

  /** Takes note of an epoch's highest packet so far. Returns a kept copy if it shows a gap. */
  private reach(packet: P, epoch: Epoch, now: number): P | null {
    const before = this.highestPrint;
    const last = packet.isHeartbeat ? packet.sequence : packet.sequence - 1;
    this.highestPrint = packet.isHeartbeat ? null : (packet.fingerprint ?? null);
    if (last <= epoch.highest) return null;
    const gap = { first: epoch.highest + 1, last, sinceMillis: now, following: packet.keep(), before, asked: false };
    (epoch === this.incoming?.epoch ? this.incoming.gaps : this.gaps).push(gap);
    return gap.following;
  }

  private ask(gap: Gap<P>): void {
    const { listener } = this;
    const epoch = this.current as Epoch;
    if (!gap.asked && listener.onMissing && this.lacks(gap.first, gap.last, epoch)) listener.onMissing(gap, epoch);
    gap.asked = true;
  }

  private deliverFrom(first: P | undefined, epoch: Epoch): void {
    for (
      let packet = first;
      packet !== undefined;
      packet = this.held.size > 0 ? this.held.take(epoch.next) : undefined
    ) {
      epoch.next = packet.sequence + 1;
      this.deliveredSendMillis = packet.sendMillis;
      this.listener.onPacket(packet, epoch);
    }
    while (this.gaps.length > 0 && this.gaps[0].last < epoch.next) this.gaps.shift();
  }

  /** Gives up the oldest gap, as far as the first packet that is held. */
  private giveUpGap(): void {
    const { held } = this;
    const [epoch, gap] = [this.current as Epoch, this.gaps[0]];
    this.ask(gap);
    const first = epoch.next;
    const lowest = held.lowest(first);
    const packet = lowest <= gap.last + 1 ? held.take(lowest) : undefined;
    const isLoneJump = packet !== undefined && lowest - first > IMPLAUSIBLE_JUMP && !held.has(lowest + 1);
    if (isLoneJump && packet.sendMillis < this.deliveredSendMillis - SKEW_MILLIS) {
      epoch.highest = first - 1;
      if (lowest > gap.last) this.gaps.shift();
      this.deliverFrom(undefined, epoch);
      return this.listener.onCorrupt(`its sequence number ${lowest} is far ahead of younger packets`);
    }
    epoch.next = Math.min(lowest, gap.last + 1);
    epoch.holes.add(first, epoch.next - 1);
    this.listener.onGap(first, epoch.next - 1, packet ?? gap.following, epoch);
    this.deliverFrom(packet, epoch);
  }
}
