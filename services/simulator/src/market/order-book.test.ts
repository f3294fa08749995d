import fc from 'fast-check';
import { indicate } from './auction';
import { type Order, OrderBook, type Side } from './order-book';

const order = (id: number, side: Side, price: number | null, quantity: number): Order => ({
  id: BigInt(id),
  side,
  price: price === null ? null : BigInt(price),
  quantity: BigInt(quantity),
  persistent: false,
});

function bookOf(...orders: Order[]) {
  const book = new OrderBook();
  for (const each of orders) book.enter(each, false);
  return book;
}

const resting = (book: OrderBook) => book.orders().map(({ id, quantity }) => `${id}:${quantity}`);
const filled = ({ fills }: { fills: { price: bigint; quantity: bigint }[] }) =>
  fills.map(({ price, quantity }) => `${quantity}@${price}`);

describe('continuous matching', () => {
  test('a sweep takes the best price first, then the earliest, at the resting prices, and the rest rests', () => {
    const book = bookOf(order(1, 'ASK', 11, 5), order(2, 'ASK', 10, 3), order(3, 'ASK', 10, 4), order(4, 'ASK', 12, 9));
    expect(filled(book.enter(order(5, 'BID', 11, 20), true))).toEqual(['3@10', '4@10', '5@11']);
    expect(resting(book)).toEqual(['5:8', '4:9']);
  });

  test('what is left of a market order lapses', () => {
    const book = bookOf(order(1, 'BID', -2, 5), order(2, 'BID', 0, 1));
    expect(filled(book.enter(order(3, 'ASK', null, 9), true))).toEqual(['1@0', '5@-2']);
    expect(book.size).toBe(0);
  });

  test.each([
    ['less keeps its place', 10n, 2n, ['1:2', '2:5']],
    ['more goes to the back', 10n, 6n, ['2:5', '9:6']],
    ['a new price takes a new priority', 11n, 2n, ['9:2', '2:5']],
  ])('a change: %s', (_, price, quantity, expected) => {
    const first = order(1, 'BID', 10, 5);
    const book = bookOf(first, order(2, 'BID', 10, 5));
    book.amend(first, price, quantity, 9n, true);
    expect(resting(book)).toEqual(expected);
  });

  test('a change that crosses trades', () => {
    const bid = order(1, 'BID', 10, 5);
    const book = bookOf(bid, order(2, 'ASK', 12, 7));
    expect(filled(book.amend(bid, 12n, 5n, 9n, true))).toEqual(['5@12']);
    expect(resting(book)).toEqual(['2:2']);
  });

  test('an unknown order and an empty one are refused', () => {
    expect(() => new OrderBook().cancel(order(1, 'BID', 1, 1))).toThrow('order 1 is not in the book');
    expect(() => new OrderBook().enter(order(1, 'BID', 1, 0), true)).toThrow('cannot have quantity 0');
  });
});

describe('a call', () => {
  test('lets the book cross, with market orders first, and uncrosses at the price that trades most', () => {
    const bids = [order(1, 'BID', 12, 10), order(2, 'BID', 10, 10), order(3, 'BID', null, 5)];
    const book = bookOf(...bids, order(4, 'ASK', 9, 8), order(5, 'ASK', 11, 10));
    expect(book.best('BID')).toEqual({ side: 'BID', price: null, quantity: 5n, orders: 1 });
    expect(indicate(book, 5n)).toEqual({ price: 11n, quantity: 15n, surplus: -3n });
    expect(indicate(book, 50n)?.price).toBe(12n);
    expect(filled(book.uncross(11n))).toEqual(['5@11', '3@11', '7@11']);
    expect(resting(book)).toEqual(['2:10', '5:3']);
  });

  test('market orders alone trade at the reference price; limits that do not meet give none', () => {
    expect(indicate(bookOf(order(1, 'BID', null, 4), order(2, 'ASK', null, 3)), 7n)?.price).toBe(7n);
    expect(indicate(bookOf(order(1, 'BID', 6, 4), order(2, 'ASK', 8, 3)), 7n)).toBeNull();
  });
});

const orders = fc
  .array(
    fc.tuple(
      fc.constantFrom<Side>('BID', 'ASK'),
      fc.option(fc.integer({ min: -4, max: 4 }), { freq: 8 }),
      fc.integer({ min: 1, max: 9 }),
    ),
    { maxLength: 60, size: 'max' },
  )
  .map((all) => all.map(([side, price, quantity], id) => order(id, side, price, quantity)));

test('it matches as a flat list of single lots would', () => {
  fc.assert(
    fc.property(orders, (all) => {
      const book = new OrderBook();
      const lots: { id: bigint; side: Side; price: number }[] = [];
      for (const each of all) {
        const sign = each.side === 'BID' ? 1 : -1;
        const limit = each.price === null ? sign * Infinity : Number(each.price);
        const prices = [];
        for (let lot = 0; lot < each.quantity; lot++) {
          const [best] = lots
            .filter(({ side, price }) => side !== each.side && sign * price <= sign * limit)
            .sort((a, b) => sign * (a.price - b.price));
          if (best) prices.push(lots.splice(lots.indexOf(best), 1)[0].price);
          else if (each.price !== null) lots.push({ id: each.id, side: each.side, price: limit });
        }
        const { fills } = book.enter(each, true);
        expect(fills.flatMap(({ price, quantity }) => Array(Number(quantity)).fill(Number(price)))).toEqual(prices);
      }
      const left = book.orders().flatMap(({ id, quantity }) => Array(Number(quantity)).fill(Number(id)));
      expect(left.sort((a, b) => a - b)).toEqual(lots.map(({ id }) => Number(id)));
    }),
  );
});

test('an uncrossing trades what was indicated, and leaves no cross and no market order', () => {
  fc.assert(
    fc.property(orders, fc.bigInt(-6n, 6n), (all, reference) => {
      const book = bookOf(...all);
      const indication = indicate(book, reference);
      const { fills } = book.uncross(indication?.price ?? null);
      expect(fills.reduce((sum, { quantity }) => sum + quantity, 0n)).toBe(indication?.quantity ?? 0n);
      expect(book.orders().filter(({ price }) => price === null)).toEqual([]);
      expect(Number(book.best('BID').price ?? -99)).toBeLessThan(Number(book.best('ASK').price ?? 99));
    }),
  );
});
