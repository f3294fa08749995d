import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { CONTROLS, HEADER, MESSAGES, Packet } from '@tickbridge/utp-md';
import { describeShared, sharedPath } from '../support/shared';

const CONTROL_SECTIONS = { '2.3.': 1, '2.5.': 24, '2.6.': 20, '2.7.': 10, '2.8.': 22, '2.9.': 23 };
/** The table gives these no sign, but its text has them negative. */
const SIGNED_BY_TEXT = ['marketimbalance'];
/** Our names for those that the text abbreviates or misprints. */
const RENAMED = {
  imprice: 'price',
  imvolume: 'volume',
  totallmbalance: 'totalimbalance',
  nommkdtpricescalecode: 'nommktpricescalecode',
  underlyingreposincode: 'underlyingrepoisincode',
  underlyingwisincode: 'underlyingwarrantisincode',
  tcstradeld: 'tcstradeid',
};
const plain = (name: string) => name.toLowerCase().replace(/[^a-z0-9]/g, '');

/** Each section's rows of name, offset, size and format, by the type that it describes. */
function readTables() {
  const tables = new Map<number, { name: string; offset: number; size: number; format: string }[]>();
  const text = readFileSync(sharedPath('specs', 'utp-md-cash.txt'), 'utf8').replace(/<\/?i>/g, '');
  let type: number | undefined;
  for (const line of text
    .slice(text.lastIndexOf('\n2.2. Packet Header Format'), text.lastIndexOf('\n4.1. Introduction'))
    .split('\n')) {
    const [, section, title] = /^(2\.\d+\.|2\.10\.\d\.|3\.\d\.\d+\.) (.*)/.exec(line) ?? [];
    if (section)
      type =
        section === '2.2.' ? 0 : (CONTROL_SECTIONS[section] ?? (Number(/\b\d{3}\b/.exec(title)?.[0]) || undefined));
    const [name, offset, sizes, format] = line.split('\t');
    if (type === undefined || format === undefined || !/^\d+$/.test(offset ?? '')) continue;
    const rows = tables.get(type) ?? tables.set(type, []).get(type);
    // One row holds two fields, after a name for both.
    const names = sizes.includes(' ') ? name.split(' ').slice(1) : [name];
    let at = Number(offset);
    for (const [place, size] of sizes.split(' ').map(Number).entries()) {
      rows.push({ name: plain(names[place]), offset: at, size, format });
      at += size;
    }
  }
  return tables;
}

/** A value that shows a wrong offset, width, sign or byte order, written with nothing of the library's. */
function write(bytes: Buffer, { name, offset, size, format }) {
  if (/ascii/i.test(format)) {
    const text = Array.from({ length: size }, (_, at) => String.fromCharCode(65 + ((offset + at) % 26))).join('');
    bytes.write(text, offset);
    return text;
  }
  for (let at = 0; at < size; at++) bytes[offset + at] = 0x80 | ((offset + at) & 0x7f);
  const value = BigInt(`0x${bytes.toString('hex', offset, offset + size)}`);
  return String(/\(signed/.test(format) || SIGNED_BY_TEXT.includes(name) ? BigInt.asIntN(8 * size, value) : value);
}

const asText = (fields: object) =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [plain(name), String(value)]));

describeShared("the specification's tables", () => {
  let tables: ReturnType<typeof readTables>;
  beforeAll(() => void (tables = readTables()));
  const messageTypes = [...MESSAGES.keys()].filter((type) => type !== 553);
  const controlTypes = [...CONTROLS.keys()].filter((type) => type !== 2);

  function laidOut(type: number, from: number) {
    const rows = tables.get(type).filter(({ offset }) => offset >= from);
    const bytes = Buffer.alloc(Math.max(...rows.map(({ offset, size }) => offset + size)));
    const values = rows.map((row) => [RENAMED[row.name] ?? row.name, write(bytes, row)]);
    return { bytes, fields: Object.fromEntries(values.filter(([name]) => name !== 'filler')) };
  }

  it('describe the types that we read, and no other', () => {
    expect([...tables.keys()].sort()).toEqual([0, ...messageTypes, ...controlTypes].sort());
  });

  it('give the header', () => {
    const { bytes, fields } = laidOut(0, 0);
    expect(Object.values(HEADER.decode(bytes, 0, bytes.length)).map(String)).toEqual(Object.values(fields));
  });

  it.each(controlTypes)('give packet type %i', (type) => {
    const { bytes, fields } = laidOut(type, 16);
    const { layout } = CONTROLS.get(type);
    expect([layout.size, asText(layout.decode(bytes, 0, bytes.length))]).toEqual([bytes.length, fields]);
  });

  it.each(messageTypes)('give message %i, plain and compressed', (type) => {
    const { bytes, fields } = laidOut(type, 20);
    bytes.writeUInt16BE(bytes.length - 18, 16);
    bytes.writeUInt16BE(type, 18);
    const { layout } = MESSAGES.get(type);
    expect(layout.size).toBe(bytes.length - 16);
    for (const [flag, body] of [
      ['00', bytes.subarray(16)],
      ['11', deflateSync(bytes.subarray(16))],
    ] as const) {
      const datagram = Buffer.concat([Buffer.from(`000003e700000001000000000065${flag}01`, 'hex'), body]);
      datagram.writeUInt16BE(datagram.length);
      const packet = new Packet();
      packet.readHeader(datagram, 0, datagram.length, { seconds: 0, nanos: 0 });
      expect(packet.open()).toBeNull();
      expect(asText(layout.decode(packet.bytes, packet.start, packet.end))).toEqual(fields);
    }
  });
});
