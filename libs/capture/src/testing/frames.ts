/** Builds frames from the protocols' definitions, sharing nothing with the reader or with `PcapWriter`. */

export interface Sent {
  /** Nanoseconds since 1970. */
  time: bigint;
  address: number;
  port: number;
  payload: Buffer;
}

export const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

export function uint(size: number, value: number | bigint, little = false) {
  const bytes = hex(
    BigInt.asUintN(size * 8, BigInt(value))
      .toString(16)
      .padStart(size * 2, '0'),
  );
  return little ? bytes.reverse() : bytes;
}

export function udp({ port, payload }: Sent) {
  return Buffer.concat([uint(2, 40_000), uint(2, port), uint(2, 8 + payload.length), uint(2, 0), payload]);
}

export function ipv4(address: number, body: Buffer, { protocol = 17, id = 0, fragment = 0, options = hex('') } = {}) {
  const length = 20 + options.length;
  const start = [uint(1, 0x40 + length / 4), uint(1, 0), uint(2, length + body.length), uint(2, id), uint(2, fragment)];
  return Buffer.concat([
    ...start,
    uint(1, 64),
    uint(1, protocol),
    hex('0000 c0000201'),
    uint(4, address),
    options,
    body,
  ]);
}

export const ipUdp = (sent: Sent) => ipv4(sent.address, udp(sent));

/** `size` is a multiple of 8. */
export function fragments(sent: Sent, size: number, id: number) {
  const whole = udp(sent);
  return Array.from({ length: Math.ceil(whole.length / size) }, (_, n) => {
    const more = (n + 1) * size < whole.length ? 0x2000 : 0;
    return ipv4(sent.address, whole.subarray(n * size, (n + 1) * size), { id, fragment: more + (n * size) / 8 });
  });
}

export function ethernet(packet: Buffer, types = '0800') {
  return Buffer.concat([hex(`01005e7f0101 020000000001 ${types}`), packet]);
}

/** Each link layer's type number, and what it puts before an IPv4 packet. */
export const LINKS: Record<string, [number, Buffer]> = {
  Ethernet: [1, ethernet(hex(''))],
  'a VLAN tag': [1, ethernet(hex(''), '8100 0064 0800')],
  'stacked VLAN tags': [1, ethernet(hex(''), '88a8 0001 9100 0002 8100 0064 0800')],
  'Linux cooked v1': [113, hex('0002 0001 0006 020000000001 0000 0800')],
  'Linux cooked v1 with a VLAN tag': [113, hex('0002 0001 0006 020000000001 0000 8100 0064 0800')],
  'Linux cooked v2': [276, hex('0800 0000 00000002 0001 02 06 020000000001 0000')],
  'raw IP': [101, hex('')],
  'raw IPv4': [228, hex('')],
  'BSD null': [0, hex('02000000')],
  'OpenBSD loopback': [108, hex('00000002')],
};
