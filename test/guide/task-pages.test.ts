/** The commands with which the manual's pages start, typed into a shell as they are written. */
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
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
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';
import { blocksOf, pathWithCommand } from './manual';

const scratch = scratchDirectories();
const running: RunningProgram[] = [];

afterEach(async () => {
  for (const program of running) program.kill();
  await Promise.all(running.splice(0).map(({ result }) => result));
});

function newFolder(programs: string[] = []) {
  const cwd = scratch();
  const options = { cwd, env: { PATH: [pathWithCommand(cwd), ...programs.map(dirname)].join(delimiter) } };
  return { cwd, options, type: (commands: string) => outputOf('sh', ['-ec', commands], options) };
}

/** Makes the folder a project that has installed the libraries, and saves files in it. */
function saveProject(cwd: string, files: Record<string, string>) {
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(PROJECT_ROOT, join(cwd, 'node_modules/tickbridge'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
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

  test('order-entry.md', async () => {
    const [{ cwd, options, type }, lines] = [newFolder(), await portsForLines()];
    // The lines are UDP, so the gateways' TCP ports can have the same numbers.
    const local = (text: string) => text.replace('22000', `${lines}`).replace('22001', `${lines + 1}`);
    const simulate = `exec ${local(blocksOf('order-entry.md')[0]).trim()} --port ${lines}`;
    running.push(spawnProgram('sh', ['-c', simulate], options));
    const [program, requests] = blocksOf('order-entry.md', 'js');
    saveProject(cwd, { 'order.mjs': local(program).replace('await session.close', `${requests}$&`) });
    // The exchange refuses orders until it opens, and while the share is halted.
    const printed = await until(async () => {
      const output = await type('node order.mjs');
      return /^filled/m.test(output) && /^DONE DONE$/m.test(output) && output;
    }, 'a fill, a replacement and a cancellation');
    expect(printed).toMatch(/^order \d+$/m);
  });
});

describe("on the configuration page's trial", () => {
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
        .replace("prefix: 'md'", `prefix: '${prefix}'`)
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
    return { options, gateway, prefix, local, type: (commands: string) => type(local(commands)) };
  }

  test('the pages on the gateway, Redis, monitoring, Kafka and the client', async () => {
    const { options, gateway, local, type } = await startTrial();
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

    const [addresses, ...programs] = blocksOf('client.md', 'js');
    saveProject(options.cwd, { 'servers.mjs': local(addresses).replace(', partitions: 2', '') });
    const firstLines = [/^\d+\.\d{4}\n/, /^\d{8}-[\d-]+ -?\d+n \d+n\n/, /^optiq:400000000\d \w/];
    expect(programs).toHaveLength(firstLines.length);
    for (const [at, code] of programs.entries()) {
      const program = spawnProgram(process.execPath, ['--input-type=module', '-e', code], options);
      running.push(program);
      await until(() => program.output.stdout.includes('\n') || /Error/.test(program.output.stderr), 'a line');
      expect(program.output).toMatchObject({ stdout: expect.stringMatching(firstLines[at]) });
    }
  });

  test('the rehearsal of filling a hole', async () => {
    const { options, prefix, type } = await startTrial();
    const [steps, rehearsal, watch] = blocksOf('filling.md');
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
    expect(await type(watch)).toMatch(/action=GAP .*tradesInDoubt=true[^]*action=FILLED .*tradesInDoubt=false/);
  });
});
