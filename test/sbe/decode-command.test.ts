import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PcapWriter } from '@tickbridge/capture';
import { encodeMessage, encodePacket } from '@tickbridge/optiq-mdg';
import { SAMPLE_TEMPLATE } from '../../libs/sbe/src/testing/sample-template';
import { runCli, spawnCli } from '../support/cli';
import { describeShared, sharedPath } from '../support/shared';

const directory = mkdtempSync(join(tmpdir(), 'tickbridge-decode-'));
afterAll(() => rmSync(directory, { recursive: true }));
let files = 0;

function file(content: string | Buffer): string {
  const path = join(directory, `file-${files++}`);
  writeFileSync(path, content);
  return path;
}

function capture(payloads: Buffer[]): string {
  const path = file('');
  const writer = new PcapWriter(path);
  for (const [nanos, bytes] of payloads.entries()) {
    writer.write({
      seconds: 1_700_000_000,
      nanos,
      bytes,
      start: 0,
      end: bytes.length,
      address: 0x7f000001,
      port: 9000,
    });
  }
  writer.close();
  return path;
}

const health = (version?: number) => encodeMessage('HealthStatus', { mDSeqNum: 2n ** 63n + 1n }, version);
const packet = (sequence: number, messages = [health()], compress = false) =>
  encodePacket({ channel: 10089, sequence, sendTime: 1_700_000_000_000_000_001n, compress }, messages);

async function decode(...args: string[]) {
  const result = await runCli(['decode', ...args]);
  const lines = result.stdout.split('\n').slice(0, -1);
  const messages = lines.map((line) => JSON.parse(line));
  return { ...result, messages, sequences: messages.map((message) => message.packet.sequence) };
}

describe('decode', () => {
  it('prints one line a message, compressed or not, and a summary apart', async () => {
    const line = (sequence: number, flags: number) =>
      `{"packet":{"channel":10089,"sequence":${sequence},"time":"1700000000000000001","flags":${flags}},` +
      '"templateId":1103,"name":"HealthStatus","version":367,' +
      '"fields":{"mDSeqNum":"9223372036854775809","eventTime":null}}\n';
    expect(await decode(capture([packet(1), packet(2, [health(), health()], true)]))).toMatchObject({
      code: 0,
      stdout: line(1, 512) + line(2, 513).repeat(2),
      stderr: 'Decoded 3 messages from 2 packets; 0 corrupt packets; 0 messages of unknown templates.\n',
    });
  });

  it('counts corrupt packets and unknown templates, and prints nothing of a corrupt packet', async () => {
    const unknown = health();
    unknown.writeUInt16LE(1999, 4);
    const damaged = [
      packet(2, [health(), health()]).subarray(0, -1),
      Buffer.from('short'),
      packet(3, [health(), health(7)]),
    ];
    const result = await decode(capture([packet(1), ...damaged, packet(4, [unknown, health()])]));
    expect(result).toMatchObject({ code: 0, sequences: [1, 4] });
    expect(result.stderr).toContain('3 corrupt packets; 1 message of an unknown template');
    expect(result.stderr).toContain('unknown template 1999');
    expect(result.stderr).toContain('the first corrupt packet: channel 10089, packet 2');
  });

  it('reads versions older and newer than any it knows, with a warning', async () => {
    const result = await decode(capture([packet(1, [health(150)]), packet(2, [health(400)])]));
    expect(result).toMatchObject({ code: 0, sequences: [1, 2] });
    expect(result.stderr).toContain('schema version 150 has no known template, and was read as 203');
    expect(result.stderr).toContain("schema version 400 is newer than the layout's 367");
  });

  it('reads a version below 100 as the 2017 layouts, and asks where the lengths deny that', async () => {
    const update = encodeMessage('MarketUpdate', { mDSeqNum: 1n, Updates: [{ updateType: 3, price: 25n }] }, 99);
    const mixed = capture([packet(1, [health(99)]), packet(2, [update])]);
    expect(await decode(mixed)).toMatchObject({
      code: 1,
      sequences: [1],
      stderr: expect.stringContaining('--layouts'),
    });
    const told = await decode(mixed, '--layouts', 'current');
    expect(told).toMatchObject({ code: 0, sequences: [1, 2], stdout: expect.stringContaining('"price":"25"') });
  });

  it('gives all that a cut file holds, then names it', async () => {
    const cut = file(readFileSync(capture([packet(1), packet(2), packet(3)])).subarray(0, -5));
    expect(await decode(cut)).toMatchObject({ code: 1, sequences: [1, 2], stderr: expect.stringContaining(cut) });
  });

  it.each([[[]], [['--protocol', 'mdg']]])(
    'names a file with no feed, and reads the others, given %j',
    async (flags) => {
      const other = capture([Buffer.from('this datagram is text, and no market data at all')]);
      const result = await decode(other, capture([packet(1)]), ...flags);
      expect(result).toMatchObject({
        code: 0,
        sequences: [1],
        stderr: expect.stringContaining(`warning: ${other}: holds no feed`),
      });
    },
  );

  it('stops quietly when its reader goes away', async () => {
    const many = Array.from({ length: 2000 }, (_, sequence) => packet(sequence, Array(20).fill(health())));
    const child = spawnCli(['decode', capture(many)]);
    await Promise.race([once(child.stdout, 'data'), child.result]);
    child.stdout.destroy();
    expect(await child.result).toMatchObject({ code: 0, stderr: '' });
  });

  it('reads by the names and layout of --template', async () => {
    const template = SAMPLE_TEMPLATE.replace('id="7"', 'id="0"').replace('"Quote" id="1"', '"Quote" id="1103"');
    const { code, messages } = await decode(capture([packet(1)]), '--template', file(template));
    expect(code).toBe(0);
    expect(messages).toMatchObject([{ name: 'Quote', fields: { id: '9223372036854775809', marks: 255, Levels: [] } }]);
  });

  it.each([
    [['--template', file(SAMPLE_TEMPLATE.replace('type="Side"', 'type="X"'))], ':36: <field name="side"> has type "X"'],
    [['--template', file(SAMPLE_TEMPLATE)], 'not an Optiq MDG template'],
  ])('exits 2 on wrong usage (%#)', async (flags, message) => {
    const result = await decode(capture([packet(1)]), ...flags);
    expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});

describeShared('decode, on packets that others made', () => {
  const real = ['trade-and-book', 'health-status', 'order-update'].map((name) =>
    sharedPath('data', 'real-packets', `${name}.pcap`),
  );

  it.each([[[]], [['--template', sharedPath('data', 'templates', 'mdg-325.xml')]]])(
    'reads the production packets as Wireshark does, given %j',
    async (flags) => {
      const at = (sequence: number, templateId: number, fields: object) => ({
        packet: { channel: 10089, sequence },
        templateId,
        version: 325,
        fields,
      });
      const buy = { symbolIndex: 2274236, actionType: 4, orderSide: 1, previousPriority: null };
      const { code, messages } = await decode(...real, ...flags);
      expect(code).toBe(0);
      expect(messages).toMatchObject([
        at(389343, 1002, {
          mDSeqNum: '807795',
          eMM: 1,
          Orders: [{ ...buy, orderPriority: '1691061386733536460', orderQuantity: '300', orderPx: '3087000000' }],
        }),
        at(389344, 1103, { mDSeqNum: '807796' }),
        at(389404, 1001, {
          mDSeqNum: '807918',
          eventTime: '1691061404334437263',
          Updates: [
            { updateType: 90 },
            { updateType: 24, price: '3090500000', quantity: '500', numberOfOrders: null },
            ...[15, 14, 102, 101].map((updateType) => ({ updateType, quantity: null })),
          ],
        }),
        at(389404, 1002, {
          mDSeqNum: '807919',
          Orders: [{ ...buy, orderPriority: '1691061126204549670', orderQuantity: '260' }],
        }),
        at(389404, 1001, {
          mDSeqNum: '807920',
          Updates: [{ updateType: 1, symbolIndex: 2274236, price: '3090500000', quantity: '685', numberOfOrders: 3 }],
        }),
      ]);
    },
  );

  it('reads every packet of mdg-2017', async () => {
    const { code, stdout, stderr } = await decode(sharedPath('data', 'days', 'mdg-2017.pcap.gz'));
    expect([code, stderr]).toEqual([0, expect.stringMatching(/^Decoded .* 0 corrupt packets; 0 messages of unknown/)]);
    expect(stdout).toMatch(/"name":"OrderUpdate","version":1,.*"orderReferenceNumber":"\d+"/);
  });

  it('reads no MDG into order entry, and says why', async () => {
    const result = await decode(sharedPath('data', 'days', 'oeg-sessions.pcap.gz'), '--protocol', 'mdg');
    expect(result).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('holds no feed') });
  });
});
