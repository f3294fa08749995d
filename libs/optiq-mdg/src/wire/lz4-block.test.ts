import fc from 'fast-check';
import { compressSync, uncompressSync } from 'lz4-napi';
import { Lz4Unpacker } from './lz4-block';

const LIMIT = 8192;
const numRuns = Number(process.env.FUZZ_RUNS ?? 2000);
const unpacker = new Lz4Unpacker(LIMIT);

/** The block ends where its buffer does, so a read past it throws. */
function ours(block) {
  const bytes = Uint8Array.from([0xee, 0xee, ...block]);
  const length = unpacker.unpack(new DataView(bytes.buffer), 2, bytes.length);
  return length === null ? null : unpacker.bytes.toString('hex', 0, length);
}

function theirs(block) {
  const size = Buffer.alloc(4);
  size.writeUInt32LE(LIMIT);
  try {
    return uncompressSync(Buffer.concat([size, block])).toString('hex');
  } catch {
    return null;
  }
}

const pack = (bytes) => compressSync(bytes).subarray(4);

/** Runs of short patterns, which give near and far matches, and noise, which gives long literals. */
const content = fc
  .array(
    fc.oneof(
      fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 9, max: 3 }), fc.nat(600)),
      fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 600, size: 'max' }), fc.constant(null)),
    ),
    { minLength: 1, maxLength: 12 },
  )
  .map((runs) => Buffer.concat(runs.map(([bytes, length]) => Buffer.alloc(length ?? bytes.length, bytes))));

test('it unpacks what lz4-napi packs', () => {
  fc.assert(
    fc.property(content, (bytes) => ours(pack(bytes)) === bytes.toString('hex')),
    { numRuns, seed: 1 },
  );
});

test('it refuses the damaged blocks that lz4-napi does, and reads the same from the others', () => {
  const damaged = fc
    .tuple(content, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 }), fc.option(fc.nat(), { freq: 2 }))
    .map(([bytes, hits, cut]) => {
      const block = Buffer.from(pack(bytes));
      for (const [at, byte] of hits) block[at % block.length] = byte;
      return block.subarray(0, cut === null ? undefined : cut % block.length);
    });
  const refused = new Set();
  fc.assert(
    fc.property(fc.oneof(damaged, fc.uint8Array({ maxLength: 12 })), (block) => {
      const expected = theirs(block);
      refused.add(expected === null);
      expect(ours(block)).toBe(expected);
    }),
    { numRuns, seed: 2 },
  );
  expect(refused.size).toBe(2);
});

test.each([
  ['a match', (length) => Buffer.alloc(length, 'abcde')],
  ['literals', (length) => Buffer.from(fc.sample(fc.nat(255), { numRuns: length, seed: 3, unbiased: true }))],
])('%s may fill the limit, and not pass it', (_, make) => {
  expect(ours(pack(make(LIMIT)))).toBe(make(LIMIT).toString('hex'));
  for (const over of [1, 2, 3, 4, 20]) expect(ours(pack(make(LIMIT + over)))).toBeNull();
});

test('a match never shows what an earlier block left in the buffer', () => {
  expect(ours([0x10, 0x61, 1, 0, 0x10, 0x62])).toBe(Buffer.from('aaaaab').toString('hex'));
  for (const distance of [0, 2]) expect(ours([0x10, 0x61, distance, 0, 0x10, 0x62])).toBeNull();
});
