import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { networkInterfaces } from 'node:os';
import type { Delivery } from '../network/network';
import { OptionError } from '../options';
import { type ChannelConfig, isMulticast, type LineConfig, linesByChannel } from './destinations';

const LOOPBACK = '127.0.0.1';

function addressOfInterface(name: string): string {
  const known = Object.entries(networkInterfaces()).flatMap(([device, addresses = []]) =>
    addresses.filter(({ family }) => family === 'IPv4').map(({ address }) => ({ device, address })),
  );
  const found = known.find(({ device, address }) => device === name || address === name);
  if (found) return found.address;
  const choices = known.map(({ device, address }) => `${device} (${address})`).join(', ');
  throw new OptionError(`${name} is not an interface that is up with an IPv4 address; there are: ${choices || 'none'}`);
}

/** Where a line's packets leave from. Null leaves it to the routing table. */
function originOf(line: LineConfig): string | null {
  if (isMulticast(line.group)) return addressOfInterface(line.interface ?? LOOPBACK);
  return line.group.startsWith('127.') ? LOOPBACK : null;
}

/** Sends each delivery to its line, with one socket for each interface. Multicast passes no router. */
export class UdpSender {
  sent = 0;
  /** Datagrams that the system has not yet taken. */
  pending = 0;
  failure: Error | null = null;
  private readonly sockets = new Map<string | null, Socket>();
  private readonly targets = new Map<number, { socket: Socket; line: LineConfig }[]>();

  static async open(channels: readonly ChannelConfig[]): Promise<UdpSender> {
    const sender = new UdpSender();
    try {
      for (const [channel, lines] of linesByChannel(channels)) {
        const targets = [];
        for (const line of lines) targets.push({ socket: await sender.socketAt(originOf(line)), line });
        sender.targets.set(channel, targets);
      }
    } catch (error) {
      sender.close();
      throw error;
    }
    return sender;
  }

  send({ channel, line, bytes }: Delivery): void {
    const target = this.targets.get(channel)?.at(line);
    if (!target) return;
    const { group, port } = target.line;
    this.pending++;
    target.socket.send(bytes, port, group, (error) => {
      this.pending--;
      if (error) this.failure ??= new Error(`cannot send to ${group}:${port}: ${error.message}`);
      else this.sent++;
    });
  }

  close(): void {
    for (const socket of this.sockets.values()) socket.close();
  }

  private async socketAt(origin: string | null): Promise<Socket> {
    const known = this.sockets.get(origin);
    if (known) return known;
    const socket = createSocket('udp4');
    this.sockets.set(origin, socket);
    socket.on('error', (error) => (this.failure ??= error));
    await once(socket.bind(0, origin ?? undefined), 'listening');
    if (origin !== null) socket.setMulticastInterface(origin);
    socket.setMulticastTTL(1);
    return socket;
  }
}
