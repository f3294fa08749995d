import { Clock, DAY, SECOND } from '../clock';
import type { MarketEvent } from './events';
import { Exchange } from './exchange';
import { inventInstruments } from './instruments';
import { MAX_ORDERS_PER_BOOK } from './order-flow';
import { planDays } from './schedule';

const START = Date.UTC(2026, 0, 5, 8) * 1000;
const CALENDAR = { start: START, durationSeconds: 20, days: 1, eveningSeconds: 1, instruments: 6 };

function trade(changes: object, hear: (event: MarketEvent, exchange: Exchange) => void) {
  const clock = new Clock(START);
  const options = { ...CALENDAR, seed: 3, rate: 400, wholesale: true, ...changes };
  const exchange: Exchange = new Exchange(inventInstruments(6, 3, START / DAY), options, clock, (event) =>
    hear(event, exchange),
  );
  while (clock.step());
}

test('a day goes through its phases', () => {
  const seen: string[] = [];
  trade({}, (event) => {
    if (event.kind === 'phase' && event.listings.length > 1) seen.push(event.listings[0].phase);
    if (['start', 'reference', 'books', 'close', 'evening', 'night'].includes(event.kind)) seen.push(event.kind);
  });
  expect(seen.join(' ')).toBe(
    'start reference books CALL UNCROSSING CONTINUOUS CALL UNCROSSING CLOSED close evening night',
  );
});

test('books cross only in a call, stay bounded, and see every kind of trade', () => {
  const crossedIn = new Set();
  const kinds = new Set();
  let largest = 0;
  trade({ durationSeconds: 60 }, (event) => {
    if (event.kind === 'trade') kinds.add(event.trade.action === 'CANCEL' ? 'CANCEL' : event.trade.type);
    if (event.kind !== 'book') return;
    const { book, phase } = event.listing;
    const [bid, ask] = [book.best('BID').price, book.best('ASK').price];
    if (bid !== null && ask !== null && bid >= ask && phase !== 'HALTED') crossedIn.add(phase);
    largest = Math.max(largest, book.size);
    for (const each of event.trades) kinds.add(each.price < 0n ? 'NEGATIVE' : each.type);
    if (new Set(event.trades.filter(({ type }) => type === 'CONTINUOUS').map(({ price }) => price)).size > 2) {
      kinds.add('SWEEP');
    }
  });
  expect([...crossedIn]).toEqual(['CALL']);
  expect(largest).toBeLessThanOrEqual(MAX_ORDERS_PER_BOOK);
  expect([...kinds].sort().join(' ')).toBe('AUCTION CANCEL CONTINUOUS CROSS LEG NEGATIVE SWEEP WHOLESALE');
});

test('persistent orders, and no others, survive the night with their priority', () => {
  const books: Record<string, unknown[][]> = { night: [], books: [] };
  trade({ days: 2 }, (event, { engine }) => {
    const all = event.kind in books ? engine.listings.flatMap(({ book }) => book.orders()) : [];
    books[event.kind]?.push(event.kind === 'night' ? all.filter(({ persistent }) => persistent) : all);
  });
  expect(books.books[1].length).toBeGreaterThan(20);
  expect(books.books[1]).toEqual(books.night[0]);
});

test.each([
  ['2026-01-05T08:00:00Z', '2026-01-05'],
  ['2026-01-05T23:59:57Z', '2026-01-06'],
])('without a duration, a run from %s closes before each midnight', (start, firstDay) => {
  const days = planDays({ ...CALENDAR, start: Date.parse(start) * 1000, durationSeconds: Infinity });
  const midnight = Date.parse(firstDay) * 1000 + DAY;
  expect(days.next().value).toMatchObject({ day: midnight / DAY - 1, night: midnight - SECOND });
  expect(days.next().value).toMatchObject({ day: midnight / DAY, start: midnight });
});

test('20,000 instruments have valid ISINs, and only the two listings of one share have the same', () => {
  const valid = (isin: string) => {
    const digits = isin.replace(/[A-Z]/g, (letter) => String(letter.charCodeAt(0) - 55));
    const doubled = [...digits].reverse().map((digit, place) => Number(digit) * (place % 2 ? 2 : 1));
    return isin.length === 12 && [...doubled.join('')].reduce((sum, digit) => sum + Number(digit), 0) % 10 === 0;
  };
  expect([valid('US0378331005'), valid('US0378331006')]).toEqual([true, false]);
  const { traded } = inventInstruments(20_000, 1, 20_000);
  const shares = traded.filter(({ kind }) => kind === 'SHARE');
  expect(traded.filter(({ isin }) => isin !== null && !valid(isin))).toEqual([]);
  expect(new Set(traded.map(({ symbol }) => symbol)).size).toBe(20_000);
  for (const key of ['isin', 'mnemonic', 'name'] as const) {
    expect(new Set(shares.map((each) => each[key])).size).toBe(shares.length - 1);
  }
});
