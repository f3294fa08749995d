import { type Fate, fateOf, type Outcome } from './outcomes';
import type { Report } from './reports';
import { checkedRequest, frameOf, type Request } from './requests';
import type { JournalEntry, Sent, SessionState } from './session-state';
import type { Settings } from './settings';

/** Requests that may wait for the rate. */
export const MAX_QUEUED = 10_000;
/** The rate is kept over more than a second, since the network may bring two requests closer together. */
export const RATE_WINDOW_MILLIS = 1100;

/** One moment, by a clock that never goes back and by the wall's, which is in nanoseconds since 1970 UTC. */
export interface Now {
  millis: number;
  wallNanos: bigint;
}

interface Queued {
  request: Request;
  clientOrderId: bigint;
  expiry: number;
}

export interface DeskPorts {
  record(entry: JournalEntry): void;
  write(frame: Buffer, now: Now): void;
  onOutcome(outcome: Outcome): void;
}

/** Takes each request to exactly one outcome. `release` is the only place that sends one, and it does so once. */
export class RequestDesk {
  private readonly queue = new Map<bigint, Queued>();
  /** When the last `rate` requests left, as a ring. */
  private readonly departures: Float64Array;
  private departed = 0;
  /** Of the unanswered requests, earliest first. Empty while no answer can come. */
  private readonly deadlines = new Map<bigint, number>();
  private lastId = 0n;
  private lastNumber = 0;
  private open = false;

  constructor(
    private readonly settings: Settings,
    private readonly state: SessionState,
    private readonly ports: DeskPorts,
  ) {
    this.departures = new Float64Array(settings.rate).fill(-Infinity);
  }

  get next(): number {
    const [deadline = Infinity] = this.deadlines.values();
    const [first] = this.queue.values();
    return first === undefined ? deadline : Math.min(deadline, first.expiry, this.nextDeparture);
  }

  private get nextDeparture(): number {
    return this.departures[this.departed % this.departures.length] + RATE_WINDOW_MILLIS;
  }

  /** Throws on a request that is wrong. Otherwise returns the rest of the work, which may give the outcome at once. */
  prepare(given: Request, now: Now): { clientOrderId: bigint; submit(): void } {
    const request = checkedRequest(given);
    const clientOrderId = request.clientOrderId ?? this.newId(now);
    if (this.isTaken(clientOrderId)) {
      throw new TypeError(`clientOrderId ${clientOrderId} belongs to a request that has no outcome yet`);
    }
    frameOf(request, { clMsgSeqNum: 0, sendingTime: 0n, clientOrderID: clientOrderId }, this.settings);
    // A late order is a danger, but a late cancellation is still wanted.
    const lapses = request.kind === 'new' || request.kind === 'replace';
    const queued = { request, clientOrderId, expiry: lapses ? now.millis + this.settings.maxQueueMillis : Infinity };
    const submit = (): void => {
      if (!this.open) return this.tell(queued, { status: 'NOT_SENT', reason: 'NOT_READY' });
      if (this.queue.size >= MAX_QUEUED) return this.tell(queued, { status: 'NOT_SENT', reason: 'QUEUE_FULL' });
      this.queue.set(clientOrderId, queued);
      this.release(now);
    };
    return { clientOrderId, submit };
  }

  advance(now: Now): void {
    for (const [id, deadline] of this.deadlines) {
      if (deadline > now.millis) break;
      this.settle(id, { status: 'UNKNOWN', reason: 'NO_ANSWER' });
    }
    this.release(now);
  }

  /** Gives the outcome that the report decides, if any, and returns its request's id. The caller records that. */
  answer(report: Report): bigint | undefined {
    const sent = report.clientOrderId === null ? undefined : this.state.unanswered.get(report.clientOrderId);
    const fate = sent !== undefined && report.position.sequence > sent.after ? fateOf(sent.request, report) : null;
    if (sent === undefined || fate === null) return undefined;
    this.deadlines.delete(sent.clientOrderId);
    this.tell(sent, fate);
    return sent.clientOrderId;
  }

  refused(number: number | null, errorCode: number | null): boolean {
    for (const sent of this.state.unanswered.values()) {
      if (sent.number !== number) continue;
      this.settle(sent.clientOrderId, { status: 'REJECTED', errorCode, technical: true });
      return true;
    }
    return false;
  }

  /**
   * The gateway has resent all that it had, and says that `arrived` was the last request to reach it. That is no proof
   * if it has lost its memory, which a failover, a gap or a number below an answered one shows.
   */
  reconcile(arrived: number, now: Now): void {
    this.lastNumber = arrived;
    const trusted = arrived >= this.state.answered;
    for (const { number, clientOrderId, doubted } of [...this.state.unanswered.values()]) {
      if (number <= arrived) this.deadlines.set(clientOrderId, now.millis + this.settings.answerMillis);
      else if (trusted && !doubted) this.settle(clientOrderId, { status: 'NOT_RECEIVED' });
      else this.settle(clientOrderId, { status: 'UNKNOWN', reason: 'FAILOVER' });
    }
  }

  start(): void {
    this.open = true;
  }

  /** What waits was meant for a market that will have moved, so it is not kept for the next connection. */
  stop(): void {
    this.open = false;
    for (const queued of this.queue.values()) {
      this.queue.delete(queued.clientOrderId);
      this.tell(queued, { status: 'NOT_SENT', reason: 'NOT_READY' });
    }
  }

  disconnected(): void {
    this.deadlines.clear();
    this.stop();
  }

  settle(clientOrderId: bigint, fate: Fate): void {
    const sent = this.state.unanswered.get(clientOrderId);
    this.deadlines.delete(clientOrderId);
    if (sent === undefined) return;
    this.tell(sent, fate);
    this.ports.record({ type: 'settled', clientOrderId });
  }

  private release(now: Now): void {
    const { queue, state, settings } = this;
    for (const queued of queue.values()) {
      const { request, clientOrderId, expiry } = queued;
      if (expiry > now.millis && this.nextDeparture > now.millis) return;
      queue.delete(clientOrderId);
      if (expiry <= now.millis) {
        this.tell(queued, { status: 'NOT_SENT', reason: 'WAITED_TOO_LONG' });
        continue;
      }
      const number = Math.max(state.sent, this.lastNumber) + 1;
      const stamp = { clMsgSeqNum: number, sendingTime: now.wallNanos, clientOrderID: clientOrderId };
      const frame = frameOf(request, stamp, settings);
      // Written down first: after a crash, every request that may have left is known.
      this.ports.record({ type: 'sent', number, clientOrderId, request, after: state.received });
      this.departures[this.departed++ % settings.rate] = now.millis;
      this.deadlines.set(clientOrderId, now.millis + settings.answerMillis);
      // Only one, since the journal may have taken a while and `now` be past. `next` says when more are due.
      return this.ports.write(frame, now);
    }
  }

  private tell({ request, clientOrderId }: Pick<Sent, 'request' | 'clientOrderId'>, fate: Fate): void {
    this.ports.onOutcome({ ...fate, request, clientOrderId });
  }

  private isTaken(id: bigint): boolean {
    return this.queue.has(id) || this.state.unanswered.has(id);
  }

  /** The time, so that ids differ between runs and days as well. */
  private newId({ wallNanos }: Now): bigint {
    do this.lastId = wallNanos > this.lastId ? wallNanos : this.lastId + 1n;
    while (this.isTaken(this.lastId));
    return this.lastId;
  }
}
