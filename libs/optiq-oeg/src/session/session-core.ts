import { decodeMessage, encodeMessage, enumName, type LogonReject, type OegMessage } from '../wire';
import { senderOf, StreamFramer } from '../wire';
import { Inbox } from './inbox';
import { type Notice, SessionError, START_AFRESH } from './notices';
import type { Outcome } from './outcomes';
import type { Report } from './reports';
import { dayOf, type Now, RequestDesk } from './request-desk';
import type { JournalEntry, SessionState } from './session-state';
import { type Address, patienceOf, type Settings } from './settings';

const MAX_BACKOFF = 32;
/** The gateway is unavailable, or has not yet noticed that our last connection is dead. */
const PASSING_REFUSALS = new Set([2, 4]);
export const INVALID_SEQUENCE = 3;

/** All that the core does to the world. Only the `on…` ports may call it back, and only `desk.prepare` or `close`. */
export interface Ports {
  /** Answered by `connected` or `disconnected`. */
  connect(gateway: Address): void;
  write(frame: Buffer): void;
  /** Nothing more of that connection may be passed on. */
  hangUp(): void;
  /** A `sent` entry must be safe on return. The state has the entry already. */
  record(entry: JournalEntry): void;
  onReport(report: Report): void;
  onOutcome(outcome: Outcome): void;
  onNotice(notice: Notice): void;
  onEnd(error: SessionError | null): void;
}

type Phase = 'WAITING' | 'CONNECTING' | 'LOGGING_ON' | 'CATCHING_UP' | 'READY' | 'DRAINING' | 'LOGGING_OUT' | 'ENDED';

/** One session for one trading day, over any number of connections. It does no I/O and reads no clock. */
export class SessionCore {
  readonly desk: RequestDesk;
  phase: Phase = 'WAITING';
  /** When the phase has lasted too long. */
  private deadline = -Infinity;
  private gateway = 0;
  private failures = 0;
  private framer: StreamFramer | null = null;
  private lastHeard = 0;
  private lastSaid = 0;
  private askedAt: number | null = null;
  private readonly inbox: Inbox;
  /** Whether the gateway has answered the TestRequest that followed this Logon. */
  private hasResent = false;
  /** The last request that the gateway had at this Logon. */
  private arrived = 0;

  /** `now` is the moment of the input that is being handled. */
  constructor(
    private readonly settings: Settings,
    private readonly state: SessionState,
    private readonly ports: Ports,
    private now: Now,
  ) {
    this.desk = new RequestDesk(settings, state, {
      record: (entry, meanwhile) => this.record(entry, meanwhile),
      write: (frame, at) => this.write(frame, at),
      onOutcome: (outcome) => ports.onOutcome(outcome),
    });
    this.beginDay();
    this.inbox = new Inbox(settings.resumeAfter, state, this.desk, {
      record: (entry) => this.record(entry),
      onReport: (report) => ports.onReport(report),
      onNotice: (notice) => ports.onNotice(notice),
      onGap: (cause) => this.drop(cause),
      onRenumbered: (cause) => this.renumbered(cause),
      hasEnded: () => this.phase === 'ENDED',
    });
  }

  /** When `advance` is next due. */
  get next(): number {
    if (!this.loggedOn) return this.deadline;
    return Math.min(this.deadline, this.desk.next, this.heartbeatDue, this.silenceDue);
  }

  private get loggedOn(): boolean {
    return this.phase === 'CATCHING_UP' || this.phase === 'READY' || this.phase === 'DRAINING';
  }

  private get heartbeatDue(): number {
    return this.lastSaid + this.settings.heartbeatMillis / 2;
  }

  /** The gateway speaks once in each delay, so a half more is allowed before it is asked. */
  private get silenceDue(): number {
    const { heartbeatMillis } = this.settings;
    return this.askedAt === null ? this.lastHeard + 1.5 * heartbeatMillis : this.askedAt + heartbeatMillis;
  }

  advance(now: Now): void {
    this.now = now;
    if (now.millis >= this.deadline) {
      if (this.phase === 'WAITING') this.connect();
      else if (this.phase === 'CATCHING_UP') this.renumbered(this.inbox.shortfall);
      else this.drop('the gateway did not answer in time');
    }
    if (this.loggedOn && now.millis >= this.silenceDue) {
      if (this.askedAt !== null) return this.drop('the gateway did not answer a TestRequest', true);
      this.askedAt = now.millis;
      this.say('TestRequest');
    }
    if (this.loggedOn) this.desk.advance(now);
    if (this.loggedOn && now.millis >= this.heartbeatDue) this.say('Heartbeat');
    this.logOutIfDrained();
  }

  connected(now: Now): void {
    this.now = now;
    const { logicalAccessId, partitionId, softwareProvider, queueAtGateway, heartbeatMillis, version } = this.settings;
    const framer: StreamFramer = new StreamFramer({
      onFrame: (frame) => void (this.framer === framer && this.take(frame)),
      onFault: (fault) => void (this.framer === framer && this.drop(`the gateway sent what is no message: ${fault}`)),
    });
    this.framer = framer;
    this.enter('LOGGING_ON', 2 * heartbeatMillis);
    const session = { logicalAccessID: logicalAccessId, oEPartitionID: partitionId, softwareProvider };
    const logon = { ...session, lastMsgSeqNum: this.inbox.taken, queueingIndicator: Number(queueAtGateway) };
    this.write(encodeMessage('Logon', logon, version), now);
  }

  received(bytes: Buffer, now: Now): void {
    this.now = now;
    this.lastHeard = now.millis;
    this.askedAt = null;
    this.framer?.push(bytes);
    this.logOutIfDrained();
  }

  disconnected(cause: string, now: Now): void {
    this.now = now;
    this.drop(cause);
  }

  /** Takes no more requests, awaits the answers that are owed, and logs out. */
  close(now: Now): void {
    this.now = now;
    if (this.phase === 'DRAINING' || this.phase === 'LOGGING_OUT') return;
    if (this.phase !== 'READY') return this.end(null);
    this.enter('DRAINING');
    this.desk.stop(true);
    this.logOutIfDrained();
  }

  private beginDay(): void {
    const { state, settings } = this;
    const session = `${settings.logicalAccessId}:${settings.partitionId}`;
    if (state.session !== null && state.session !== session) {
      throw new SessionError('JOURNAL', `the journal is that of session ${state.session}, not of ${session}`);
    }
    const day = dayOf(this.now);
    if (state.session !== null && day < state.day) {
      throw new SessionError('JOURNAL', `the journal is of day ${state.day}, and by this clock it is day ${day}`);
    }
    if (state.session !== null && day === state.day) return;
    for (const id of [...state.unanswered.keys()]) this.desk.settle(id, { status: 'UNKNOWN', reason: 'DAY_OVER' });
    this.record({ type: 'day', session, day, sent: 0, received: 0, answered: 0, since: state.since ?? day });
  }

  private connect(): void {
    // Yesterday's number would make tomorrow's gateway pass over its first messages.
    if (dayOf(this.now) > this.state.day) return this.end(new SessionError('DAY_OVER', 'the trading day is over'));
    this.enter('CONNECTING', 2 * this.settings.heartbeatMillis);
    this.ports.connect(this.settings.gateways[this.gateway]);
  }

  private take(frame: Buffer): void {
    const message = decodeMessage(frame);
    if (this.phase === 'LOGGING_ON') return this.takeFirst(message);
    const { taken } = this.inbox;
    if (message === null) this.inbox.takeUnknown(frame);
    else this.takeKnown(message, frame);
    if (this.phase !== 'CATCHING_UP' || !this.hasResent) return;
    // The Heartbeat may have overtaken the resend, of which at least all that the caller has had must come.
    if (!this.inbox.isBehind) this.caughtUp();
    else if (this.inbox.taken > taken || this.deadline === Infinity)
      this.enter('CATCHING_UP', patienceOf(this.settings));
  }

  private takeKnown(message: OegMessage, frame: Buffer): void {
    const { name, fields } = message;
    if (name === 'Heartbeat') {
      this.hasResent = true;
    } else if (name === 'TestRequest') {
      this.say('Heartbeat');
    } else if (name === 'Logout') {
      this.loggedOut(fields.logOutReasonCode);
    } else if (name === 'TechnicalReject') {
      const { rejectedClientMessageSequenceNumber: number, errorCode } = fields;
      if (!this.desk.refused(number, errorCode)) this.ports.onNotice({ kind: 'TECHNICAL_REJECT', errorCode });
    } else if (senderOf(message.templateId) === 'gateway' && 'msgSeqNum' in fields && fields.msgSeqNum !== null) {
      this.inbox.take(message, fields.msgSeqNum, frame);
    } else {
      this.drop(`the gateway sent a ${name} out of turn`);
    }
  }

  private takeFirst(message: OegMessage | null): void {
    if (message?.name === 'LogonReject') return this.refused(message.fields);
    if (message?.name !== 'LogonAck') return this.drop('the gateway did not answer the Logon first');
    // With no number, any request may have arrived.
    this.arrived = message.fields.lastClMsgSeqNum ?? this.state.sent;
    this.enter('CATCHING_UP');
    this.hasResent = false;
    // Nothing marks the end of a resend, but the answer to this is likely to come behind it.
    this.say('TestRequest');
  }

  private refused({ logonRejectCode: code, lastMsgSeqNum }: LogonReject): void {
    const text = `the Logon was refused: ${enumName('LogonRejectCode_enum', code) ?? code}`;
    if (PASSING_REFUSALS.has(code ?? -1)) return this.drop(text);
    const advice = `. The gateway's last message is ${lastMsgSeqNum}, and ours ${this.inbox.taken}: ${START_AFRESH}`;
    this.end(new SessionError('LOGON_REJECTED', code === INVALID_SEQUENCE ? text + advice : text, code));
  }

  private caughtUp(): void {
    this.desk.reconcile(this.arrived, this.gateway, this.now);
    if (this.phase !== 'CATCHING_UP') return;
    this.failures = 0;
    this.enter('READY');
    this.desk.start();
    this.ports.onNotice({ kind: 'READY', gateway: this.settings.gateways[this.gateway] });
  }

  /** To go on would hide new messages behind old numbers, or give the caller two reports with one position. */
  private renumbered(cause: string): void {
    this.end(new SessionError('RENUMBERED', `${cause}: ${START_AFRESH}`));
  }

  private loggedOut(code: number | null): void {
    if (this.phase === 'LOGGING_OUT') return this.end(null);
    const text = `the gateway logged the session out: ${enumName('LogOutReasonCode_enum', code) ?? code}`;
    this.end(new SessionError('LOGGED_OUT', text, code));
  }

  private logOutIfDrained(): void {
    if (this.phase !== 'DRAINING' || !this.desk.isIdle) return;
    this.enter('LOGGING_OUT', this.settings.heartbeatMillis);
    this.write(encodeMessage('Logout', { logOutReasonCode: 0 }, this.settings.version), this.now);
  }

  /** A gateway that was serving is tried once more before the next, unless it fell silent. */
  private drop(cause: string, moveOn = this.phase !== 'READY'): void {
    if (this.phase === 'WAITING') return;
    if (this.phase === 'DRAINING' || this.phase === 'LOGGING_OUT' || this.phase === 'ENDED') return this.end(null);
    const { gateways, reconnectMillis } = this.settings;
    const notice = {
      kind: 'DISCONNECTED',
      gateway: gateways[this.gateway],
      cause,
      wasLoggedOn: this.loggedOn,
    } as const;
    if (moveOn) this.gateway = (this.gateway + 1) % gateways.length;
    const rounds = Math.floor(this.failures++ / gateways.length);
    this.enter('WAITING', reconnectMillis * Math.min(2 ** rounds, MAX_BACKOFF));
    this.hangUp();
    this.ports.onNotice(notice);
  }

  private end(error: SessionError | null): void {
    if (this.phase === 'ENDED') return;
    this.enter('ENDED');
    this.hangUp();
    this.ports.onEnd(error);
  }

  private hangUp(): void {
    this.framer = null;
    this.ports.hangUp();
    this.desk.disconnected();
  }

  private enter(phase: Phase, longestMillis = Infinity): void {
    this.phase = phase;
    this.deadline = this.now.millis + longestMillis;
  }

  private say(name: 'Heartbeat' | 'TestRequest'): void {
    this.write(encodeMessage(name, {}, this.settings.version), this.now);
  }

  private write(frame: Buffer, now: Now): void {
    this.lastSaid = now.millis;
    this.ports.write(frame);
  }

  private record(entry: JournalEntry, meanwhile?: () => void): void {
    this.state.apply(entry);
    meanwhile?.();
    this.ports.record(entry);
  }
}
