import { encodeMessage, type Logon } from '@tickbridge/optiq-oeg';
import { type Clock, MILLISECOND, SECOND } from '../clock';
import type { Engine } from '../market/engine';
import type { MarketEvent } from '../market/events';
import { chunks } from '../mdg/outgoing';
import { Random } from '../random';
import { CENTRAL_BOOK, EMM, LOGON_REJECT, LOGOUT, PARTITION } from './codes';
import { type ConnectionRules, MemberConnection, type Peer } from './member-connection';
import { MemberSession } from './member-session';
import { OrderDesk } from './order-desk';

/** Logical accesses 1 to this exist. */
export const ACCESSES = 16;
const EXCHANGE_ID = 'SIMULATE';
const RESYNCHRONIZATION_ID = 1;
const BOOKS_PER_LIST = 254;

export interface GatewaySettings extends ConnectionRules {
  /** How often the other endpoint takes over. 0 is never. */
  failoverSeconds: number;
}

/** An Optiq order entry gateway with two endpoints, of which one serves. It does no I/O and reads no real clock. */
export class OrderGateway {
  private readonly desk: OrderDesk;
  private readonly sessions = new Map<number, MemberSession>();
  private readonly connections = new Set<MemberConnection>();
  private serving = 0;
  /** No failover goes back past a change of phase, or past another. */
  private settledAt = 0n;
  /** Null outside the trading day. */
  private day: number | null = null;

  constructor(
    private readonly settings: GatewaySettings,
    private readonly engine: Engine,
    private readonly clock: Clock,
    seed: number,
  ) {
    this.desk = new OrderDesk(engine, clock, new Random(seed, 'gateway'));
  }

  connect(endpoint: number, peer: Peer): MemberConnection {
    const connection = new MemberConnection(peer, {
      clock: this.clock,
      desk: this.desk,
      rules: this.settings,
      logOn: (logon, write) => this.logOn(endpoint, logon, write),
      onClosed: (closed) => this.connections.delete(closed),
    });
    this.connections.add(connection);
    return connection;
  }

  hear(event: MarketEvent): void {
    const { desk } = this;
    if (event.kind === 'start') this.startDay(event.plan.day);
    else if (event.kind === 'book') desk.orders.hearBook(event);
    else if (event.kind === 'trade') desk.orders.hearTrade(event.trade);
    if (event.kind !== 'phase') return;
    if (event.listings.at(0)?.phase === 'CLOSED') desk.expireDayOrders();
    for (const listing of event.listings) desk.orders.watchStops(listing);
    this.settledAt = this.clock.stamp();
  }

  /** It cancels orders, so it must come before the feed's own end of day. */
  endDay(): void {
    this.day = null;
    for (const connection of this.connections) connection.logOut(LOGOUT.endOfDay);
  }

  /**
   * Every connection breaks, and the other endpoint serves. What the members were told in the last `lostMillis`, up to
   * a second, never happened to them, though the public feed keeps its trades. Returns the last time that holds.
   */
  failOver(lostMillis = 0): bigint {
    const { clock, desk } = this;
    const earliest = clock.stamp() - BigInt(Math.min(lostMillis * MILLISECOND, SECOND)) * 1000n;
    const lastBookInTime = earliest > this.settledAt ? earliest : this.settledAt;
    this.serving = 1 - this.serving;
    const restored = desk.orders.rewind(lastBookInTime);
    for (const session of this.sessions.values()) {
      session.write = null;
      const valid = { resynchronizationID: RESYNCHRONIZATION_ID, lastBookInTime };
      if (session.listed) session.send('SynchronizationTime', { ...valid, oEGOUTToMember: clock.stamp() });
      desk.cancelOnDisconnect(session);
    }
    for (const connection of this.connections) connection.close();
    for (const order of restored) desk.orders.place(order);
    this.settledAt = clock.stamp();
    return lastBookInTime;
  }

  private startDay(day: number): void {
    this.day = day;
    this.desk.startDay(day);
    for (const session of this.sessions.values()) session.startDay();
    this.planFailover(day);
  }

  private planFailover(day: number): void {
    if (this.settings.failoverSeconds === 0) return;
    this.clock.after(this.settings.failoverSeconds * SECOND, () => {
      if (this.day !== day) return;
      this.failOver();
      this.planFailover(day);
    });
  }

  private logOn(endpoint: number, logon: Logon, write: (frame: Buffer) => void): MemberSession | null {
    const { logicalAccessID: access, oEPartitionID, queueingIndicator, lastMsgSeqNum } = logon;
    const exists = access !== null && access >= 1 && access <= ACCESSES && oEPartitionID === PARTITION;
    const session = exists ? (this.sessions.get(access) ?? new MemberSession(access)) : null;
    const numbers = { exchangeID: EXCHANGE_ID, lastClMsgSeqNum: session?.lastRequest ?? 0 };
    const last = session?.history.length ?? 0;
    const refuse = (logonRejectCode: number): null => {
      write(encodeMessage('LogonReject', { ...numbers, lastMsgSeqNum: last, logonRejectCode }));
      return null;
    };
    if (this.day === null || endpoint !== this.serving) return refuse(LOGON_REJECT.unavailable);
    if (session === null) return refuse(LOGON_REJECT.unknown);
    if (queueingIndicator !== 0 && queueingIndicator !== 1) return refuse(LOGON_REJECT.queueing);
    if (session.write !== null) return refuse(LOGON_REJECT.loggedOn);
    if ((lastMsgSeqNum ?? last) > last) return refuse(LOGON_REJECT.sequence);
    this.sessions.set(session.access, session);
    session.write = write;
    write(encodeMessage('LogonAck', numbers));
    for (const frame of session.history.slice(lastMsgSeqNum ?? last)) write(frame);
    if (!session.listed) this.listBooks(session);
    return session;
  }

  private listBooks(session: MemberSession): void {
    session.listed = true;
    const books = this.engine.listings.flatMap(({ instrument: { symbol, kind } }) =>
      [CENTRAL_BOOK, ...(kind === 'FUTURE' ? [EMM.wholesale, EMM.cross] : [])].map((eMM) => ({
        symbolIndex: symbol,
        eMM,
      })),
    );
    for (const InstrumentSynchronizationSection of chunks(books, BOOKS_PER_LIST)) {
      const list = { resynchronizationID: RESYNCHRONIZATION_ID, InstrumentSynchronizationSection };
      session.send('InstrumentSynchronizationList', { ...list, oEGOUTToMember: this.clock.stamp() });
    }
  }
}
