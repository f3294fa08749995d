import { decodeMessage, encodeMessage, type Logon, type OegMessage, StreamFramer } from '@tickbridge/optiq-oeg';
import { type Clock, SECOND } from '../clock';
import { ERROR, LOGOUT } from './codes';
import { MAX_SESSION_MESSAGES, type MemberSession } from './member-session';
import { isRequest, type Request } from './message-checks';
import type { OrderDesk } from './order-desk';

/** In seconds of the rate: what the queue holds, and how many refusals for the rate end a connection. */
export const QUEUE_SECONDS = 5;
export const FLOOD_SECONDS = 10;
export const MAX_UNKNOWN_MESSAGES = 10;

export interface Peer {
  write(bytes: Buffer): void;
  hangUp(): void;
}

export interface ConnectionRules {
  /** Requests a second, which is also the largest burst. */
  rate: number;
  heartbeatSeconds: number;
}

export interface Host {
  clock: Clock;
  desk: OrderDesk;
  rules: ConnectionRules;
  /** The session, now logged on, or null after a refusal. */
  logOn(logon: Logon, write: (frame: Buffer) => void): MemberSession | null;
  onClosed(connection: MemberConnection): void;
}

/** One TCP connection to the gateway, held to the session rules. */
export class MemberConnection {
  private readonly framer = new StreamFramer({
    onFrame: (frame) => void (this.closed || this.take(decodeMessage(frame))),
    onFault: () => this.close(),
  });
  private session: MemberSession | null = null;
  private closed = false;
  private lastHeard: number;
  private lastSaid: number;
  private asked = false;
  private queueing = false;
  private readonly queue: { request: Request; came: bigint }[] = [];
  /** When the bucket of tokens will be full again. */
  private refilledAt = 0;
  private overRate = 0;
  private unknown = 0;

  constructor(
    private readonly peer: Peer,
    private readonly host: Host,
  ) {
    this.lastHeard = this.lastSaid = host.clock.now;
    this.watch();
  }

  receive(bytes: Buffer): void {
    if (!this.closed) this.framer.push(bytes);
  }

  logOut(logOutReasonCode: number): void {
    if (this.session !== null) this.write(encodeMessage('Logout', { logOutReasonCode }));
    this.close();
  }

  /** By either end. What is queued is dropped, unanswered. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.peer.hangUp();
    this.host.onClosed(this);
    if (this.session === null) return;
    this.session.write = null;
    this.host.desk.cancelOnDisconnect(this.session);
  }

  private write(frame: Buffer): void {
    this.lastSaid = this.host.clock.now;
    if (!this.closed) this.peer.write(frame);
  }

  private watch(): void {
    if (this.closed) return;
    const { clock, rules } = this.host;
    const delay = Math.round(rules.heartbeatSeconds * SECOND);
    const silence = clock.now - this.lastHeard;
    if (silence >= (this.session === null ? delay : 2 * delay)) return this.close();
    if (silence >= delay && !this.asked) {
      this.asked = true;
      this.write(encodeMessage('TestRequest', {}));
    }
    if (clock.now - this.lastSaid >= delay) this.write(encodeMessage('Heartbeat', {}));
    clock.at(Math.min(this.lastSaid + delay, this.lastHeard + (this.asked ? 2 : 1) * delay), () => this.watch());
  }

  private take(message: OegMessage | null): void {
    const { session } = this;
    this.lastHeard = this.host.clock.now;
    this.asked = false;
    if (session === null) {
      if (message?.name !== 'Logon') return this.close();
      this.queueing = message.fields.queueingIndicator === 1;
      this.session = this.host.logOn(message.fields, (frame) => this.write(frame));
      if (this.session === null) this.close();
      return;
    }
    if (message?.name === 'Heartbeat') return;
    if (message?.name === 'TestRequest') return this.write(encodeMessage('Heartbeat', {}));
    if (message?.name === 'Logout') return this.logOut(LOGOUT.regular);
    session.lastRequest = numberOf(message) ?? session.lastRequest;
    if (message !== null && isRequest(message)) return this.admit(session, message);
    this.refuse(message, ERROR.unsupportedMessage);
    if (++this.unknown > MAX_UNKNOWN_MESSAGES) this.logOut(LOGOUT.unknownMessages);
  }

  private admit(session: MemberSession, request: Request): void {
    const { clock, desk, rules } = this.host;
    if (session.history.length >= MAX_SESSION_MESSAGES) return this.refuse(request, ERROR.full);
    if (this.queue.length === 0 && this.takeToken()) return desk.take(session, request, null);
    if (this.queueing && this.queue.length < QUEUE_SECONDS * rules.rate) {
      if (this.queue.push({ request, came: clock.stamp() }) === 1) this.drain(session);
      return;
    }
    this.refuse(request, ERROR.overRate);
    if (++this.overRate > FLOOD_SECONDS * rules.rate) this.logOut(LOGOUT.flood);
  }

  private takeToken(): boolean {
    const { clock, rules } = this.host;
    if (this.refilledAt <= clock.now) this.overRate = 0;
    const refilledAt = Math.max(this.refilledAt, clock.now) + Math.floor(SECOND / rules.rate);
    if (refilledAt > clock.now + SECOND) return false;
    this.refilledAt = refilledAt;
    return true;
  }

  private drain(session: MemberSession): void {
    const { clock, desk, rules } = this.host;
    while (!this.closed && this.queue.length > 0 && this.takeToken()) {
      const [{ request, came }] = this.queue.splice(0, 1);
      desk.take(session, request, came);
    }
    if (!this.closed && this.queue.length > 0) clock.after(SECOND / rules.rate, () => this.drain(session));
  }

  private refuse(message: OegMessage | null, errorCode: number): void {
    const refused = { rejectedClientMessageSequenceNumber: numberOf(message), rejectedMessageID: message?.templateId };
    this.write(encodeMessage('TechnicalReject', { ...refused, errorCode, oEGOUTToMember: this.host.clock.stamp() }));
  }
}

function numberOf(message: OegMessage | null): number | null {
  return message !== null && 'clMsgSeqNum' in message.fields ? message.fields.clMsgSeqNum : null;
}
