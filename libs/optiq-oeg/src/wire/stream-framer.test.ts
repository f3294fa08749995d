import fc from 'fast-check';
import { decodeMessage, encodeMessage, OEG_SCHEMA, senderOf, StreamFramer } from './index';

const EVERY = [203, 325, 356, 367].flatMap((version) =>
  OEG_SCHEMA.messages
    .filter(({ since }) => since <= version)
    .map(({ name, groups }) => {
      const entries = Object.fromEntries(groups.map((group) => [group.name, [{}, {}]]));
      return encodeMessage(name as never, entries as never, version);
    }),
);
const anyFrames = fc.array(fc.constantFrom(...EVERY), { minLength: 1, maxLength: 8 });
const anySizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });

function framed(stream: Buffer, sizes: number[], midStream = false) {
  const seen = { frames: [] as Buffer[], faults: [] as string[], skipped: 0 };
  const framer = new StreamFramer({
    midStream,
    onFrame(frame, position) {
      if (!frame.equals(stream.subarray(position, position + frame.length))) throw new Error('a wrong position');
      seen.frames.push(Buffer.from(frame));
    },
    onFault: (fault) => seen.faults.push(fault),
    onSkipped: (bytes) => (seen.skipped += bytes.length),
  });
  for (let at = 0, turn = 0; at < stream.length;) {
    const chunk = Buffer.from(stream.subarray(at, (at += sizes[turn++ % sizes.length])));
    framer.push(chunk);
    chunk.fill(0xee);
  }
  framer.interrupt();
  return { ...seen, frames: hex(seen.frames) };
}
const hex = (frames: Buffer[]) => frames.map((frame) => frame.toString('hex'));

test('every template of every version is framed, however the stream is cut', () => {
  for (const size of [1, 7, 1460, 1e6]) {
    expect(framed(Buffer.concat(EVERY), [size])).toEqual({ frames: hex(EVERY), faults: [], skipped: 0 });
  }
});

test('a start in the middle of a frame loses no whole one', () => {
  fc.assert(
    fc.property(anyFrames, anySizes, fc.nat(), (frames, sizes, place) => {
      const cut = 1 + (place % (frames[0].length - 1));
      expect(framed(Buffer.concat(frames).subarray(cut), sizes, true)).toEqual({
        frames: hex(frames.slice(1)),
        faults: [],
        skipped: frames[0].length - cut,
      });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('a damaged length is a fault, and swallows nothing', () => {
  const fill = encodeMessage('Fill', { msgSeqNum: 1 });
  const damaged = Buffer.from(fill);
  damaged.writeUInt16LE(fill.length + 1, 0);
  expect(framed(Buffer.concat([fill, damaged, fill]), [50])).toEqual({
    frames: hex([fill, fill]),
    faults: ["the block and groups do not add up to the frame's length"],
    skipped: fill.length,
  });
});

test('a frame may lack its last groups, have more, or be of a template to come', () => {
  const kill = encodeMessage('Kill', { msgSeqNum: 7 });
  const [fewer, more, unknown] = [kill.subarray(0, -2), Buffer.concat([kill, Buffer.of(3, 1, 9, 9, 9)]), kill].map(
    (bytes) => Buffer.from(bytes),
  );
  for (const frame of [fewer, more]) frame.writeUInt16LE(frame.length, 0);
  unknown.writeUInt16LE(999, 4);
  expect(framed(Buffer.concat([fewer, more, unknown]), [9]).frames).toEqual(hex([fewer, more, unknown]));
  expect([fewer, more, unknown].map((frame) => decodeMessage(frame))).toEqual([
    decodeMessage(kill),
    decodeMessage(kill),
    null,
  ]);
});

test('damage never throws, and every byte is framed or skipped', () => {
  const anyDamage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 12 });
  fc.assert(
    fc.property(anyFrames, anySizes, anyDamage, (frames, sizes, damage) => {
      const stream = Buffer.concat(frames);
      for (const [place, value] of damage) stream[place % stream.length] = value;
      const seen = framed(stream, sizes);
      for (const frame of seen.frames) decodeMessage(Buffer.from(frame, 'hex'));
      expect(seen.frames.join('').length / 2 + seen.skipped).toBe(stream.length);
      expect(seen).toEqual(framed(stream, [stream.length]));
    }),
    { seed: 2, numRuns: 2000 },
  );
});

test('the templates tell the ends apart', () => {
  expect([1, 100, 3, 101, 108, 103, 106, 999].map(senderOf).join()).toBe(
    'client,client,gateway,gateway,gateway,either,either,',
  );
});
