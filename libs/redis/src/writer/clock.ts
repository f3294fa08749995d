/** The writer's time, which a simulation replaces. */
export interface WriterClock {
  /** Milliseconds since 1970, to compare with other hosts' times. It may step. */
  now(): number;
  /** Milliseconds since any moment. It never steps. */
  elapsed(): number;
  /** Calls back once, unless the function that it returns is called first. */
  after(millis: number, callback: () => void): () => void;
}

export const SYSTEM_CLOCK: WriterClock = {
  now: () => Date.now(),
  elapsed: () => performance.now(),
  after(millis, callback) {
    const timer = setTimeout(callback, millis);
    return () => clearTimeout(timer);
  },
};
