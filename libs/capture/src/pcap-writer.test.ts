import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { PcapWriter } from './pcap-writer';
import { readAll, sample, scratchFolder } from './testing/files';
import { hex, type Sent } from './testing/frames';

const { path } = scratchFolder();

function write(name: string, sent: Sent[]) {
  const writer = new PcapWriter(path(name));
  for (const { time, payload, address, port } of sent) {
    const [seconds, nanos] = [Number(time / 10n ** 9n), Number(time % 10n ** 9n)];
    const bytes = Buffer.concat([hex('ff'), payload, hex('ff')]);
    writer.write({ seconds, nanos, bytes, start: 1, end: bytes.length - 1, address, port });
  }
  writer.close();
  return path(name);
}

it('writes the headers that other tools expect', () => {
  const file = write('one.pcap', [{ time: 1_000_000_002n, address: 0xefff_0101, port: 10_089, payload: hex('abcd') }]);
  const expected = [
    '4d3cb2a1 0200 0400 00000000 00000000 00000400 01000000',
    '01000000 02000000 2c000000 2c000000',
    '01005e7f0101 020000000001 0800',
    '4500 001e 0000 0000 40 11 c7cd c0000201 efff0101',
    '2769 2769 000a 0000 abcd',
  ];
  expect(readFileSync(file)).toEqual(hex(expected.join('')));
});

it('writes more than its buffer holds, gzipped by name', async () => {
  const sent = sample(50).map((one, n) => ({ ...one, payload: Buffer.alloc(65_507 - n, n) }));
  const [plain, packed] = [write('many.pcap', sent), write('many.pcap.gz', sent)];
  expect(gunzipSync(readFileSync(packed)).equals(readFileSync(plain))).toBe(true);
  const { got } = await readAll(packed);
  expect(got.map(({ time, payload }, n) => [time, payload.equals(sent[n].payload)])).toEqual(
    sent.map(({ time }) => [time, true]),
  );
});

it('refuses a payload that no datagram can hold', () => {
  expect(() => write('big.pcap', [{ ...sample(1)[0], payload: Buffer.alloc(65_508) }])).toThrow('not 65508');
});
