import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { channelConfigs, sendInRealTime, Simulation, UdpSender } from '@tickbridge/simulator';
import { prepare } from '../guide/examples';
import { archivedDay } from '../research/archived-day';
import { checkArchive, TrueDay } from '../research/true-day';
import { runCli, spawnCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { freePort, until } from '../support/wait';

const [KILLS, MOMENTS, SECONDS] = [10, 1000, 60];
const scratch = scratchDirectories();

test('ingest with a much-killed archive, a replay and the engine agree on trades, bars and books', async () => {
  const [config, directory] = ['config.yaml', 'live'].map((name) => join(scratch(), name));
  const channels = channelConfigs();
  for (const line of channels.flatMap(({ lines, snapshot }) => [...lines, ...snapshot.lines]))
    line.port = await freePort();
  const http = { host: '127.0.0.1', port: await freePort() };
  const { prefix, env } = prepare(config, { channels, http, imageInterval: 10 });
  const archive = ['archive', '--out', directory, '--kafka', env.KAFKA, '--registry', env.REGISTRY, '--prefix', prefix];
  const ingest = spawnCli(['ingest', '--config', config]);
  const truth = new TrueDay();
  const day = { seed: 7, instruments: 8, rate: 100, durationSeconds: SECONDS, startMillis: 0 };
  try {
    await until(async () => (await fetch(`http://127.0.0.1:${http.port}/readyz`)).ok, 'ingest', 120_000);
    const sender = await UdpSender.open(channels);
    day.startMillis = Date.now();
    const sending = sendInRealTime(new Simulation(day, { ...truth.listeners }), sender).finally(() => sender.close());
    for (let kill = 0; kill < KILLS; kill++) {
      const child = spawnCli([...archive, '--flush-interval', '0.5']);
      const before = filesIn(directory);
      await until(() => filesIn(directory) > before, 'a new file', 120_000);
      await sleep(Math.random() * 3000);
      child.kill('SIGKILL');
      expect(await child.result).toMatchObject({ signal: 'SIGKILL' });
    }
    await sending;
    await sleep(3000);
  } finally {
    ingest.kill('SIGTERM');
  }
  expect(await ingest.result).toMatchObject({ code: 0 });
  expect(await runCli([...archive, '--once'])).toMatchObject({ code: 0 });

  const replayed = await archivedDay(scratch(), day);
  expect(truth.cancelled.size).toBeGreaterThan(1);
  const live = await checkArchive({ directory }, truth, MOMENTS);
  expect(live).toEqual(await checkArchive(replayed.archive, replayed.truth, MOMENTS));
}, 1_800_000);

function filesIn(directory: string): number {
  return existsSync(directory)
    ? readdirSync(directory, { recursive: true }).filter((name) => `${name}`.endsWith('.parquet')).length
    : 0;
}
