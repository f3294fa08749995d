import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { replay } from '@tickbridge/pipeline';
import {
  channelConfigs,
  faultsOfSeed,
  LineFile,
  parseFaults,
  Simulation,
  type SimulationOptions,
  TruthLines,
  type TruthPacket,
  writeCapture,
} from '@tickbridge/simulator';
import { runCli } from './support/cli';
import { runProgram } from './support/program';
import { describeShared, sharedPath } from './support/shared';

jest.setTimeout(180_000);

const SEEDS = Number(process.env.TICKBRIDGE_SIMULATOR_SEEDS ?? 4);
const NO_FAULT = /^0 faults in [1-9]\d* books, [1-9]\d* BBOs, \d+ trades\n$/;

let folder: string;
const at = (name: string) => join(folder, name);
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'tickbridge-simulator-'))));
afterEach(() => rmSync(folder, { recursive: true, force: true }));

const rows = (name: string) =>
  readFileSync(at(name), 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const save = (name: string, all: object[]) =>
  writeFileSync(at(name), all.map((row) => `${JSON.stringify(row)}\n`).join(''));

/** Each correction is one that a trade retransmission calls for, and every void trade that was heard has one. */
function checkCorrections(corrections) {
  const truth = rows('truth.jsonl');
  const keyOf = ({ instrumentId, quantity, eventTime }) => `${instrumentId} ${quantity} ${eventTime}`;
  const keysOf = (concerns) => truth.filter(concerns).map(keyOf);
  const [undone, restored] = ['VOID', 'RESENT'].map((kind) =>
    corrections
      .filter(({ correction }) => correction === kind)
      .map((each) => keyOf({ ...each, eventTime: each.originalEventTime ?? each.eventTime })),
  );
  const heard = keysOf(({ kind, lost }) => kind === 'trade' && !lost);
  const missed = keysOf(({ kind, lost, late }) => kind === 'trade' && (lost || late));
  const resent = keysOf(({ kind }) => kind === 'resent').filter((key) => missed.includes(key));
  // A trade that comes after it has been made up for is undone too.
  const undoable = [...keysOf(({ kind }) => kind === 'void'), ...restored.filter((key) => heard.includes(key))];
  const owed = keysOf(({ kind, due }) => kind === 'void' && due).filter((key) => heard.includes(key));
  expect(resent).toEqual(expect.arrayContaining(restored));
  expect(undoable).toEqual(expect.arrayContaining(undone));
  expect(undone).toEqual(expect.arrayContaining(owed));
  expect(new Set(corrections.map(({ tradeId }) => tradeId)).size).toBe(corrections.length);
}

/** check-books knows only the trades that a message gives, so the corrections are judged apart. */
async function checkBooks() {
  const trades = rows('out/md.trades.jsonl');
  checkCorrections(trades.filter(({ correction }) => correction));
  save(
    'out/md.trades.jsonl',
    trades.filter(({ correction }) => !correction),
  );
  const checker = sharedPath('tools', 'check-books');
  const { stdout, stderr } = await runProgram('python3', [checker, at('truth.jsonl'), at('out')]);
  return stdout + stderr;
}

async function cli(...args: string[]) {
  const result = await runCli(args, { cwd: folder });
  expect(result).toMatchObject({ code: 0 });
  return result.stdout;
}

async function simulateAndReplay(options: SimulationOptions) {
  const simulation = new Simulation({ durationSeconds: 10, instruments: 8, rate: 60, ...options });
  const file = new LineFile(at('truth.jsonl'));
  const lines = new TruthLines(simulation, (line) => file.write(line));
  const sent: TruthPacket[] = [];
  simulation.listeners.onTruth = (packet) => {
    sent.push(packet);
    lines.add(packet);
  };
  await writeCapture(simulation, channelConfigs(simulation.settings), at('day.pcap'));
  lines.finish();
  file.close();
  await replay({ files: [at('day.pcap')], sink: { directory: at('out'), prefix: 'md' }, standingData: [] });
  return sent;
}

describeShared('simulated days, replayed, under check-books', () => {
  test.each([
    ['clean', '--retail'],
    ['harsh', '--faults harsh,restart=8 --rate 200'],
    ['joined late, then silent', '--faults late-start=5,silence=10+6'],
    ['past 32 bits of PSN', '--first-psn 4294967100 --faults lossy'],
    ['of 2,000 books', '--instruments 2000 --rate 1000 --duration 2'],
  ])('a day: %s', async (_, flags) => {
    const day = `--duration 20 --rate 80 ${flags} --out day.pcap.gz --truth truth.jsonl.gz`;
    await cli('simulate', ...day.split(' '));
    await cli('replay', 'day.pcap.gz', '--out', 'out');
    writeFileSync(at('truth.jsonl'), gunzipSync(readFileSync(at('truth.jsonl.gz'))));
    expect(await checkBooks()).toMatch(NO_FAULT);
  });

  test('with a mirror that the printed config only listens to', async () => {
    writeFileSync(at('config.yaml'), await cli('simulate', '--mirror', '--print-config'));
    const flags = '--config config.yaml --duration 20 --rate 80 --faults lossy --out day.pcap --truth truth.jsonl';
    await cli('simulate', ...flags.split(' '));
    await cli('replay', 'day.pcap', '--config', 'config.yaml', '--out', 'out');
    expect(await checkBooks()).toMatch(NO_FAULT);
    await cli('replay', 'day.pcap', '--out', 'unconfigured');
    expect(rows('unconfigured/md.feed.jsonl').map(({ channel }) => channel)).toContain(10093);
  });

  test.each(Array.from({ length: SEEDS }, (_, place) => place + 1))('the faults of seed %i', async (seed) => {
    await simulateAndReplay({ seed, rate: seed % 3 ? 60 : 5, retail: seed % 2 === 0, faults: faultsOfSeed(seed, 10) });
    expect(await checkBooks()).toMatch(NO_FAULT);
  });

  test.each(['none', 'harsh,restart=6'])('three days, with faults %s', async (faults) => {
    await simulateAndReplay({ days: 3, faults: parseFaults(faults) });
    // The checker knows one day, so each day's epochs are made to follow those of the day before.
    for (const name of [
      'truth.jsonl',
      ...['depth', 'bbo', 'trades', 'orders'].map((topic) => `out/md.${topic}.jsonl`),
    ]) {
      const dayOf = (row: { day?: string; tradingDay?: string }) => Number((row.day ?? row.tradingDay)?.slice(-2));
      save(
        name,
        rows(name).map((row) => ('epoch' in row ? { ...row, epoch: 100 * dayOf(row) + row.epoch } : row)),
      );
    }
    expect(await checkBooks()).toMatch(NO_FAULT);
  });

  test('the truth of a restart is strict enough to show a correction that is missing, or uncalled for', async () => {
    await simulateAndReplay({ faults: parseFaults('restart=3') });
    const trades = rows('out/md.trades.jsonl');
    const corrections = trades.filter(({ correction }) => correction);
    checkCorrections(corrections);
    expect(() => checkCorrections(corrections.slice(1))).toThrow();
    for (const correction of ['VOID', 'RESENT'])
      expect(() => checkCorrections([...corrections, { ...trades[0], correction }])).toThrow();
  });

  test('the truth of a faulty day is strict enough to show an event that is missing', async () => {
    await simulateAndReplay({ faults: parseFaults('harsh') });
    const due = rows('truth.jsonl').findLast((row) => row.kind === 'levels' && row.due);
    save(
      'out/md.depth.jsonl',
      rows('out/md.depth.jsonl').filter(({ marketSequence }) => marketSequence !== due.seq),
    );
    save('out/md.trades.jsonl', rows('out/md.trades.jsonl').slice(1));
    const report = await checkBooks();
    expect(report).toContain('depth missing');
    expect(report).toContain('trade missing: 1,');
  });
});

test.each([1, 2, 3])('wholesale trades come once through losses, snapshots and restarts, for seed %i', async (seed) => {
  const faults = parseFaults('harsh,loss-both=0.01,restart=4');
  const sent = await simulateAndReplay({ seed, instruments: 5, rate: 300, wholesale: true, faults });
  const keysOf = (packets: TruthPacket[]) =>
    packets
      .flatMap(({ records }) => records.flatMap(({ emm, trades }) => (emm === 4 ? trades : [])))
      .map(({ action, time }) => `${action} ${time}`);
  const published = rows('out/md.trades.jsonl')
    .filter(({ emm }) => emm === 4)
    .map(({ action, eventTime }) => `${action} ${eventTime}`);
  expect(published.length).toBeGreaterThan(3);
  expect(new Set(published).size).toBe(published.length);
  expect(published).toEqual(expect.arrayContaining(keysOf(sent.filter(({ arrival }) => arrival !== null))));
  expect(keysOf(sent)).toEqual(expect.arrayContaining(published));
});

test('the retail and request-for-cross books change as the truth says', async () => {
  const sent = await simulateAndReplay({ retail: true, rate: 300 });
  const expected = sent
    .flatMap(({ records }) => records)
    .filter(({ book, levels, retransmission }) => book !== 'MAIN' && levels.length > 0 && !retransmission)
    .map(
      ({ book, instrumentId, mdsn, levels: [first] }) =>
        `${book} ${instrumentId} ${mdsn} ${first.price} ${first.quantity}`,
    );
  const published = rows('out/md.depth.jsonl').flatMap(({ book, instrumentId, marketSequence, levels }) =>
    levels.map(
      (level: Record<string, string>) => `${book} ${instrumentId} ${marketSequence} ${level.price} ${level.quantity}`,
    ),
  );
  expect(new Set(expected.map((line) => line.split(' ')[0]))).toEqual(new Set(['RETAIL', 'RFC']));
  const seen = new Set(published);
  expect(expected.filter((line) => !seen.has(line))).toEqual([]);
});

test('the standing-data file gives a late starter what the morning would have', async () => {
  const described = (name: string) =>
    rows(`${name}/md.instruments.jsonl`)
      .map((each) =>
        JSON.stringify(each, ['instrumentId', 'isin', 'name', 'kind', 'priceDecimals', 'expiry', 'legs', 'side']),
      )
      .sort();
  await cli('simulate', '--duration', '3', '--out', 'whole.pcap', '--standing-data', 'standing.xml');
  await cli('simulate', '--duration', '3', '--out', 'late.pcap', '--faults', 'late-start=3');
  await cli('replay', 'whole.pcap', '--out', 'whole');
  await cli('replay', 'late.pcap', '--standing-data', 'standing.xml', '--out', 'late');
  expect(described('whole')).toHaveLength(14);
  expect(described('late')).toEqual(described('whole'));
});

test('a day of all the quirks, on every channel, replays under the printed config', async () => {
  // A channel that only listens would not show that it has closed.
  const config = await cli('simulate', '--slow', '--bbo', '--print-config');
  writeFileSync(at('config.yaml'), config.replaceAll('publish: []', 'publish: [feed]'));
  const flags = '--config config.yaml --quirks all --faults restart=4 --duration 6 --rate 40 --out day.pcap';
  await cli('simulate', ...flags.split(' '));
  await cli('replay', 'day.pcap', '--config', 'config.yaml', '--out', 'out');
  const closed = rows('out/md.feed.jsonl').filter(({ action }) => action === 'END_OF_DAY');
  expect(closed.map(({ channel }) => channel).sort()).toEqual([10089, 10090, 10091, 10094, 10095]);
  const books = rows('out/books.jsonl');
  expect(books.map(({ instrumentId }) => instrumentId)).toContain('optiq:4000000102');
  expect(new Set(books.map(({ state }) => state))).toEqual(new Set(['LIVE']));
});
