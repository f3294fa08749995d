import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_DELAY_MILLIS = 1;
const LONGEST_DELAY_MILLIS = 250;

/**
 * Tries again until the time is up, then throws the last error. The delay starts at 1 ms and grows slowly, because a
 * transaction that follows another at once is usually refused for a millisecond or two.
 */
export async function retry<T>(
  forMillis: number,
  worthRetrying: (error: unknown) => boolean,
  attempt: () => Promise<T>,
): Promise<T> {
  const deadline = performance.now() + forMillis;
  for (let delay = FIRST_DELAY_MILLIS; ; delay = Math.min(delay * 1.5, LONGEST_DELAY_MILLIS)) {
    try {
      return await attempt();
    } catch (error) {
      if (!worthRetrying(error) || performance.now() + delay > deadline) throw error;
    }
    await sleep(delay);
  }
}
