import type { Socket } from 'node:dgram';
import { readSync } from 'node:fs';
import type { Instant } from '@tickbridge/feed';

/** So many datagrams in a row, each this soon after the last, have been waiting in the socket. */
export const STREAK = { datagrams: 8, withinNanos: 20_000 };
/** Node comes back 32 times before it turns to the next socket, which must not wait long. */
export const DATAGRAMS_AT_A_TIME = 16;
/** A socket is crowded while it gives this many without coming to its end. One of 4 MiB holds 3,600. */
export const CROWD = 256;

/** Larger than any datagram. */
const SCRATCH = Buffer.allocUnsafeSlow(65_536);

/** Null where the descriptor cannot be read as a file's, or this Node keeps it elsewhere. */
function descriptorOf(socket: Socket): number | null {
  const key = Object.getOwnPropertySymbols(socket).find(({ description }) => description === 'state symbol');
  const state = key && (socket as unknown as Record<symbol, { handle?: { fd?: unknown } } | undefined>)[key];
  const fd = state?.handle?.fd;
  return process.platform !== 'win32' && typeof fd === 'number' && fd >= 0 ? fd : null;
}

/**
 * Reads a socket's backlog straight from its descriptor, at under half of what Node's `message` event costs. It cannot
 * tell a datagram's sender. Finding the socket empty is dear, so it reads only when datagrams come close together.
 */
export class SocketBacklog {
  private readonly descriptor: number | null;
  private streak = 0;
  private lastNanos = 0;

  /** `onCrowded` comes at least once in each turn of the event loop that leaves the socket crowded. */
  constructor(
    private readonly socket: Socket,
    private readonly onCrowded?: () => void,
  ) {
    this.descriptor = descriptorOf(socket);
  }

  /**
   * Call at the end of each `message` event, with its time. `take` is given the datagrams that follow, each valid
   * during its call, for as long as it returns true.
   */
  follow(heard: Instant, take: (bytes: Buffer) => boolean): void {
    const { descriptor } = this;
    if (descriptor === null) return;
    if (this.streak < STREAK.datagrams) {
      this.streak = Math.abs(heard.nanos - this.lastNanos) < STREAK.withinNanos ? this.streak + 1 : 0;
      this.lastNanos = heard.nanos;
      return;
    }
    for (let count = 0; count < DATAGRAMS_AT_A_TIME; count++) {
      const bytes = this.read(descriptor);
      if (bytes === null || !take(bytes)) return;
      if (++this.streak % CROWD === 0) this.onCrowded?.();
    }
  }

  private read(descriptor: number): Buffer | null {
    try {
      return SCRATCH.subarray(0, readSync(descriptor, SCRATCH, 0, SCRATCH.length, null));
    } catch (error) {
      this.streak = 0;
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') this.socket.emit('error', error);
      return null;
    }
  }
}
