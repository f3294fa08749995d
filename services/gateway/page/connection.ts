import type { StreamMessage } from '../src/api/shapes';
import { openSocket } from './api';

/** Heartbeats come each second. */
const SILENCE_MILLIS = 3500;
const RETRY_MILLIS = 1000;
const CHECK_MILLIS = 250;

export interface ConnectionEvents {
  onOpen(): void;
  onMessage(message: StreamMessage): void;
  /** `reason` is the gateway's, if it gave one. */
  onLost(reason: string): void;
}

/** A WebSocket that counts as lost once it falls silent or behind, and is then opened again. */
export class Connection {
  private socket: WebSocket | null = null;
  private deadline = 0;
  /** The least difference seen between our clock and a heartbeat's: what is over it is delay. */
  private skew = Infinity;

  constructor(private readonly events: ConnectionEvents) {
    setInterval(() => this.check(), CHECK_MILLIS);
    // A hidden tab's timers are slowed down.
    document.addEventListener('visibilitychange', () => this.check());
    this.open();
  }

  send(request: object): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(request));
  }

  /** By the wall clock, which runs on while a laptop sleeps. */
  private check(): void {
    const left = this.deadline - Date.now();
    if (left > 0 && left <= SILENCE_MILLIS) return;
    if (this.socket === null) this.open();
    else this.lose('');
  }

  private open(): void {
    const socket = (this.socket = openSocket());
    this.skew = Infinity;
    this.deadline = Date.now() + SILENCE_MILLIS;
    socket.onopen = () => this.events.onOpen();
    socket.onclose = ({ reason }) => this.lose(reason);
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data as string) as StreamMessage;
      if (message.type !== 'heartbeat') return this.events.onMessage(message);
      const sent = Number(BigInt(message.time) / 1_000_000n);
      this.skew = Math.min(this.skew, Date.now() - sent);
      this.deadline = sent + this.skew + SILENCE_MILLIS;
    };
  }

  private lose(reason: string): void {
    const { socket } = this;
    if (socket === null) return;
    socket.onopen = socket.onclose = socket.onmessage = null;
    socket.close();
    this.socket = null;
    this.deadline = Date.now() + RETRY_MILLIS;
    this.events.onLost(reason);
  }
}
