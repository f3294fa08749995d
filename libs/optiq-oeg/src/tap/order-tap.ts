import { type ExecutionEvent, MILLIS_PER_DAY, parseDay, type SessionBody } from '@tickbridge/events';
import { FRAME } from '@tickbridge/sbe';
import { decodeMessage, type OegMessage } from '../wire';
import { dropOversized, instrumentIdOf, longOf } from './drafts';
import { SYNCHRONIZATION_TIME } from './failover';
import { FillMemory } from './fill-memory';
import { interpret, sessionDraft, type SharedFields } from './interpreter';
import { Link, Session } from './link';
import { OrderHistory } from './order-history';
import { OrderMemory } from './order-memory';
import { Outbox, type OutboxOptions } from './outbox';
import { anonymousName, SeenMessages } from './seen-messages';

const NANOS_PER_DAY = BigInt(MILLIS_PER_DAY) * 1_000_000n;
/** How long, and for how many messages, a gateway's answers wait for a Logon that they overtook in the capture. */
export const LOGON_WAIT_MILLIS = 5000;
export const MAX_EARLY_FRAMES = 1024;
/** Of one day. With more, the first goes, and comes back as if the tap had just started. */
export const MAX_SESSIONS = 16_384;
const MAX_REPLACEMENTS = 10_000;
const ICEBERG = 10;

export interface TapOptions extends OutboxOptions {
  /** What earlier runs have published. */
  marks?: ReadonlyMap<string, string>;
  /** Whether events carry the short codes of clients and traders. */
  identifiers?: boolean;
}

export interface TapCounts {
  connections: number;
  /** The gateway's numbered messages, and those of them that had been seen before. */
  messages: number;
  repeats: number;
  /** Messages with a number that the gateway had used for another. */
  conflicts: number;
  unknownMessages: number;
  gaps: number;
  missedMessages: number;
}

/** From the frames of order-entry connections to private events. It does no I/O and reads no clock. */
export class OrderTap {
  readonly counts: TapCounts = {
    connections: 0,
    messages: 0,
    repeats: 0,
    conflicts: 0,
    unknownMessages: 0,
    gaps: 0,
    missedMessages: 0,
  };
  readonly outbox: Outbox;
  private readonly seen: SeenMessages;
  private readonly sessions = new Map<string, Session>();
  private readonly orders = new OrderMemory();
  private today = { day: 0, fills: new FillMemory(), history: new OrderHistory() };
  private readonly awaitingLogon = new Set<Link>();
  private readonly missingBytes = new Set<Link>();

  constructor(private readonly options: TapOptions) {
    this.seen = new SeenMessages(options.marks);
    this.outbox = new Outbox(this.seen, options);
  }

  /** Takes the executions that earlier runs published, oldest first, so that a bust or a failover still finds them. */
  restore(event: ExecutionEvent): void {
    const day = parseDay(event.tradingDay);
    const { logicalAccessId, channel, instrumentId, emm, eventTime: time, templateId } = event;
    if (day < this.today.day) return;
    const session = this.sessionNamed(`${logicalAccessId}:${channel}`, logicalAccessId === null, day);
    const said = { session, number: Number(event.marketSequence), instrumentId, emm, time, restored: true };
    const { fills, history } = this.memoryOf(day);
    fills.restore(said, event, templateId === SYNCHRONIZATION_TIME);
    const isOfOrder = !['BUSTED', 'REPRICED', 'REJECTED'].includes(event.action);
    if (isOfOrder && templateId !== SYNCHRONIZATION_TIME) history.add(said, event);
  }

  connect(...details: ConstructorParameters<typeof Link>): Link {
    this.counts.connections++;
    return new Link(...details);
  }

  fromClient(link: Link, frame: Buffer, time: bigint): void {
    link.lastTime = time;
    const message = decodeMessage(frame);
    if (message?.name === 'Logon' && !link.identified) {
      link.logicalAccessId = longOf(message.fields.logicalAccessID);
      link.channel = message.fields.oEPartitionID ?? 0;
      const { lastMsgSeqNum: last } = message.fields;
      const session = this.findSession(link, dayOf(time));
      if (last !== null) session.resumesAfter = Math.min(session.resumesAfter ?? last, last);
    }
    this.identify(link);
    if (message?.name === 'Logout') this.unnumbered(link, message, time);
    if (message?.name === 'CancelReplace' && message.fields.orderType === ICEBERG) {
      const { replacements } = this.findSession(link, dayOf(time));
      if (replacements.add(message.fields.clientOrderID).size > MAX_REPLACEMENTS)
        replacements.delete(replacements.values().next().value ?? null);
    }
  }

  fromGateway(link: Link, frame: Buffer, time: bigint): void {
    if (!link.identified && link.fromStart && link.early.length < MAX_EARLY_FRAMES) {
      link.early.push({ frame: Buffer.from(frame), time });
      this.awaitingLogon.add(link);
      return;
    }
    this.identify(link);
    link.lastTime = time;
    const message = decodeMessage(frame);
    if (message === null) return this.unknown(link, frame, time);
    dropOversized(message.fields);
    const { msgSeqNum = null } = message.fields as SharedFields;
    if (msgSeqNum === null) this.unnumbered(link, message, time);
    else this.numbered(link, msgSeqNum, message, frame, time);
  }

  /** Some of the gateway's bytes cannot be read. */
  missed(link: Link, bytes: number): void {
    link.missedBytes += bytes;
    this.missingBytes.add(link);
  }

  closed(link: Link, time: bigint): void {
    link.closedAt = time;
    if (link.identified) this.announce(link, { action: 'DISCONNECTED' }, time, 'HANDLER');
  }

  /** Call it after each packet, and as time passes without one. `Infinity` ends every wait. */
  advance(millis: number): void {
    for (const link of this.awaitingLogon) {
      if (millis - Number(link.firstTime / 1_000_000n) >= LOGON_WAIT_MILLIS) this.identify(link);
    }
    for (const link of this.missingBytes) if (link.identified) this.reportMissedBytes(link);
    this.outbox.release(millis);
  }

  private identify(link: Link): void {
    if (link.identified) return;
    link.identified = true;
    this.awaitingLogon.delete(link);
    if (link.logicalAccessId === null) this.announce(link, { action: 'JOINED' }, link.firstTime, 'HANDLER');
    for (const { frame, time } of link.early.splice(0)) this.fromGateway(link, frame, time);
    if (link.closedAt !== null) this.closed(link, link.closedAt);
  }

  private unnumbered(link: Link, { name, fields }: OegMessage, time: bigint): void {
    if (name === 'LogonAck') {
      this.sessionOf(link, time);
      this.announce(link, { action: 'LOGGED_ON' }, time);
    } else if (name === 'LogonReject') {
      this.announce(link, { action: 'LOGON_REJECTED', actionCode: fields.logonRejectCode }, time);
    } else if (name === 'Logout' && !link.loggedOut) {
      link.loggedOut = true;
      this.announce(link, { action: 'LOGGED_OUT', actionCode: fields.logOutReasonCode }, time);
    } else if (name === 'TechnicalReject') {
      const { errorCode, rejectedMessageID: actionCode, oEGOUTToMember } = fields;
      const clientSequence = longOf(fields.rejectedClientMessageSequenceNumber);
      this.announce(link, { action: 'REJECTED', actionCode, errorCode, clientSequence }, time, 'FEED', oEGOUTToMember);
    }
  }

  /** A template to come will start with its number, as all others do, and must not look like a gap. */
  private unknown(link: Link, frame: Buffer, time: bigint): void {
    this.counts.unknownMessages++;
    const number = frame.readUInt16LE(FRAME.blockLength) >= 4 ? frame.readUInt32LE(FRAME.block) : null;
    if (number !== null && number - 1 === link.session?.highest) this.numbered(link, number, null, frame, time);
  }

  private numbered(link: Link, number: number, message: OegMessage | null, frame: Buffer, time: bigint): void {
    const session = this.sessionOf(link, time);
    this.counts.messages++;
    this.checkForGap(link, session, number, time);
    const sighting = this.seen.note(session, number, frame);
    const { receipt, epoch } = sighting;
    // A fill that is resent with some byte changed is still the same fill.
    const repeat = sighting.repeat || (epoch > 0 && this.isKnownFill(message));
    const goesBack = repeat
      ? sighting.repeat && epoch > session.epoch
      : epoch > session.epoch || (epoch > 0 && number <= session.applied);
    if (goesBack) {
      // The gateway counts on from here, and what it said under the higher numbers is behind it.
      session.epoch = Math.max(epoch, session.epoch + 1);
      session.highest = session.applied = number - 1;
      session.failovers = [];
    }
    const rebroadcast = number < (session.highest ?? 0);
    // A repeat that this run's memory has not had in its turn, as after a restart, still brings that up to date.
    const inTurn = number > session.applied && (repeat || !rebroadcast);
    session.highest = Math.max(session.highest ?? 0, number);
    // Messages that only an earlier run saw are as much a gap to this run's memory as those that none did.
    if (inTurn && number > session.applied + 1) {
      session.gaps++;
      session.unbrokenFrom = number;
    }
    if (inTurn) session.applied = number;
    if (repeat) this.counts.repeats++;
    if (epoch > 0 && !sighting.repeat) this.counts.conflicts++;
    if (repeat && !inTurn && receipt === null) return;
    const today = { ...this.memoryOf(session.day), orders: this.orders };
    // A late message says nothing of how its order stands now, but its trade counts like any other.
    const memory = inTurn ? today : { ...today, orders: new OrderMemory(), history: new OrderHistory() };
    const { bookIn, tradeTime, oEGOUTToMember = null } = (message?.fields ?? {}) as SharedFields;
    const context = { session, number, repeat, time: bookIn ?? tradeTime ?? null, ...memory };
    const drafts =
      message === null
        ? [sessionDraft(link, { action: 'OTHER', templateId: frame.readUInt16LE(FRAME.templateId) })]
        : interpret(message, link, context, this.options.identifiers ?? false);
    if (receipt === null) return;
    this.outbox.add({
      drafts: repeat ? [] : drafts,
      day: session.day,
      channel: link.channel,
      epoch: session.epoch,
      origin: 'FEED',
      number,
      numbered: true,
      rebroadcast,
      sendTime: oEGOUTToMember,
      receiveTime: time,
      onWritten: () => this.seen.published(receipt),
    });
  }

  private memoryOf(day: number): OrderTap['today'] {
    if (day > this.today.day) this.today = { day, fills: new FillMemory(), history: new OrderHistory() };
    return this.today;
  }

  private isKnownFill(message: OegMessage | null): boolean {
    if (message?.name !== 'Fill') return false;
    const { symbolIndex, executionID, orderID, tradeTime } = message.fields;
    return this.today.fills.has(instrumentIdOf(symbolIndex ?? 0), longOf(executionID), orderID, tradeTime);
  }

  private checkForGap(link: Link, session: Session, number: number, time: bigint): void {
    const { predecessor, missedBytes } = link;
    const expected = (): number => (session.highest ?? session.resumesAfter ?? number) + 1;
    if (number > expected() && predecessor !== null) {
      link.predecessor = null;
      predecessor.giveUpHoles();
      this.missingBytes.delete(predecessor);
    }
    link.missedBytes = 0;
    this.missingBytes.delete(link);
    const first = expected();
    if (number <= first) return;
    this.counts.missedMessages += number - first;
    this.gap(link, first, number - 1, missedBytes, time);
  }

  /** No numbered message has followed the loss, so how many it took cannot be told yet. */
  private reportMissedBytes(link: Link): void {
    const { session, missedBytes, lastTime } = link;
    this.missingBytes.delete(link);
    if (session !== null && session.link !== link) return;
    const last = session?.highest ?? session?.resumesAfter ?? null;
    this.gap(link, last === null ? null : last + 1, null, missedBytes, lastTime);
  }

  private gap(link: Link, first: number | null, last: number | null, bytes: number, time: bigint): void {
    this.counts.gaps++;
    const own = { firstMissing: longOf(first), lastMissing: longOf(last), missedBytes: longOf(bytes || null) };
    this.announce(link, { action: 'GAP', ...own }, time, 'HANDLER');
  }

  private findSession(link: Link, day: number): Session {
    const anonymous = link.logicalAccessId === null;
    return this.sessionNamed(anonymous ? anonymousName(link) : link.key, anonymous, day);
  }

  private sessionNamed(name: string, anonymous: boolean, day: number): Session {
    const { sessions } = this;
    const key = `${day}/${name}`;
    let session = sessions.get(key);
    if (session === undefined) {
      const [oldest] = sessions.keys();
      if (sessions.size >= MAX_SESSIONS) sessions.delete(oldest);
      sessions.set(key, (session = new Session(name, day, anonymous)));
      session.highest = this.seen.highestOf(session);
    }
    return session;
  }

  /** The link's session on that day, of which it is now the latest connection. */
  private sessionOf(link: Link, time: bigint): Session {
    if (link.session?.day === dayOf(time)) return link.session;
    const session = this.findSession(link, dayOf(time));
    link.predecessor = session.link === link ? null : session.link;
    // Otherwise a day of reconnections would be one chain that is never freed.
    if (link.predecessor !== null) link.predecessor.predecessor = null;
    session.link = link;
    return (link.session = session);
  }

  private announce(
    link: Link,
    own: Omit<SessionBody, 'client' | 'gateway'>,
    time: bigint,
    origin: 'FEED' | 'HANDLER' = 'FEED',
    sendTime: bigint | null = null,
  ): void {
    if (this.seen.covers(link, time)) return;
    const day = dayOf(time);
    this.outbox.add({
      drafts: [sessionDraft(link, own, sendTime)],
      day,
      channel: link.channel,
      epoch: link.session?.epoch ?? 0,
      origin,
      number: link.session?.highest ?? 0,
      numbered: false,
      rebroadcast: false,
      sendTime,
      receiveTime: time,
      onWritten: () => this.seen.publishedUntil(link, day, time),
    });
  }
}

function dayOf(time: bigint): number {
  return Number(time / NANOS_PER_DAY);
}
