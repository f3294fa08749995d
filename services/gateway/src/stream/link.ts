import type { Writable } from 'node:stream';
import type { WebSocket } from 'ws';
import type { Limits } from '../limits';

const HEARTBEAT_MILLIS = 1000;
const POLICY_VIOLATION = 1008;

/** A WebSocket, and the stream beneath it. */
export interface Connection {
  socket: WebSocket;
  wire: Writable;
}

export interface LinkEvents {
  onRequest(text: string): void;
  /** It may no longer be congested. */
  onRoom(): void;
  onDropped(why: string): void;
}

/**
 * A WebSocket that cannot fill memory. The kernel's buffers hide megabytes from `bufferedAmount`, so a ping also
 * measures how far behind the client reads.
 */
export class Link {
  private pingedAt: number | null = null;
  private requests = 0;
  private owesHeartbeat = false;
  private readonly socket: WebSocket;
  private readonly wire: Writable;

  constructor(
    { socket, wire }: Connection,
    private readonly limits: Limits,
    private readonly events: LinkEvents,
  ) {
    this.socket = socket;
    this.wire = wire;
    const timer = setInterval(() => this.tick(), HEARTBEAT_MILLIS);
    socket.on('close', () => clearInterval(timer));
    socket.on('message', (data) => this.admit() && events.onRequest(String(data)));
    socket.on('ping', () => this.admit());
    socket.on('pong', () => {
      this.pingedAt = null;
      if (this.admit()) this.catchUp();
    });
  }

  get open(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  get congested(): boolean {
    const { socket, limits } = this;
    return !this.open || socket.bufferedAmount > limits.conflateBytes || this.lag() > limits.conflateMillis;
  }

  send(text: string): void {
    if (!this.open) return;
    // What one turn sends leaves in one system call.
    if (this.wire.writableCorked === 0) {
      this.wire.cork();
      process.nextTick(() => this.wire.uncork());
    }
    this.socket.send(text, this.catchUp);
    this.checkBuffer();
  }

  /** A heartbeat says that the client has been told everything, so it waits like all else. */
  private readonly catchUp = (): void => {
    this.events.onRoom();
    if (!this.owesHeartbeat || this.congested) return;
    this.owesHeartbeat = false;
    this.send(JSON.stringify({ type: 'heartbeat', time: `${Date.now()}000000` }));
  };

  private lag(): number {
    return this.pingedAt === null ? 0 : performance.now() - this.pingedAt;
  }

  private tick(): void {
    this.requests = 0;
    if (this.lag() > this.limits.dropMillis) return this.drop(`it read nothing for ${this.limits.dropMillis} ms`);
    this.owesHeartbeat = true;
    this.catchUp();
    if (this.pingedAt !== null) return;
    this.pingedAt = performance.now();
    this.socket.ping();
  }

  private admit(): boolean {
    this.checkBuffer();
    if (++this.requests > this.limits.requestsPerSecond && this.open) {
      const why = `more than ${this.limits.requestsPerSecond} messages in a second`;
      this.socket.close(POLICY_VIOLATION, why);
      this.events.onDropped(why);
    }
    return this.open;
  }

  /** Answers and pongs cannot be conflated. */
  private checkBuffer(): void {
    const { dropBytes } = this.limits;
    if (this.socket.bufferedAmount > dropBytes) this.drop(`more than ${dropBytes} bytes were waiting for it`);
  }

  private drop(why: string): void {
    this.socket.terminate();
    this.events.onDropped(why);
  }
}
