import { completed, isSpent, type Knowledge, orderNamedBy, scopesOf } from './known-orders';
import { type Fate, fateOf, invitesRepeat, type Outcome } from './outcomes';
import type { Report } from './reports';
import { frameOf, type Stamp } from './request-frame';
import { checkedRequest, lapses, namesOrder, refuse, type Request } from './requests';
import { asSent, type JournalEntry, type Sent, type SessionState } from './session-state';
import { patienceOf, type Settings } from './settings';

/** Orders that may wait for the rate. There is as much room again for cancellations and the like. */
export const MAX_QUEUED = 10_000;
/** The rate is kept over more than a second, since the network may bring two requests closer together. */
export const RATE_WINDOW_MILLIS = 1100;

/** One moment, by a clock that never goes back and by the wall's, which is in nanoseconds since 1970 UTC. */
export interface Now {
  millis: number;
  wallNanos: bigint;
}

export const dayOf = ({ wallNanos }: Now): number => Number(wallNanos / 86_400_000_000_000n);

interface Queued {
  request: Request;
  complete: Request;
  clientOrderId: bigint;
  expiry: number;
}

export interface DeskPorts {
  /** The state has the entry at once, and the journal after `meanwhile`. */
  record(entry: JournalEntry, meanwhile?: () => void): void;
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
  /** Those that the gateway says it never had, and when that will be believed. */
  private unarrived = { ids: [] as bigint[], at: Infinity };
  private readonly knowledge: Knowledge;
  private gateway = 0;
  /** Whether a handler is hearing of something that the journal does not have yet. */
  private isHolding = false;
  private lastId = 0n;
  private lastNumber = 0;
  private open = false;

  constructor(
    private readonly settings: Settings,
    private readonly state: SessionState,
    private readonly ports: DeskPorts,
  ) {
    this.departures = new Float64Array(settings.rate).fill(-Infinity);
    this.knowledge = {
      account: state.account,
      accountType: settings.accountType,
      pending: (id) => {
        const found = this.queue.get(id) ?? state.unanswered.get(id) ?? state.overdue.get(id);
        return found && asSent(found);
      },
      inFlight: () => [...state.unanswered.values()].map(asSent),
    };
  }

  get next(): number {
    const [answerDue = Infinity] = this.deadlines.values();
    const deadline = Math.min(answerDue, this.unarrived.at);
    const [first] = this.queue.values();
    return first === undefined ? deadline : Math.min(deadline, first.expiry, this.nextDeparture);
  }

  get isIdle(): boolean {
    return this.queue.size === 0 && this.state.unanswered.size === 0;
  }

  private get nextDeparture(): number {
    return this.departures[this.departed % this.departures.length] + RATE_WINDOW_MILLIS;
  }

  /** The requests that carry this one out: itself, or for a mass cancel one for each scope, which may be none. */
  partsOf(given: Request): Request[] {
    if (given.kind !== 'massCancel') return [given];
    checkedRequest(given);
    const { unanswered, overdue, account, strays } = this.state;
    const held = [...account.orders.values(), ...strays.books()];
    const pending = [...overdue.values(), ...unanswered.values(), ...this.queue.values()];
    return scopesOf(given, held, pending.map(asSent)).map((scope) => ({ ...scope, kind: 'massCancel' }));
  }

  /** The type under which a cancellation or replacement of that order would go out now. */
  typeOf(request: Request): string | undefined {
    return namesOrder(request) ? orderNamedBy(request, this.knowledge)?.type : undefined;
  }

  /** Throws on a request that is wrong. Otherwise returns the rest of the work, which may give the outcome at once. */
  prepare(given: Request, now: Now): { clientOrderId: bigint; submit(): void } {
    const request = checkedRequest(given);
    const complete = completed(request, this.knowledge);
    const clientOrderId = this.idOf(request, now);
    frameOf(complete, { clMsgSeqNum: 0, sendingTime: now.wallNanos, clientOrderID: clientOrderId }, this.settings);
    const [patience, room] = lapses(request) ? [this.settings.maxQueueMillis, MAX_QUEUED] : [Infinity, 2 * MAX_QUEUED];
    const queued = { request, complete, clientOrderId, expiry: now.millis + patience };
    const submit = (): void => {
      if (!this.open) return this.tell(queued, { status: 'NOT_SENT', reason: 'NOT_READY' });
      if (this.queue.size >= room) return this.tell(queued, { status: 'NOT_SENT', reason: 'QUEUE_FULL' });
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
    if (this.unarrived.at <= now.millis) this.judgeUnarrived(true);
    this.release(now);
  }

  /** The request that the report answers, if any. Its `fate` is null if it has had its outcome already. */
  answeredBy(report: Report): { sent: Sent; request: Request; fate: Fate | null } | undefined {
    const { unanswered, overdue } = this.state;
    const id = report.clientOrderId;
    const sent = id === null ? undefined : (unanswered.get(id) ?? overdue.get(id));
    if (sent === undefined || report.position.sequence <= sent.after) return undefined;
    const fate = fateOf(asSent(sent), report);
    if (fate === null) return undefined;
    return { sent, request: asSent(sent), fate: unanswered.has(sent.clientOrderId) ? fate : null };
  }

  /**
   * Journals the entry, and tells the caller by `hand` and by the outcome. A crash in between must double no order.
   * So an outcome that invites a repeat comes after the entry, and is never given again. All else comes before it and
   * may be given again, but what the handlers ask for meanwhile waits until the entry is written.
   */
  conclude(entry: JournalEntry, sent?: Sent, fate: Fate | null = null, hand?: () => void): void {
    const wasHolding = this.isHolding;
    this.isHolding = true;
    if (sent !== undefined) this.deadlines.delete(sent.clientOrderId);
    this.ports.record(entry, () => {
      hand?.();
      if (sent !== undefined && fate !== null && !invitesRepeat(fate)) this.tell(sent, fate);
    });
    this.isHolding = wasHolding;
    if (sent !== undefined && fate !== null && invitesRepeat(fate)) this.tell(sent, fate);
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
   * The gateway says that `arrived` was the last request to reach it. That is no proof if it has lost its memory, which
   * a failover, a gap, another address or a number below an answered one shows. Nothing marks the end of a resend, so
   * the news of a failover is given time to come.
   */
  reconcile(arrived: number, gateway: number, now: Now): void {
    const { state, settings } = this;
    this.lastNumber = arrived;
    this.gateway = gateway;
    const later = [...state.unanswered.values()].filter(({ number }) => number > arrived);
    for (const { number, clientOrderId } of state.unanswered.values()) {
      if (number <= arrived) this.deadlines.set(clientOrderId, now.millis + settings.answerMillis);
    }
    this.unarrived = { ids: later.map(({ clientOrderId }) => clientOrderId), at: now.millis + patienceOf(settings) };
    if (arrived < state.answered) this.doubt();
    else this.judgeUnarrived(false);
  }

  /** The gateway has shown that it forgets. */
  doubt(): void {
    this.ports.record({ type: 'doubt' });
    this.judgeUnarrived(false);
  }

  start(): void {
    this.open = true;
  }

  /** What waits was meant for a market that will have moved, so it is not kept for the next connection. */
  stop(isLeaving = false): void {
    this.open = false;
    for (const queued of this.queue.values()) {
      // A cancellation that was asked for before the close still goes.
      if (isLeaving && !lapses(queued.request)) continue;
      this.queue.delete(queued.clientOrderId);
      this.tell(queued, { status: 'NOT_SENT', reason: 'NOT_READY' });
    }
  }

  disconnected(): void {
    this.deadlines.clear();
    this.unarrived = { ids: [], at: Infinity };
    this.stop();
  }

  settle(clientOrderId: bigint, fate: Fate): void {
    const sent = this.state.unanswered.get(clientOrderId);
    this.deadlines.delete(clientOrderId);
    if (sent !== undefined)
      this.conclude({ type: 'settled', clientOrderId, unknown: !invitesRepeat(fate) }, sent, fate);
  }

  private judgeUnarrived(isDue: boolean): void {
    const { ids } = this.unarrived;
    if (isDue || ids.length === 0) this.unarrived = { ids: [], at: Infinity };
    for (const id of ids) {
      const { doubted = false, gateway = this.gateway } = this.state.unanswered.get(id) ?? {};
      if (doubted || gateway !== this.gateway) this.settle(id, { status: 'UNKNOWN', reason: 'FAILOVER' });
      else if (isDue) this.settle(id, { status: 'NOT_RECEIVED' });
    }
  }

  private release(now: Now): void {
    const { queue, state, settings, gateway } = this;
    if (this.isHolding) return;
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
      const { complete, frame } = this.latestOf(queued, stamp);
      // Written down first: after a crash, every request that may have left is known.
      this.ports.record({ type: 'sent', number, clientOrderId, request, after: state.received, gateway, complete });
      this.departures[this.departed++ % settings.rate] = now.millis;
      this.deadlines.set(clientOrderId, now.millis + settings.answerMillis);
      // Only one, since the journal may have taken a while and `now` be past. `next` says when more are due.
      return this.ports.write(frame, now);
    }
  }

  /** The order may have triggered or changed while the request waited. If the two no longer fit, the exchange will say so. */
  private latestOf(queued: Queued, stamp: Stamp): { complete?: Request; frame: Buffer } {
    const { request } = queued;
    if (!namesOrder(request)) return { frame: frameOf(request, stamp, this.settings) };
    try {
      const complete = completed(request, this.knowledge);
      return { complete, frame: frameOf(complete, stamp, this.settings) };
    } catch {
      return { complete: queued.complete, frame: frameOf(queued.complete, stamp, this.settings) };
    }
  }

  private idOf(request: Request, now: Now): bigint {
    const id = request.clientOrderId;
    // An order that is spread into the next request brings its own id along.
    const named =
      namesOrder(request) && (request.originalClientOrderId ?? orderNamedBy(request, this.knowledge)?.clientOrderId);
    if (id === undefined || id === named) return this.newId(now);
    if (this.isTaken(id)) refuse(request, `clientOrderId ${id} belongs to a request that has no outcome yet`);
    if (request.kind === 'new' && isSpent(id, request.symbolIndex, this.state.account)) {
      refuse(request, `clientOrderId ${id} belongs to an order that has traded (specification §2.3.2)`);
    }
    return id;
  }

  private tell({ request, clientOrderId }: Pick<Sent, 'request' | 'clientOrderId'>, fate: Fate): void {
    this.ports.onOutcome({ ...fate, request, clientOrderId });
  }

  private isTaken(id: bigint): boolean {
    return this.queue.has(id) || this.state.unanswered.has(id);
  }

  /** The time, so that ids differ between runs and days as well. */
  newId({ wallNanos }: Now): bigint {
    do this.lastId = wallNanos > this.lastId ? wallNanos : this.lastId + 1n;
    while (this.isTaken(this.lastId));
    return this.lastId;
  }
}
