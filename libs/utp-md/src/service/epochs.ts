import { type FeedOptions, type PublishedRun, type Epoch, SKEW_MILLIS } from '@tickbridge/feed';
import type { Channel } from '@tickbridge/market';
import type { Packet } from '../wire/packet';

type Sighting = Pick<Packet, 'sequence' | 'sendMillis' | 'isHeartbeat'>;

/**
 * The epoch that the group gives a packet, by what it has published of that day, oldest first. A header does not count
 * resets, and replicas that counted differently would publish each trade under two numbers.
 */
export function epochAmong(
  published: readonly PublishedRun[],
  { sequence, sendMillis, isHeartbeat }: Sighting,
): number {
  const latest = published.findLast(({ sent }) => sent !== undefined && sent.from <= sendMillis);
  if (latest?.sent === undefined) {
    const [first] = published;
    if (first === undefined) return 0;
    return first.sent === undefined || sequence <= first.lowest ? first.epoch : Math.max(0, first.epoch - 1);
  }
  // A number that is used again later has been reset in between.
  const reused = sendMillis > latest.sent.until + SKEW_MILLIS && sequence + Number(isHeartbeat) <= latest.sent.last;
  return latest.epoch + Number(reused);
}

/** Counts in the resets that others heard before an epoch's first packet, and we did not. */
export function leastEpoch(group: FeedOptions, service: number, day: number, first: Packet): number {
  const published = group.publishedRuns?.(service, day) ?? [];
  // A spool may hold epochs that the group has not seen yet.
  const isNews = first.sendMillis > (published.at(-1)?.sent?.until ?? -Infinity);
  return Math.max(epochAmong(published, first), isNews ? (group.publishedEpoch?.(service, day) ?? 0) : 0);
}

/** Raises the epoch's number to the one that the group gives a packet of it. */
export function renumber(channel: Channel<Packet>, epoch: Epoch, sighting: Sighting): void {
  const published = channel.setting.options.publishedRuns?.(channel.plan.id, epoch.tradingDay) ?? [];
  channel.renumber(epoch, epochAmong(published, sighting));
}
