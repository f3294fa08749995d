import fc from 'fast-check';
import { uncompressSync } from 'lz4-napi';
import { decodeMessage, encodeMessage, frameFault, MDG_SCHEMA } from './codec';
import * as offsets from './generated/offsets';
import { encodePacket } from './packet-writer';

const update = { updateType: 3, symbolIndex: 1110, numberOfOrders: null, price: -25n, quantity: 2n ** 60n + 1n };
const marketUpdate = (version?: number) => encodeMessage('MarketUpdate', { mDSeqNum: 9n, Updates: [update] }, version);

describe('the MDG codec', () => {
  it('puts fields where the generated offsets say', () => {
    const frame = marketUpdate();
    const entry = 10 + frame.readUInt16LE(2) + 2;
    expect(frame.readUInt16LE(4)).toBe(offsets.MarketUpdate.templateId);
    expect(frame.readBigUInt64LE(10 + offsets.MarketUpdate.mDSeqNum)).toBe(9n);
    expect(frame.readBigInt64LE(entry + offsets.MarketUpdateUpdates.price)).toBe(-25n);
  });

  it.each([100, 202, 203, 256, 367, 900])('reads version %i', (version) => {
    expect(frameFault(marketUpdate(version), 0)).toBeNull();
    expect(decodeMessage(marketUpdate(version), 0)).toMatchObject({ version, fields: { Updates: [update] } });
  });

  it('refuses entries that the books would read past', () => {
    const frame = marketUpdate(100);
    frame[28] = 22;
    expect(frameFault(frame, 0)).toBe('MarketUpdate.Updates: the entries are too short');
  });

  it('decodes any bytes under any template into a bounded message', () => {
    const messages = fc.constantFrom(...MDG_SCHEMA.messages);
    const body = fc.uint8Array({ maxLength: 700, size: 'max' });
    fc.assert(
      fc.property(messages, body, fc.nat(500), ({ templateId, name, fields, groups }, bytes, blockLength) => {
        const frame = Buffer.concat([new Uint8Array(10), bytes]);
        [frame.length, blockLength, templateId, 0, 367].forEach((value, at) => frame.writeUInt16LE(value, 2 * at));
        if (blockLength > bytes.length) expect(frameFault(frame, 0)).toBe(`${name}: the block overruns the frame`);
        const decoded = decodeMessage(frame, 0).fields;
        expect(Object.keys(decoded)).toEqual([...fields, ...groups].map((member) => member.name));
        for (const group of groups) expect(decoded[group.name].length).toBeLessThanOrEqual(255);
      }),
      { seed: 1, numRuns: 2000 },
    );
  }, 120_000);
});

describe('encodePacket', () => {
  const header = { channel: 10089, sequence: 5, sendTime: 0x0102030405060708n };

  it('writes the header, with the restart count and the high bits of the sequence number in its flags', () => {
    const packet = encodePacket({ ...header, sequence: 5 * 2 ** 32 + 0xfffffffe, restarts: 11 }, [marketUpdate()]);
    expect(packet.toString('hex')).toBe(`0807060504030201feffffff56006927${marketUpdate().toString('hex')}`);
  });

  it.each([
    ['StartOfSnapshot', 0x80],
    ['EndOfSnapshot', 0x100],
    ['StartOfDay', 0x200],
    ['EndOfDay', 0x200],
    ['HealthStatus', 0x200],
    ['OrderUpdate', 0],
  ] as const)('flags a packet that holds %s with %i', (name, flags) => {
    expect(encodePacket(header, [marketUpdate(), encodeMessage(name, {})]).readUInt16LE(12)).toBe(flags);
  });

  it('compresses into one raw LZ4 block', () => {
    const messages = Array(20).fill(marketUpdate());
    const packet = encodePacket({ ...header, compress: true }, messages);
    expect(packet.readUInt16LE(12)).toBe(1);
    const unpacked = uncompressSync(Buffer.concat([Buffer.from([0, 0x20, 0, 0]), packet.subarray(16)]));
    expect(unpacked.toString('hex')).toBe(Buffer.concat(messages).toString('hex'));
  });

  it('refuses what a receiver could not read', () => {
    expect(() => encodePacket({ ...header, compress: true }, Array(200).fill(marketUpdate()))).toThrow('at most 8192');
    expect(() => encodePacket({ ...header, sequence: 2 ** 35 }, [])).toThrow('packet sequence number');
  });
});
