import type { Trade } from '../market/events';
import type { Instrument } from '../market/instruments';
import type { Level } from '../market/order-book';
import { type Statement, statementOf } from '../truth/truth';
import { chunks, outgoing, type Outgoing } from './outgoing';

/** 58 entries of 23 bytes fill a packet. */
export const MAX_ENTRIES = 58;
/** The code of a new bid. A new offer, an updated bid and an updated offer follow it. */
const NEW_BID = { MAIN: 3, RETAIL: 16, RFC: 74 } as const;
const TRADE_CODES = { CONTINUOUS: 24, AUCTION: 24, LEG: 37, CROSS: 56, WHOLESALE: 27 } as const;

/** An entry of a Market Update (1001), with what it means. */
export interface Entry {
  instrument: Instrument;
  updateType: number;
  price: bigint | null;
  quantity: bigint | null;
  orders: number | null;
  type: 'bbo' | 'depth' | 'collars' | 'summary' | 'other';
  book: Statement['book'];
  state?: (statement: Statement) => void;
}

function entry(instrument: Instrument, type: Entry['type'], updateType: number, values: Partial<Level>): Entry {
  const { price = null, quantity = null, orders = null } = values;
  return { instrument, updateType, price, quantity, orders, type, book: 'MAIN', state: undefined };
}

export function levelEntry(instrument: Instrument, book: Statement['book'], level: Level, isNew: boolean): Entry {
  const made = entry(instrument, 'depth', NEW_BID[book] + (level.side === 'BID' ? 0 : 1) + (isNew ? 0 : 2), level);
  made.book = book;
  made.state = (statement) => statement.levels.push(level);
  return made;
}

export function bboEntry(instrument: Instrument, level: Level): Entry {
  const made = entry(instrument, 'bbo', level.side === 'BID' ? 1 : 2, level);
  made.state = (statement) => statement.bbo.push(level);
  return made;
}

export function tradeEntry(trade: Trade): Entry {
  const made = entry(trade.instrument, 'other', trade.action === 'CANCEL' ? 50 : TRADE_CODES[trade.type], trade);
  made.state = (statement) => statement.trades.push(trade);
  return made;
}

/** It names the resting side, the deepest price and the whole quantity. */
export function summaryEntry(trades: readonly Trade[]): Entry {
  const { instrument, aggressor, price } = trades[trades.length - 1];
  const quantity = trades.reduce((sum, trade) => sum + trade.quantity, 0n);
  return entry(instrument, 'summary', aggressor === 'SELL' ? 90 : 97, { price, quantity });
}

/** `byLevel` says whether this channel carries the book's levels: a clear empties only what the channel carries. */
export function clearEntry(instrument: Instrument, book: Statement['book'], byLevel: boolean): Entry {
  const made = entry(instrument, 'depth', book === 'RFC' ? 78 : 254, { quantity: 0n });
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
  return entry(instrument, 'other', 26, {});
}

/** The low and high collar, dynamic or static, around a reference price. Only shares have them. */
export function collarEntries(instrument: Instrument, kind: 'dynamic' | 'static', reference: bigint): Entry[] {
  if (instrument.kind !== 'SHARE') return [];
  const [low, high, percent] = kind === 'dynamic' ? [15, 14, 5n] : [63, 64, 10n];
  const width = ((reference * percent) / 100n / instrument.tick) * instrument.tick;
  return [
    entry(instrument, 'collars', low, { price: reference - width }),
    entry(instrument, 'collars', high, { price: reference + width }),
  ];
}

export function marketUpdates(
  entries: readonly Entry[],
  eMM: number,
  eventTime: bigint,
  most = MAX_ENTRIES,
): Outgoing[] {
  return chunks(entries, Math.min(most, MAX_ENTRIES)).map((part) => {
    const statements: Statement[] = [];
    const types: string[] = [];
    const Updates = part.map(({ instrument, updateType, price, quantity, orders, type, book, state }) => {
      if (!types.includes(type)) types.push(type);
      if (state) {
        let statement = statements.find((each) => each.instrument === instrument && each.book === book);
        if (!statement) statements.push((statement = statementOf(instrument, eMM, book)));
        state(statement);
      }
      return { updateType, symbolIndex: instrument.symbol, numberOfOrders: orders, price, quantity };
    });
    const message = outgoing('MarketUpdate', { eMM, eventTime, Updates }, statements, types);
    message.summary = types.includes('summary');
    message.update = { entries: part, eventTime };
    return message;
  });
}
