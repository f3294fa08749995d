import type { PacketRange } from '@tickbridge/events';
import { type ChannelRanges, PublishedRanges } from '@tickbridge/outbox';
import type { Checkpoint } from '../ledger/checkpoint';
import { heardIn, noteOf } from './survey';

/**
 * A group's checkpoint, as if it had itself published all that any group has of these channels. Only a checkpoint with a
 * note of a channel has published it: the release also has ranges of those that it only listened to.
 */
export function withProgress(
  own: Checkpoint | null,
  others: readonly Checkpoint[],
  channels: readonly number[],
): Checkpoint | null {
  const givers = others.filter((other) => channels.some((channel) => noteOf(other, channel)));
  const base = own ?? givers.at(0);
  if (base === undefined || channels.length === 0) return own;
  const isKept = ({ channel }: { channel: number }): boolean => !channels.includes(channel);
  const notes = own?.channels.filter(isKept) ?? [];
  const ranges = own?.ranges.toJSON().filter(isKept) ?? [];
  const left = own?.left?.filter(isKept) ?? [];
  const packets: PacketRange[] = [];
  for (const channel of channels) {
    const publishers = [...givers, ...(own ? [own] : [])]
      .filter((checkpoint) => noteOf(checkpoint, channel))
      .sort((a, b) => heardIn(b, channel) - heardIn(a, channel));
    const note = noteOf(publishers.at(0) ?? null, channel);
    if (note !== undefined) notes.push(note);
    for (const each of publishers.at(0)?.left ?? [])
      if (each.channel === channel) left.push({ ...each, moved: each.until });
    const published = publishers.flatMap((each) => each.ranges.toJSON().filter((of) => of.channel === channel));
    const [floor = null] = published.flatMap((of) => (of.floor ? [of.floor] : [])).sort(laterFirst);
    if (published.length > 0) ranges.push({ channel, floor, epochs: [] });
    packets.push(...published.flatMap(packetsOf));
  }
  // Redis refuses a channel to a term that is not above its last publisher's.
  const term = Math.max(...[base, ...givers].map((checkpoint) => checkpoint.term));
  const fills = givers.flatMap(({ filled }) => filled?.toJSON().filter((of) => !isKept(of)) ?? []);
  const filled =
    fills.length === 0 ? own?.filled : (own?.filled ?? new PublishedRanges()).with(fills.flatMap(packetsOf));
  return { ...base, term, channels: notes, ranges: new PublishedRanges(ranges).with(packets), filled, left };
}

function laterFirst(a: readonly number[], b: readonly number[]): number {
  return b[0] - a[0] || b[1] - a[1];
}

export function packetsOf({ channel, epochs }: ChannelRanges): PacketRange[] {
  return epochs.flatMap(({ tradingDay, epoch, packets, sent }) => {
    const run = { channel, tradingDay, epoch };
    const ranges = packets.flatMap((first, at) => (at % 2 === 0 ? { ...run, first, last: packets[at + 1] } : []));
    return sent ? [...ranges, { ...run, first: sent.last, last: sent.last, sent }] : ranges;
  });
}
