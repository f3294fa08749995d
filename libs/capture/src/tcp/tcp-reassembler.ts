import { millisOf } from '@tickbridge/feed';
import { TCP_FLAG, type TcpSegment } from './segment';
import { type ConnectionListener, TcpConnection } from './tcp-connection';

/** Pairs of ports that are followed at once. */
export const MAX_CONNECTIONS = 2048;
/** What may wait behind the holes of all connections. */
export const MAX_TOTAL_HELD_BYTES = 128 * 1024 * 1024;
export const HOLE_WAIT_MILLIS = 5000;

/** Sorts segments into connections and puts each in order. It reads no clock: time is the segments', or `advance`'s. */
export class TcpReassembler {
  /** By ports: the latest connection, then the one before it, whose segments may still be on their way. */
  private readonly byPorts = new Map<string, TcpConnection[]>();
  private readonly waiting = new Set<TcpConnection>();

  constructor(
    private readonly listen: (connection: TcpConnection) => ConnectionListener,
    private readonly holeWaitMillis = HOLE_WAIT_MILLIS,
  ) {}

  take(segment: TcpSegment): void {
    this.advance(millisOf(segment));
    const key = keyOf(segment);
    const connection = this.byPorts.get(key)?.find((known) => known.owns(segment)) ?? this.open(key, segment);
    if (connection === null) return;
    connection.take(segment);
    if (!connection.waiting) return;
    this.waiting.add(connection);
    let held = 0;
    for (const each of this.waiting) {
      if (held + each.heldBytes > MAX_TOTAL_HELD_BYTES) each.expire();
      held += each.heldBytes;
    }
  }

  advance(millis: number): void {
    for (const connection of this.waiting) {
      connection.expire(millis - this.holeWaitMillis, millis);
      if (!connection.waiting) this.waiting.delete(connection);
    }
  }

  finish(): void {
    for (const key of this.byPorts.keys()) this.forget(key);
  }

  private open(key: string, segment: TcpSegment): TcpConnection | null {
    if (segment.flags & TCP_FLAG.rst || (segment.payload.length === 0 && !(segment.flags & TCP_FLAG.syn))) return null;
    const known = this.byPorts.get(key) ?? [];
    if (known.length === 0 && this.byPorts.size >= MAX_CONNECTIONS) this.makeRoom();
    for (const oldest of known.splice(1)) this.end(oldest);
    const connection = new TcpConnection(segment, this.listen);
    this.byPorts.set(key, [connection, ...known]);
    return connection;
  }

  /** Other traffic on a mirror port must not push out a quiet session. */
  private makeRoom(): void {
    for (const [key, connections] of this.byPorts) {
      if (connections.every(({ closed, listener }) => closed || !listener.wanted)) return this.forget(key);
    }
    const [oldest] = this.byPorts.keys();
    this.forget(oldest);
  }

  private forget(key: string): void {
    for (const connection of this.byPorts.get(key)?.reverse() ?? []) this.end(connection);
    this.byPorts.delete(key);
  }

  private end(connection: TcpConnection): void {
    connection.expire();
    this.waiting.delete(connection);
    connection.listener.onEnd();
  }
}

function keyOf({ source, sourcePort, destination, destinationPort }: TcpSegment): string {
  const from = source * 0x1_0000 + sourcePort;
  const to = destination * 0x1_0000 + destinationPort;
  return from < to ? `${from} ${to}` : `${to} ${from}`;
}
