import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { connect, createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** Below the range that kernels give to outgoing connections, which could otherwise take a stopped server's port. */
const FIRST_PORT = 12_000;
const LAST_PORT = 32_000;
const MAX_TRIES = 1_000;
/** A port may lie unbound for minutes, as a snapshot line's does, so the workers of one test run draw from a range each. */
const RANGES = 8;
const RANGE_PORTS = (LAST_PORT - FIRST_PORT) / RANGES;
const OWN_FIRST_PORT = FIRST_PORT + ((process.ppid + Number(process.env.JEST_WORKER_ID ?? 0)) % RANGES) * RANGE_PORTS;

const handedOut = new Set<number>();

function freeForTcp(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().once('error', () => resolve(false));
    server.listen(port, LOOPBACK, () => server.close(() => resolve(true)));
  });
}

function freeForUdp(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = createSocket('udp4').once('error', () => socket.close(() => resolve(false)));
    socket.bind(port, LOOPBACK, () => socket.close(() => resolve(true)));
  });
}

export async function isFree(port: number): Promise<boolean> {
  return (await freeForTcp(port)) && (await freeForUdp(port));
}

/** A loopback port that is free for TCP and UDP: `preferred` if it is, otherwise one not handed out before. */
export async function freePort(preferred?: number): Promise<number> {
  if (preferred !== undefined && (await isFree(preferred))) return preferred;
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const port = OWN_FIRST_PORT + randomInt(RANGE_PORTS);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    if (await isFree(port)) return port;
  }
  throw new Error(`No free port on ${LOOPBACK} in ${MAX_TRIES} tries. Is the loopback interface up?`);
}

const ANSWER_MILLIS = 2_000;

/** Sends a request to a loopback port. Resolves to the first bytes of the answer, or to null if none comes. */
export function ask(port: number, request: Buffer | string): Promise<Buffer | null> {
  return new Promise((resolve) => {
    const socket = connect({ port, host: LOOPBACK, timeout: ANSWER_MILLIS }, () => socket.write(request));
    const finish = (answer: Buffer | null): void => {
      socket.destroy();
      resolve(answer);
    };
    socket.once('data', finish);
    for (const event of ['error', 'timeout', 'close']) socket.on(event, () => finish(null));
  });
}
