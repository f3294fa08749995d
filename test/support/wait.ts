import { setTimeout as sleep } from 'node:timers/promises';

export { freePort } from '../../deploy/local-stack/ports';

const POLL_MILLIS = 50;

type Falsy = false | 0 | '' | null | undefined;

/** Polls until the condition gives a truthy value, and returns it. A condition that throws is tried again. */
export async function until<T>(
  condition: () => T | Falsy | Promise<T | Falsy>,
  what: string,
  deadlineMillis = 60_000,
  pollMillis = POLL_MILLIS,
): Promise<T> {
  const deadline = Date.now() + deadlineMillis;
  for (;;) {
    let lastError = '';
    try {
      const value = await condition();
      if (value) return value;
    } catch (error) {
      lastError = ` The last try threw: ${String(error)}`;
    }
    if (Date.now() > deadline) throw new Error(`Waited ${deadlineMillis} ms in vain for ${what}.${lastError}`);
    await sleep(pollMillis);
  }
}

/** Tries the expectations until they hold. */
export async function eventually(expectations: () => unknown, deadlineMillis?: number): Promise<void> {
  await until(async () => (await expectations(), true), 'the expectations to hold', deadlineMillis);
}
