import { join } from 'node:path';
import { channelConfigs } from '@tickbridge/simulator';
import { connect, getJson, spawnGateway } from '../gateway/rig';
import { spawnCli } from '../support/cli';
import type { RunningProgram } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { freePort, until } from '../support/wait';
import { prepare, python, SHARE, TSX } from './examples';
import { booksOf, parseLines, priceText, truthOf } from './truth';

describe('joining a live feed late', () => {
  const scratch = scratchDirectories();
  const children: RunningProgram[] = [];
  const own = (child: RunningProgram) => (children.push(child), child);
  afterAll(() => children.forEach((child) => child.kill('SIGKILL')));

  it('Python refuses a mnemonic, for which it would never find a book', async () => {
    const { start } = prepare(join(scratch(), 'config.yaml'));
    const { result } = own(start(await python(), 'late_joiner.py', 'ZAAAA'));
    expect(await result).toMatchObject({ code: 1, stderr: expect.stringContaining('tickbridge book ZAAAA') });
  }, 600_000);

  it('TypeScript, Python and the gateway show only the true book, and STALE once ingest has died', async () => {
    const interpreter = await python();
    const [config, truthFile] = ['config.yaml', 'truth.jsonl'].map((name) => join(scratch(), name));
    const channels = channelConfigs();
    for (const line of channels.flatMap(({ lines, snapshot }) => [...lines, ...snapshot.lines])) {
      line.port = await freePort();
    }
    const http = { host: '127.0.0.1', port: await freePort() };
    const { start } = prepare(config, { channels, http });
    const ingest = own(spawnCli(['ingest', '--config', config]));
    await until(async () => (await fetch(`http://127.0.0.1:${http.port}/readyz`)).ok, 'ingest', 120_000);
    const simulator = own(spawnCli(['simulate', '--config', config, '--truth', truthFile, '--instruments', '6']));
    const { child, url } = await spawnGateway(['--config', config]);
    own(child);
    await until(async () => (await getJson(url, `/v1/trades/${SHARE}`)).body.trades.length > 0, 'trading to start');

    const examples = [start(TSX, 'late-joiner.mts', SHARE), start(interpreter, 'late_joiner.py', SHARE)].map(own);
    const reader = await connect(url);
    reader.subscribe('a', SHARE, { levels: 1000 });
    const inText = (levels) => levels.map(({ price, quantity }) => [priceText(price), quantity]);
    const joiners = [
      ...examples.map(
        ({ output }) =>
          () =>
            parseLines(output.stdout),
      ),
      () => (reader.books.a ?? []).map((book) => ({ ...book, bids: inText(book.bids), asks: inText(book.asks) })),
    ];
    const live = (lines) => lines.filter(({ state }) => state === 'LIVE');
    const errors = () => examples.map(({ output }) => output.stderr).join('');
    await until(
      () => errors().includes('Error') || joiners.every((lines) => live(lines()).length > 60),
      'books',
      180_000,
    );
    expect(errors()).toBe('');
    expect((await getJson(url, '/v1/health')).body.channels[0].lines).toEqual(
      ['A', 'B'].map((name) => ({ name, up: true, since: expect.any(String) })),
    );

    ingest.kill('SIGKILL');
    await until(() => joiners.every((lines) => lines().at(-1).state === 'STALE'), 'STALE');
    simulator.kill('SIGTERM');
    expect((await simulator.result).code).toBe(0);
    const truth = booksOf(truthOf(truthFile, SHARE));
    for (const lines of joiners) {
      const books = live(lines());
      expect(Number(books[0].marketSequence)).toBeGreaterThan(truth[5].seq);
      for (const { marketSequence, bids, asks } of books) {
        const expected = truth.findLast(({ seq }) => seq <= Number(marketSequence));
        expect({ marketSequence, bids, asks }).toEqual({ marketSequence, bids: expected.bids, asks: expected.asks });
      }
    }
  }, 600_000);
});
