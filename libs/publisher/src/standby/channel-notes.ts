import type { EventBatch, PacketRange } from '@tickbridge/events';
import type { ChannelProgress, ChannelStatus } from '@tickbridge/feed';
import { KEPT_HOLES, PublishedRanges } from '@tickbridge/outbox';
import type { ChannelSummary, Checkpoint } from '../ledger/checkpoint';
import { claimOf } from '../ownership/survey';

type State = ChannelStatus['state'];

/** For the leader's state of a channel, those in which a standby could serve it no worse. */
const AS_GOOD: Partial<Record<string, readonly State[]>> = {
  LIVE: ['LIVE', 'CLOSED'],
  RECOVERING: ['LIVE', 'CLOSED', 'RECOVERING'],
  CLOSED: ['LIVE', 'CLOSED', 'RECOVERING', 'WAITING'],
};

/** A note is how other groups know that a channel's ranges are of published packets. */
export function withNotesOf(notes: readonly ChannelSummary[], channels: readonly number[]): readonly ChannelSummary[] {
  const unheard = channels.filter((channel) => !notes.some((note) => note.channel === channel));
  return [...notes, ...unheard.map((channel) => ({ channel, state: 'WAITING', closed: false, heard: null }))];
}

/** The notes once these batches of the leader's own are published. */
export function notesAfter(
  notes: readonly ChannelSummary[],
  batches: readonly EventBatch[],
): readonly ChannelSummary[] {
  let after = notes;
  for (const batch of batches) {
    for (const news of batch.notes ?? []) {
      // The queue writes DROPPED, and knows nothing new of the channel.
      if (news.kind !== 'channel' || news.action === 'DROPPED') continue;
      const { channel, state } = news;
      const heard = news.sentMillis ?? after.find((note) => note.channel === channel)?.heard ?? null;
      after = [
        ...after.filter((note) => note.channel !== channel),
        { channel, state, closed: state === 'CLOSED', heard },
      ];
    }
  }
  return after;
}

/**
 * The notes once a successor has published facts that it inherited. It has said nothing of any channel yet, and books
 * no longer count as closed once packets have gone past them.
 */
export function notesOfSuccessor(
  notes: readonly ChannelSummary[],
  ranges: PublishedRanges,
  inherited: readonly PacketRange[],
): ChannelSummary[] {
  const beyond = inherited.filter((range) => !ranges.hasPassed(range, range.last));
  const moved = new Set(beyond.map(({ channel }) => channel));
  return notes.map((note) => ({ ...note, state: 'WAITING', closed: note.closed && !moved.has(note.channel) }));
}

/** `predecessor` is the checkpoint up to which the feed has read the reports back. */
export function progressOf(
  notes: readonly ChannelSummary[],
  ranges: PublishedRanges,
  predecessor: Checkpoint | null,
): ChannelProgress[] {
  return ranges.ends().map((end) => ({
    ...end,
    closed: notes.some((note) => note.channel === end.channel && note.closed),
    reported: predecessor === null ? [] : reportedIn(predecessor, end),
  }));
}

/** Ranges close their oldest holes at a limit, so none are believed that may have been there. */
function reportedIn(checkpoint: Checkpoint, end: Omit<ChannelProgress, 'closed'>): [number, number][] {
  const { ranges, doubted = new PublishedRanges() } = checkpoint;
  const claim = claimOf(checkpoint, end.channel);
  if (claim === undefined || claim.publish?.includes('trade-reports') === false) return [];
  if (ranges.holes(end.channel) >= KEPT_HOLES / 2) return [];
  return ranges
    .without(doubted)
    .filter((each) => each.channel === end.channel && each.tradingDay === end.tradingDay && each.epoch === end.epoch)
    .map(({ first, last }) => [first, last]);
}

export function isInStep(notes: readonly ChannelSummary[], own: readonly { id: number; state: State }[]): boolean {
  return notes.every(({ channel, state }) => {
    const ours = own.find(({ id }) => id === channel)?.state ?? 'WAITING';
    return AS_GOOD[state]?.includes(ours) ?? true;
  });
}
