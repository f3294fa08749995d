import { eventsUnder } from './output';

/** What the coarsest of the compared sources can tell. */
export interface Resolution {
  levels: number;
  bookNanos: bigint;
  tradeNanos: bigint;
  cancelNanos: bigint;
  /** It says on which mechanism a trade was made. */
  mechanisms: boolean;
  /** Instruments that it does not carry, by the simulator's number. */
  lacks: readonly string[];
}

/** By the simulator's number for each instrument, which ends its key in every source. */
export interface DayView {
  trades: Record<string, string[]>;
  /** The book as it stood after each instant at which it changed, from its first order. That has no time: sources start differently. */
  books: Record<string, string[]>;
}

const COMMON_DECIMALS = 12;

const exact = (units: string | null, decimals: number) =>
  units === null ? null : BigInt(units) * 10n ** BigInt(COMMON_DECIMALS - decimals);

/** One consumer for every source: what it makes of the trades and depth in an `--out` directory. */
export function viewOf(directory: string, resolution: Resolution, tradeTopics = ['trades']): DayView {
  const kept = (topic: string) =>
    eventsUnder(directory, topic)
      .map((event) => ({ ...event, symbol: /\d+$/.exec(event.instrumentId)?.[0] ?? '' }))
      .filter((event) => !resolution.lacks.includes(event.symbol));
  const view: DayView = { trades: {}, books: {} };
  for (const {
    symbol,
    emm,
    action,
    price,
    quantity,
    priceDecimals,
    quantityDecimals,
    eventTime,
  } of tradeTopics.flatMap(kept)) {
    const time = BigInt(eventTime) / (action === 'NEW' ? resolution.tradeNanos : resolution.cancelNanos);
    const terms = `${exact(quantity, quantityDecimals)} at ${exact(price, priceDecimals)}`;
    (view.trades[symbol] ??= []).push(`${action} ${time} emm ${resolution.mechanisms ? emm : 'any'}: ${terms}`);
  }
  for (const trades of Object.values(view.trades)) trades.sort();

  const books = new Map<string, { levels: Map<string, Level>; states: Map<bigint | null, string> }>();
  for (const event of kept('depth').filter(({ book }) => book === 'MAIN')) {
    const book = books.get(event.symbol) ?? { levels: new Map(), states: new Map() };
    books.set(event.symbol, book);
    if (event.action !== 'UPDATE') book.levels.clear();
    for (const { side, price, quantity, orders } of event.levels) {
      const level = { side, price: exact(price, event.priceDecimals), orders };
      if (quantity === '0') book.levels.delete(`${side} ${price}`);
      else book.levels.set(`${side} ${price}`, { ...level, quantity: exact(quantity, event.quantityDecimals) });
    }
    if (book.states.size === 0 && book.levels.size === 0) continue;
    const time = book.states.size === 0 ? null : BigInt(event.eventTime) / resolution.bookNanos;
    book.states.set(time, event.action === 'STALE' ? 'STALE' : describe([...book.levels.values()], resolution.levels));
  }
  for (const [symbol, { states }] of books) {
    const changes = [...states].filter(([, state], at, all) => at === 0 || state !== all[at - 1][1]);
    view.books[symbol] = changes.map(([time, state]) => `${time}: ${state}`);
  }
  return view;
}

interface Level {
  side: string;
  price: bigint | null;
  quantity: bigint | null;
  orders: number;
}

function describe(levels: Level[], depth: number): string {
  const sides = ['BID', 'ASK'].map((side) =>
    levels
      .filter((level) => level.side === side)
      .sort((a, b) =>
        a.price === null ? -1 : b.price === null ? 1 : Number(a.price - b.price) * (side === 'BID' ? -1 : 1),
      )
      .slice(0, depth)
      .map(({ price, quantity, orders }) => `${price}x${quantity}/${orders}`),
  );
  return sides.join(' | ');
}
