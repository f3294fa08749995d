/** The CPU time of each command, as a share of the release's. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { uniquePrefix } from '../../support/servers';
import { captureOf } from '../days';
import { writeOrderBookFile } from '../order-book-file';
import { compare, inTurn } from '../report';
import { clearServers, executableOf, replayInto, type Rig, serverFlags } from '../rig';
import { countIn, type Usage, usageOf } from '../usage';

const ORDER_BOOK_THOUSANDS = 1000;
const cpuOf = ({ cpuSeconds }: Usage): number => cpuSeconds;

export async function replay(rig: Rig): Promise<void> {
  for (const day of rig.days) {
    const capture = await captureOf(rig, day);
    const pairs = await inTurn(rig, async (root) => {
      const usage = await replayInto(rig, { root, capture, prefix: uniquePrefix() });
      await clearServers(rig);
      return usage;
    });
    console.log(`Capture to Kafka and Redis: ${day.name}, ${countIn(pairs[0].ours, 'events')} events`);
    compare('the busiest thread', pairs, ({ busiestThreadSeconds }) => busiestThreadSeconds, 's of CPU', 0.5);
    compare('all threads', pairs, cpuOf, 's of CPU', 0.9);
    compare('time', pairs, ({ seconds }) => seconds, 's');
    compare('peak memory', pairs, ({ peakMegabytes }) => peakMegabytes, 'MB');
  }
}

export async function consumers(rig: Rig): Promise<void> {
  for (const day of rig.days) {
    // Each build reads what it has written itself, under its own schema.
    const prefixes = new Map(Object.values(rig.builds).map((root) => [root, uniquePrefix()]));
    const capture = await captureOf(rig, day);
    for (const [root, prefix] of prefixes) await replayInto(rig, { root, capture, prefix, redis: false });
    const streams = await inTurn(rig, (root) => {
      const { kafka, registry } = rig.servers;
      const servers = { kafka: { brokers: [kafka] }, registry: { url: registry }, prefix: prefixes.get(root) };
      return usageOf([join(__dirname, '..', 'stream-events.js'), root, JSON.stringify(servers), 'depth']);
    });
    const tail = ['tail', 'depth', '--from-beginning', '--stop-at-end', '--json', ...serverFlags(rig)];
    const tails = await inTurn(rig, (root) => usageOf([executableOf(root), ...tail, `--prefix=${prefixes.get(root)}`]));
    const counts = Object.values(streams[0]).map((usage) => countIn(usage, 'events'));
    console.log(`Reading depth: ${day.name}, ${counts.join(' and ')} events`);
    compare('streamEvents', streams, cpuOf, 's of CPU', 0.5);
    compare('tail --json', tails, cpuOf, 's of CPU', 0.5);
    await clearServers(rig);
  }
}

async function intoFiles(rig: Rig, name: string, args: string[]): Promise<void> {
  const out = join(rig.scratch, name);
  const pairs = await inTurn(rig, (root) =>
    usageOf([executableOf(root), name, ...args, '--out', out]).finally(() => rmSync(out, { recursive: true })),
  );
  compare(name, pairs, cpuOf, 's of CPU', 0.7);
}

export async function backfill(rig: Rig): Promise<void> {
  const file = join(rig.scratch, 'day.csv.zip');
  await writeOrderBookFile(file, ORDER_BOOK_THOUSANDS);
  console.log(`${ORDER_BOOK_THOUSANDS},000 rows of an order-book file, into JSON Lines`);
  await intoFiles(rig, 'backfill', [file]);
}

export async function simulate(rig: Rig): Promise<void> {
  const args = ['--seed', '11', '--instruments', '2000', '--rate', '20000', '--duration', '10'];
  console.log(`A simulated day, into a capture: ${args.join(' ')}`);
  await intoFiles(rig, 'simulate', args);
}
