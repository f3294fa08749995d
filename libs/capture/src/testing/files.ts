import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readCaptures } from '../read-captures';
import { ethernet, ipUdp, type Sent, uint } from './frames';

export interface Captured {
  time: bigint;
  frame: Buffer;
}

const SECOND = 1_000_000_000n;

export const onEthernet = (sent: Sent[]) => sent.map((one) => ({ time: one.time, frame: ethernet(ipUdp(one)) }));

export function pcap(packets: Captured[], { nano = true, little = true, linkType = 1, snap = 262_144 } = {}) {
  const u = (size: number, value: number | bigint) => uint(size, value, little);
  const header = [u(4, nano ? 0xa1b23c4d : 0xa1b2c3d4), u(2, 2), u(2, 4), u(8, 0), u(4, snap), u(4, linkType)];
  const records = packets.flatMap(({ time, frame }) => {
    const kept = frame.subarray(0, snap);
    const fraction = (time % SECOND) / (nano ? 1n : 1000n);
    return [u(4, time / SECOND), u(4, fraction), u(4, kept.length), u(4, frame.length), kept];
  });
  return Buffer.concat([...header, ...records]);
}

/** Builders of pcapng blocks in one byte order. */
export function pcapng(little = true) {
  const u = (size: number, value: number | bigint) => uint(size, value, little);
  const padded = (bytes: Buffer) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
  const option = (code: number, value: Buffer) => Buffer.concat([u(2, code), u(2, value.length), padded(value)]);
  const block = (type: number, ...parts: Buffer[]) => {
    const body = padded(Buffer.concat(parts));
    return Buffer.concat([u(4, type), u(4, body.length + 12), body, u(4, body.length + 12)]);
  };
  const timed = (ticks: bigint, frame: Buffer) => [
    ...[ticks >> 32n, ticks, frame.length, frame.length].map((value) => u(4, value)),
    padded(frame),
    option(1, Buffer.from('a comment')),
  ];
  return {
    block,
    section: () => block(0x0a0d0d0a, u(4, 0x1a2b3c4d), u(2, 1), u(2, 0), u(8, -1)),
    interface: ({ linkType = 1, resolution = -1, offset = 0n } = {}) =>
      block(
        1,
        ...[u(2, linkType), u(2, 0), u(4, 0), option(2, Buffer.from('eth10'))],
        ...(resolution < 0 ? [] : [option(9, u(1, resolution))]),
        ...(offset === 0n ? [] : [option(14, u(8, offset))]),
        u(4, 0),
      ),
    packet: (source: number, ticks: bigint, frame: Buffer) => block(6, u(4, source), ...timed(ticks, frame)),
    obsoletePacket: (ticks: bigint, frame: Buffer) => block(2, u(2, 0), u(2, 7), ...timed(ticks, frame)),
    simplePacket: (frame: Buffer) => block(3, u(4, frame.length), frame),
  };
}

/** A folder that is removed after the file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tickbridge-'));
  let count = 0;
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name = `${++count}.cap`) => join(folder, name);
  const save = (content: Buffer | string, name?: string) => {
    const file = path(name);
    writeFileSync(file, content);
    return file;
  };
  return { folder, path, save };
}

export async function readAll(...paths: string[]) {
  const got: Sent[] = [];
  const reports = await readCaptures(paths, {
    onDatagram({ seconds, nanos, bytes, start, end, address, port }) {
      const time = BigInt(seconds) * SECOND + BigInt(nanos);
      got.push({ time, address, port, payload: Buffer.from(bytes.subarray(start, end)) });
    },
  });
  return { got, reports, report: reports[0] };
}

/** Datagrams of many lengths, with times in whole microseconds. */
export function sample(count: number): Sent[] {
  return Array.from({ length: count }, (_, n) => ({
    time: 1_691_061_404_999_001_000n + BigInt(n) * 333_000n,
    address: 0xefff_0101 + (n % 2),
    port: 50_000 + (n % 3),
    payload: Buffer.alloc((n * 37) % 211, `datagram ${n};`),
  }));
}
