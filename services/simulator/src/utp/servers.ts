import type { LinkName } from '@tickbridge/feed';
import {
  encodeControl,
  HEADER,
  Heartbeat,
  HeartbeatResponse,
  LIMITS,
  PacketSplitter,
  RefreshRequest,
  RefreshResponse,
  RetransmissionRequest,
  RetransmissionResponse,
} from '@tickbridge/utp-md';
import { type Clock, MILLISECOND } from '../clock';

/** One client's end of a connection. */
export interface Peer {
  write(bytes: Buffer): void;
  hangUp(): void;
}

/** The server's end. */
export interface Connection {
  receive(bytes: Buffer): void;
  /** The client has gone. */
  close(): void;
}

/** What the servers need of the publisher. */
export interface Archive {
  /** Undefined for a service that there is not, and null for packets that are not kept. */
  retransmit(service: number, first: number, last: number): Buffer[] | null | undefined;
  /** Starts a refresh. Undefined for a service that has none, and false while there is nothing to give. */
  refresh(service: number): boolean | undefined;
}

interface Session {
  readonly link: LinkName;
  readonly server: number;
  readonly peer: Peer;
  sourceId: string | null;
  heartbeatAt: number;
  /** Infinity while no answer is owed. */
  answerBy: number;
}

const PRIMARY = 0;

/** The primary and the secondary of both TCP services, with the exchange's limits. They take any source id. */
export class UtpServers {
  readonly counts = {
    retransmissions: 0,
    retransmittedPackets: 0,
    refreshes: 0,
    refusals: 0,
    heartbeatAnswers: 0,
    timeouts: 0,
  };
  private readonly sessions = new Set<Session>();
  private readonly requestsToday = new Map<string, number>();
  private primaryUp = true;

  constructor(
    private readonly clock: Clock,
    private readonly archive: Archive,
  ) {}

  /** Null if the server is down. `server` is 0 for the primary, and 1 for the secondary. */
  connect(link: LinkName, server: number, peer: Peer): Connection | null {
    if (server === PRIMARY && !this.primaryUp) return null;
    const heartbeatAt = this.clock.now + LIMITS.heartbeatMillis * MILLISECOND;
    const session: Session = { link, server, peer, sourceId: null, heartbeatAt, answerBy: Infinity };
    const splitter = new PacketSplitter();
    this.sessions.add(session);
    return {
      receive: (bytes) => {
        for (const packet of splitter.split(bytes)) {
          if (packet === null) this.hangUp(session);
          else if (this.sessions.has(session)) this.answer(session, packet);
        }
      },
      close: () => void this.sessions.delete(session),
    };
  }

  startDay(): void {
    this.requestsToday.clear();
  }

  setPrimaryUp(up: boolean): void {
    this.primaryUp = up;
    for (const session of this.sessions) if (!up && session.server === PRIMARY) this.hangUp(session);
  }

  /** Sends the heartbeats that are due, and hangs up on those who have not answered. */
  tick(): void {
    const { now } = this.clock;
    for (const session of this.sessions) {
      if (now > session.answerBy) {
        this.counts.timeouts++;
        this.hangUp(session);
      } else if (now >= session.heartbeatAt) {
        session.heartbeatAt = now + LIMITS.heartbeatMillis * MILLISECOND;
        session.answerBy = now + LIMITS.heartbeatAnswerMillis * MILLISECOND;
        session.peer.write(encodeControl(Heartbeat, {}, {}));
      }
    }
  }

  private hangUp(session: Session): void {
    if (this.sessions.delete(session)) session.peer.hangUp();
  }

  private answer(session: Session, packet: Buffer): void {
    const { type, sequence, service } = HEADER.decode(packet, 0, packet.length);
    if (type === HeartbeatResponse.type) {
      this.counts.heartbeatAnswers++;
      session.answerBy = Infinity;
      return;
    }
    const refresh = session.link === 'refresh';
    const { sourceId } = (refresh ? RefreshRequest : RetransmissionRequest).decode(packet, 0, packet.length);
    const result = refresh ? this.refresh(session, packet, sourceId) : this.retransmit(session, packet, sourceId);
    const rejectReason = typeof result === 'number' ? result : 0;
    if (rejectReason > 0) this.counts.refusals++;
    const fields = { sourceSeqNum: sequence, sourceId, status: rejectReason > 0 ? 'R' : 'A', rejectReason };
    const response = encodeControl(refresh ? RefreshResponse : RetransmissionResponse, { sequence, service }, fields);
    session.peer.write(Buffer.concat([response, ...(typeof result === 'number' ? [] : result)]));
  }

  /** The packets, or the reason for a refusal. */
  private retransmit(session: Session, packet: Buffer, sourceId: string | null): Buffer[] | number {
    const { type, service } = HEADER.decode(packet, 0, packet.length);
    const { beginSeqNum: first, endSeqNum: last } = RetransmissionRequest.decode(packet, 0, packet.length);
    if (
      type !== RetransmissionRequest.type ||
      packet.length !== RetransmissionRequest.size ||
      first === null ||
      last === null
    )
      return 6;
    if (!this.admits(session, sourceId)) return 1;
    if (!this.charge(session, LIMITS.retransmissionsPerDay)) return 4;
    if (first < 1 || last < first) return 2;
    if (last - first >= LIMITS.packetsPerRetransmission) return 3;
    const packets = this.archive.retransmit(service ?? 0, first, last);
    if (packets == null) return packets === null ? 5 : 1;
    this.counts.retransmissions++;
    this.counts.retransmittedPackets += packets.length;
    return packets;
  }

  private refresh(session: Session, packet: Buffer, sourceId: string | null): Buffer[] | number {
    const { type, service } = HEADER.decode(packet, 0, packet.length);
    if (type !== RefreshRequest.type) return 4;
    if (packet.length !== RefreshRequest.size) return 3;
    if (session.server !== PRIMARY && this.primaryUp) return 7;
    if (!this.admits(session, sourceId)) return 1;
    if (!this.charge(session, LIMITS.refreshesPerDay)) return 5;
    const started = this.archive.refresh(service ?? 0);
    if (!started) return started === undefined ? 2 : 6;
    this.counts.refreshes++;
    return [];
  }

  /** A source id has one connection to each server. */
  private admits(session: Session, sourceId: string | null): boolean {
    const { link, server } = session;
    const taken = [...this.sessions].some(
      (other) => other !== session && other.link === link && other.server === server && other.sourceId === sourceId,
    );
    if (!sourceId || taken) return false;
    session.sourceId = sourceId;
    return true;
  }

  private charge({ link, sourceId }: Session, limit: number): boolean {
    const key = `${link} ${sourceId}`;
    const count = (this.requestsToday.get(key) ?? 0) + 1;
    this.requestsToday.set(key, count);
    return count <= limit;
  }
}
