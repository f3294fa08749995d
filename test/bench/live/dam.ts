/**
 * Makes a burst faster than a process can send. The datagrams wait in the kernel's queue on loopback, which then lets
 * them go a tick's worth at a time, as a network card's interrupts would. It takes `tc`, with htb, tbf and u32.
 */
import { execFile } from 'node:child_process';
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { promisify } from 'node:util';
import type { LineSettings } from '@tickbridge/multicast';
import { checkNamespace, wallMillis } from './sockets';

/** Only what is sent from this address waits. */
const SOURCE = '127.0.0.2';
const QUEUE = 'dev lo parent 1:1 handle 2: tbf limit 2000m';
/**
 * The queue counts each datagram this much shorter than it is, so that only spacers take time. Pacing every datagram
 * would cost a timer's interrupt for each, as much again as delivering it.
 */
const UNCOUNTED_BYTES = 1600;
const SPACER_BYTES = 10_000;
/** Ethernet, IP and UDP. */
const HEADER_BYTES = 42;
const SPACER = Buffer.alloc(UNCOUNTED_BYTES + SPACER_BYTES - HEADER_BYTES);
/** How many ticks are made up for after a late timer. */
const CATCH_UP_TICKS = 8;
/** The most that the kernel charges a socket for a datagram that waits. */
const CHARGED_BYTES = 4096;
const ASKED_BUFFER_BYTES = 64 * 1024 * 1024;
/** A group that nobody joins. */
const NOWHERE = { group: '239.255.255.254', port: 9 };
const MARKER = Buffer.alloc(1);
const PATIENCE_MILLIS = 10_000;

async function tc(command: string): Promise<void> {
  checkNamespace();
  await promisify(execFile)('tc', command.split(' ')).catch((error: Error) => {
    throw new Error(`a burst takes tc, and a kernel with htb, tbf and u32: ${error.message}`, { cause: error });
  });
}

/** With no look-up to wait for, it sends at once, so datagrams keep their order across sockets. */
async function sourceSocket(): Promise<Socket> {
  const socket = createSocket({ type: 'udp4', lookup: (address, _, answer) => answer(null, address, 4) });
  const listening = once(socket, 'listening');
  socket.bind(0, SOURCE);
  await listening;
  socket.setMulticastInterface('127.0.0.1');
  socket.setSendBufferSize(ASKED_BUFFER_BYTES);
  return socket.unref();
}

export class Dam {
  private turn = 0;

  private constructor(private readonly sockets: Socket[]) {}

  /** A closed dam, with room for so many datagrams. */
  static async build(datagrams: number): Promise<Dam> {
    checkNamespace();
    const sockets = [await sourceSocket()];
    const count = Math.ceil((datagrams * CHARGED_BYTES) / sockets[0].getSendBufferSize());
    while (sockets.length < count) sockets.push(await sourceSocket());
    await tc(`qdisc add dev lo root handle 1: stab overhead -${UNCOUNTED_BYTES} htb`);
    await tc('class add dev lo parent 1: classid 1:1 htb rate 100gbit burst 1m cburst 1m quantum 60000');
    await tc(`qdisc add ${QUEUE} rate 1kbit burst ${SPACER_BYTES + 100}`);
    await tc(`filter add dev lo parent 1: protocol ip u32 match ip src ${SOURCE}/32 flowid 1:1`);
    const dam = new Dam(sockets);
    // The first takes what a new queue lets through at once, and the second holds back the rest for over a minute.
    dam.tick();
    dam.tick();
    return dam;
  }

  static remove(): Promise<void> {
    return tc('qdisc del dev lo root');
  }

  send(bytes: Buffer, { group, port }: LineSettings): void {
    this.sockets[this.turn++ % this.sockets.length].send(bytes, port, group);
  }

  /** What is sent after this goes a tick later. */
  tick(): void {
    this.send(SPACER, NOWHERE);
  }

  /** Lets all go, and returns how many milliseconds that took, with the time that `tc` takes. */
  async open(tickMillis: number): Promise<number> {
    const [home] = this.sockets;
    const kilobits = Math.ceil((8 * SPACER_BYTES) / tickMillis);
    const changed = tc(`qdisc change ${QUEUE} rate ${kilobits}kbit burst ${CATCH_UP_TICKS * SPACER_BYTES}`);
    const start = wallMillis();
    await changed;
    // The queue looks at its new rate when it is next sent something.
    this.send(MARKER, { group: SOURCE, port: home.address().port });
    await once(home.ref(), 'message', { signal: AbortSignal.timeout(PATIENCE_MILLIS) });
    home.unref();
    return wallMillis() - start;
  }
}
