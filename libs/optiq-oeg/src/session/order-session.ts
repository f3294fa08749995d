import { connect, type Socket } from 'node:net';
import { JournalFile } from './journal-file';
import { type Notice, SessionError } from './notices';
import type { Answer, Outcome } from './outcomes';
import type { CancelReport, MassCancelReport, OrderReport, Report } from './reports';
import type { Now } from './request-desk';
import type { CancelRequest, MassCancelRequest, NewOrderRequest, ReplaceRequest } from './requests';
import type { Request, StatusRequest } from './requests';
import { SessionCore } from './session-core';
import { type Address, type SessionSettings, type Settings, settingsOf } from './settings';

/** A gateway that leaves this much unread is hung up on. */
const MAX_UNSENT_BYTES = 1024 * 1024;
const OPEN_MILLIS = 30_000;

/** The handlers are called synchronously and in order. One that throws ends the session, and loses no report. */
export interface SessionOptions extends SessionSettings {
  /** The file that keeps sequence numbers and unanswered requests. One for each session. */
  journal: string;
  /** Whether each request is flushed to the disk before it is sent. By default true. */
  sync?: boolean;
  /** Each of the gateway's numbered messages: answers, fills and all else. */
  onReport(report: Report): void;
  /** Each outcome, those of an earlier run's requests too. Not UNKNOWN for CLOSED, which the next run settles. */
  onOutcome?(outcome: Outcome): void;
  onNotice?(notice: Notice): void;
}

function now(): Now {
  const millis = performance.now();
  const [fine, coarse] = [performance.timeOrigin + millis, Date.now()];
  // The fine clock does not follow when the wall clock is set.
  const wall = Math.abs(fine - coarse) < 2 ? fine : coarse;
  return { millis, wallNanos: BigInt(Math.round(wall * 1000)) * 1000n };
}

/** An order-entry session for one trading day: the core, with a socket, a timer and a journal. */
export class OrderSession {
  /** Resolves when the session is over: with null after `close`, otherwise with the cause. It never rejects. */
  readonly ended: Promise<Error | null>;
  private announceEnd!: (error: Error | null) => void;
  private readonly settings: Settings;
  private journal: JournalFile | null = null;
  private core: SessionCore | null = null;
  private socket: Socket | null = null;
  private timer: { at: number; handle?: NodeJS.Timeout } | null = null;
  private readonly promised = new Map<bigint, { request: Request; resolve(outcome: Outcome): void }>();
  private readonly waiting = new Set<(error?: Error) => void>();
  private lastCause = 'no gateway has answered';
  private end: { error: Error | null } | null = null;
  /** Whether the core is at work, further up the stack. */
  private busy = false;

  /** Throws a `TypeError` that names each option that is wrong. */
  constructor(private readonly options: SessionOptions) {
    const { journal, sync = true, onReport, onOutcome = onReport, onNotice = onReport, ...settings } = options;
    this.settings = settingsOf(settings);
    if (typeof journal !== 'string' || journal === '') throw new TypeError('journal must name a file');
    if (typeof sync !== 'boolean') throw new TypeError('sync must be true or false');
    for (const [name, handler] of Object.entries({ onReport, onOutcome, onNotice })) {
      if (typeof handler !== 'function') throw new TypeError(`${name} must be a function`);
    }
    this.ended = new Promise((resolve) => (this.announceEnd = resolve));
  }

  /** Whether a request would be taken now. */
  get isReady(): boolean {
    return this.end === null && this.core?.phase === 'READY';
  }

  /** Logs on, and hands over what was missed. If that fails or takes too long, it rejects and the session is over. */
  async open(timeoutMillis = OPEN_MILLIS): Promise<void> {
    if (this.journal !== null || this.end !== null) throw new SessionError('CLOSED', 'a session opens only once');
    const giveUp = (): void =>
      this.finish(new SessionError('TIMEOUT', `not logged on within ${timeoutMillis} ms: ${this.lastCause}`));
    const timer = setTimeout(giveUp, timeoutMillis);
    try {
      this.core = this.startCore();
      this.drive((core) => core.advance(now()));
    } catch (error) {
      this.finish(error as Error);
    }
    await this.ready().finally(() => clearTimeout(timer));
  }

  /** Waits through a reconnection. Rejects if the session ends first. */
  ready(): Promise<void> {
    if (this.end !== null) return Promise.reject(this.whyEnded());
    if (this.isReady) return Promise.resolve();
    return new Promise((resolve, reject) => this.waiting.add((error) => (error ? reject(error) : resolve())));
  }

  newOrder(order: NewOrderRequest): Promise<Outcome<OrderReport>> {
    return this.send({ ...order, kind: 'new' });
  }

  replace(order: ReplaceRequest): Promise<Outcome<OrderReport>> {
    return this.send({ ...order, kind: 'replace' });
  }

  cancel(order: CancelRequest): Promise<Outcome<CancelReport>> {
    return this.send({ ...order, kind: 'cancel' });
  }

  /** It reaches the firm's orders from every session, unless `fields` narrows it. */
  massCancel(scope: MassCancelRequest): Promise<Outcome<MassCancelReport>> {
    return this.send({ ...scope, kind: 'massCancel' });
  }

  /** Asks whether an order is live. It is REJECTED if not. */
  status(order: StatusRequest): Promise<Outcome<OrderReport>> {
    return this.send({ ...order, kind: 'status' });
  }

  /** Sends any request once: `send(outcome.request)` is how to repeat one. It rejects only if nothing was sent. */
  async send<A extends Answer = Answer>(request: Request): Promise<Outcome<A>> {
    if (this.core === null) throw new SessionError('CLOSED', 'the session has not been opened');
    if (this.end !== null) throw this.whyEnded();
    const prepared = this.core.desk.prepare(request, now());
    return new Promise((resolve) => {
      this.promised.set(prepared.clientOrderId, { request, resolve: resolve as (outcome: Outcome) => void });
      this.drive(prepared.submit);
    });
  }

  /** Awaits the answers that are owed, and logs out, on which the exchange cancels as for any disconnection. */
  async close(): Promise<void> {
    if (this.core === null) this.finish(null);
    this.drive((core) => core.close(now()));
    await this.ended;
  }

  private get failure(): Error | null {
    return this.end?.error ?? null;
  }

  private startCore(): SessionCore {
    const { options } = this;
    const journal = (this.journal = new JournalFile(options.journal, options.sync ?? true));
    return new SessionCore(
      this.settings,
      journal.state,
      {
        connect: (gateway) => this.connect(gateway),
        write: (frame) => this.write(frame),
        hangUp: () => this.hangUp(),
        record: (entry) => journal.append(entry),
        onReport: (report) => options.onReport(report),
        onOutcome: (outcome) => {
          this.promised.get(outcome.clientOrderId)?.resolve(outcome);
          this.promised.delete(outcome.clientOrderId);
          options.onOutcome?.(outcome);
        },
        onNotice: (notice) => {
          if (notice.kind === 'DISCONNECTED') this.lastCause = notice.cause;
          options.onNotice?.(notice);
          if (notice.kind === 'READY') this.wake();
        },
        onEnd: (error) => (this.end ??= { error }),
      },
      now(),
    );
  }

  /** Every call into the core. A handler's own call is inside another, which alone may clear up after it. */
  private drive(work: (core: SessionCore) => void): void {
    const { core, busy: nested } = this;
    if (core === null || this.end !== null) return;
    this.busy = true;
    try {
      work(core);
    } catch (error) {
      this.end = { error: this.failure ?? (error instanceof Error ? error : new Error(String(error))) };
      this.hangUp();
      // The journal must take nothing more, so that the next run is given this message again.
      this.journal?.close();
    }
    this.busy = nested;
    if (nested) return;
    if (this.end === null) this.schedule(core.next);
    else this.finish(null);
  }

  private schedule(at: number): void {
    if (at >= (this.timer?.at ?? Infinity)) return;
    clearTimeout(this.timer?.handle);
    const advance = (): void => {
      this.timer = null;
      this.drive((core) => core.advance(now()));
    };
    // After a stall, what has arrived meanwhile is read before any silence is judged.
    const fire = (): void => {
      this.timer = { at: -Infinity };
      setImmediate(advance);
    };
    const wait = Math.ceil(at - performance.now());
    if (wait > 0) this.timer = { at, handle: setTimeout(fire, wait) };
    else fire();
  }

  private connect({ host, port }: Address): void {
    const socket = (this.socket = connect({ host, port, noDelay: true }));
    const pass = (work: (core: SessionCore) => void): void => void (this.socket === socket && this.drive(work));
    socket.on('connect', () => pass((core) => core.connected(now())));
    socket.on('data', (bytes: Buffer) => pass((core) => core.received(bytes, now())));
    socket.on('error', (error) => pass((core) => core.disconnected(error.message, now())));
    socket.on('close', () => pass((core) => core.disconnected('the gateway closed the connection', now())));
  }

  private write(frame: Buffer): void {
    const { socket } = this;
    if (socket === null || socket.writableLength <= MAX_UNSENT_BYTES) socket?.write(frame);
    else socket.destroy(new Error('the gateway does not read'));
  }

  private hangUp(): void {
    this.socket?.destroy();
    this.socket = null;
  }

  /** Unanswered requests stay in the journal, so the next run of the day still learns what became of them. */
  private finish(error: Error | null): void {
    this.end ??= { error };
    clearTimeout(this.timer?.handle);
    this.hangUp();
    this.journal?.close();
    for (const [clientOrderId, { request, resolve }] of this.promised) {
      const fate = this.journal?.state.unanswered.has(clientOrderId)
        ? ({ status: 'UNKNOWN', reason: 'CLOSED' } as const)
        : ({ status: 'NOT_SENT', reason: 'NOT_READY' } as const);
      resolve({ ...fate, request, clientOrderId });
    }
    this.promised.clear();
    this.wake(this.whyEnded());
    this.announceEnd(this.end.error);
  }

  private whyEnded(): Error {
    return this.failure ?? new SessionError('CLOSED', 'the session is closed');
  }

  private wake(error?: Error): void {
    for (const waiter of this.waiting) waiter(error);
    this.waiting.clear();
  }
}
