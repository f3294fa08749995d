import fc from 'fast-check';
import { BatchMemory, LENT_BYTES, SPARE_BYTES } from './batch-memory';

test('what is given back is lent again, for a batch of about its size', () => {
  const memory = new BatchMemory();
  const first = memory.take(100_000);
  memory.giveBack(first);
  expect(memory.take(20_000).buffer).not.toBe(first.buffer);
  const second = memory.take(100_001);
  expect([second.buffer === first.buffer, second.length, memory.spareBytes]).toEqual([true, 100_001, 0]);
});

test('a part, a stranger and a second return are all ignored', () => {
  const memory = new BatchMemory();
  const first = memory.take(8192);
  for (const bytes of [first.subarray(0), Buffer.alloc(8192), memory.take(100)]) memory.giveBack(bytes);
  expect(memory.spareBytes).toBe(0);
  memory.giveBack(first);
  const second = memory.take(8192);
  memory.giveBack(first);
  expect(memory.take(8192).buffer).not.toBe(second.buffer);
});

test('a block is at most an eighth larger than its batch', () => {
  fc.assert(
    fc.property(fc.integer({ min: LENT_BYTES.least, max: 2 * LENT_BYTES.most }), (length) => {
      const bytes = new BatchMemory().take(length);
      expect(bytes.length).toBe(length);
      expect(bytes.buffer.byteLength).toBeLessThanOrEqual(length * 1.125);
    }),
  );
});

test('what lies unused is bounded, and an old size makes room for a new one', () => {
  const memory = new BatchMemory();
  const flood = Array.from({ length: (2 * SPARE_BYTES) / LENT_BYTES.most }, () => memory.take(LENT_BYTES.most));
  for (const bytes of flood) memory.giveBack(bytes);
  expect(memory.spareBytes).toBe(SPARE_BYTES);
  const small = memory.take(5000);
  memory.giveBack(small);
  expect(memory.spareBytes).toBeLessThanOrEqual(SPARE_BYTES);
  expect(memory.take(5000).buffer).toBe(small.buffer);
});
