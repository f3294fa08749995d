import { type FeedEvent, SEQUENCES_PER_PACKET } from '@tickbridge/events';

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
  /** The packets that would clear it, if any would. With no last one, they run to the end of the day. */
  epoch: number;
  firstPacket: bigint | null;
  lastPacket: bigint | null;
}

/** What one day's feed events, each channel's in order, leave in doubt. Of `channels`, one with no event is in doubt all day. */
export function timesInDoubt(feed: Iterable<FeedEvent>, channels: readonly number[] = []): Doubt[] {
  let doubts: Doubt[] = [];
  const fills: FeedEvent[] = [];
  /** By channel, what is in doubt if its day has not ended. */
  const rests = new Map(
    channels.map((channel) => [channel, restAfter({ channel, epoch: 0, sequence: 0n, sendTime: null })]),
  );
  const ended = new Set<number>();
  for (const event of feed) {
    const { channel, action, state, subjectId, fromTime, untilTime, tradesInDoubt, epoch } = event;
    if (action === 'FILLED') fills.push(event);
    if (action === 'FILLED' || action === 'RESUMED') continue;
    if (state === 'CLOSED') ended.add(channel);
    else if (state === 'LIVE' || state === 'RECOVERING') ended.delete(channel);
    const rest = rests.get(channel);
    if (rest === undefined || (event.sendTime ?? 0n) > (rest.fromTime ?? 0n)) rests.set(channel, restAfter(event));

    const { firstPacket, lastPacket } = event;
    if (tradesInDoubt) doubts.push({ channel, action, subjectId, fromTime, untilTime, epoch, firstPacket, lastPacket });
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
  for (const [channel, rest] of rests) if (!ended.has(channel)) doubts.push(rest);
  const filled = new Set(fills.map(nameOf));
  return doubts.filter((doubt) => !filled.has(nameOf(doubt)));
}

function restAfter({
  channel,
  epoch,
  sequence,
  sendTime,
}: Pick<FeedEvent, 'channel' | 'epoch' | 'sequence' | 'sendTime'>): Doubt {
  const firstPacket = sendTime === null ? 1n : sequence / BigInt(SEQUENCES_PER_PACKET) + 1n;
  const times = { fromTime: sendTime, untilTime: null };
  return { channel, action: 'UNFINISHED', subjectId: null, ...times, epoch, firstPacket, lastPacket: null };
}

/** What a FILLED event repeats of its doubt. The rest of a day is filled once, however late it turns out to begin. */
function nameOf({ channel, epoch, firstPacket, lastPacket, fromTime, untilTime }: Omit<Doubt, 'action'>): string {
  return (untilTime === null ? [channel] : [channel, epoch, firstPacket, lastPacket, fromTime, untilTime]).join();
}

/** Whether any of the times from one to the other, both included, is in doubt. Null is the start of the day. */
export function isInDoubt(doubts: readonly Doubt[], from: bigint | null, until: bigint): boolean {
  return doubts.some(
    ({ fromTime, untilTime }) => (fromTime ?? until) <= until && (from === null || from <= (untilTime ?? from)),
  );
}
