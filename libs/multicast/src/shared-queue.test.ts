import fc from 'fast-check';
import { allocateQueue, BLOCK_BYTES, QueueReader, QueueWriter, RESERVE, TIME_MARK } from './shared-queue';

const TIME = { seconds: 4_000_000_000, nanos: 999_999_999 };

function queueOf(blocks) {
  const memory = allocateQueue(blocks * BLOCK_BYTES);
  return { memory, writer: new QueueWriter(memory), reader: new QueueReader(memory) };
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
          writer.prepare();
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

describe('the memory that is kept ready', () => {
  /** Writes so many blocks in each tick, and counts the blocks that were touched. */
  function touched(blocksInEachTick, { blocks = RESERVE.mostBlocks + 8, keepsUp = true, pressed = false } = {}) {
    const { memory, writer, reader } = queueOf(blocks);
    const bytes = Buffer.from(memory.blocks).fill(0xff);
    const payload = Buffer.alloc(BLOCK_BYTES - 16);
    writer.setPressed(pressed);
    for (const count of blocksInEachTick) {
      for (let n = 0; n < count; n++) {
        writer.write(1, TIME, payload);
        if (keepsUp) reader.read();
      }
      writer.prepare();
    }
    return Array.from({ length: blocks }).filter((_, block) => bytes[(block + 1) * BLOCK_BYTES - 1] === 0).length;
  }
  const periods = (count, blocksAt) => Array.from({ length: count * RESERVE.ticks }, (_, tick) => blocksAt(tick));
  const fiveInEach = (tick) => (tick % (RESERVE.ticks / 5) === 0 ? 1 : 0);

  it('is what one period brings, however many pass', () => expect(touched(periods(3, fiveInEach))).toBe(5));

  it('lies past a backlog', () => expect(touched(periods(3, fiveInEach), { keepsUp: false })).toBe(14 + 5));

  it('grows by a little in each tick, and not while the writer is pressed', () => {
    expect(touched([50, 0, 0])).toBe(2 + 3 * RESERVE.blocksATick);
    expect(touched([50, 0, 0], { pressed: true })).toBe(2);
  });

  it('stops at its limit, and at the end of the queue', () => {
    expect(touched(periods(2, () => 3))).toBe(RESERVE.mostBlocks);
    expect(touched([20, 0, 0, 0], { blocks: 5 })).toBe(5);
  });
});

test('a reader gives way only to a pressed writer, and only until the queue is half full', () => {
  const { writer, reader } = queueOf(4);
  const gaveWay = [reader.giveWay(1)];
  for (const pressed of [true, false, true]) {
    writer.setPressed(pressed);
    gaveWay.push(reader.giveWay(1));
  }
  for (let block = 0; block < 3; block++) writer.write(1, TIME, Buffer.alloc(BLOCK_BYTES - 16));
  expect([...gaveWay, reader.giveWay(1)]).toEqual([false, true, false, true, false]);
});

test('the end of the pressure wakes a reader that is giving way', async () => {
  const { memory, writer } = queueOf(2);
  const control = new Int32Array(memory.control);
  const before = control.slice();
  writer.setPressed(true);
  const cell = control.findIndex((value, at) => value !== before[at]);
  const woken = Atomics.waitAsync(control, cell, 1, 1000).value;
  writer.setPressed(false);
  expect(await woken).toBe('ok');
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
