import { type BatchCursor, Envelope, type PacketRange } from '@tickbridge/events';
import type { PublishedRun } from '@tickbridge/feed';

// What is kept for each channel. Whatever these limits push out counts as published: a fact is then never doubled.
export const KEPT_DAYS = 2;
export const KEPT_EPOCHS = 64;
export const KEPT_HOLES = 1000;
const KEPT_BREAKS = 8;
/** More packets than a channel sends in a millisecond. */
const BURST_PACKETS = 1000;
/** By so much a packet's send time may differ between replicas, where one of them had to estimate it. */
const ESTIMATE_MILLIS = 1000;

const envelope = new Envelope();

/** True if another run has published the facts of every packet in the range. */
export type Covers = (range: PacketRange) => boolean;

type Period = [tradingDay: number, epoch: number];

/** Within it, a channel's packet numbers only rise. */
type Numbering = Pick<PacketRange, 'channel' | 'tradingDay' | 'epoch'>;

export interface ChannelRanges {
  channel: number;
  /** This day and epoch, and all before it, count as published. */
  floor: Period | null;
  /** Oldest first. `packets` is first, last, first, last and so on, rising, with a hole between each two ranges. */
  epochs: {
    tradingDay: number;
    epoch: number;
    packets: number[];
    sent?: PublishedRun['sent'];
    /** None of the packets was sent before this. Absent unless every one came with a time. */
    earliest?: number;
    /** Where `sent` is kept, the packet before each of the latest holes, and when it was sent. */
    breaks?: [packet: number, millis: number][];
  }[];
}

/** The packets whose facts are in Kafka, by channel, day and epoch. It never changes: `with` gives a new one. */
export class PublishedRanges {
  private readonly byChannel: ReadonlyMap<number, ChannelRanges>;

  constructor(channels: Iterable<ChannelRanges> = []) {
    this.byChannel = new Map([...channels].map((ranges) => [ranges.channel, ranges]));
  }

  get isEmpty(): boolean {
    return this.byChannel.size === 0;
  }

  /** Whether it holds every packet from `packet` to `last`. */
  holds(channel: number, tradingDay: number, epoch: number, packet: number, last = packet): boolean {
    const ranges = this.byChannel.get(channel);
    if (ranges === undefined) return false;
    if (isBelowFloor(ranges, tradingDay, epoch)) return true;
    for (const each of ranges.epochs) {
      if (each.tradingDay !== tradingDay || each.epoch !== epoch) continue;
      const at = firstEndingFrom(each.packets, last);
      return at < each.packets.length && each.packets[at] <= packet;
    }
    return false;
  }

  /**
   * Whether it holds the packet under another epoch. Where the wire does not count resets, a replica that has missed one
   * numbers its packets differently, but a number and a send time are the same for all.
   */
  holdsRenumbered({ channel, tradingDay, epoch }: Numbering, packet: number, sendMillis: number): boolean {
    for (const run of this.byChannel.get(channel)?.epochs ?? []) {
      const { sent, breaks = [] } = run;
      if (sent === undefined || run.tradingDay !== tradingDay || run.epoch === epoch) continue;
      if (sendMillis < sent.from || sendMillis > sent.until) continue;
      // Two runs can share the millisecond of a reset.
      if (sendMillis === sent.until && run.epoch < epoch && packet < sent.last - BURST_PACKETS) continue;
      // The reset that was missed lies in a hole, and the numbers before that are of older packets.
      if (breaks.some(([last, millis]) => packet <= last && sendMillis > millis)) continue;
      if (this.holds(channel, tradingDay, run.epoch, packet)) return true;
    }
    return false;
  }

  /** Whether the event is a fact of a packet that it holds. The handler's own events are never repeats. */
  holdsFact(event: BatchCursor): boolean {
    return event.isFact && event.isFromFeed && this.holdsPacketOf(event);
  }

  /** Under whichever epoch. */
  holdsPacketOf(event: BatchCursor): boolean {
    const holdsNumber = this.holds(event.channel, event.tradingDay, event.epoch, event.packet);
    const start = this.startOf(event);
    if (holdsNumber && start === -Infinity) return true;
    envelope.read(event.bytes, event.valueStart);
    const sendMillis = Math.round(envelope.sendTime.approximate() / 1e6);
    if (holdsNumber && (envelope.sendTime.isNull || sendMillis >= start)) return true;
    return this.holdsRenumbered(event, event.packet, sendMillis);
  }

  covers(range: PacketRange): boolean {
    const { channel, tradingDay, epoch, first, last, sent } = range;
    return this.holds(channel, tradingDay, epoch, first, last) && (!sent || sent.from >= this.startOf(range));
  }

  /** 0 if it holds none of these packets, and Infinity if they have been forgotten. */
  highest({ channel, tradingDay, epoch }: Numbering): number {
    const ranges = this.byChannel.get(channel);
    if (ranges !== undefined && isBelowFloor(ranges, tradingDay, epoch)) return Infinity;
    return ranges?.epochs.find((each) => each.tradingDay === tradingDay && each.epoch === epoch)?.packets.at(-1) ?? 0;
  }

  /** Whether it holds this packet or a later one of the channel. */
  hasPassed({ channel, tradingDay, epoch }: Numbering, packet: number): boolean {
    const end = this.byChannel.get(channel)?.epochs.at(-1);
    if (end === undefined) return false;
    return (end.tradingDay - tradingDay || end.epoch - epoch || end.packets[end.packets.length - 1] - packet) >= 0;
  }

  holes(channel: number): number {
    return holesIn(this.byChannel.get(channel)?.epochs ?? []);
  }

  /** Each channel's last packet. */
  ends(): (Numbering & { packet: number })[] {
    return this.toJSON().flatMap(({ channel, epochs }) =>
      epochs
        .slice(-1)
        .map(({ tradingDay, epoch, packets }) => ({ channel, tradingDay, epoch, packet: packets.at(-1) ?? 0 })),
    );
  }

  /** The channel's trading day before its latest. */
  previousDay(channel: number): number | null {
    const { epochs = [] } = this.byChannel.get(channel) ?? {};
    return epochs.findLast(({ tradingDay }) => tradingDay !== epochs.at(-1)?.tradingDay)?.tradingDay ?? null;
  }

  latestEpoch(channel: number, tradingDay: number): number | null {
    return this.byChannel.get(channel)?.epochs.findLast((each) => each.tradingDay === tradingDay)?.epoch ?? null;
  }

  /** Each epoch of a channel's day, oldest first. */
  runs(channel: number, tradingDay: number): PublishedRun[] {
    const epochs = this.byChannel.get(channel)?.epochs.filter((each) => each.tradingDay === tradingDay) ?? [];
    return epochs.map(({ epoch, packets, sent }) => ({ epoch, lowest: packets[0], sent }));
  }

  with(added: Iterable<PacketRange>): PublishedRanges {
    const changed = new Map<number, ChannelRanges>();
    for (const range of added) {
      let ranges = changed.get(range.channel);
      if (ranges === undefined) {
        const { floor = null, epochs = [] } = this.byChannel.get(range.channel) ?? {};
        ranges = { channel: range.channel, floor, epochs: epochs.map((e) => ({ ...e, packets: [...e.packets] })) };
        changed.set(range.channel, ranges);
      }
      add(ranges, range);
    }
    for (const ranges of changed.values()) trim(ranges);
    return changed.size === 0 ? this : new PublishedRanges([...this.byChannel.values(), ...changed.values()]);
  }

  /** The packets that it holds and the other does not. */
  without(other: PublishedRanges): PacketRange[] {
    const rest: PacketRange[] = [];
    for (const { channel, epochs } of this.byChannel.values()) {
      const theirs = other.byChannel.get(channel);
      for (const { tradingDay, epoch, packets } of epochs) {
        if (theirs !== undefined && isBelowFloor(theirs, tradingDay, epoch)) continue;
        const held =
          theirs?.epochs.find((each) => each.tradingDay === tradingDay && each.epoch === epoch)?.packets ?? [];
        for (let own = 0; own < packets.length; own += 2) {
          const end = packets[own + 1];
          for (let first = packets[own], at = firstEndingFrom(held, first); first <= end; at += 2) {
            const last = Math.min(end, (held[at] ?? Infinity) - 1);
            if (first <= last) rest.push({ channel, tradingDay, epoch, first, last });
            first = (held[at + 1] ?? end) + 1;
          }
        }
      }
    }
    return rest;
  }

  /** Without the channels of which the other has forgotten all that this holds. Undefined if that leaves none. */
  rememberedBy(other: PublishedRanges): PublishedRanges | undefined {
    const kept = this.toJSON().filter(({ channel, epochs }) =>
      epochs.some(({ tradingDay, epoch }) => other.highest({ channel, tradingDay, epoch }) < Infinity),
    );
    return kept.length === 0 ? undefined : new PublishedRanges(kept);
  }

  toJSON(): ChannelRanges[] {
    return [...this.byChannel.values()];
  }

  /** A leader that has missed a whole run gives its epoch to the next. What was sent before this is of the missed one. */
  private startOf({ channel, tradingDay, epoch }: Numbering): number {
    const run = this.byChannel
      .get(channel)
      ?.epochs.find((each) => each.tradingDay === tradingDay && each.epoch === epoch);
    return (run?.earliest ?? -Infinity) - ESTIMATE_MILLIS;
  }
}

function isBelowFloor({ floor }: ChannelRanges, tradingDay: number, epoch: number): boolean {
  return floor !== null && (tradingDay < floor[0] || (tradingDay === floor[0] && epoch <= floor[1]));
}

/** The place in `packets` of the first range that ends at or after the packet. */
function firstEndingFrom(packets: readonly number[], packet: number): number {
  let low = 0;
  for (let high = packets.length / 2; low < high;) {
    const middle = (low + high) >> 1;
    if (packets[2 * middle + 1] < packet) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

function add(ranges: ChannelRanges, { tradingDay, epoch, first, last, sent }: PacketRange): void {
  if (isBelowFloor(ranges, tradingDay, epoch)) return;
  const known = ranges.epochs.findLast((each) => each.tradingDay === tradingDay && each.epoch === epoch);
  const times = sent && { sent: { from: sent.from, until: sent.until, last }, earliest: sent.earliest ?? sent.from };
  if (known === undefined) {
    ranges.epochs.push({ tradingDay, epoch, packets: [first, last], ...times });
    ranges.epochs.sort((a, b) => a.tradingDay - b.tradingDay || a.epoch - b.epoch);
    return;
  }
  if (known.earliest !== undefined) known.earliest = times && Math.min(known.earliest, times.earliest);
  if (sent !== undefined) {
    const old = known.sent ?? { ...sent, last };
    if (first > old.last + 1) known.breaks = [...(known.breaks ?? []).slice(1 - KEPT_BREAKS), [old.last, old.until]];
    known.sent = {
      from: Math.min(old.from, sent.from),
      until: Math.max(old.until, sent.until),
      last: Math.max(old.last, last),
    };
  }
  const { packets } = known;
  const start = firstEndingFrom(packets, first - 1);
  let end = start;
  while (end < packets.length && packets[end] <= last + 1) end += 2;
  if (end === start) packets.splice(start, 0, first, last);
  else packets.splice(start, end - start, Math.min(first, packets[start]), Math.max(last, packets[end - 1]));
}

function holesIn(epochs: ChannelRanges['epochs']): number {
  return epochs.reduce((holes, { packets }) => holes + packets.length / 2 - 1, 0);
}

function trim(ranges: ChannelRanges): void {
  const { epochs } = ranges;
  while (epochs.length > KEPT_EPOCHS || new Set(epochs.map(({ tradingDay }) => tradingDay)).size > KEPT_DAYS) {
    const [oldest] = epochs.splice(0, 1);
    ranges.floor = [oldest.tradingDay, oldest.epoch];
  }
  let excess = holesIn(epochs) - KEPT_HOLES;
  for (const { packets } of epochs) {
    if (excess <= 0) return;
    excess -= packets.splice(1, 2 * Math.min(excess, packets.length / 2 - 1)).length / 2;
  }
}
