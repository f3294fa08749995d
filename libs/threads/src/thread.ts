import { basename, extname, join } from 'node:path';
import { type MessagePort, parentPort, Worker } from 'node:worker_threads';
import type { Port } from './link';

const EXTENSION = extname(__filename);
/** Whatever lets this thread run TypeScript, as jest does, may not reach another. */
const LOADER = EXTENSION === '.ts' ? ['--require', join(__dirname, '../../../tools/load-typescript.js')] : undefined;

/** `entry` has no extension, and is among the build's programs. Closing the port ends the thread and its own threads. */
export function startThread(entry: string, youngHeapMegabytes: number): Port {
  const resourceLimits = { maxYoungGenerationSizeMb: youngHeapMegabytes };
  const worker = new Worker(entry + EXTENSION, { execArgv: LOADER, resourceLimits });
  return {
    send: (message, transfer) => worker.postMessage(message, transfer),
    listen(onMessage, onEnd) {
      const ended = `The ${basename(entry).replace('-', ' ')} has ended`;
      worker.on('message', onMessage);
      // What it sent before its error is heard only just before its exit.
      let cause = new Error('it exited');
      worker.on('error', (error) => (cause = error));
      worker.on('exit', () => onEnd(new Error(`${ended}: ${cause.message}`, { cause })));
    },
    close: () => void worker.terminate(),
  };
}

/** Inside such a thread. */
export function parentThread(): Port {
  const port = parentPort as MessagePort;
  return {
    send: (message, transfer) => port.postMessage(message, transfer),
    listen: (onMessage) => void port.on('message', onMessage),
    close: () => port.close(),
  };
}
