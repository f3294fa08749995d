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
}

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
}

export function statementOf(instrument: Instrument, emm: number, book: Statement['book'] = 'MAIN'): Statement {
  return { instrument, emm, book, clear: false, levels: [], orders: [], bbo: [], trades: [], retransmission: false };
}

export const instrumentIdOf = (instrument: Instrument): string => `optiq:${instrument.symbol}`;
