import { mkdtempSync, readdirSync, rmSync, statSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TcpSegment } from '@tickbridge/capture';
import { CaptureSpool } from './capture-spool';

const NOON = 1_691_064_000;
const upTo = (count: number, from = 0) => Array.from({ length: count - from }, (_, at) => from + at);
const segment = (sequence: number) =>
  Object.assign(new TcpSegment(), {
    seconds: NOON + sequence,
    sequence,
    flags: 0x10,
    payload: Buffer.alloc(944, sequence),
  });

let directory: string;
const opened: CaptureSpool[] = [];
beforeEach(() => (directory = mkdtempSync(join(tmpdir(), 'tap-spool-'))));
afterEach(async () => {
  for (const spool of opened.splice(0)) await spool.close();
  rmSync(directory, { recursive: true, force: true });
});
const files = () =>
  readdirSync(directory)
    .filter((name) => name.endsWith('.pcap'))
    .map((name) => join(directory, name));

/** Each segment takes 1,000 bytes, so a file holds 4 and the spool 64 at most. */
async function open() {
  const rig = {
    taken: [] as number[],
    warnings: [] as string[],
    room: undefined as Promise<void>,
    spool: null as CaptureSpool,
    start,
  };
  rig.spool = await CaptureSpool.open({ directory, maxBytes: 64_000, onWarning: (text) => rig.warnings.push(text) });
  opened.push(rig.spool);
  function start() {
    const take = ({ sequence, payload }: TcpSegment) =>
      void rig.taken.push(payload.equals(segment(sequence).payload) ? sequence : -1);
    rig.spool.start({ take, wait: () => rig.room, signal: new AbortController().signal });
    return rig.spool.catchingUp;
  }
  return rig;
}

test('gives each segment once and in order: before there is a reader, while its sink is full, and between', async () => {
  const rig = await open();
  const append = (from: number, to: number) =>
    expect(upTo(to, from).filter((n) => rig.spool.append(segment(n)))).toEqual([]);
  append(0, 10);
  await rig.start();
  append(10, 13);
  let makeRoom: () => void;
  rig.room = new Promise((resolve) => (makeRoom = resolve));
  append(13, 30);
  expect(rig.taken).toEqual(upTo(14));
  rig.room = undefined;
  makeRoom();
  await rig.spool.catchingUp;
  append(30, 32);
  expect([rig.taken, rig.warnings]).toEqual([upTo(32), []]);
});

test('is private, is refused to a second tap, and gives the next run all but a torn tail', async () => {
  const first = await open();
  await first.start();
  for (const n of upTo(10)) first.spool.append(segment(n));
  await expect(open()).rejects.toThrow('another tap');
  await opened.pop().close();
  expect(statSync(files()[0]).mode & 0o777).toBe(0o600);
  truncateSync(files().at(-1), 1500);
  const second = await open();
  second.spool.append(segment(10));
  await second.start();
  expect([second.taken, second.warnings]).toEqual([[...upTo(9), 10], [expect.stringContaining('cut short')]]);
});

test('deletes only what is published, and when full says so and makes the capture wait', async () => {
  const rig = await open();
  const waits = upTo(70).map((n) => rig.spool.append(segment(n)));
  rig.spool.tidy(Infinity);
  expect([waits.findIndex(Boolean), files().length, rig.warnings]).toEqual([
    60,
    15,
    [expect.stringContaining('it is full')],
  ]);
  await rig.start();
  expect(rig.taken).toEqual(upTo(70));
  rig.spool.tidy(null);
  rig.spool.tidy((NOON + 8) * 1000);
  expect(files()).toHaveLength(13);
  rig.spool.tidy((NOON + 100) * 1000);
  expect(files()).toHaveLength(7);
  rig.spool.tidy((NOON + 86_400) * 1000);
  expect(files()).toEqual([]);
});

test('keeps a single day after a clean end, but all that the tap has not had', async () => {
  const rig = await open();
  for (const n of [0, 86_400, 2 * 86_400]) rig.spool.append(segment(n));
  rig.spool.keepOnlyDayOf(0);
  await rig.start();
  expect(rig.taken).toHaveLength(3);
  rig.spool.keepOnlyDayOf((NOON + 86_400) * 1000);
  expect(files()).toEqual([expect.stringMatching(/2\.pcap$/)]);
});
