import fc from 'fast-check';
import { ASK, BID, CellPool, Level, LevelBook, Order, OrderBook } from './index';

const NULL = -(2n ** 63n);
const halves = (value) => [Number(BigInt.asIntN(32, value >> 32n)), Number(BigInt.asIntN(32, value))];
const whole = (high, low) => (BigInt(high) << 32n) | BigInt(low >>> 0);

const sides = fc.constantFrom(BID, ASK);
const prices = fc.oneof(
  fc.bigInt(-40n, 40n),
  fc.constantFrom(NULL, NULL + 1n, 2n ** 63n - 1n, 2n ** 31n, 2n ** 31n - 1n, 2n ** 32n, 2n ** 32n - 1n, -(2n ** 32n)),
);
const quantities = fc.oneof(
  fc.bigInt(1n, 9n),
  fc.bigInt(2n ** 32n - 2n, 2n ** 32n + 2n),
  fc.bigInt(1n, 2n ** 53n + 9n),
);

function levelsOf(book, side) {
  return Array.from({ length: book.count(side) }, (_, rank) => {
    const level = book.read(side, rank, new Level());
    return [whole(level.priceHigh, level.priceLow), whole(level.quantityHigh, level.quantityLow), level.orders];
  });
}

function bestFirst(levels, side) {
  const worse = (a, b) => a !== NULL && (b === NULL || (side === BID ? a < b : a > b));
  return [...levels].map(([price, rest]) => [price, ...rest]).sort(([a], [b]) => (worse(a, b) ? 1 : -1));
}

function orderOf(id, side, price, quantity) {
  const order = new Order();
  [order.idHigh, order.idLow] = halves(id);
  [order.priceHigh, order.priceLow] = halves(price);
  [order.quantityHigh, order.quantityLow] = halves(quantity);
  order.side = side;
  return order;
}

test('a level book equals a naive one, best first and market orders before all', () => {
  const changes = fc.array(fc.tuple(sides, prices, fc.oneof(fc.constant(0n), quantities, quantities), fc.nat(9)), {
    maxLength: 400,
    size: 'max',
  });
  fc.assert(
    fc.property(changes, (list) => {
      const book = new LevelBook();
      const naive = [new Map(), new Map()];
      for (const [side, price, quantity, orders] of list) {
        book.set(side, ...halves(price), ...halves(quantity), orders);
        if (quantity === 0n) naive[side].delete(price);
        else naive[side].set(price, [quantity, orders]);
      }
      for (const side of [BID, ASK]) expect(levelsOf(book, side)).toEqual(bestFirst(naive[side], side));
    }),
  );
});

test('a deep book equals a naive one as it fills and empties, read in any order', () => {
  const stretch = fc.record({
    from: fc.nat(1500),
    length: fc.nat(900),
    step: fc.constantFrom(1, -1, 7),
    set: fc.boolean(),
  });
  fc.assert(
    fc.property(sides, fc.array(stretch, { maxLength: 12 }), (side, stretches) => {
      const [book, summed, naive] = [new LevelBook(), new LevelBook(), new Map()];
      for (const { from, length, step, set } of stretches) {
        for (let n = 0; n < length; n++) {
          const price = 2n ** 32n - 700n + BigInt(from + n * step);
          const quantity = set ? BigInt(n + 1) : 0n;
          const [had, orders] = naive.get(price) ?? [0n, 0];
          book.set(side, ...halves(price), ...halves(quantity), 1);
          summed.add(side, ...halves(price), ...halves(quantity - had), Number(set) - orders, new Level());
          if (set) naive.set(price, [quantity, 1]);
          else naive.delete(price);
        }
        const expected = bestFirst(naive, side);
        expect(levelsOf(book, side).join()).toBe(expected.join());
        expect(book.equals(summed)).toBe(true);
        for (let rank = expected.length - 1; rank >= 0; rank -= 97)
          expect(BigInt(book.read(side, rank, new Level()).quantityLow)).toBe(expected[rank][1]);
      }
    }),
    { numRuns: 60 },
  );
});

test('an order book equals a naive one, with ids that differ by 1 near 1.7e18', () => {
  const ids = fc.bigInt(1691061386733536460n, 1691061386733536520n);
  const steps = fc.array(fc.tuple(fc.nat(60), ids, sides, prices, quantities), { maxLength: 400, size: 'max' });
  fc.assert(
    fc.property(steps, (list) => {
      const book = new OrderBook();
      const naive = new Map();
      for (const [choice, id, side, price, quantity] of list) {
        if (choice === 0) {
          book.clearSide(side);
          for (const [key, order] of naive) if (order.side === side) naive.delete(key);
        } else if (choice < 25) {
          expect(book.remove(...halves(id), new Order(), null)).toBe(naive.delete(id));
        } else {
          expect(book.put(orderOf(id, side, price, quantity), null)).toBe(naive.has(id));
          naive.set(id, { side, price, quantity });
        }
      }
      const levels = [new Map(), new Map()];
      for (const { side, price, quantity } of naive.values()) {
        const [total, count] = levels[side].get(price) ?? [0n, 0];
        levels[side].set(price, [total + quantity, count + 1]);
      }
      for (const side of [BID, ASK]) expect(levelsOf(book.levels, side)).toEqual(bestFirst(levels[side], side));
      const seen = [];
      book.forEachById((order) => seen.push(whole(order.idHigh, order.idLow)));
      expect(seen).toEqual([...naive.keys()].sort());
    }),
  );
});

test('books that share a pool equal ones that do not, and give all its memory back', () => {
  const step = fc.record({ book: fc.nat(3), choice: fc.nat(9), side: sides, from: fc.nat(700), length: fc.nat(700) });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
      const pool = new CellPool();
      const pairs = [0, 1, 2, 3].map(() => [new OrderBook(new LevelBook(pool)), new OrderBook()]);
      const play = () => {
        for (const { book, choice, side, from, length } of steps) {
          pairs[book].forEach((each, twin) => {
            if (choice === 0) each.clearSide(side);
            else if (choice === 1) each.copy(pairs[(book + 1) % 4][1 - twin]);
            for (let id = BigInt(from); choice > 1 && id < from + length; id++) {
              if (choice < 6) each.remove(...halves(id), new Order(), null);
              else each.put(orderOf(id, side, id, BigInt(choice)), null);
            }
          });
          for (const [ours, twin] of pairs)
            expect([ours.equals(twin), ours.levels.equals(twin.levels)]).toEqual([true, true]);
        }
        for (const each of pairs.flat()) each.clear();
        return pool.bytes;
      };
      const [first, , , last] = [play(), play(), play(), play()];
      expect(last).toBe(first);
    }),
    { numRuns: 25, seed: 1 },
  );
});

test('the annex goes with a copy, and with a clear', () => {
  const [source, copy] = [new OrderBook(), new OrderBook()];
  source.annex().set(1, 'first');
  copy.annex().set(2, 'old');
  copy.copy(source);
  source.clear();
  expect([[...copy.annex()], source.annex().size]).toEqual([[[1, 'first']], 0]);
});

test('a copy has the levels of its source', () => {
  const [source, copy] = [new LevelBook(), new LevelBook()];
  copy.set(ASK, 0, 5, 0, 1, 1);
  for (let price = 0; price < 300; price++) source.set(BID, 0, price, 0, price + 1, 2);
  copy.copy(source);
  expect([levelsOf(copy, BID), levelsOf(copy, ASK)]).toEqual([levelsOf(source, BID), []]);
});

test('books are equal by their orders, not only by their levels', () => {
  const [a, b, c] = [
    [1n, 2n],
    [2n, 1n],
    [1n, 3n],
  ].map((ids) => {
    const book = new OrderBook();
    for (const id of ids) book.put(orderOf(id, BID, 5n, 10n), null);
    return book;
  });
  expect([a.equals(b), a.equals(c), a.levels.equals(c.levels)]).toEqual([true, false, true]);
});

test('a book is crossed by its priced levels alone', () => {
  const book = new LevelBook();
  book.set(BID, ...halves(NULL), 0, 1, 1);
  book.set(BID, ...halves(-2n), 0, 1, 1);
  book.set(ASK, ...halves(1n), 0, 1, 1);
  expect(book.crossed).toBe(false);
  book.set(BID, ...halves(1n), 0, 1, 1);
  expect(book.crossed).toBe(true);
});
