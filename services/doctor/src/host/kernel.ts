/** What Linux tells any user of the network namespace that we are in. /sys is not used: it may show another's. */
import { readFileSync } from 'node:fs';
import { endianness, networkInterfaces } from 'node:os';
import { addressOf } from '@tickbridge/multicast';

function read(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/** The words of each row below the heading. */
function table(path: string, headingRows = 1): string[][] {
  const rows = read(path).split('\n').slice(headingRows);
  return rows.filter(Boolean).map((row) => row.trim().split(/\s+/));
}

function addressOfHex(hex: string): number {
  const bytes = Buffer.from(hex, 'hex');
  return endianness() === 'LE' ? bytes.readUInt32LE() : bytes.readUInt32BE();
}

/** By its name for sysctl, in which a slash stands for a dot. Null if it cannot be read. */
export function sysctl(name: string): number | null {
  const text = read(`/proc/sys/${name.replace(/[./]/g, (mark) => (mark === '.' ? '/' : '.'))}`);
  return text === '' ? null : Number(text);
}

export function interfaceSysctl(device: string, setting: string): string {
  return `net.ipv4.conf.${device.replaceAll('.', '/')}.${setting}`;
}

export interface Device {
  name: string;
  /** IPv4 only, and none while it is down or has no carrier. */
  addresses: string[];
}

export function devices(): Device[] {
  const up = networkInterfaces();
  const names = new Set([...table('/proc/net/dev', 2).map(([first]) => first.split(':')[0]), ...Object.keys(up)]);
  return [...names].map((name) => ({
    name,
    addresses: (up[name] ?? []).filter(({ family }) => family === 'IPv4').map(({ address }) => address),
  }));
}

/** The interface by which the main routing table reaches an address. For 0.0.0.0, that of the default route. */
export function routeTo(address: string): string | null {
  const routes = table('/proc/net/route')
    .map((row) => ({ device: row[0], to: addressOfHex(row[1]), metric: Number(row[6]), mask: addressOfHex(row[7]) }))
    .filter(({ to, mask }) => (addressOf(address) & mask) >>> 0 === to)
    .sort((a, b) => b.mask - a.mask || a.metric - b.metric);
  return routes.at(0)?.device ?? null;
}

/** Packets that `rp_filter` has dropped, on every interface together. */
export function reversePathDrops(): number {
  const [names = [], values = []] = table('/proc/net/netstat', 0);
  return Number(values[names.indexOf('IPReversePathFilter')] ?? 0);
}

export function isUdpBound(address: string, port: number): boolean {
  return table('/proc/net/udp').some(([, local]) => {
    const [host, hexPort] = local.split(':');
    return parseInt(hexPort, 16) === port && [0, addressOf(address)].includes(addressOfHex(host));
  });
}

/** Node.js raises the soft limit to the hard one as it starts, so this is what ingest would have. */
export function openFileLimit(): number {
  return Number(/^Max open files\s+(\d+)/m.exec(read('/proc/self/limits'))?.[1] ?? Infinity);
}
