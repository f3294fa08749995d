import { gzipSync } from 'node:zlib';
import { crc32c } from '@node-rs/crc32';
import fc from 'fast-check';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { readCommitted } from './batch-decoder';
import { ATTRIBUTE, BATCH, CODEC } from './batch-format';
import { loadCodecs, MAX_BATCH_BYTES } from './codecs';
import { decodeFetchAnswer } from './fetch';
import { KafkaError } from './kafka-error';
import { recordOf, RecordSet } from './record-set';

const RUNS = Number(process.env.FUZZ_RUNS ?? 1500);
const RECORDS = 20;
const hits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });

function sealed(compression) {
  const set = new RecordSet([{ name: 'topic', partitions: 1, maxBatchBytes: 1 << 20 }]);
  for (let n = 0; n < RECORDS; n++) set.add(0, 0, recordOf(`optiq:${n}`, Buffer.alloc(30, n)), 1, 1000 + n);
  return Buffer.from(set.filled()[0].batches[0].seal({ producerId: 1n, producerEpoch: 0 }, 0, compression));
}

/** A writer with a fault of its own gives a bad batch a good checksum. */
function checksummed(batch) {
  batch.writeInt32BE(batch.length - BATCH.leaderEpoch, BATCH.length);
  batch.writeUInt32BE(crc32c(batch.subarray(BATCH.attributes)), BATCH.crc);
  return batch;
}

function withAttributes(attributes, records) {
  const batch = Buffer.concat([sealed('none').subarray(0, BATCH.records), records]);
  batch.writeInt16BE(attributes, BATCH.attributes);
  return checksummed(batch);
}

const read = (bytes) => readCommitted(bytes, 0n, [], 'topic/0').committed.all();
const plain = sealed('none').subarray(BATCH.records);
const javaSnappy = (...parts) =>
  Buffer.concat([
    Buffer.from('82534e41505059000000000100000001', 'hex'),
    ...parts.map(snappyCompress).flatMap((block) => [Buffer.from([0, 0, block.length >> 8, block.length]), block]),
  ]);
/** A frame that does not state its size, and the header of its one block. */
const zstd = (type, size, bytes) => {
  const frame = Buffer.concat([Buffer.from('28b52ffd0058000000', 'hex'), bytes]);
  frame.writeUIntLE(1 + 2 * type + 8 * size, 6, 3);
  return frame;
};
const batches = [
  sealed('none'),
  sealed('lz4'),
  withAttributes(CODEC.gzip, gzipSync(plain)),
  withAttributes(CODEC.snappy, snappyCompress(plain)),
  withAttributes(CODEC.snappy, javaSnappy(plain.subarray(0, 100), plain.subarray(100))),
  withAttributes(CODEC.zstd, zstd(0, plain.length, plain)),
];
beforeAll(() => loadCodecs(Buffer.concat(batches)));

test('each compression gives the same records', () => {
  const keys = Array.from({ length: RECORDS }, (_, n) => `optiq:${n}`);
  for (const batch of batches) expect(read(batch).map(({ key }) => String(key))).toEqual(keys);
});

test('the committed records from the offset on come in slices', () => {
  const { committed, nextOffset } = readCommitted(sealed('none'), 17n, [], 'topic/0');
  const offsets = Array.from(committed.slices(2), (slice) => slice.map(({ offset }) => offset));
  expect([offsets, nextOffset]).toEqual([[[17n, 18n], [19n]], 20n]);
  expect(readCommitted(sealed('none'), 0n, [{ producerId: 1n, firstOffset: 0n }], 'topic/0').committed.all()).toEqual(
    [],
  );
});

test('a count beyond the records that are there is refused, not made up', () => {
  const batch = sealed('none');
  batch.writeInt32BE(100_000, BATCH.count);
  expect(() => read(checksummed(batch))).toThrow('topic/0, offset 0: the record batch is malformed');
});

test.each([
  ['gzip', 65, () => gzipSync(Buffer.alloc(MAX_BATCH_BYTES / 64))],
  ['zstd', 1025, () => zstd(1, MAX_BATCH_BYTES / 1024, Buffer.alloc(1))],
  ['snappy', 1, () => Buffer.from('ffffff7f0000', 'hex')],
])('a %s batch that unpacks beyond the limit is refused', (codec, count, part) => {
  const bomb = withAttributes(CODEC[codec], Buffer.concat(Array(count).fill(part())));
  expect(() => read(bomb)).toThrow(/topic\/0, offset 0: .* larger than/);
});

test('a damaged batch, even with a good checksum, gives no more records than it had, or an error that names its place', () => {
  const outcomes = new Set();
  const control = withAttributes(ATTRIBUTE.control, plain);
  fc.assert(
    fc.property(fc.constantFrom(...batches, control), hits, fc.boolean(), (good, changes, mended) => {
      const batch = Buffer.from(good);
      for (const [at, byte] of changes) batch[at % batch.length] = byte;
      let records;
      try {
        records = read(mended ? checksummed(batch) : batch);
      } catch (error) {
        outcomes.add('refused');
        return error instanceof KafkaError && error.message.startsWith('topic/0');
      }
      outcomes.add('read');
      return records.length <= RECORDS;
    }),
    { numRuns: RUNS, seed: 9092 },
  );
  expect(outcomes).toEqual(new Set(['read', 'refused']));
});

test('any fetch answer is read within its own bytes, or refused', () => {
  // Throttle, code, session; one topic, named t; one partition with its offsets, no aborts and three bytes.
  const good = Buffer.from(`${'00'.repeat(10)}0000000100017400000001${'00'.repeat(38)}00000003010203`, 'hex');
  expect(decodeFetchAnswer(good).partitions).toMatchObject([{ bytes: Buffer.from([1, 2, 3]) }]);
  fc.assert(
    fc.property(hits, (changes) => {
      const answer = Buffer.from(good);
      for (const [at, byte] of changes) answer[at % answer.length] = byte;
      try {
        return decodeFetchAnswer(answer).partitions.length <= 1;
      } catch (error) {
        return error.name === 'RangeError';
      }
    }),
    { numRuns: RUNS, seed: 9092 },
  );
});
