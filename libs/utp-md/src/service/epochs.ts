import { type PublishedRun, SKEW_MILLIS } from '@tickbridge/feed';
import type { Packet } from '../wire/packet';

export type Sighting = Pick<Packet, 'sequence' | 'sendMillis' | 'isHeartbeat'>;

/**
 * The epoch that the group gives a packet, by what it has published of that day, oldest first. A header does not count
 * resets, and replicas that counted differently would publish each trade under two numbers.
 */
export function epochAmong(runs: readonly PublishedRun[], { sequence, sendMillis, isHeartbeat }: Sighting): number {
  const run = runs.findLast(({ sent }) => sent !== undefined && sent.from <= sendMillis);
  if (run?.sent === undefined) {
    const [first] = runs;
    if (first === undefined) return 0;
    return first.sent === undefined || sequence <= first.lowest ? first.epoch : Math.max(0, first.epoch - 1);
  }
  // A number that is used again later has been reset in between.
  const reused = sendMillis > run.sent.until + SKEW_MILLIS && sequence + Number(isHeartbeat) <= run.sent.last;
  return run.epoch + Number(reused);
}
