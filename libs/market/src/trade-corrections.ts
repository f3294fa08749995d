import type { Envelope, TradeEvent, TradeReportEvent } from '@tickbridge/events';

/** Gathers the published trades that some corrections are about. */
export interface TradeReview {
  readonly day: number;
  readonly fromTime: bigint;
  /** Why not all that was published is here. */
  fault: string | null;
  /** Whether a trade is worth decoding. */
  wants(envelope: Readonly<Envelope>): boolean;
  add(trade: TradeEvent): void;
}

/** A venue's corrections of trades that are published already, perhaps by another process. */
export interface TradeCorrections {
  /**
   * Set where only Kafka knows what is published. The owner then calls `review`, waits until all that the feed has given
   * is committed, adds what Kafka holds, and calls `settle`.
   */
  readsBack: boolean;
  readonly isDue: boolean;
  /** A review is due, or soon will be. */
  readonly isPending?: boolean;
  /** Call only while `isDue`. */
  review(): TradeReview;
  settle(review: TradeReview): void;
  /** Another process may have published trades, so today's are due for review again. */
  reopen(): void;
  /** The process is stopping, so it puts the trades in doubt that are still due for review. */
  abandon?(): void;
  /** Takes a report of any channel, this group's or not, that was read back. */
  overhear?(report: TradeReportEvent): void;
  /** A report could not be read back, or is of another release, whose lists of resent trades may not be whole. */
  mishear?(today: number): void;
  /** Whether a report that is no part of a retransmission could tell `overhear` anything. */
  wantsReport?(envelope: Readonly<Envelope>): boolean;
}
