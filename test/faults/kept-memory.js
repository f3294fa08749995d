/** Preloaded into each thread of a process: collects its garbage every two seconds, and writes down what is left. */
const { renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { threadId } = require('node:worker_threads');

const path = join(process.env.KEPT_MEMORY_DIRECTORY, String(threadId));

setInterval(() => {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  writeFileSync(`${path}.new`, String(heapUsed + external));
  renameSync(`${path}.new`, `${path}.bytes`);
}, 2000).unref();
