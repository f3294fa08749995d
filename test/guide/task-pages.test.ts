/** The commands with which the manual's pages start, typed into a shell as they are written. */
import { writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { prerequisite } from '../../deploy/local-stack';
import { isFree } from '../../deploy/local-stack/ports';
import { fileOf, nameOf, tradeRow } from '../../libs/nexthistory/src/testing/files';
import { save } from '../history/output';
import { pcapOf, Wire } from '../oeg/captured-wire';
import { ack } from '../oeg/gateway-messages';
import { eventsIn } from '../source/topics';
import { spawnCli } from '../support/cli';
import { outputOf, runProgram, type RunningProgram, spawnProgram } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';
import { blocksOf, pathWithCommand } from './manual';

const scratch = scratchDirectories();

function newFolder(programs: string[] = []) {
  const cwd = scratch();
  const options = { cwd, env: { PATH: [pathWithCommand(cwd), ...programs.map(dirname)].join(delimiter) } };
  return { cwd, options, type: (commands: string) => outputOf('sh', ['-ec', commands], options) };
}

/** The first of twelve free ports in a row: four for each of the simulator's channels. */
function portsForLines(): Promise<number> {
  return until(async () => {
    const first = await freePort();
    return (await Promise.all(Array.from({ length: 12 }, (_, n) => isFree(first + n)))).every(Boolean) && first;
  }, 'free ports');
}

describe('with no server', () => {
  const TRADE = /"priceDecimals":\d.*"action":"NEW"/;

  test.each([
    ['install.md', 1, '', TRADE],
    ['commands.md', 0, '', /^(\{"packet":.*\n){3}$/],
    ['simulator.md', 0, 'head -n 1 out/md.trades.jsonl', TRADE],
    ['utp-md.md', 0, 'head -n 1 out/md.trades.jsonl', /"utp:\d+".*"priceDecimals":9/],
    ['standing-data.md', 0, 'grep -m 1 NEW out/md.trades.jsonl', TRADE],
    ['verify.md', 0, 'cat report.txt', /Checks[^]*Readings/],
    ['optiq-mdg.md', 0, '', /snapshot/],
  ])('%s', async (page, place, then, expected) => {
    expect(await newFolder().type(blocksOf(page)[place] + then)).toMatch(expected);
  });

  test('nexthistory.md', async () => {
    const { cwd, type } = newFolder();
    const day = '20260604';
    save(
      join(cwd, 'nexthistory', `${nameOf('TRADE', day)}.csv`),
      fileOf('TRADE', [tradeRow(1, { TradingDay: day })], day),
    );
    expect(await type(blocksOf('nexthistory.md')[0])).toMatch(/"amr:.*"vwap"/);
  });

  test('order-tap.md', async () => {
    const [{ cwd, type }, wire] = [newFolder(), new Wire()];
    wire.logOn().send(ack(1, 1));
    writeFileSync(join(cwd, 'orders.pcap'), pcapOf(wire.packets));
    expect(await type(blocksOf('order-tap.md')[0])).toContain('"action":"ACCEPTED"');
  });
});

describe("on the configuration page's trial", () => {
  const running: RunningProgram[] = [];

  afterEach(async () => {
    for (const program of running) program.kill();
    await Promise.all(running.splice(0).map(({ result }) => result));
  });

  async function startTrial() {
    const { kafka, registry, redis } = servers();
    const [prefix, lines, health, gateway] = [
      uniquePrefix(),
      await portsForLines(),
      await freePort(),
      await freePort(),
    ];
    // The pages give the addresses of `npm start`, which tests that run side by side cannot share.
    const local = (commands: string) =>
      commands
        .replace("'127.0.0.1:9092'] }", `'${kafka}'], partitions: 2 }`)
        .replace('http://127.0.0.1:8081/apis/ccompat/v6', registry)
        .replace('redis://127.0.0.1:6379', redis)
        .replace('prefix: trial', `prefix: ${prefix}\nhttp: { port: ${health}, host: 127.0.0.1 }`)
        .replace('--port 23000', `--port ${lines}`)
        .replaceAll('127.0.0.1:9400', `127.0.0.1:${health}`)
        .replaceAll('127.0.0.1:8080', `127.0.0.1:${gateway}`)
        .replaceAll("redis-cli get 'md:", `redis-cli -u ${redis} get '${prefix}:`);
    const { options, type } = newFolder([await prerequisite('curl'), await prerequisite('redis')]);
    const trial = local(blocksOf('configuration.md')[0]).replace(/^tickbridge ingest/m, 'exec $&');
    running.push(spawnProgram('sh', ['-ec', trial], options));
    await until(
      async () => (await (await fetch(`http://127.0.0.1:${health}/readyz`)).json()).role === 'leader',
      'ingest',
    );
    return { options, gateway, prefix, type: (commands: string) => type(local(commands)) };
  }

  test('the pages on the gateway, Redis, monitoring and Kafka', async () => {
    const { options, gateway, type } = await startTrial();
    const config = ['--config', 'ingest.yaml'];
    running.push(spawnCli(['simulate', ...config], options));
    running.push(spawnCli(['gateway', ...config, '--port', String(gateway)], options));
    await until(async () => (await fetch(`http://127.0.0.1:${gateway}/v1/quotes/ZAAAA`)).ok, 'a quote');
    await until(async () => /^LIVE/m.test(await type('tickbridge book ZAAAA --config ingest.yaml')), 'a book');
    const start = (page: string) => type(blocksOf(page)[0]);
    expect(await start('gateway.md')).toMatch(/"referencePrice"[^]*"bids"[^]*"problems"/);
    expect(await start('redis.md')).toMatch(/"live":true[^]*"bids"/);
    expect(await start('monitoring.md')).toMatch(/"role": ?"leader"[^]*tickbridge_leader 1/);
    expect(await start('kafka.md')).toMatch(/^ok +kafka[^]*^ok +registry/m);
  });

  test('the rehearsal of filling a hole', async () => {
    const { options, prefix, type } = await startTrial();
    const [steps, rehearsal] = blocksOf('filling.md');
    await type(rehearsal);
    await until(async () => {
      const feed = await eventsIn(prefix, 'feed');
      return [...new Map(feed.map(({ channel, state }) => [channel, state])).values()].every(
        (state) => state === 'CLOSED',
      );
    }, 'the close to be published');
    const results = [];
    for (const step of steps.trim().split('\n')) results.push(await runProgram('sh', ['-c', step], options));
    expect(results).toMatchObject([
      { code: 1, stdout: expect.stringContaining('IN_DOUBT') },
      { code: 0, stderr: expect.stringMatching(/Published [1-9]\d* trades/) },
      { code: 0 },
    ]);
  });
});
