import { setTimeout as sleep } from 'node:timers/promises';

const PAUSE_MILLIS = 1000;

/** Runs a job again and again until the signal, with a pause after each end or failure. It never rejects. */
export async function persist(
  signal: AbortSignal,
  job: () => Promise<unknown>,
  onFailure: (error: Error) => void,
): Promise<void> {
  while (!signal.aborted) {
    await job().catch((error: Error) => signal.aborted || onFailure(error));
    await sleep(PAUSE_MILLIS, undefined, { signal }).catch(() => undefined);
  }
}
