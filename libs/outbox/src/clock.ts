/** Time and chance, which a simulation replaces. */
export interface Clock {
  /** Milliseconds since 1970. It may step, so waits use `after`. */
  now(): number;
  /** Calls back once, unless the function that it returns is called first. */
  after(millis: number, callback: () => void): () => void;
  /** From 0 up to 1. */
  random(): number;
}

export const SYSTEM_CLOCK: Clock = {
  now: () => Date.now(),
  after(millis, callback) {
    const timer = setTimeout(callback, millis);
    return () => clearTimeout(timer);
  },
  random: () => Math.random(),
};
