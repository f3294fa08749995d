import { setTimeout as sleep } from 'node:timers/promises';

const QUICK = { firstMillis: 1, longestMillis: 250 };

/**
 * Tries again until the time is up, then throws the last error. By default the delay starts at 1 ms and grows slowly,
 * because a transaction usually takes a millisecond or two to end.
 */
export async function retry<T>(
  forMillis: number,
  worthRetrying: (error: unknown) => boolean,
  attempt: () => Promise<T>,
  { firstMillis, longestMillis } = QUICK,
): Promise<T> {
  const deadline = performance.now() + forMillis;
  for (let delay = firstMillis; ; delay = Math.min(delay * 1.5, longestMillis)) {
    try {
      return await attempt();
    } catch (error) {
      if (!worthRetrying(error) || performance.now() + delay > deadline) throw error;
    }
    await sleep(delay);
  }
}
