import type { Judge } from './failover';

/** A session on one day, or all that is known of it from one connection whose Logon was missed. */
export class Session {
  /** The highest `msgSeqNum` shown, in this run or an earlier one. Null before the first. */
  highest: number | null = null;
  /** The lowest `lastMsgSeqNum` of its Logons: the client had all before it, so the tap is owed none of those. */
  resumesAfter: number | null = null;
  /** The highest that this run has taken into its memory of orders. */
  applied = 0;
  /** From this number to that one, it has taken in every message. */
  unbrokenFrom = 1;
  /** Counts its gaps. What was remembered before the last one is in doubt. */
  gaps = 0;
  /** How often the gateway has begun to use its numbers again. */
  epoch = 0;
  /** The ids of the client's latest replacements of icebergs. */
  readonly replacements = new Set<bigint | null>();
  /** Its latest failovers, for a fill that comes late. */
  failovers: { number: number; judge: Judge }[] = [];
  /** The connection that logged on last. */
  link: Link | null = null;
  /** By `resynchronizationID`, each book and its instrument. */
  readonly synchronized = new Map<number, Map<string, string>>();

  constructor(
    readonly name: string,
    readonly day: number,
    readonly anonymous: boolean,
  ) {}
}

/** One connection between a client and a gateway. Only the tap changes it. */
export class Link {
  logicalAccessId: bigint | null = null;
  channel = 0;
  session: Session | null = null;
  /** The session's connection before this one, which may still hold messages behind a hole. */
  predecessor: Link | null = null;
  /** Whether its Logon, or the lack of one, is settled. */
  identified = false;
  loggedOut = false;
  closedAt: bigint | null = null;
  /** The gateway's bytes that were missed since its last numbered message. */
  missedBytes = 0;
  /** The gateway's frames that overtook the Logon in the capture. */
  early: { frame: Buffer; time: bigint }[] = [];
  lastTime: bigint;
  /** The latest receive time among its unnumbered events that are published. */
  announcedUntil = 0n;

  constructor(
    readonly client: string,
    readonly gateway: string,
    readonly firstTime: bigint,
    /** Whether the client's SYN was seen, so that its Logon should be. */
    readonly fromStart: boolean,
    /** Hands the tap, at once, what waits behind the connection's holes. */
    readonly giveUpHoles: () => void,
  ) {
    this.lastTime = firstTime;
  }

  get key(): string {
    return this.logicalAccessId === null ? this.client : `${this.logicalAccessId}:${this.channel}`;
  }
}
