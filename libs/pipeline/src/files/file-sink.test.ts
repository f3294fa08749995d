import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FILE_CONGESTED_BYTES, FILE_QUEUE_LIMIT_BYTES } from '@tickbridge/files';
import { EventScript } from '@tickbridge/redis/testing';
import { FileSink } from './file-sink';

let directory: string;
beforeEach(() => (directory = mkdtempSync(join(tmpdir(), 'file-sink-'))));
afterEach(() => rmSync(directory, { recursive: true }));

const lines = (name: string) =>
  readFileSync(join(directory, name), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

function trades(count: number, script = new EventScript()) {
  for (let i = 0; i < count; i++) script.trade('optiq:1', 1n, 1n);
  return script.take();
}

test('writes a file for each topic that has events, and the final books', async () => {
  const sink = await FileSink.open({ directory, prefix: 'md' });
  const script = new EventScript().depth('optiq:1', 'IMAGE', [['BID', 100n, 5n, 1]]);
  sink.write(script.trade('optiq:1', 2n ** 63n - 1n, 7n).take());
  sink.write(script.depth('optiq:1', 'UPDATE', [['ASK', 101n, 6n]]).take());
  await sink.close();

  expect(readdirSync(directory).sort()).toEqual(['books.jsonl', 'md.depth.jsonl', 'md.trades.jsonl']);
  expect(lines('md.depth.jsonl').map((event) => event.action)).toEqual(['IMAGE', 'UPDATE']);
  expect(lines('md.trades.jsonl')).toMatchObject([
    { price: '9223372036854775807', eventTime: '1691061404334437263', tradingDay: '2023-08-03', sendTime: null },
  ]);
  expect(lines('books.jsonl')).toMatchObject([
    {
      state: 'LIVE',
      bids: [{ price: '100', quantity: '5', orders: 1 }],
      asks: [{ price: '101', quantity: '6', orders: null }],
      position: null,
    },
  ]);
});

test("replaces its own prefix's old output, and no other", async () => {
  const old = ['books.jsonl', 'md.bbo.jsonl', 'md.depth.jsonl', 'md.notes.txt', 'private.trades.jsonl'];
  for (const name of old) writeFileSync(join(directory, name), 'old\n');
  await (await FileSink.open({ directory, prefix: 'other' })).close();
  expect(readdirSync(directory).sort()).toEqual(old);
  await (await FileSink.open({ directory, prefix: 'md' })).close();
  expect(readdirSync(directory).sort()).toEqual(['md.notes.txt', 'private.trades.jsonl']);
});

test('is congested until the disk catches up, and keeps the order', async () => {
  const sink = await FileSink.open({ directory, prefix: 'md' });
  const script = new EventScript();
  let bytes = 0;
  while (!sink.congested) {
    const batch = trades(2000, script);
    bytes += batch.bytes.length;
    sink.write(batch);
  }
  expect(bytes).toBeGreaterThan(FILE_CONGESTED_BYTES);
  await sink.drained();
  expect(sink.congested).toBe(false);
  await sink.close();
  const sequences = lines('md.trades.jsonl').map((event) => Number(event.marketSequence));
  expect(sequences).toHaveLength(Number(script.sequence));
  expect(sequences.findIndex((sequence, index) => sequence !== index + 1)).toBe(-1);
}, 60_000);

test('fails, and says so, when a source ignores the congestion', async () => {
  const sink = await FileSink.open({ directory, prefix: 'md' });
  const batch = trades(2000);
  for (let bytes = 0; bytes < 2 * FILE_QUEUE_LIMIT_BYTES; bytes += batch.bytes.length) sink.write(batch);
  await expect(sink.close()).rejects.toThrow('the disk has fallen 256 MiB behind');
});

test('names a path that is not a directory', async () => {
  const file = join(directory, 'file');
  writeFileSync(file, '');
  await expect(FileSink.open({ directory: file, prefix: 'md' })).rejects.toThrow(`${file}: it is not a directory`);
  await expect(FileSink.open({ directory: join(file, 'in'), prefix: 'md' })).rejects.toThrow('is not a directory');
});

(existsSync('/dev/full') ? test : test.skip)('names the file when the disk is full', async () => {
  const sink = await FileSink.open({ directory, prefix: 'md' });
  const path = join(directory, 'md.trades.jsonl');
  symlinkSync('/dev/full', path);
  sink.write(trades(1));
  await expect(sink.close()).rejects.toThrow(`cannot write to ${path}: the disk is full`);
  expect(sink.congested).toBe(true);
  await expect(sink.drained()).rejects.toThrow('the disk is full');
});
