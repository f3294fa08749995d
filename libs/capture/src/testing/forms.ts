import { gzipSync } from 'node:zlib';
import { onEthernet, pcap, pcapng } from './files';
import { ethernet, fragments, hex, ipUdp, ipv4, LINKS, type Sent, udp } from './frames';

type Form = (sent: Sent[]) => Buffer;

const OFFSET = 1_690_000_000n;

function withFrames(framesOf: (sent: Sent, n: number) => Buffer[], linkType = 1): Form {
  return (sent) =>
    pcap(
      sent.flatMap((one, n) => framesOf(one, n).map((frame) => ({ time: one.time, frame }))),
      { linkType },
    );
}

function oneInterface(little: boolean, description: object, ticksOf: (time: bigint) => bigint): Form {
  const ng = pcapng(little);
  return (sent) =>
    Buffer.concat([
      ng.section(),
      ng.interface(description),
      ...onEthernet(sent).map(({ time, frame }) => ng.packet(0, ticksOf(time), frame)),
    ]);
}

const nanoPcapng = oneInterface(true, { resolution: 9 }, (time) => time);
const halves = <T>(all: T[]) => [all.slice(0, all.length >> 1), all.slice(all.length >> 1)];

function twoInterfaces(sent: Sent[]) {
  const ng = pcapng(false);
  const packets = sent.map((one, n) =>
    n % 2 === 0 ? ng.packet(1, one.time, ethernet(ipUdp(one))) : ng.obsoletePacket(one.time / 1000n, ipUdp(one)),
  );
  const interfaces = [ng.interface({ linkType: 101 }), ng.block(0xbad, hex('0102')), ng.interface({ resolution: 9 })];
  return Buffer.concat([ng.section(), ...interfaces, ...packets, ng.block(5, Buffer.alloc(12))]);
}

/** Every way to store the same datagrams, given times in whole microseconds of 2023. */
export const FORMS: Record<string, Form> = {
  'nanosecond pcap': (sent) => pcap(onEthernet(sent)),
  'microsecond pcap': (sent) => pcap(onEthernet(sent), { nano: false }),
  'big-endian nanosecond pcap': (sent) => pcap(onEthernet(sent), { little: false }),
  'big-endian microsecond pcap': (sent) => pcap(onEthernet(sent), { nano: false, little: false }),
  'pcapng in its default microseconds': oneInterface(true, {}, (time) => time / 1000n),
  'pcapng in nanoseconds': nanoPcapng,
  'big-endian pcapng in tenths of a microsecond': oneInterface(false, { resolution: 7 }, (time) => time / 100n),
  'pcapng in picoseconds after an offset': oneInterface(
    true,
    { resolution: 12, offset: OFFSET },
    (time) => (time - OFFSET * 10n ** 9n) * 1000n,
  ),
  'pcapng in binary fractions': oneInterface(true, { resolution: 0x80 + 32 }, (time) => (time << 32n) / 10n ** 9n + 1n),
  'pcapng with two sections and several interfaces': (sent) => {
    const [first, second] = halves(sent);
    return Buffer.concat([nanoPcapng(first), twoInterfaces(second)]);
  },
  'gzipped pcap': (sent) => gzipSync(pcap(onEthernet(sent))),
  'pcapng in two gzip members, then zeros': (sent) =>
    Buffer.concat([...halves(sent).map((half) => gzipSync(nanoPcapng(half))), Buffer.alloc(70_000)]),
  ...Object.fromEntries(
    Object.entries(LINKS).map(([name, [linkType, header]]) => [
      name,
      withFrames((one) => [Buffer.concat([header, ipUdp(one)])], linkType),
    ]),
  ),
  'a trailer after the IP packet': withFrames(
    (one) => [Buffer.concat([ethernet(ipUdp(one)), hex('deadbeef')])],
    0x2400_0001,
  ),
  'a trailer inside the IP packet': withFrames((one) => [
    ethernet(ipv4(one.address, Buffer.concat([udp(one), hex('deadbeef')]))),
  ]),
  'IP options': withFrames((one) => [ethernet(ipv4(one.address, udp(one), { options: hex('94040000') }))]),
  'IP fragments, last first': withFrames((one, n) =>
    fragments(one, 24, n)
      .reverse()
      .map((piece) => ethernet(piece)),
  ),
  'ARP, IPv6, TCP and IGMP between': withFrames((one) => [
    ethernet(Buffer.alloc(28), '0806'),
    ethernet(Buffer.alloc(48, 0x60), '86dd'),
    ethernet(ipv4(one.address, udp(one), { protocol: 6 })),
    ethernet(ipv4(one.address, hex('16000000efff0101'), { protocol: 2 })),
    ethernet(ipUdp(one)),
  ]),
};
