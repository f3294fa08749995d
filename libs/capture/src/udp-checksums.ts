import { IP_PROTOCOL_UDP, type Ipv4Packet } from './ipv4-packet';

/** The datagrams of further senders in one file are not checked. */
export const MAX_SENDERS = 4096;
const CHECKSUM_AT = 6;

/**
 * Finds the datagrams that the kernel would have thrown away. A sender's own capture has its checksums unfilled, and a
 * rewriting tool leaves them stale. So a wrong one means damage only if most of its sender's have been right.
 */
export class UdpChecksums {
  /** By sender, the right ones less the wrong. */
  private readonly balances = new Map<number, number>();

  /** `length` is UDP's own. */
  isDamaged(packet: Ipv4Packet, length: number): boolean {
    const { bytes, start, source } = packet;
    if ((bytes[start + CHECKSUM_AT] | bytes[start + CHECKSUM_AT + 1]) === 0) return false;
    const { balances } = this;
    const balance = balances.get(source) ?? 0;
    const isRight = addsUp(packet, length);
    if (balances.size < MAX_SENDERS || balances.has(source)) balances.set(source, balance + (isRight ? 1 : -1));
    return !isRight && balance > 0;
  }
}

/** RFC 768. A sum in ones' complement is one modulo 0xffff, in which an address equals the sum of its halves. */
function addsUp({ bytes, start, source, destination }: Ipv4Packet, length: number): boolean {
  const end = start + length;
  let [high, low] = [length % 2 === 1 ? bytes[end - 1] : 0, 0];
  for (let at = start + 1; at < end; at += 2) {
    high += bytes[at - 1];
    low += bytes[at];
  }
  return (source + destination + IP_PROTOCOL_UDP + length + 256 * high + low) % 0xffff === 0;
}
