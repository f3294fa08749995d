import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TOPICS } from '@tickbridge/events';
import { BatchQueue } from '../../libs/outbox/src/batch-queue';
import { SYSTEM_CLOCK } from '../../libs/outbox/src/clock';
import { Shedder } from '../../libs/outbox/src/shedder';
import { DirectoryStorage } from '../../libs/outbox/src/spool/directory-storage';
import { Spool } from '../../libs/outbox/src/spool/spool';
import { CountingFeed } from '../../libs/outbox/src/testing/counting-feed';

const PACKETS = 1_000_000;
const EVENTS = 4 * PACKETS;
const LIMIT_BYTES = 64 * 2 ** 20;

/** The event loop's own CPU time, which other processes cannot stretch. Linux only. */
function cpuMillis(): number {
  return Number(readFileSync(`/proc/self/task/${process.pid}/schedstat`, 'utf8').split(' ')[0]) / 1e6;
}

async function measure(name: string, work: () => Promise<void>, baseline?: number): Promise<number> {
  const start = cpuMillis();
  let [last, longest] = [start, 0];
  const probe = setInterval(() => ([longest, last] = [Math.max(longest, cpuMillis() - last), cpuMillis()]), 1);
  await work();
  clearInterval(probe);
  const nanos = (1e6 * (cpuMillis() - start)) / EVENTS;
  const ratio = baseline === undefined ? '' : ` (${(nanos / baseline).toFixed(2)} of the baseline)`;
  console.log(`${name}: ${nanos.toFixed(0)} ns an event${ratio}, longest turn ${longest.toFixed(0)} ms`);
  return nanos;
}

async function generate(feed: CountingFeed, mustWait: () => boolean): Promise<void> {
  while (feed.packet < PACKETS) {
    feed.run(2000).flush();
    do await sleep(1);
    while (mustWait());
  }
}

async function main(directory: string): Promise<void> {
  const storage = await DirectoryStorage.open(directory);
  const spool = await Spool.open({ storage, prefix: 'md', group: 'bench', clock: SYSTEM_CLOCK });
  const shedder = new Shedder(TOPICS.map(() => 1_000_000));
  const nothing = (): void => undefined;
  const queue = new BatchQueue({ limitBytes: LIMIT_BYTES, spool, shedder, onFull: nothing, onRoom: nothing });
  const baseline = await measure('encode', () => generate(new CountingFeed(nothing, 1000), () => false));
  const feed = new CountingFeed((batch) => queue.push(batch), 1000);
  await measure('encode and spool', () => generate(feed, () => queue.bytes > 0.7 * LIMIT_BYTES), baseline);
  console.log(`${(spool.bytes / EVENTS).toFixed(0)} bytes on disk an event`, queue.stats());
  const drain = async (): Promise<void> => {
    for (; !queue.isEmpty; await sleep(1)) {
      queue.take(4 * 2 ** 20);
      queue.remove();
    }
  };
  await measure('read back', drain, baseline);
  await queue.close();
}

const directory = mkdtempSync(join(tmpdir(), 'tickbridge-'));
void main(directory).finally(() => rmSync(directory, { recursive: true }));
