const SIGNALS = ['SIGTERM', 'SIGINT'] as const;
/** A terminal and a wrapper such as npm may each pass on the same Ctrl-C. */
const ECHO_MILLIS = 1000;

/** Runs a job with a signal that SIGTERM or SIGINT aborts. One more, over a second later, ends the process at once. */
export async function withStopSignal<T>(job: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstAt = 0;
  const onSignal = (name: NodeJS.Signals): void => {
    if (!controller.signal.aborted) {
      firstAt = performance.now();
      controller.abort(name);
    } else if (performance.now() - firstAt > ECHO_MILLIS) {
      process.stderr.write(`tickbridge: stopped by a second ${name}; events that were still queued are lost\n`);
      process.exit(1);
    }
  };
  for (const name of SIGNALS) process.on(name, onSignal);
  try {
    return await job(controller.signal);
  } finally {
    // An echo that comes after a quick stop must not turn its exit status into a signal's.
    if (!controller.signal.aborted) for (const name of SIGNALS) process.off(name, onSignal);
  }
}
