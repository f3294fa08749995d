/** What a process uses, as Linux tells it. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';

/** What the image and the chart give Node. */
export const AS_DEPLOYED = { NODE_OPTIONS: `--v8-pool-size=1 ${process.env.NODE_OPTIONS ?? ''}` };
const POLL_MILLIS = 20;

export interface Usage {
  seconds: number;
  /** Of all threads, from the start of the process. */
  cpuSeconds: number;
  busiestThreadSeconds: number;
  peakMegabytes: number;
  stderr: string;
}

/** Runs Node to its end, and throws its output away. Threads are polled, since one that has ended leaves no figure. */
export async function usageOf(args: readonly string[]): Promise<Usage> {
  const started = performance.now();
  const env = { ...process.env, ...AS_DEPLOYED };
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const threads = new Map<string, number>();
  let [peakMegabytes, stderr] = [0, ''];
  child.stderr.on('data', (text: Buffer) => (stderr += text));
  const poll = setInterval(() => {
    const read = (file: string): string => readFileSync(`/proc/${child.pid}/${file}`, 'latin1');
    try {
      for (const id of readdirSync(`/proc/${child.pid}/task`))
        threads.set(id, parseInt(read(`task/${id}/schedstat`)) / 1e9);
      peakMegabytes = Number(/VmHWM:\s*(\d+)/.exec(read('status'))?.[1]) / 1024 || peakMegabytes;
    } catch {
      // A thread, or the process, has just ended.
    }
  }, POLL_MILLIS);
  const [code] = await once(child, 'close').finally(() => clearInterval(poll));
  if (code !== 0) throw new Error(`node ${args.join(' ')} exited with ${code}: ${stderr}`);
  const times = [...threads.values()];
  return {
    seconds: (performance.now() - started) / 1000,
    cpuSeconds: times.reduce((sum, time) => sum + time),
    busiestThreadSeconds: Math.max(...times),
    peakMegabytes,
    stderr,
  };
}

/** The first count of this noun in a command's closing summary. */
export function countIn({ stderr }: Usage, noun: string): number {
  const count = new RegExp(`([\\d,]+) ${noun}`).exec(stderr)?.[1];
  if (count === undefined) throw new Error(`no count of ${noun} in: ${stderr}`);
  return Number(count.replaceAll(',', ''));
}
