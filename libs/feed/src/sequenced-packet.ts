/** What arbitration needs of a protocol's packet. The object is reused unless it came from `keep`. */
export interface SequencedPacket<Self> {
  /** Counts an epoch's packets from 1. */
  readonly sequence: number;
  /** The publisher's restart count, modulo `RESTART_COUNTS`. */
  readonly restarts: number;
  /** The restart count with which its publisher starts a day; 0 if left out. Known once it is open. */
  readonly morningRestarts?: number;
  /** By its line's own stamp: the copies of one packet need not agree. */
  readonly sendMillis: number;
  /** 0 for A, 1 for B; 0 if left out. */
  readonly line?: number;
  /** The trading day that the packet names, in days since 1970. Known once it is open. */
  readonly namedDay: number | null;
  /** It takes no number, but bears that of the packet before it. */
  readonly isHeartbeat?: boolean;
  /** Tells an open packet from another with its number, where a server may send either again. */
  readonly fingerprint?: number;
  /** The bytes that a kept copy takes. */
  readonly footprint: number;
  /** Unpacks and checks the body, once. Returns why it is corrupt, or null. */
  open(): string | null;
  /** A copy of an open packet that outlives its datagram. */
  keep(): Self;
}

export const RESTART_COUNTS = 8;
