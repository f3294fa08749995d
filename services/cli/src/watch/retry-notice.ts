const REPEAT_MILLIS = 30_000;

/** Tells the user why nothing is coming, without filling the screen. */
export function retryNotice(): (error: Error) => void {
  let toldAt = -Infinity;
  return (error) => {
    if (performance.now() - toldAt < REPEAT_MILLIS) return;
    toldAt = performance.now();
    process.stderr.write(`tickbridge: ${error.message}; trying again\n`);
  };
}
