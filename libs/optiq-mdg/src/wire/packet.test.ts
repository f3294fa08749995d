import fc from 'fast-check';
import { compressSync } from 'lz4-napi';
import { heartbeat, status, updates } from '../testing/rig';
import { HEADER, MAX_UNPACKED_BYTES, Packet } from './packet';
import { encodePacket } from './packet-writer';

const messages = [updates(1, Array(20).fill([5, 100, 7])), status(2, 5), heartbeat(2)];
const good = encodePacket({ channel: 1, sequence: 1, sendTime: 1n, compress: true }, messages);

function open(block) {
  const bytes = Buffer.concat([good.subarray(0, HEADER.body), block]);
  const packet = new Packet();
  packet.readHeader(bytes, 0, bytes.length);
  return { fault: packet.open(), size: packet.end - packet.start };
}

test('any LZ4 block, damaged, cut or random, is refused or unpacks within the limit', () => {
  const damaged = fc
    .tuple(fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 }), fc.option(fc.nat(), { freq: 2 }))
    .map(([hits, cut]) => {
      const block = Buffer.from(good.subarray(HEADER.body));
      for (const [at, byte] of hits) block[at % block.length] = byte;
      return block.subarray(0, cut === null ? undefined : cut % block.length);
    });
  const faults = new Set();
  fc.assert(
    fc.property(fc.oneof(damaged, fc.uint8Array({ maxLength: 1400, size: 'max' })), (block) => {
      const { fault, size } = open(block);
      faults.add(fault);
      return size <= MAX_UNPACKED_BYTES;
    }),
    { numRuns: Number(process.env.FUZZ_RUNS ?? 1000), seed: 4 },
  );
  expect([...faults]).toEqual(
    expect.arrayContaining([null, expect.stringMatching(/LZ4/), expect.stringMatching(/add up/)]),
  );
});

test('a block that unpacks to more than the limit is refused', () => {
  const bomb = compressSync(Buffer.concat(Array(400).fill(heartbeat(1)))).subarray(4);
  expect(open(bomb).fault).toBe('its body is not an LZ4 block of at most 8192 bytes');
});
