import type { Socket } from 'node:dgram';
import { fstatSync, readSync } from 'node:fs';
import type { Instant } from '@tickbridge/feed';
import { Triage, type Watched } from './triage';

/** So many datagrams in a row, each this soon after the last, have been waiting in their sockets. */
export const STREAK = { datagrams: 8, withinNanos: 20_000 };
/** With the event's own, they divide evenly among the lines. Node gives a socket 32 events before it turns to the next. */
export const DATAGRAMS_AT_A_TIME = 11;
/** From an urgent line, so that less goes on the events of those that are not. */
const URGENT_AT_A_TIME = 32;
/** A channel is crowded while it gives this many without coming to its end. A socket of 4 MiB holds 3,600. */
export const CROWD = 256;

/** Larger than any datagram. */
const SCRATCH = Buffer.allocUnsafeSlow(65_536);

/** Takes a datagram, whose bytes are valid during the call. */
type Taker = (bytes: Buffer) => void;

interface Direct extends Watched {
  readonly descriptor: number;
  readonly take: Taker;
}

interface Member {
  readonly socket: Socket;
  /** Null if it cannot be read directly. */
  readonly direct: Direct | null;
  isEmpty: boolean;
}

/** Null where the descriptor cannot be read as a file's, or this Node keeps it elsewhere. */
function descriptorOf(socket: Socket): number | null {
  const key = Object.getOwnPropertySymbols(socket).find(({ description }) => description === 'state symbol');
  const state = key && (socket as unknown as Record<symbol, { handle?: { fd?: unknown } } | undefined>)[key];
  const fd = state?.handle?.fd;
  return process.platform !== 'win32' && typeof fd === 'number' && fd >= 0 ? fd : null;
}

/**
 * Reads what waits in one channel's sockets straight from their descriptors, at under half of what Node's `message`
 * event costs. It takes the lines in turn, since one that fell behind could not fill another's gap in time, unless
 * its `Triage` says otherwise. Finding a socket empty is dear, so it reads only when datagrams come close together.
 */
export class ChannelBacklog {
  private members: Member[] = [];
  private streak = 0;
  private lastNanos = 0;

  /** `onCrowded` comes at least once in each turn of the event loop that leaves the channel crowded. */
  constructor(
    private readonly onCrowded?: () => void,
    private readonly triage = new Triage(),
  ) {}

  /** A direct read does not tell the sender. If that matters, give no `take`: the whole channel is then left to Node. */
  add(socket: Socket, take: Taker | null): void {
    const descriptor = descriptorOf(socket);
    const direct =
      descriptor === null || take === null
        ? null
        : { descriptor, take, inode: fstatSync(descriptor).ino, bufferBytes: socket.getRecvBufferSize() };
    this.setMembers([...this.members, { socket, direct, isEmpty: false }]);
  }

  /** Call before the socket is closed. */
  remove(socket: Socket): void {
    this.setMembers(this.members.filter((member) => member.socket !== socket));
  }

  /** Call at the end of each `message` event, with its time. */
  follow(socket: Socket, { nanos }: Instant): void {
    const { members } = this;
    if (this.streak < STREAK.datagrams) {
      this.streak = Math.abs(nanos - this.lastNanos) < STREAK.withinNanos ? this.streak + 1 : 0;
      this.lastNanos = nanos;
      for (const member of members) member.isEmpty = false;
      return;
    }
    const at = members.findIndex((member) => member.socket === socket);
    if (at < 0 || members.some(({ direct }) => direct === null)) return;
    members[at].isEmpty = false;
    const urgent = this.triage.urgent.size > 0 ? members.find(this.isUrgent) : undefined;
    if (urgent === undefined) this.readInTurn(at);
    else this.readUrgent(urgent);
  }

  private setMembers(members: Member[]): void {
    this.members = members;
    const lines = members.flatMap(({ direct }) => direct ?? []);
    this.triage.watch(this, lines.length === members.length ? lines : []);
  }

  private readInTurn(after: number): void {
    const { members } = this;
    for (let at = after, count = 0, misses = 0; count < DATAGRAMS_AT_A_TIME;) {
      if (this.read(members[++at % members.length])) {
        count++;
        misses = 0;
        this.count();
      } else if (++misses === members.length) {
        this.streak = 0;
        return;
      }
    }
  }

  private readonly isUrgent = ({ direct }: Member): boolean => direct !== null && this.triage.urgent.has(direct);

  private readUrgent(member: Member): void {
    member.isEmpty = false;
    for (let count = 0; count < URGENT_AT_A_TIME && this.read(member); count++) this.count();
    if (member.isEmpty && member.direct !== null) this.triage.urgent.delete(member.direct);
  }

  private count(): void {
    if (++this.streak % CROWD !== 0) return;
    this.onCrowded?.();
    this.triage.look();
  }

  private read(member: Member): boolean {
    const { direct } = member;
    if (direct === null || member.isEmpty) return false;
    let length: number;
    try {
      length = readSync(direct.descriptor, SCRATCH, 0, SCRATCH.length, null);
    } catch (error) {
      member.isEmpty = true;
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') member.socket.emit('error', error);
      return false;
    }
    direct.take(SCRATCH.subarray(0, length));
    return true;
  }
}
