import { crc32 } from 'node:zlib';
import { BatchCursor, type EventBatch, FRAME, storedFrames } from '@tickbridge/events';
import { CountingFeed, upTo } from '../testing/counting-feed';
import { SimulatedClock } from '../testing/simulated-clock';
import { decodeSegment, encodeSegment, type StoredBatch } from './segment-format';

const label = { prefix: 'md', group: 'cash', schemas: 'none' };
const batches: EventBatch[] = [];
new CountingFeed((batch) => batches.push(batch), 2, 300).run(7).flush();
batches.push({
  bytes: Buffer.alloc(0),
  count: 0,
  packets: [{ channel: 65_535, tradingDay: 20_000, epoch: 9, first: 2 ** 32 - 1, last: 2 ** 35 }],
});
const file = encodeSegment(label, batches);
const print = ({ values, packets }: StoredBatch) =>
  JSON.stringify([values.map(([topic, value]) => [topic, value.toString('hex')]), packets]);
const stored = batches.map((batch): StoredBatch => {
  const values: [number, Buffer][] = [];
  for (const event = new BatchCursor(batch); event.next();) values.push([event.topic, event.value()]);
  return { values, packets: batch.packets };
});
const originals = stored.map(print);

/** A file of these payloads, made from the layout in this library's README and not by the encoder. */
function fileOf(...payloads: Buffer[]): Buffer {
  const records = payloads.flatMap((payload) => {
    const head = Buffer.alloc(12);
    head.writeUInt32LE(payload.length, 0);
    head.writeUInt32LE(crc32(payload), 4);
    head.writeUInt32LE(crc32(head.subarray(0, 8)), 8);
    return [head, payload];
  });
  return Buffer.concat([Buffer.from('TBSPOOL\n'), ...records]);
}

const header = (format: number) => Buffer.from(JSON.stringify({ format, ...label, batches: 1 }));

test('a file gives back what was written', () => {
  expect(decodeSegment(file)).toEqual({
    label,
    batches: stored,
    fault: null,
  });
});

test('format 1 stays as documented', () => {
  const range = '07000000' + '204e0000' + '02000000' + '0000000000001440' + '0000000000001840';
  const frame = '01000000' + '03' + '0000000000000000' + '00';
  const golden = fileOf(header(1), Buffer.from('01000000' + '01000000' + range + frame, 'hex'));
  const packets = [{ channel: 7, tradingDay: 20_000, epoch: 2, first: 5, last: 6 }];
  const bytes = Buffer.alloc(FRAME.value + 1);
  [bytes[FRAME.length], bytes[FRAME.topic]] = [1, 3];
  expect(encodeSegment(label, [{ bytes, count: 1, packets }])).toEqual(golden);
});

test('a newer format is refused, not taken for damage', () => {
  expect(() => decodeSegment(fileOf(header(2)))).toThrow('it has format 2, and this release reads 1');
});

test('cut anywhere, it gives a beginning and a fault', () => {
  for (let length = 0; length < file.length; length++) {
    const { batches: kept, fault } = decodeSegment(file.subarray(0, length));
    expect([fault !== null, ...kept.map(print)]).toEqual([true, ...originals.slice(0, kept.length)]);
  }
});

test('any flipped bit is noticed, and damage inside a batch costs only that batch', () => {
  const keptCounts = upTo(file.length - 1, 0).map((at) => {
    const damaged = Buffer.from(file);
    damaged[at] ^= 1 << (at % 8);
    const { batches: kept, fault } = decodeSegment(damaged);
    expect(fault !== null && kept.every((batch) => originals.includes(print(batch)))).toBe(true);
    return kept.length;
  });
  for (const batch of batches.slice(0, -1))
    expect(keptCounts[file.indexOf(storedFrames(batch))]).toBe(batches.length - 1);
});

test('fuzzed, even under right checksums, it neither throws nor gives a batch whose values overrun it', () => {
  const chance = new SimulatedClock(4);
  const below = (limit: number) => Math.floor(limit * chance.random());
  const mutated = (original: Buffer) => {
    const bytes = Buffer.from(original.subarray(0, below(4) === 0 ? below(original.length) : undefined));
    for (let left = below(4); left > 0; left--) {
      const at = below(below(2) === 0 ? 60 : bytes.length);
      bytes.subarray(at, at + 1 + below(8)).fill([0, 0xff, 0x7f, below(256)][below(4)]);
    }
    return bytes;
  };
  const single = encodeSegment(label, [batches[0]]);
  const payload = single.subarray(fileOf(header(1)).length + 12);
  const outcomes = { kept: 0, faults: 0 };
  for (let round = 0; round < 30_000; round++) {
    const input = [() => mutated(file), () => fileOf(header(1), mutated(payload)), () => fileOf(mutated(header(0)))];
    const { batches: kept, fault } = decodeSegment(input[round % 3]());
    if (fault !== null) outcomes.faults++;
    for (const { values } of kept) {
      if (values.some(([, value]) => value.length > file.length)) throw new Error(`Round ${round}`);
      outcomes.kept++;
    }
  }
  expect(Math.min(outcomes.kept, outcomes.faults)).toBeGreaterThan(5000);
});
