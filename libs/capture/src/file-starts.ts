import type { ByteWindow } from './byte-window';

export const PCAP_MAGIC = { microMagic: 0xa1b2c3d4, nanoMagic: 0xa1b23c4d } as const;
export const PCAPNG_MAGIC = { section: 0x0a0d0d0a, byteOrder: 0x1a2b3c4d } as const;
const PCAP_MAJOR_VERSION = 2;

/** Whether the next 12 bytes begin a file. A record's time could equal a magic number, so what follows must fit too. */
export function startsCapture({ view, start }: ByteWindow): boolean {
  return startsIn(view, start, true) || startsIn(view, start, false);
}

function startsIn(view: DataView, at: number, little: boolean): boolean {
  const magic = view.getUint32(at, little);
  if (magic === PCAPNG_MAGIC.section) return view.getUint32(at + 8, little) === PCAPNG_MAGIC.byteOrder;
  const isPcap = magic === PCAP_MAGIC.microMagic || magic === PCAP_MAGIC.nanoMagic;
  return isPcap && view.getUint16(at + 4, little) === PCAP_MAJOR_VERSION;
}
