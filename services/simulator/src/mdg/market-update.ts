import type { Trade } from '../market/events';
import type { Instrument } from '../market/instruments';
import type { Level } from '../market/order-book';
import { type Statement, statementOf } from '../truth/truth';
import { chunks, Outgoing } from './outgoing';

/** 58 entries of 23 bytes fill a packet. */
export const MAX_ENTRIES = 58;
/** The code of a new bid. A new offer, an updated bid and an updated offer follow it. */
const NEW_BID = { MAIN: 3, RETAIL: 16, RFC: 74 } as const;
const TRADE_CODES = { CONTINUOUS: 24, AUCTION: 24, LEG: 37, CROSS: 56, WHOLESALE: 27 } as const;
const COLLARS = { dynamic: { low: 15, high: 14, percent: 5n }, static: { low: 63, high: 64, percent: 10n } } as const;

/** An entry of a Market Update (1001), with what it means. */
export interface Entry {
  symbolIndex: number;
  updateType: number;
  price: bigint | null;
  quantity: bigint | null;
  numberOfOrders: number | null;
  instrument: Instrument;
  type: 'bbo' | 'depth' | 'collars' | 'summary' | 'other';
  book: Statement['book'];
  state: ((statement: Statement) => void) | null;
}

function entry(
  instrument: Instrument,
  type: Entry['type'],
  updateType: number,
  price: bigint | null = null,
  quantity: bigint | null = null,
  numberOfOrders: number | null = null,
): Entry {
  const symbolIndex = instrument.symbol;
  return { symbolIndex, updateType, price, quantity, numberOfOrders, instrument, type, book: 'MAIN', state: null };
}

export function levelEntry(instrument: Instrument, book: Statement['book'], level: Level, isNew: boolean): Entry {
  const code = NEW_BID[book] + (level.side === 'BID' ? 0 : 1) + (isNew ? 0 : 2);
  const made = entry(instrument, 'depth', code, level.price, level.quantity, level.orders);
  made.book = book;
  made.state = (statement) => statement.levels.push(level);
  return made;
}

export function bboEntry(instrument: Instrument, level: Level): Entry {
  const made = entry(instrument, 'bbo', level.side === 'BID' ? 1 : 2, level.price, level.quantity, level.orders);
  made.state = (statement) => statement.bbo.push(level);
  return made;
}

export function tradeEntry(trade: Trade): Entry {
  const code = trade.action === 'CANCEL' ? 50 : TRADE_CODES[trade.type];
  const made = entry(trade.instrument, 'other', code, trade.price, trade.quantity);
  made.state = (statement) => statement.trades.push(trade);
  return made;
}

/** It names the resting side, the deepest price and the whole quantity. */
export function summaryEntry(trades: readonly Trade[]): Entry {
  const { instrument, aggressor, price } = trades[trades.length - 1];
  const quantity = trades.reduce((sum, trade) => sum + trade.quantity, 0n);
  return entry(instrument, 'summary', aggressor === 'SELL' ? 90 : 97, price, quantity);
}

/** `byLevel` says whether this channel carries the book's levels: a clear empties only what the channel carries. */
export function clearEntry(instrument: Instrument, book: Statement['book'], byLevel: boolean): Entry {
  const made = entry(instrument, 'depth', book === 'RFC' ? 78 : 254, null, 0n);
  made.book = book;
  made.state = (statement) => {
    statement.clear = byLevel;
    if (book !== 'MAIN') return;
    statement.bbo.push({ side: 'BID', price: null, quantity: 0n, orders: 0 });
    statement.bbo.push({ side: 'ASK', price: null, quantity: 0n, orders: 0 });
  };
  return made;
}

export function crossRequestEntry(instrument: Instrument): Entry {
  return entry(instrument, 'other', 26);
}

/** The low and high collar, dynamic or static, around a reference price. Only shares have them. */
export function collarEntries(instrument: Instrument, kind: 'dynamic' | 'static', reference: bigint): Entry[] {
  if (instrument.kind !== 'SHARE') return [];
  const { low, high, percent } = COLLARS[kind];
  const width = ((reference * percent) / 100n / instrument.tick) * instrument.tick;
  return [entry(instrument, 'collars', low, reference - width), entry(instrument, 'collars', high, reference + width)];
}

export function marketUpdates(
  entries: readonly Entry[],
  eMM: number,
  eventTime: bigint,
  most = MAX_ENTRIES,
): Outgoing[] {
  return chunks(entries, Math.min(most, MAX_ENTRIES)).map((Updates) => {
    const types: string[] = [];
    for (const { type } of Updates) if (!types.includes(type)) types.push(type);
    const message = new Outgoing('MarketUpdate', { eMM, eventTime, Updates }, () => statementsOf(Updates, eMM), types);
    message.update = { entries: Updates, eventTime };
    return message;
  });
}

function statementsOf(entries: readonly Entry[], emm: number): Statement[] {
  const statements: Statement[] = [];
  for (const { instrument, book, state } of entries) {
    if (!state) continue;
    let statement = statements.find((each) => each.instrument === instrument && each.book === book);
    if (!statement) statements.push((statement = statementOf(instrument, emm, book)));
    state(statement);
  }
  return statements;
}
