import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { followBook } from '@tickbridge/client';
import { KafkaReader } from '@tickbridge/kafka';
import type { Delivery } from '@tickbridge/simulator';
import { eventsIn } from '../source/topics';
import { GroupRig } from '../standby/group-rig';
import { cliCommand, runCli, spawnCli } from '../support/cli';
import { runProgram } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { servers } from '../support/servers';
import { until } from '../support/wait';
import { writeRecording } from './recordings';

jest.setTimeout(600_000);
const newDirectory = scratchDirectories();
const directory = newDirectory();
const rig = new GroupRig(directory);
afterAll(() => rig.close());

const STEPS = /^### TickbridgePacketsLost\n[^]*?^```sh\n([^]*?)^```/m
  .exec(readFileSync(join(PROJECT_ROOT, 'docs/runbook.md'), 'utf8'))[1]
  .trim()
  .split('\n');

/** As an operator would type them, each in a shell. */
async function followRunbook() {
  writeFileSync(join(directory, 'tickbridge'), `#!/bin/sh\nexec ${cliCommand().join(' ')} "$@"\n`, { mode: 0o755 });
  const env = { PATH: `${directory}:${process.env.PATH}` };
  const results = [];
  for (const step of STEPS) results.push(await runProgram('sh', ['-c', step], { cwd: directory, env }));
  return results;
}

/** All of Redis but the signs of life, and how many events each book topic has. */
async function books() {
  const keys = (await rig.redis.keys(`${rig.prefix}:*`)).filter((key) =>
    /:(book|top|bbo|trade|status|quote):/.test(key),
  );
  const counts = ['depth', 'orders', 'bbo', 'status'].map(async (topic) => (await eventsIn(rig.prefix, topic)).length);
  return { keys: keys.sort(), values: await rig.redis.mget(keys), counts: await Promise.all(counts) };
}

it("the runbook's steps for a gap end with every trade once, beside a running leader", async () => {
  const leader = await rig.launch({ imageInterval: '15m' });
  const config = join(directory, 'ingest.yaml');
  copyFileSync(leader.configPath, config);
  mkdirSync(join(directory, 'recordings'));
  const elsewhere: Delivery[] = [];
  const record = () => writeRecording(join(directory, 'recordings/other-site.pcap'), elsewhere);
  let isDeaf = false;
  leader.misses = (delivery) => (elsewhere.push(delivery), isDeaf);
  const feed = async (action: string) => (await eventsIn(rig.prefix, 'feed')).filter((each) => each.action === action);
  const makeHole = async () => {
    const since = Date.now();
    isDeaf = true;
    await rig.trades(15);
    isDeaf = false;
    await until(async () => (await feed('RECOVERY')).some(({ eventTime }) => eventTime > since * 1e6), 'a recovery');
    await leader.becomes('leader');
  };
  rig.openMarket(60);
  await leader.becomes('leader');
  await makeHole();
  // While the market is open, reconcile leaves out the last two seconds before each channel's heartbeat.
  const holeEnds = (await feed('GAP'))
    .map(({ untilTime }) => untilTime)
    .sort()
    .at(-1);
  await until(async () => {
    const beats = (await feed('HEARTBEAT')).filter(({ sendTime }) => sendTime > holeEnds + 2_000_000_000n);
    return new Set(beats.map(({ channel }) => channel)).size === (await leader.state()).channels.length;
  }, 'the hole to be two seconds old');
  record();

  // While the market is open. A follower of a book must not notice.
  const { instrumentId } = (await eventsIn(rig.prefix, 'depth'))[0];
  const stop = new AbortController();
  const settings = { kafka: { brokers: [servers().kafka] }, registry: { url: servers().registry }, prefix: rig.prefix };
  const states: string[] = [];
  const following = (async () => {
    const all = { ...settings, redis: { url: servers().redis } };
    for await (const { state } of followBook(all, instrumentId, { signal: stop.signal })) states.push(state);
  })();
  await until(() => states.at(-1) === 'LIVE', 'a trusted book');
  const [trusted, term] = [states.length, await leader.metric('leader_term')];
  const [before, fill, after] = await followRunbook();
  stop.abort();
  await following;
  expect(before).toMatchObject({ code: 1, stdout: expect.stringMatching(/REPORT_ONLY[^]*FIGURE[^]*IN_DOUBT .* GAP/) });
  expect(fill).toMatchObject({ code: 0, stderr: expect.stringMatching(/Published [1-9]\d* trades[^]*Cleared/) });
  expect(after).toMatchObject({ code: 0, stderr: expect.stringMatching(/ 0 differences, 0 times in doubt/) });
  expect(states.slice(trusted)).not.toContain('STALE');
  expect([await leader.metric('leader_term'), await leader.metric('takeovers_total')]).toEqual([term, 0]);

  // After the close, when nothing else changes Redis: one fill that is killed as it claims, and then two at once.
  await makeHole();
  await rig.closeMarket();
  await leader.becomes('leader', ['CLOSED']);
  const args = ['replay', record(), '--fill', '--config', config];
  await until(async () => (await books()).values.every((value) => !value.includes('"closed":false')), 'closed books');
  const closed = await books();
  const killed = spawnCli(args);
  const reader = await KafkaReader.connect(settings.kafka);
  const isClaiming = async () => String((await reader.lastRecord(`${rig.prefix}.ledger.default`, 0))?.key) === 'claim';
  while (killed.exitCode === null && !(await isClaiming()));
  killed.kill('SIGKILL');
  await reader.close();
  expect(await Promise.all([runCli(args), runCli(args)])).toMatchObject([{ code: 0 }, { code: 0 }]);
  const again = await followRunbook();
  expect(again.map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(again[1].stderr).toMatch(/lacks nothing/);
  expect(await books()).toEqual(closed);
  expect(await feed('FILLED')).toHaveLength((await feed('GAP')).length);

  expect(await leader.end('SIGTERM')).toBe(0);
  await rig.check();
});
