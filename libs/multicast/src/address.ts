/** Dotted IPv4 text as the unsigned integer that a `Datagram` carries. */
export function addressOf(dotted: string): number {
  return dotted.split('.').reduce((address, part) => address * 256 + Number(part), 0);
}

export function isMulticast(dotted: string): boolean {
  return addressOf(dotted) >>> 28 === 0xe;
}
