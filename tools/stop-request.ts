const PARENT_POLL_MILLIS = 500;

/**
 * Resolves at Ctrl-C, SIGTERM or a closed terminal, or when the parent (npm) is killed and so can pass on no signal.
 * Later signals are ignored: one Ctrl-C arrives twice, from the terminal and from npm.
 */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => resolve());
    const parent = process.ppid;
    setInterval(() => process.ppid !== parent && resolve(), PARENT_POLL_MILLIS).unref();
  });
}
