import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toExactJson } from '@tickbridge/events';
import { channelConfigs } from '@tickbridge/simulator';
import { Redis } from 'ioredis';
import { LOOPBACK, prerequisite } from '../../deploy/local-stack';
import { Scene } from '../faults/scene';
import { eventsIn } from '../source/topics';
import { cliCommand } from '../support/cli';
import { outputOf } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { freePort, until } from '../support/wait';
import { scrape } from './scrape';

jest.setTimeout(300_000);
const FILE_BYTES = 256 * 1024;
const scratch = scratchDirectories();
let scene: Scene;
beforeEach(() => void (scene = new Scene()));
afterEach(() => scene.end());

function tickbridge(...args: string[]) {
  const [program, ...first] = cliCommand();
  return outputOf(program, [...first, ...args]);
}

const rows = (path: string) => (readFileSync(path, 'utf8').match(/.+/g) ?? []).map((line) => JSON.parse(line));
const byKey = (all: Record<string, unknown>[], ...keys: string[]) =>
  Object.fromEntries(all.map((each) => [keys.map((key) => each[key]).join(), { ...each, position: null }]));

/** Runs a simulated day into an `ingest` that records in `directory`, and stops it. */
async function liveDay(protocol: 'mdg' | 'utp', directory: string, ...flags: string[]) {
  const channels = channelConfigs({ protocol });
  for (const { lines, snapshot } of channels)
    for (const line of [...lines, ...(snapshot?.lines ?? [])]) line.port = await freePort();
  const server = async () => `${LOOPBACK}:${await freePort()}`;
  const utp =
    protocol === 'utp' ? { sourceId: 'TEST', retransmission: await server(), refresh: await server() } : undefined;
  const ingest = await scene.start(channels, { utp, record: { directory, fileBytes: FILE_BYTES } });
  const config = join(scratch(), 'exchange.yaml');
  writeFileSync(config, JSON.stringify({ channels, utp }));
  await tickbridge('simulate', '--protocol', protocol, '--config', config, ...flags);
  const metrics = await until(async () => {
    const now = await scrape(ingest);
    return channels.every(({ id }) => now.get(`tickbridge_channel_state{channel="${id}",state="CLOSED"}`)) && now;
  }, 'the end of the day');
  expect((await ingest.stop('SIGTERM')).code).toBe(0);
  const total = (name: string) =>
    [...metrics].reduce((sum, [series, value]) => sum + (series.startsWith(`tickbridge_${name}`) ? value : 0), 0);
  return { total, trades: (await eventsIn(scene.prefix, 'trades')).map((each) => JSON.parse(toExactJson(each))) };
}

async function expectSameReplayed(directory: string, trades: Record<string, unknown>[], differing = {}) {
  const files = readdirSync(directory).map((name) => join(directory, name));
  const out = scratch();
  await tickbridge('replay', ...files, '--out', out);
  const replayed = rows(join(out, 'md.trades.jsonl'));
  expect(trades.length).toBeGreaterThan(20);
  expect(replayed).toHaveLength(trades.length);
  expect(byKey(replayed, 'tradeId')).toEqual(byKey(trades, 'tradeId'));

  const redis = new Redis(scene.addresses.redis);
  scene.defer(() => redis.disconnect());
  const books = (await redis.mget(await redis.keys(`${scene.prefix}:book:*`))).map((value) => JSON.parse(value));
  expect(books.filter(({ state, bids }) => state === 'LIVE' && bids.length > 0).length).toBeGreaterThan(0);
  // A book goes STALE by the handler's clock, which ticks when live, and in a replay moves only with a packet.
  const final = (all: { state: string }[]) =>
    byKey(
      all.map((book) => ({ ...book, ...differing, ...(book.state === 'STALE' && { eventTime: null }) })),
      'instrumentId',
      'emm',
    );
  expect(final(rows(join(out, 'books.jsonl')))).toEqual(final(books));
  return files;
}

it('records a day with gaps and recoveries, which replays to the same trades and final books', async () => {
  const directory = scratch();
  const day = ['--duration', '1.5', '--evening', '5', '--rate', '2000', '--faults', 'loss=0.02,loss-both=0.01'];
  const { total, trades } = await liveDay('mdg', directory, ...day);
  expect(total('channel_gaps_total')).toBeGreaterThan(0);
  const files = await expectSameReplayed(directory, trades);
  expect(files.length).toBeGreaterThan(1);
  expect(Math.max(...files.map((path) => statSync(path).size))).toBeLessThanOrEqual(FILE_BYTES);
  expect(
    await outputOf(await prerequisite('tcpdump'), ['-nvr', '-', '-c', '1'], { input: readFileSync(files[1]) }),
  ).toMatch(/proto UDP \(17\), length \d+\)\n.* > 127\.0\.0\.1\.\d+: UDP/);
});

it("records what UTP's retransmission server gives back, too", async () => {
  const directory = scratch();
  const day = ['--duration', '1', '--evening', '1', '--rate', '1000', '--faults', 'loss-both=0.02'];
  // UTP ends its day by falling silent, and a recording ends with the last packet.
  await expectSameReplayed(directory, (await liveDay('utp', directory, ...day)).trades, { closed: null });
});
