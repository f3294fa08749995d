import { connect, type Socket } from 'node:net';
import type { LiveOrder } from './account';
import { JournalFile } from './journal-file';
import { isScoped } from './known-orders';
import { type Notice, SessionError } from './notices';
import { type Answer, type MassCancelAnswer, type Outcome, wholeOf } from './outcomes';
import type { Report } from './reports';
import { dayOf, type Now } from './request-desk';
import type { CancelRequest, MassCancelRequest, OwnershipRequest, QuotesRequest, ReplaceRequest } from './requests';
import type { Request, StatusRequest, TemplateName, TemplateRequest } from './requests';
import { INVALID_SEQUENCE, SessionCore } from './session-core';
import { type Address, type SessionSettings, type Settings, settingsOf } from './settings';
import { dateOf, type NewOrderRequest } from './terms';

/** A gateway that leaves this much unread is hung up on. */
const MAX_UNSENT_BYTES = 1024 * 1024;
const OPEN_MILLIS = 30_000;

/** The handlers are called synchronously and in order. One that throws ends the session, and loses no report. */
export interface SessionOptions extends SessionSettings {
  /** The file that keeps sequence numbers, unanswered requests and live orders. One for each session. */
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
  private opening: Promise<void> | null = null;
  private journal: JournalFile | null = null;
  private core: SessionCore | null = null;
  private socket: Socket | null = null;
  private timer: { at: number; handle?: NodeJS.Timeout } | null = null;
  private readonly promised = new Map<
    bigint,
    { request: Request; hasLeft?: boolean; resolve(outcome: Outcome): void }
  >();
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
    if (this.opening !== null || this.end !== null) throw new SessionError('CLOSED', 'a session opens only once');
    const giveUp = (): void =>
      this.finish(new SessionError('TIMEOUT', `not logged on within ${timeoutMillis} ms: ${this.lastCause}`));
    const timer = setTimeout(giveUp, timeoutMillis);
    this.opening = this.start().catch((error: Error) => this.finish(error));
    try {
      await this.ready();
    } catch (error) {
      // So that the journal is free for another try.
      await this.ended;
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Waits through a reconnection. Rejects if the session ends first. */
  ready(): Promise<void> {
    if (this.end !== null) return Promise.reject(this.whyEnded());
    if (this.isReady) return Promise.resolve();
    return new Promise((resolve, reject) => this.waiting.add((error) => (error ? reject(error) : resolve())));
  }

  /** The session's live orders, as of the latest report. */
  orders(): LiveOrder[] {
    return structuredClone([...(this.journal?.state.account.orders.values() ?? [])]);
  }

  /** Likewise what it has bought less what it has sold today, by symbol index. A strategy counts as its legs. */
  positions(): Map<number, bigint> {
    return new Map(this.journal?.state.account.positions);
  }

  newOrder(order: NewOrderRequest): Promise<Outcome<Answer<'new'>>> {
    return this.send({ ...order, kind: 'new' });
  }

  /** A term that is left out stays as it is. */
  replace(order: ReplaceRequest): Promise<Outcome<Answer<'replace'>>> {
    return this.send({ ...order, kind: 'replace' });
  }

  /** A stop that triggers while this is on its way is no longer known as a stop, and is cancelled again as what it is. */
  async cancel(order: CancelRequest): Promise<Outcome<Answer<'cancel'>>> {
    const request = { ...order, kind: 'cancel' } as const;
    const typeNow = (): unknown => this.core?.desk.typeOf(request);
    const type = typeNow();
    const outcome = await this.send<Answer<'cancel'>>(request);
    const hasChanged = outcome.status === 'REJECTED' && this.isReady && (typeNow() ?? type) !== type;
    return hasChanged ? this.send({ ...request, clientOrderId: undefined }) : outcome;
  }

  /** In its books it reaches the firm's orders from every session, unless `fields` narrows it. */
  massCancel(scope: MassCancelRequest = {}): Promise<Outcome<MassCancelAnswer>> {
    return this.send({ ...scope, kind: 'massCancel' });
  }

  /** Asks whether an order is live. It is REJECTED if not. */
  status(order: StatusRequest): Promise<Outcome<Answer<'status'>>> {
    return this.send({ ...order, kind: 'status' });
  }

  /** Makes this the session that hears of orders that another of the firm's has entered. */
  takeOwnership(scope: OwnershipRequest): Promise<Outcome<Answer<'ownership'>>> {
    return this.send({ ...scope, kind: 'ownership' });
  }

  quote(quotes: QuotesRequest): Promise<Outcome<Answer<'quotes'>>> {
    return this.send({ ...quotes, kind: 'quotes' });
  }

  /** Any other message, by the names in the exchange's template. */
  request<Name extends TemplateName>(name: Name, request: TemplateRequest<Name>): Promise<Outcome<Answer<Name>>> {
    return this.send({ ...request, kind: name } as Request);
  }

  /** Sends any request once: `send(outcome.request)` is how to repeat one. It rejects only if nothing was sent. */
  async send<A = Answer>(request: Request): Promise<Outcome<A>> {
    if (this.end !== null) throw this.whyEnded();
    if (this.core === null) throw new SessionError('CLOSED', 'the session has not been opened');
    const { core, isReady } = this;
    const parts = core.desk.partsOf(request).map((part) => ({ part, ...core.desk.prepare(part, now()) }));
    const promises = parts.map(
      ({ part, clientOrderId }) =>
        new Promise<Outcome>((resolve) => this.promised.set(clientOrderId, { request: part, resolve })),
    );
    for (const { submit } of parts) this.drive(submit);
    if (request.kind !== 'massCancel') return promises[0] as Promise<Outcome<A>>;
    const clientOrderId = parts.at(0)?.clientOrderId ?? request.clientOrderId ?? core.desk.newId(now());
    const { since, day } = (this.journal as JournalFile).state;
    const knownSince = isScoped(request) ? undefined : dateOf(since ?? day);
    return { ...wholeOf(await Promise.all(promises), isReady, knownSince), request, clientOrderId } as Outcome<A>;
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

  private async start(): Promise<void> {
    const { options } = this;
    const journal = (this.journal = await JournalFile.open(options.journal, options.sync ?? true));
    if (this.end !== null) return;
    journal.checkNumbering(dayOf(now()), options.resumeAfter);
    this.core = this.coreOver(journal);
    this.drive((core) => core.advance(now()));
  }

  private coreOver(journal: JournalFile): SessionCore {
    const { options } = this;
    return new SessionCore(
      this.settings,
      journal.state,
      {
        connect: (gateway) => this.connect(gateway),
        write: (frame) => this.write(frame),
        hangUp: () => this.hangUp(),
        record: (entry) => {
          journal.append(entry);
          const promise = entry.type === 'sent' && this.promised.get(entry.clientOrderId);
          if (promise) promise.hasLeft = true;
        },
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
        onEnd: (error) => {
          this.end ??= { error };
          const isBehind = error?.code === 'LOGON_REJECTED' && error.reason === INVALID_SEQUENCE;
          if (isBehind || error?.code === 'RENUMBERED') journal.markRenumbered();
        },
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
      this.journal?.seal();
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
    this.journal?.seal();
    for (const [clientOrderId, { request, hasLeft, resolve }] of this.promised) {
      const fate = hasLeft
        ? ({ status: 'UNKNOWN', reason: 'CLOSED' } as const)
        : ({ status: 'NOT_SENT', reason: 'NOT_READY' } as const);
      resolve({ ...fate, request, clientOrderId });
    }
    this.promised.clear();
    this.wake(this.whyEnded());
    const { error: cause } = this.end;
    void Promise.resolve(this.opening)
      .then(() => this.journal?.close())
      .then(() => this.announceEnd(cause));
  }

  private whyEnded(): Error {
    return this.failure ?? new SessionError('CLOSED', 'the session is closed');
  }

  private wake(error?: Error): void {
    for (const waiter of this.waiting) waiter(error);
    this.waiting.clear();
  }
}
