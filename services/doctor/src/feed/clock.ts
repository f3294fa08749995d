import { ok, unknown, type Verdict, warning } from '../finding';
import type { Sample } from './sample';

/** No packet comes before it was sent. This allows for our clock's whole milliseconds. */
export const MOST_BEHIND_MILLIS = 2;
/** More than any path across Europe takes. */
export const MOST_AHEAD_MILLIS = 50;

const REMEDY =
  'Have the clock follow PTP or NTP, and see "chronyc tracking". receiveTime and the latencies come from it.';

/** The quickest packet's lag is the clock's offset plus the path's delay, with the least queueing in it. */
export function checkClock(samples: Iterable<Pick<Sample, 'leastLagMillis'>>): Verdict[] {
  const lag = Math.min(...[...samples].map(({ leastLagMillis }) => leastLagMillis));
  if (lag === Infinity) return [unknown('No packet was heard to compare the clock with.')];
  if (lag < -MOST_BEHIND_MILLIS)
    return [warning(`This host's clock is at least ${timed(-lag)} behind the feed's.`, REMEDY)];
  if (lag <= MOST_AHEAD_MILLIS) return [ok(`The quickest packet came ${timed(lag)} after its send time.`)];
  return [warning(`This host's clock is ${timed(lag)} ahead of the feed's, or the feed is that late.`, REMEDY)];
}

function timed(millis: number): string {
  return millis < 1000 ? `${millis.toFixed(1)} ms` : `${(millis / 1000).toFixed(1)} s`;
}
