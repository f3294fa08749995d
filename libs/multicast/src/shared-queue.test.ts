import fc from 'fast-check';
import { allocateQueue, BLOCK_BYTES, QueueReader, QueueWriter, TIME_MARK } from './shared-queue';

const TIME = { seconds: 4_000_000_000, nanos: 999_999_999 };

function queueOf(blocks) {
  const memory = allocateQueue(blocks * BLOCK_BYTES);
  return { writer: new QueueWriter(memory), reader: new QueueReader(memory) };
}

const payloadOf = ({ datagram: { bytes, start, end } }) => bytes.subarray(start, end);

test('any mix of writes and reads gives each datagram whole and in order, or counts it as dropped', () => {
  const step = fc.oneof(fc.integer({ min: 0, max: 65_507 }), fc.nat(9), fc.constant('read'));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 200, size: 'max' }), (steps) => {
      const { writer, reader } = queueOf(3);
      const waiting = [];
      for (const [line, length] of [...steps, ...steps.map(() => 'read')].entries()) {
        if (typeof length === 'number') {
          const dropped = reader.dropped;
          const payload = Buffer.alloc(length, `datagram ${line}`);
          writer.write(line, TIME, payload);
          if (reader.dropped === dropped) waiting.push({ line, payload });
          else expect(waiting.length).toBeGreaterThan(4);
          continue;
        }
        const expected = waiting.shift();
        expect(reader.read()).toBe(expected !== undefined);
        if (expected === undefined) continue;
        const { seconds, nanos } = reader.datagram;
        expect([reader.line, { seconds, nanos }]).toEqual([expected.line, TIME]);
        expect(payloadOf(reader).equals(expected.payload)).toBe(true);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('a full queue counts datagrams as dropped, but not time marks', () => {
  const { writer, reader } = queueOf(2);
  for (let n = 0; n < 10; n++) writer.write(1, TIME, Buffer.alloc(BLOCK_BYTES / 4 - 16));
  writer.write(TIME_MARK, TIME, Buffer.alloc(0));
  expect([reader.dropped, reader.queuedBytes]).toEqual([2, BLOCK_BYTES]);
});

test('a reader sleeps only while there is nothing to read, and a write wakes it', async () => {
  const { writer, reader } = queueOf(2);
  const woken = reader.whenWritten();
  writer.write(1, TIME, Buffer.from('a'));
  expect(await woken).toBe('ok');
  expect(reader.whenWritten()).toBeNull();
});
