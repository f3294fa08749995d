import { MILLIS_PER_DAY } from '@tickbridge/events';
import type { LinkEvent, LinkName, LinkRequest } from '@tickbridge/feed';
import { encodeControl } from '../wire/codec';
import { HEADER, Heartbeat, HeartbeatResponse, RefreshResponse, RetransmissionResponse } from '../wire/control';
import { PacketSplitter } from '../wire/packet-splitter';
import { LIMITS } from './limits';

/** A server that takes this long to accept, to answer or to go on is given up for the next. */
export const SERVER_PATIENCE_MILLIS = 2000;
/** Once every server has failed, the next round waits this long, then twice as long, up to the most. */
const RETRY_MILLIS = { least: 250, most: 8000 };
const SILENCE_MILLIS = 2 * LIMITS.heartbeatMillis + LIMITS.heartbeatAnswerMillis;
/** A request is dropped once it has waited this long with no other answered, as is one that has been sent this often. */
const QUEUE_MILLIS = 30_000;
const MAX_ATTEMPTS = 3;
export const MAX_QUEUED = 10_000;

/** One thing to ask a server. */
export interface Errand {
  /** Lower goes first. */
  readonly rank: number;
  /** The request under this number. Null if it is no longer wanted. */
  encode(number: number, sourceId: string): Buffer | null;
  /** Takes a packet that follows the acceptance, and says whether it was the last. None follows, if left out. */
  take?(packet: Buffer): boolean;
}

export interface LinkOptions {
  link: LinkName;
  sourceIds: readonly string[];
  servers: number;
  requestsPerDay: number;
  /** By the server's code. `quota` ends the day's requests, `next id` is for another source id to ask, and `elsewhere` for the next server to answer. */
  refusals: Readonly<Record<number, { text: string; remedy?: 'quota' | 'next id' | 'elsewhere' }>>;
  onRequest(request: LinkRequest): void;
  warn(kind: string, text: string): void;
}

interface Queued {
  errand: Errand;
  sinceMillis: number;
  attempts: number;
}

/** The one connection that a source id may have to a service: heartbeats, the day's quota, and failover. */
export class ServerLink {
  private state: 'down' | 'connecting' | 'up' = 'down';
  private server = 0;
  private failures = 0;
  private identity = 0;
  /** How many source ids this server has refused in a row. */
  private refusedIds = 0;
  /** When to connect, or to give the server up. */
  private dueMillis = -Infinity;
  private nowMillis = 0;
  private splitter = new PacketSplitter();
  private queue: Queued[] = [];
  private current: (Queued & { accepted: boolean }) | null = null;
  private answeredMillis = -Infinity;
  private requests = 0;
  private quota = { day: NaN, left: 0 };

  constructor(private readonly options: LinkOptions) {}

  private get sourceId(): string {
    return this.options.sourceIds[this.identity];
  }

  /** How many more requests may be made today. */
  get left(): number {
    const day = Math.floor(this.nowMillis / MILLIS_PER_DAY);
    if (day !== this.quota.day) this.quota = { day, left: this.options.requestsPerDay };
    return this.quota.left;
  }

  ask(errand: Errand): void {
    if (this.queue.length >= MAX_QUEUED) return;
    const place = this.queue.findIndex((queued) => queued.errand.rank > errand.rank);
    this.queue.splice(place < 0 ? this.queue.length : place, 0, { errand, sinceMillis: this.nowMillis, attempts: 0 });
    this.sendNext();
  }

  advance(now: number): void {
    this.nowMillis = now;
    if (now < this.dueMillis) return;
    if (this.state !== 'down')
      return this.abandon(this.state === 'up' ? 'it stopped answering' : 'it did not accept in time');
    this.state = 'connecting';
    this.dueMillis = now + SERVER_PATIENCE_MILLIS;
    this.options.onRequest({ action: 'connect', link: this.options.link, server: this.server });
  }

  hear(event: LinkEvent, now: number): void {
    this.nowMillis = now;
    if (this.state === 'down') return;
    if (event.kind === 'closed') return this.fail(event.cause);
    if (event.kind === 'connected') {
      this.state = 'up';
      this.splitter = new PacketSplitter();
      this.dueMillis = now + SILENCE_MILLIS;
    } else {
      for (const packet of this.splitter.split(event.bytes)) {
        if (packet === null) return this.abandon('it sent something that is not a packet');
        this.take(packet);
        if (this.state !== 'up') return;
      }
    }
    this.sendNext();
  }

  private take(packet: Buffer): void {
    const { current } = this;
    const type = packet.readUInt16BE(HEADER.at.type);
    if (type === Heartbeat.type) {
      this.send(encodeControl(HeartbeatResponse, {}, { sourceId: this.sourceId }));
      if (current === null) this.settle();
    } else if (type === RetransmissionResponse.type || type === RefreshResponse.type) {
      const { status, rejectReason } = RefreshResponse.decode(packet, 0, packet.length);
      if (current === null) return;
      if (status !== 'A') return this.refused(rejectReason ?? -1);
      current.accepted = true;
      if (current.errand.take === undefined) this.settle();
      else this.dueMillis = this.nowMillis + SERVER_PATIENCE_MILLIS;
    } else if (current?.accepted) {
      this.dueMillis = this.nowMillis + SERVER_PATIENCE_MILLIS;
      if (current.errand.take?.(packet)) this.settle();
    }
  }

  private refused(reason: number): void {
    const { link, refusals, sourceIds, warn } = this.options;
    const { text, remedy } = refusals[reason] ?? { text: 'for a reason that is not known' };
    if (remedy === 'next id') {
      this.identity = (this.identity + 1) % sourceIds.length;
      if (++this.refusedIds < sourceIds.length) return this.reconnect();
    }
    if (remedy === 'next id' || remedy === 'elsewhere') return this.abandon(`it refused a request: ${text}`);
    warn(`${link} refusal ${reason}`, `the ${link} server refused a request with reason ${reason}: ${text}`);
    if (remedy === 'quota') this.quota.left = 0;
    this.settle();
  }

  /** Replicas share a config, so the id may be another's. A session has only one id. */
  private reconnect(): void {
    this.options.onRequest({ action: 'disconnect', link: this.options.link });
    if (this.current !== null) this.queue.unshift({ ...this.current, attempts: this.current.attempts - 1 });
    this.current = null;
    this.state = 'down';
    this.dueMillis = this.nowMillis;
  }

  /** The server has shown itself well, and owes nothing. */
  private settle(): void {
    if (this.current !== null) this.answeredMillis = this.nowMillis;
    this.current = null;
    this.failures = this.refusedIds = 0;
    this.dueMillis = this.nowMillis + SILENCE_MILLIS;
  }

  private sendNext(): void {
    const { link, requestsPerDay, warn } = this.options;
    while (this.state === 'up' && this.current === null) {
      const queued = this.queue.shift();
      if (queued === undefined) return;
      if (this.nowMillis - Math.max(queued.sinceMillis, this.answeredMillis) > QUEUE_MILLIS) continue;
      if (this.left === 0) {
        warn(`${link} quota ${this.quota.day}`, `today's ${requestsPerDay} ${link} requests are used up`);
        continue;
      }
      const number = this.requests + 1;
      const request = queued.errand.encode(number, this.sourceId);
      if (request === null) continue;
      this.requests = number;
      this.quota.left--;
      this.current = { ...queued, attempts: queued.attempts + 1, accepted: false };
      this.dueMillis = this.nowMillis + SERVER_PATIENCE_MILLIS;
      this.send(request);
    }
  }

  private send(bytes: Buffer): void {
    this.options.onRequest({ action: 'send', link: this.options.link, bytes });
  }

  private abandon(cause: string): void {
    this.options.onRequest({ action: 'disconnect', link: this.options.link });
    this.fail(cause);
  }

  private fail(cause: string): void {
    const { link, servers, warn } = this.options;
    const day = Math.floor(this.nowMillis / MILLIS_PER_DAY);
    warn(
      `${link} ${this.server} ${day} ${cause}`,
      `${link} server ${this.server + 1} of ${servers} is given up for now: ${cause}`,
    );
    if (this.current !== null && this.current.attempts < MAX_ATTEMPTS) this.queue.unshift(this.current);
    this.current = null;
    this.state = 'down';
    this.refusedIds = 0;
    this.server = (this.server + 1) % servers;
    const rounds = ++this.failures / servers;
    const wait = Number.isInteger(rounds) ? Math.min(RETRY_MILLIS.least * 2 ** (rounds - 1), RETRY_MILLIS.most) : 0;
    this.dueMillis = this.nowMillis + wait;
  }
}
