import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv4 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { isMulticast } from './address';

/** Where one line is heard. */
export interface LineSettings {
  /** An IPv4 multicast group, or an address of this host to listen on. */
  group: string;
  port: number;
  /** A name or an IPv4 address. Without it, the routing table decides. */
  interface?: string;
  /** The only sender to accept. */
  source?: string;
}

/** Opens a socket that hears this line alone. An error's message gives the cause and the remedy. */
export async function openLineSocket(line: LineSettings, { join }: { join: boolean }): Promise<Socket> {
  const multicast = isMulticast(line.group);
  const via = multicast ? interfaceAddress(line.interface) : undefined;
  // Every socket on a group gets a copy, so replicas may share a host. On a unicast port, one would starve the other.
  const socket = createSocket({ type: 'udp4', reuseAddr: multicast });
  try {
    // Bound to the wildcard address, it would get every group that any process has joined on this port.
    socket.bind({ address: line.group, port: line.port, exclusive: true });
    await once(socket, 'listening');
    if (multicast && join) {
      if (line.source === undefined) socket.addMembership(line.group, via);
      else socket.addSourceSpecificMembership(line.source, line.group, via);
    }
    return socket;
  } catch (error) {
    socket.close();
    throw new Error(explain(error as NodeJS.ErrnoException, line), { cause: error });
  }
}

/** Asks for a receive buffer, and returns what the kernel granted, which it caps without a word. */
export function sizeReceiveBuffer(socket: Socket, bytes: number): number {
  for (let asked = bytes; asked >= 1; asked = Math.floor(asked / 2)) {
    try {
      socket.setRecvBufferSize(asked);
      break;
    } catch {
      // The BSDs refuse a size that Linux would cap, so try half.
    }
  }
  // Linux reports twice the size, to cover its own bookkeeping.
  return socket.getRecvBufferSize() / (process.platform === 'linux' ? 2 : 1);
}

function interfaceAddress(name: string | undefined): string | undefined {
  if (name === undefined || isIPv4(name)) return name;
  const address = usableInterfaces().get(name);
  if (address !== undefined) return address;
  throw new Error(
    `no interface named ${name} is up with an IPv4 address; ${listInterfaces()}. ` +
      'To join on a link that is down, give its address in place of its name',
  );
}

function usableInterfaces(): Map<string, string> {
  const usable = new Map<string, string>();
  for (const [name, addresses] of Object.entries(networkInterfaces())) {
    const first = addresses?.find(({ family }) => family === 'IPv4');
    if (first !== undefined) usable.set(name, first.address);
  }
  return usable;
}

function listInterfaces(): string {
  const names = [...usableInterfaces()].map(([name, address]) => `${name} (${address})`);
  return `this host has ${names.join(', ') || 'none'}`;
}

function explain({ code, message, syscall }: NodeJS.ErrnoException, line: LineSettings): string {
  if (code === 'EADDRINUSE') return `the port is taken: find its owner with "ss -ulpn sport = :${line.port}"`;
  if (code === 'EACCES') return 'a port below 1024 needs the capability CAP_NET_BIND_SERVICE';
  if (code === 'EMFILE') return 'the process has too many open files: raise "ulimit -n"';
  if (code === 'ENOBUFS') return 'the kernel has no room for the membership: raise the sysctl net.core.optmem_max';
  if (code !== 'ENODEV' && code !== 'EADDRNOTAVAIL') return message;
  if (syscall === 'bind') return `${line.group} is neither a multicast group nor our address; ${listInterfaces()}`;
  if (line.interface === undefined) return `no route leads to the group: set "interface"; ${listInterfaces()}`;
  return `no interface has the address ${line.interface}; ${listInterfaces()}`;
}
