import { type BatchCursor, BOOK_PARTS, Envelope, TradeView } from '@tickbridge/events';

/** What one channel at a time may publish of an instrument and EMM, each with its topic. The log names them by place. */
const TOPIC_OF_RIGHT = {
  MAIN: 'depth',
  RETAIL: 'depth',
  RFC: 'depth',
  RFQ: 'depth',
  orders: 'orders',
  bbo: 'bbo',
  trades: 'trades',
  retailTrades: 'trades',
  internaliserTrades: 'trades',
  /** Any channel may find that a correction is due, so each is claimed by itself, under its `tradeId`. */
  correction: 'trades',
} as const;

const NAMES = Object.keys(TOPIC_OF_RIGHT) as (keyof typeof TOPIC_OF_RIGHT)[];
export const RIGHT = Object.fromEntries(NAMES.map((name, at) => [name, at])) as Record<(typeof NAMES)[number], number>;
export const RIGHTS = NAMES.length;
export const ALL_RIGHTS = 2 ** RIGHTS - 1;
export const NO_RIGHT = -1;

/** A trade that a report gave has its day and a colon first. Its id tells a repeat, so it needs no source. */
const OF_REPORT = /^\d{4}-\d\d-\d\d:/;

export const trade = new TradeView();
const envelope = new Envelope();

/** In nanoseconds, rounded alike for every copy of a trade. */
export function eventTimeOf(event: BatchCursor): number {
  envelope.read(event.bytes, event.valueStart);
  return envelope.eventTime.approximate();
}

export function isOfBook(right: number): boolean {
  return right < BOOK_PARTS.length - 1;
}

/** Leaves the event's fields in `trade`. */
export function rightOfTrade(event: BatchCursor): number {
  const { correction, tradeType, tradeId } = trade.read(event.bytes, event.bodyStart);
  if (correction !== null) return RIGHT.correction;
  if (OF_REPORT.test(tradeId)) return NO_RIGHT;
  // These two may come on a channel that has no others.
  if (tradeType === 'BEST_OF_BOOK') return RIGHT.retailTrades;
  return tradeType === 'SYSTEMATIC_INTERNALISER' ? RIGHT.internaliserTrades : RIGHT.trades;
}

/** A bit for each right that a channel's `publish` lets it use. */
export function rightsOf(publish: readonly string[] | undefined): number {
  return NAMES.reduce(
    (mask, name, at) => (publish?.includes(TOPIC_OF_RIGHT[name]) === false ? mask : mask | (1 << at)),
    0,
  );
}

export const TRADE_RIGHTS = rightsOf(['trades']);
