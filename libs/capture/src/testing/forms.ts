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

const COLLECTOR = 0xc000_023c;
const inGre = (header: string, inner: Buffer) =>
  ethernet(ipv4(COLLECTOR, Buffer.concat([hex(header), inner]), { protocol: 47 }));
const vxlan = (one: Sent): Sent => ({
  ...one,
  address: COLLECTOR,
  port: 4789,
  payload: Buffer.concat([hex('08000000 00002a00'), ethernet(ipUdp(one))]),
});

/** What mirror ports and timestamping switches put around a frame. */
export const WRAPPERS: Record<string, (packet: Buffer) => Buffer> = {
  GRE: (packet) => inGre('0000 0800', packet),
  'GRE with every option, bridged': (packet) => inGre('b000 6558 00000000 00000007 00000001', ethernet(packet)),
  'ERSPAN I': (packet) => inGre('0000 88be', ethernet(packet)),
  'ERSPAN II': (packet) => inGre('1000 88be 00000001 10640001 00000000', ethernet(packet, '8100 0064 0800')),
  'ERSPAN III': (packet) => inGre('1000 22eb 00000001 20140000 01020304 0000 0006', ethernet(packet)),
  'ERSPAN III with a subheader': (packet) => inGre('0000 22eb 20140000 01020304 0000 0807 0c000000 00000000', packet),
  "Arista's 64-bit timestamp": (packet) => ethernet(packet, 'd28b 0001 0110 0102030405060708 8100 0064 0800'),
  "Arista's 48-bit timestamp": (packet) => ethernet(packet, 'd28b 0001 0020 010203040506 0800'),
};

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
  'pcaps and a pcapng joined with cat': (sent) => {
    const [[a, b], [c, d]] = halves(sent).map(halves);
    const parts = [a, [], b].map((part, n) => pcap(onEthernet(part), { nano: n > 0, little: n < 2 }));
    return Buffer.concat([...parts, nanoPcapng(c), pcap(onEthernet(d))]);
  },
  'mirror and timestamp headers of every kind in turn': withFrames((one, n) => {
    const wrappers = Object.values(WRAPPERS);
    return [wrappers[n % wrappers.length](ipUdp(one))];
  }),
  'VXLAN in IP fragments': withFrames((one, n) => fragments(vxlan(one), 64, n).map((piece) => ethernet(piece))),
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
