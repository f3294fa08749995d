import type { Trade } from '../market/events';
import type { Instrument } from '../market/instruments';
import type { Level, OrderChange } from '../market/order-book';

/** What one message says of one book. */
export interface Statement {
  instrument: Instrument;
  emm: number;
  book: 'MAIN' | 'RETAIL' | 'RFC';
  /** The book is emptied first. */
  clear: boolean;
  /** The levels that changed, as they are after the whole message. */
  levels: Level[];
  /** Only on an order channel. */
  orders: Pick<OrderChange, 'before' | 'after'>[];
  /** The sides of the best bid and offer that it gives. */
  bbo: Level[];
  trades: Trade[];
  /** It is a retransmission's clear, or part of its book: the book may be half built. */
  retransmission: boolean;
  /** MDG: more of the book is still to be retransmitted. */
  halfBuilt?: boolean;
}

/** A trade retransmission: of the reports inside the window, ends included, those not resent are void. */
export interface TradeWindow {
  start: bigint;
  end: bigint;
  resent: Trade[];
  voided: Trade[];
}

/** What a message says that is no change of a book. A contract's status is told of each instrument that follows it. */
export type Announcement =
  | { kind: 'status'; instrument: Instrument; state: string }
  | { kind: 'expiry'; instrument: Instrument }
  | { kind: 'definition'; instrument: Instrument }
  | { kind: 'report'; trade: Trade }
  | { kind: 'window'; window: TradeWindow; edge: 'start' | 'end' };

export interface TruthRecord extends Statement {
  instrumentId: string;
  mdsn: bigint;
  /** The message's place in its packet, from 0. */
  place: number;
  /** The packet that held the execution summary of these trades, if they had one. */
  summaryPsn: number | null;
}

/** The part of a snapshot that one packet holds. */
export interface SnapshotPart {
  /** Counts the channel's snapshots. */
  id: number;
  time: bigint;
  lastMdsn: bigint | null;
  first: boolean;
  last: boolean;
  /** It is empty only because the publisher has just restarted. */
  premature?: boolean;
}

/** One packet as the exchange sent it, and what became of it. */
export interface TruthPacket {
  channel: number;
  /** Days since 1970. */
  day: number;
  epoch: number;
  psn: number;
  /** Microseconds since 1970: when it left, and when its first intact copy arrives. Null if none does. */
  sentAt: number;
  arrival: number | null;
  snapshot: SnapshotPart | null;
  records: TruthRecord[];
  mdg?: MdgPacket;
}

export type SentPacket = Omit<TruthPacket, 'arrival'>;

/** What only MDG's packets have. */
export interface MdgPacket {
  /** It follows a restart that resends no book. */
  bare: boolean;
  /** The number of its first message that has one of its own; the number that a heartbeat repeats. */
  firstMdsn: bigint | null;
  latestMdsn: bigint | null;
  announcements: { mdsn: bigint; announcement: Announcement }[];
}

export function statementOf(instrument: Instrument, emm: number, book: Statement['book'] = 'MAIN'): Statement {
  return { instrument, emm, book, clear: false, levels: [], orders: [], bbo: [], trades: [], retransmission: false };
}

export const instrumentIdOf = (instrument: Instrument): string => `optiq:${instrument.symbol}`;
