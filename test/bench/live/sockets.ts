import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { readlinkSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import type { LineSettings } from '@tickbridge/multicast';

/** Names the network namespace that the benchmark was started in, since a host that is offline also has only loopback. */
export const OUTER_NAMESPACE = 'TICKBRIDGE_BENCH_OUTER_NAMESPACE';

export const ownNamespace = (): string => readlinkSync('/proc/self/ns/net');

export function checkNamespace(): void {
  const isInner = (process.env[OUTER_NAMESPACE] ?? ownNamespace()) !== ownNamespace();
  if (!isInner || Object.keys(networkInterfaces()).join() !== 'lo')
    throw new Error('this sends multicast: run it in a network namespace');
}

/** A connected socket sends without a look-up, which a full line needs. */
export async function socketTo({ group, port }: LineSettings): Promise<Socket> {
  checkNamespace();
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  socket.setMulticastInterface('127.0.0.1');
  socket.connect(port, group);
  await once(socket, 'connect');
  return socket.unref();
}

export const wallMillis = (): number => performance.timeOrigin + performance.now();
