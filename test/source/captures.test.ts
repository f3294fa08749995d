import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { replay } from '@tickbridge/pipeline';
import {
  encodeControl,
  encodeMessage,
  encodePacket,
  sendTimeOf,
  SequenceReset,
  TradeCreation,
} from '@tickbridge/utp-md';
import { compressFrameSync } from 'lz4-napi';
import { onEthernet, pcap, scratchFolder } from '../../libs/capture/src/testing/files';
import { FORMS } from '../../libs/capture/src/testing/forms';
import { ethernet, hex, ipv4, uint } from '../../libs/capture/src/testing/frames';
import { runCli } from '../support/cli';
import { capturedMorning } from './feed';

const { save, path } = scratchFolder();
const captureOf = (sent) => pcap(onEthernet(sent));
const SECOND = 1_000_000_000n;
const LINE_B = 0xefff_0201;
const byTime = (sent) => sent.toSorted((a, b) => Number(a.time - b.time));

function restamped(one, nanos) {
  const payload = Buffer.from(one.payload);
  payload.writeBigUInt64LE(payload.readBigUInt64LE() + nanos);
  return { ...one, payload };
}

function eventsIn(directory, topic) {
  const file = join(directory, `md.${topic}.jsonl`);
  return existsSync(file)
    ? readFileSync(file, 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
    : [];
}

async function replayed(files, config = undefined) {
  const [directory, warnings] = [path(), []];
  const sink = { directory, prefix: 'md' };
  const result = await replay({ files, sink, config, onWarning: (text) => warnings.push(text) });
  return { ...result, warnings, trades: eventsIn(directory, 'trades') };
}

/** A reset and twelve trades. */
function utpMorning(volume = 1, delivery = 0) {
  return capturedMorning().map(({ time, address }, n) => {
    const header = { service: 101, delivery, sequence: n + 1, sendTime: sendTimeOf(Number(time / 1_000_000n)) };
    const trade = { symbolIndex: 7, tradeIdNumber: n, price: 100 + n, priceScaleCode: 2, volume };
    const payload =
      n === 0
        ? encodeControl(SequenceReset, header, { nextSeqNumber: 2 })
        : encodePacket(header, [encodeMessage(TradeCreation, trade)]);
    return { time, address, port: 101, payload };
  });
}

describe.each([
  ['MDG', capturedMorning(), 10],
  ['UTP-MD', utpMorning(), 12],
])('%s lines on different clocks', (_, morning, trades) => {
  const a = morning.filter((_, n) => n !== 5 && n !== 9);
  const b = (offset) =>
    morning.filter((_, n) => n !== 7).map((one) => ({ ...one, address: LINE_B, time: one.time + offset }));

  describe.each([1n, 37n, -37n])('%s s apart', (seconds) => {
    it.each([
      ['two files', () => [save(captureOf(a)), save(captureOf(b(seconds * SECOND)))]],
      ['one merged file', () => [save(captureOf(byTime([...a, ...b(seconds * SECOND)])))]],
    ])("fill each other's gaps from %s, and the offset is reported", async (_, files) => {
      const result = await replayed(files());
      expect(result.channels).toMatchObject([{ gaps: 0, latePackets: 0, staleBooks: 0 }]);
      expect(result.trades.map(({ receiveTime }) => receiveTime)).toEqual(
        morning.slice(-trades).map(({ time }) => `${time}`),
      );
      const offset = seconds < 0 ? `${-seconds}.000 s earlier` : `${seconds}.000 s later`;
      expect(result.warnings).toEqual([expect.stringMatching(`^239.255.2.1:\\d+ in .* was captured ${offset} than`)]);
    });
  });

  it('are left as they are within the wait for a gap', async () => {
    const result = await replayed([save(captureOf(a)), save(captureOf(b(SECOND / 10n)))]);
    expect(result).toMatchObject({ warnings: [], channels: [{ gaps: 0 }] });
  });

  it('are reported where one comes through a pipe', async () => {
    const pipe = path();
    execFileSync('mkfifo', [pipe]);
    const [result] = await Promise.all([replayed([save(captureOf(a)), pipe]), writeFile(pipe, captureOf(b(SECOND)))]);
    expect(result.trades).toHaveLength(trades);
    expect(result.warnings).toContainEqual(expect.stringContaining('its lines were captured 1.000 s apart'));
  });
});

it("does not take a line's own send times for another capture clock", async () => {
  const morning = capturedMorning();
  const b = morning.map((one) => ({ ...restamped(one, 2n * SECOND), address: LINE_B }));
  const result = await replayed([save(captureOf(morning.toSpliced(5, 1))), save(captureOf(b))]);
  expect(result).toMatchObject({ warnings: [], channels: [{ gaps: 0, epoch: 0 }], trades: { length: 10 } });
});

describe('a second UTP-MD source with the same service id', () => {
  const other = utpMorning(666).map((one) => ({ ...one, address: LINE_B, time: one.time - 1000n }));
  const file = save(captureOf(byTime([...other, ...utpMorning()])));

  it('is ignored where config lists the lines', async () => {
    const channels = [{ protocol: 'utp', id: 101, lines: [{ group: '239.255.1.1', port: 101 }] }];
    const { trades } = await replayed([file], { channels });
    expect(trades.map(({ quantity }) => quantity)).toEqual(Array(12).fill('1'));
  });

  it('is reported where there is no config', async () => {
    expect((await replayed([file])).warnings).toEqual([expect.stringContaining('disagree about packet 2')]);
  });
});

describe('a captured UTP-MD retransmission', () => {
  const morning = utpMorning();
  const stream = Buffer.concat(
    utpMorning(1, 2)
      .slice(4, 7)
      .map(({ payload }) => payload),
  );
  const segments = [0, 100].map((from) => {
    const header = Buffer.concat([hex('9c40 9c41'), uint(4, 1 + from), hex('00000000 5018 ffff 0000 0000')]);
    const body = Buffer.concat([header, stream.subarray(from, from === 0 ? 100 : undefined)]);
    return { time: morning[7].time + 1000n, frame: ethernet(ipv4(0xc000_0202, body, { protocol: 6 })) };
  });
  const file = save(pcap(byTime([...onEthernet(morning.toSpliced(5, 2)), ...segments])));

  it('fills the gap in a replay, and doubles nothing', async () => {
    const { trades, channels } = await replayed([file]);
    expect(trades).toEqual(
      (await replayed([save(captureOf(morning))])).trades.map(({ tradeId }) => expect.objectContaining({ tradeId })),
    );
    expect([trades.length, channels[0].gaps]).toEqual([12, 0]);
  });

  it('is decoded', async () => {
    const lines = (await runCli(['decode', file])).stdout.match(/.+/g).map((line) => JSON.parse(line).packet);
    expect(lines.filter(({ flags }) => flags === 2).map(({ sequence }) => sequence)).toEqual([5, 6, 7]);
  });
});

describe('the commands', () => {
  const morning = capturedMorning();

  it('read a folder of compressed, quiet and other files, and count what they skip', async () => {
    mkdirSync(path('day'));
    const text = { ...morning[0], port: 514, payload: Buffer.from('a line of some log, and no market data') };
    save(compressFrameSync(FORMS['ARP, IPv6, TCP and IGMP between'](morning)), 'day/09.pcap.lz4');
    save(captureOf([text]), 'day/10.pcap');
    save(captureOf([]), 'day/11.pcap');
    save('checksums', 'day/SHA256SUMS');
    const out = path();
    const { code, stderr } = await runCli(['replay', path('day'), '--out', out]);
    expect([code, eventsIn(out, 'trades').length]).toEqual([0, 10]);
    expect(stderr).toContain('Skipped 1 UDP datagram of no channel');
    expect(stderr).toContain('Skipped other traffic: 13 ARP, 13 IPv6, 13 TCP, 13 IGMP.');
    const decoded = await runCli(['decode', path('day')]);
    expect([decoded.code, decoded.stdout.match(/.+/g).length]).toEqual([0, 13]);
  });

  it('refuse a folder with no capture', async () => {
    mkdirSync(path('empty'));
    const result = await runCli(['replay', path('empty'), '--out', path()]);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('no capture in that folder') });
  });

  it('give no trade a later day than its own, but name the place and exit 1', async () => {
    const day = 86_400n * SECOND;
    const earlier = morning.map((one) => ({ ...restamped(one, -day), time: one.time - day }));
    const [file, out] = [save(captureOf([...morning, ...earlier])), path()];
    const { code, stderr } = await runCli(['replay', file, '--out', out]);
    expect([code, eventsIn(out, 'trades').length]).toEqual([1, 10]);
    expect(stderr).toContain(`${file}: out of order at offset ${captureOf(morning).length}`);
  });
});
