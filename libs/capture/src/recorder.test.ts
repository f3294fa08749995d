import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readCaptures } from './read-captures';
import { CHUNK_BYTES, Recorder, type RecorderOptions } from './recorder';
import { RotatingFiles } from './rotating-files';

const MAX_BYTES = 8 * CHUNK_BYTES;
const FILE_BYTES = 2 * CHUNK_BYTES;
let directory: string;
let logged: string[];
let sent: number;
beforeEach(() => ([directory, logged, sent] = [mkdtempSync(join(tmpdir(), 'tickbridge-')), [], 0]));
afterEach(() => (jest.restoreAllMocks(), rmSync(directory, { recursive: true, force: true })));

const rotating = () => new RotatingFiles({ directory, name: 'md-cash', maxBytes: MAX_BYTES, fileBytes: FILE_BYTES });
const recorderOf = (options: Partial<RecorderOptions> = {}) =>
  new Recorder({ files: rotating(), closeMillis: 60_000, onLog: (_, text) => logged.push(text), ...options });
const paths = () =>
  readdirSync(directory)
    .filter((name) => name.startsWith('md-cash-0'))
    .map((name) => join(directory, name))
    .sort();
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, at) => from + at);

/** Numbered datagrams from one reused buffer, all at one time so that only the files keep their order. */
const bytes = Buffer.alloc(65_507);
function send(recorder: Recorder, count: number, size = 1000) {
  for (let left = count; left > 0; left--) {
    bytes.writeUInt32LE(sent++);
    recorder.write({ seconds: 1_700_000_000, nanos: 7, bytes, start: 0, end: size, address: 0xefff_0101, port: 9 });
  }
}

async function recorded() {
  const numbers: number[] = [];
  const reports = await readCaptures(paths(), {
    onDatagram: ({ bytes, start }) => void numbers.push(bytes.readUInt32LE(start)),
  });
  expect(reports.flatMap(({ fault }) => fault ?? [])).toEqual([]);
  return numbers;
}

async function until(condition: () => boolean) {
  while (!condition()) await sleep(5);
}

it('keeps the newest datagrams within its limit, through restarts, and touches no other file', async () => {
  const others = ['notes.pcap', 'md-cash-2-00000001-20200101T000000Z.pcap'];
  for (const name of others) writeFileSync(join(directory, name), Buffer.alloc(MAX_BYTES));
  for (let run = 0; run < 3; run++) {
    const recorder = recorderOf();
    const before = sent;
    for (let burst = 0; burst < 3; burst++) {
      send(recorder, 300);
      send(recorder, 1, bytes.length);
      await until(() => recorder.stats().written === sent - before);
      const sizes = paths().map((path) => statSync(path).size);
      expect(Math.max(...sizes)).toBeLessThanOrEqual(FILE_BYTES);
      expect(recorder.stats().bytes).toBe(sizes.reduce((sum, size) => sum + size));
      expect(recorder.stats().bytes).toBeLessThanOrEqual(MAX_BYTES);
    }
    send(recorder, 1);
    await recorder.close();
  }
  const numbers = await recorded();
  expect(numbers.length).toBeGreaterThan(400);
  expect(numbers).toEqual(range(sent - numbers.length, sent));
  expect(readdirSync(directory)).toEqual(expect.arrayContaining(others));
  expect(logged).toEqual([]);
});

it('drops and counts what a stalled disk cannot take, and goes on when it can', async () => {
  const files = rotating();
  const append = files.append.bind(files);
  let thaw!: () => void;
  const thawed = new Promise<void>((resolve) => (thaw = resolve));
  files.append = (chunks) => thawed.then(() => append(chunks));
  const recorder = recorderOf({ files, queueBytes: 2 * CHUNK_BYTES });
  send(recorder, 10_000);
  const kept = 2 * Math.floor(CHUNK_BYTES / 1058);
  expect(recorder.stats()).toMatchObject({ written: 0, dropped: 10_000 - kept });
  thaw();
  await until(() => recorder.stats().written === kept);
  send(recorder, 5);
  await recorder.close();
  expect(await recorded()).toEqual([...range(0, kept), ...range(10_000, 10_005)]);
  expect(logged).toEqual([expect.stringContaining('is dropping datagrams'), 'the recording has caught up']);
});

it('does not hold up a stop for a disk that never answers', async () => {
  const files = { bytes: 0, append: () => new Promise<number>(() => undefined), close: async () => undefined };
  const recorder = recorderOf({ files, closeMillis: 10 });
  send(recorder, 3);
  await recorder.close();
  expect(logged).toEqual(['the recording lacks its last 3 datagrams, which the disk did not take']);
});

it('leaves no half record and no empty file on a disk that fills, and loses nothing that it could hold', async () => {
  const recorder = recorderOf();
  send(recorder, 10);
  await until(() => recorder.stats().written === 10);
  const handle = await open(__filename);
  await handle.close();
  const full = jest
    .spyOn(Object.getPrototypeOf(handle), 'writev')
    .mockRejectedValue(new Error('ENOSPC: no space left on device, write'))
    .mockImplementationOnce(function (this: typeof handle, [first]: Buffer[], position: number) {
      return this.write(first, 0, 1500, position);
    } as never);
  send(recorder, 10);
  await until(() => recorder.stats().faults >= 3);
  full.mockRestore();
  await recorder.close();
  expect(await recorded()).toEqual(range(0, 20));
  expect(paths()).toHaveLength(2);
  expect(logged).toEqual([expect.stringContaining('it may be full'), 'the recording has caught up']);
});

it('notices that its directory was deleted, and makes it again', async () => {
  const recorder = recorderOf();
  send(recorder, 1);
  await until(() => recorder.stats().written === 1);
  rmSync(directory, { recursive: true });
  send(recorder, 2);
  await until(() => recorder.stats().written === 3);
  await recorder.close();
  expect(await recorded()).toEqual([1, 2]);
});
