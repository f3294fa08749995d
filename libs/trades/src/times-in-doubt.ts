import type { FeedEvent } from '@tickbridge/events';

/** Times in which a channel's trades may be missing or void. */
export interface Doubt {
  channel: number;
  /** What said so. UNFINISHED: nothing was heard of the channel after this, though its day had not ended. */
  action: FeedEvent['action'] | 'UNFINISHED';
  /** Null for all the channel's instruments. */
  subjectId: string | null;
  /** Both are included. Null is the start, or the end, of the day. */
  fromTime: bigint | null;
  untilTime: bigint | null;
}

/** What one day's feed events, each channel's in order, leave in doubt. */
export function timesInDoubt(feed: Iterable<FeedEvent>): Doubt[] {
  let doubts: Doubt[] = [];
  /** By channel whose day has not ended, when its last packet was sent. */
  const unfinished = new Map<number, bigint | null>();
  const ended = new Set<number>();
  for (const { channel, action, state, subjectId, fromTime, untilTime, tradesInDoubt, sendTime } of feed) {
    if (state === 'CLOSED') ended.add(channel);
    else if (state === 'LIVE' || state === 'RECOVERING') ended.delete(channel);
    const heard = unfinished.get(channel) ?? null;
    unfinished.set(channel, heard === null || (sendTime ?? 0n) > heard ? sendTime : heard);

    if (tradesInDoubt) doubts.push({ channel, action, subjectId, fromTime, untilTime });
    else if (tradesInDoubt === false && action === 'TRADE_RETRANSMISSION_END') {
      const isSettled = (doubt: Doubt): boolean =>
        doubt.action.startsWith('TRADE_RETRANSMISSION') &&
        doubt.channel === channel &&
        doubt.subjectId === subjectId &&
        doubt.fromTime === fromTime &&
        doubt.untilTime === untilTime;
      doubts = doubts.filter((doubt) => !isSettled(doubt));
    }
  }
  for (const [channel, fromTime] of unfinished) {
    if (!ended.has(channel)) doubts.push({ channel, action: 'UNFINISHED', subjectId: null, fromTime, untilTime: null });
  }
  return doubts;
}

/** Whether any of the times from one to the other, both included, is in doubt. Null is the start of the day. */
export function isInDoubt(doubts: readonly Doubt[], from: bigint | null, until: bigint): boolean {
  return doubts.some(
    ({ fromTime, untilTime }) => (fromTime ?? until) <= until && (from === null || from <= (untilTime ?? from)),
  );
}
