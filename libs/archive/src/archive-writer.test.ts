import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { avroTypeOf, parseDay, TOPICS } from '@tickbridge/events';
import { asyncBufferFromFile, parquetReadObjects } from 'hyparquet';
import { ArchiveWriter, EventSchema, listFiles, TakenOver } from './index';
import { namesIn } from './layout';
import { TRADE } from './testing/events';

/** The process dies at that many more changes to the disk: none after it happens. */
const mockDisk = { changesLeft: Infinity };
jest.mock('node:fs', () => {
  const fs = jest.requireActual('node:fs');
  const mortal = (name) => [
    name,
    (...args) => {
      if (--mockDisk.changesLeft < 0) throw new Error('killed');
      return fs[name](...args);
    },
  ];
  const changes = ['linkSync', 'renameSync', 'rmSync', 'rmdirSync'].map(mortal);
  // Nothing here loses power.
  return { ...fs, ...Object.fromEntries(changes), fsyncSync: () => undefined };
});
jest.mock('./row-buffer', () => {
  const actual = jest.requireActual('./row-buffer');
  return {
    ...actual,
    RowBuffer: class extends actual.RowBuffer {
      hasRoomFor() {
        return this.used < 200;
      }
    },
  };
});

const [TOPIC] = TOPICS;
const SCHEMA = new EventSchema(TOPIC);
const DAYS = ['2026-01-05', '2026-01-06'];

let root;
beforeEach(() => (root = mkdtempSync(join(tmpdir(), 'tickbridge-archive-'))));
afterEach(() => rmSync(root, { recursive: true }));

const open = (directory, partitions = [0]) =>
  new ArchiveWriter({ directory, prefix: 'md', source: 'kafka', topics: [TOPIC], partitions });

/** Adds offsets up to `end`, from where the marks say. The first seven are of the first day. */
async function follow(writer, partition, from, end, finish) {
  for (let offset = from; offset < end; offset++) {
    const tradingDay = DAYS[offset < 7 ? 0 : 1];
    const bytes = avroTypeOf('trades').toBuffer({ ...TRADE, tradingDay, instrumentId: `optiq:${offset % 2}` });
    writer.add(SCHEMA, parseDay(tradingDay), bytes, 0, bytes.length, partition, offset);
  }
  await writer.commit(new Map([[`next:${partition}`, String(end)]]), finish);
}

async function placesIn(paths) {
  const compressors = { GZIP: (bytes) => jest.requireActual('node:zlib').gunzipSync(bytes) };
  const read = async (path) =>
    parquetReadObjects({ file: await asyncBufferFromFile(path), columns: ['partition', 'offset'], compressors });
  return (await Promise.all(paths.map(read))).flat().map(({ partition, offset }) => 1000 * partition + Number(offset));
}

const rising = (numbers) => numbers.toSorted((a, b) => a - b);
const upTo = (length, from = 0) => Array.from({ length }, (_, at) => from + at);
const folders = (directory) => DAYS.map((day) => join(directory, 'md.trades', `tradingDay=${day}`));
const globbed = (directory) =>
  folders(directory).flatMap((folder) => namesIn(folder).map((name) => join(folder, name)));
const listed = async (directory) =>
  (await Promise.all(DAYS.map((day) => listFiles(directory, 'md', 'trades', day)))).flat();

test('whatever step a writer dies at, no row is seen twice or lost, and the next one finishes the days', async () => {
  let [changes, gaps] = [0, 0];
  for (let isDead = true; isDead; changes++) {
    const directory = join(root, String(changes));
    const run = async () => {
      const writer = open(directory);
      let next = Number(writer.marks.get('next:0') ?? 0);
      for (const end of [4, 8, 10].filter((each) => each > next)) await follow(writer, 0, next, (next = end), 'none');
      await follow(writer, 0, next, next, 'all');
    };
    mockDisk.changesLeft = changes;
    isDead = await run().then(
      () => false,
      (error) => error.message === 'killed' || Promise.reject(error),
    );
    mockDisk.changesLeft = Infinity;
    const [seen, exact] = [await placesIn(globbed(directory)), await placesIn(await listed(directory))];
    expect(new Set(seen).size).toBe(seen.length);
    if (seen.length < exact.length) gaps++;
    expect(rising(exact)).toEqual(upTo(Number(open(directory).marks.get('next:0') ?? 0)));
    await run();
    expect(await placesIn(globbed(directory))).toEqual([0, 2, 4, 6, 1, 3, 5, 8, 7, 9]);
    const left = readdirSync(join(directory, '.md.archive'), { recursive: true, withFileTypes: true });
    expect(left.filter((entry) => entry.isFile() && !entry.name.startsWith('commit-'))).toEqual([]);
  }
  expect(Math.min(changes, gaps)).toBeGreaterThan(10);
});

test('a day of more runs than may be open at once is still one file, in order', async () => {
  await follow(open(root), 0, 7, 907, 'all');
  const offsets = upTo(900, 7);
  expect(await placesIn(globbed(root))).toEqual([0, 1].flatMap((odd) => offsets.filter((at) => at % 2 === odd)));
  expect(globbed(root)).toHaveLength(1);
});

test('a writer whose partition is taken commits nothing more, and the others are not disturbed', async () => {
  const [both, third] = [open(root, [0, 1]), open(root, [2])];
  await follow(both, 1, 0, 2, 'none');
  const heir = open(root, [1]);
  await expect(follow(both, 1, 2, 3, 'none')).rejects.toThrow();
  expect(() => both.checkClaim()).toThrow(TakenOver);
  await follow(heir, 1, Number(heir.marks.get('next:1')), 4, 'none');
  await follow(third, 2, 0, 2, 'none');
  await follow(open(root, [0, 1, 2]), 0, 0, 1, 'all');
  expect(rising(await placesIn(globbed(root)))).toEqual([0, 1000, 1001, 1002, 1003, 2000, 2001]);
  expect(globbed(root)).toHaveLength(1);
});

test('text that is not UTF-8 is mended, since readers would refuse its file', async () => {
  const writer = open(root);
  const bytes = avroTypeOf('trades').toBuffer({ ...TRADE, tradeId: 'caf#' });
  bytes[bytes.indexOf('caf#') + 3] = 0xe9;
  writer.add(SCHEMA, parseDay(DAYS[0]), bytes, 0, bytes.length, 0, 0);
  await writer.commit(new Map(), 'all');
  const file = await asyncBufferFromFile(globbed(root)[0]);
  expect(await parquetReadObjects({ file, columns: ['tradeId'] })).toEqual([{ tradeId: 'caf?' }]);
});

test('a day is finished once it is past and quiet, and what comes later gets a file of its own', async () => {
  const now = jest.spyOn(Date, 'now');
  const writer = open(root);
  const filesAt = async (time, from, end) => {
    now.mockReturnValue(Date.parse(time));
    await follow(writer, 0, from, end, 'quiet');
    return globbed(root).length;
  };
  expect([
    await filesAt('2026-01-05T12:00Z', 0, 1),
    await filesAt('2026-01-05T13:00Z', 1, 2),
    await filesAt('2026-01-05T23:00Z', 2, 2),
    await filesAt('2026-01-05T23:59Z', 2, 3),
    await filesAt('2026-01-06T00:10Z', 3, 3),
    await filesAt('2026-01-06T00:15Z', 3, 3),
    await filesAt('2026-01-06T00:20Z', 3, 4),
  ]).toEqual([1, 2, 2, 3, 3, 1, 2]);
  now.mockRestore();
  expect(rising(await placesIn(globbed(root)))).toEqual(upTo(4));
});
