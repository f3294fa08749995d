import { parseDay, spanOf } from '@tickbridge/events';
import fc from 'fast-check';
import { CHANNEL, EventScript, type LevelRow, positionsFrom } from '../testing/event-script';
import { ValueWriter } from './json';
import { LatestState, NO_EMM } from './latest-state';

let state: LatestState;
let script: EventScript;
beforeEach(() => {
  state = new LatestState();
  script = new EventScript();
});

function commit(first = 0) {
  const batch = script.take();
  state.fold(batch, positionsFrom(first, batch));
  return batch;
}

function text(id: string, emm = 1, depth?: number) {
  const book = state.books.find(spanOf(id), emm);
  return `${new ValueWriter('md').book(book, state.closed.has(book.channel), depth)}`;
}
const taken = (topic) =>
  Array.from(state.held[topic].takeChanged(), (event) => JSON.parse(`${new ValueWriter('md').held(event, topic)}`));
const book = (id: string, emm?: number, depth?: number) => JSON.parse(text(id, emm, depth));

test("a book's JSON is the contract's, byte for byte", () => {
  script.sequence = 807917n;
  script.depth('optiq:1110', 'IMAGE', [['BID', 3090500n, 685n, 3]]);
  commit(1041);
  expect(text('optiq:1110')).toBe(
    '{"instrumentId":"optiq:1110","emm":1,"state":"LIVE","closed":false,"priceDecimals":4,"quantityDecimals":0,' +
      '"tradingDay":"2023-08-03","channel":10089,"epoch":0,"marketSequence":"807918","eventTime":"1691061404334437263",' +
      '"bids":[{"price":"3090500","quantity":"685","orders":3}],"asks":[],' +
      '"position":{"topic":"md.depth","partition":3,"offset":"1041"}}',
  );
});

test('agrees with a naive book, over the whole range of 64 bits', () => {
  const edges = [0n, 1n, -1n, 2n ** 31n, 2n ** 32n, 2n ** 53n + 1n, -(2n ** 53n) - 1n, 2n ** 63n - 1n, 1n - 2n ** 63n];
  const row = fc.tuple(
    fc.constantFrom('BID', 'ASK'),
    fc.oneof(fc.constantFrom(null, ...edges), fc.bigInt(1n - 2n ** 63n, 2n ** 63n - 1n)),
    fc.oneof(fc.constant(0n), fc.bigInt(1n, 2n ** 63n - 1n)),
    fc.option(fc.nat()),
  );
  const events = fc.array(fc.tuple(fc.constantFrom('IMAGE', 'UPDATE', 'UPDATE'), fc.array(row)));
  fc.assert(
    fc.property(events, (list) => {
      const naive = new Map<string, LevelRow>();
      for (const [action, rows] of [['IMAGE', []], ...list] as ['IMAGE' | 'UPDATE', LevelRow[]][]) {
        script.depth('optiq:1', action, rows);
        if (action === 'IMAGE') naive.clear();
        for (const level of rows) naive.set(`${level[0]} ${level[1]}`, level);
      }
      commit();
      const side = (name: string, sign: bigint) =>
        [...naive.values()]
          .filter((level) => level[0] === name && level[2] > 0n)
          .sort(([, a], [, b]) => (a === null ? -1 : b === null ? 1 : Number(sign * (a - b))))
          .map(([, price, quantity, orders]) => ({
            price: price?.toString() ?? null,
            quantity: `${quantity}`,
            orders,
          }));
      expect(book('optiq:1')).toMatchObject({ bids: side('BID', -1n), asks: side('ASK', 1n) });
      expect(book('optiq:1', 1, 2).bids).toEqual(side('BID', -1n).slice(0, 2));
    }),
  );
});

test('only an IMAGE makes a book LIVE, and a STALE one keeps its levels in their own scale', () => {
  script.depth('optiq:1', 'UPDATE', [['BID', 9n, 9n]]);
  commit();
  expect(book('optiq:1')).toMatchObject({ state: 'STALE', bids: [] });
  script.depth('optiq:1', 'IMAGE', [['BID', 1n, 1n]]).depth('optiq:1', 'STALE', [], { priceDecimals: 2 });
  commit(10);
  expect(book('optiq:1')).toMatchObject({
    state: 'STALE',
    priceDecimals: 4,
    bids: [{ price: '1' }],
    position: { offset: '11' },
  });
});

test('leaves out side books, and events that were not sent', () => {
  script.depth('optiq:1', 'IMAGE', [['BID', 1n, 1n]]).depth('optiq:1', 'UPDATE', [['BID', 2n, 1n]]);
  for (const side of ['RETAIL', 'RFC', 'RFQ'] as const)
    script.event('depth', 'optiq:1', { book: side, action: 'STALE' });
  const batch = script.take();
  const positions = positionsFrom(0, batch);
  positions.offsets[1] = -1;
  state.fold(batch, positions);
  expect(book('optiq:1')).toMatchObject({ state: 'LIVE', bids: [{ price: '1' }], position: { offset: '0' } });
});

test('a book named MIDPOINT is not folded into the main one', () => {
  script.depth('optiq:1', 'IMAGE', [['BID', 1n, 1n]]);
  const image = { book: 'MIDPOINT', action: 'IMAGE' } as never;
  expect(() => script.event('depth', 'optiq:1', image)).toThrow('MIDPOINT is not a book');
  commit();
  expect(book('optiq:1')).toMatchObject({ bids: [{ price: '1' }], position: { offset: '0' } });
});

test('keeps thousands of ids and their EMMs apart', () => {
  const ids = Array.from({ length: 3000 }, (_, n) => `amr:é"${n}`);
  ids.forEach((id, n) =>
    [1, 4].forEach((emm) => script.depth(id, 'IMAGE', [['BID', BigInt(n), BigInt(emm)]], { emm })),
  );
  commit();
  expect(state.books.all).toHaveLength(6000);
  expect(ids.map((id) => book(id, 4)).map(({ instrumentId, bids }) => [instrumentId, bids[0]])).toEqual(
    ids.map((id, n) => [id, { price: `${n}`, quantity: '4', orders: null }]),
  );
});

test("closed follows the book's own channel, and marks it changed", () => {
  script.depth('optiq:1', 'IMAGE').depth('optiq:2', 'IMAGE', [], { channel: 7 });
  commit();
  for (const written of state.books.takeChanged()) written.changed = 0;
  script.feed('END_OF_DAY', 'CLOSED');
  commit();
  expect([book('optiq:1').closed, book('optiq:2').closed]).toEqual([true, false]);
  expect(state.books.takeChanged().map(({ id }) => id)).toEqual(['optiq:1']);
  script.feed('START_OF_DAY', 'LIVE');
  commit();
  expect(book('optiq:1').closed).toBe(false);
});

test('holds a copy of the latest event, and no part of its batch', () => {
  script.trade('optiq:1', 1n, 1n).trade('optiq:1', 2n, 1n).instrument('optiq:1', { isin: 'FR0000120271' });
  commit(5).bytes.fill(0);
  expect(taken('trades')).toMatchObject([
    { price: '2', channel: CHANNEL, position: { topic: 'md.trades', partition: 3, offset: '6' } },
  ]);
  expect([...state.held.instruments.takeChanged()]).toMatchObject([{ instrumentId: 'optiq:1', emm: NO_EMM }]);
});

test('a trade that a correction voids gives way to its cancellation, which names it', () => {
  const voided = { action: 'CANCEL', aggressor: 'UNKNOWN', tradeType: 'CONVENTIONAL', category: 'LIT' } as const;
  script.trade('optiq:1', 7n, 1n);
  commit();
  const [{ tradeId }] = taken('trades');
  script.event('trades', 'optiq:1', { ...voided, tradeId: 'v1', originalTradeId: tradeId, correction: 'VOID' });
  commit(1);
  expect(taken('trades')).toMatchObject([{ action: 'CANCEL', correction: 'VOID', originalTradeId: tradeId }]);
});

test('the latest events agree with a map, as they grow, go and come back', () => {
  const step = fc.record({
    first: fc.nat(700),
    count: fc.nat(400),
    name: fc.string({ maxLength: 60 }),
    drop: fc.nat(5),
  });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 6 }), (steps) => {
      state = new LatestState();
      const model = new Map<string, string>();
      const goes = (id: string, drop: number) => drop > 0 && Number(id.slice(6)) % drop === 0;
      for (const { first, count, name, drop } of steps) {
        for (let n = first; n < first + count; n++) {
          script.instrument(`optiq:${n}`, { name: `${name}${n}` });
          model.set(`optiq:${n}`, `${name}${n}`);
        }
        commit();
        state.held.instruments.remove(({ instrumentId }) => goes(instrumentId, drop));
        for (const id of model.keys()) if (goes(id, drop)) model.delete(id);
      }
      const names = taken('instruments').map(({ instrumentId, name }) => [instrumentId, name]);
      expect([state.size, names.sort()]).toEqual([model.size, [...model].sort()]);
    }),
    { numRuns: 20, seed: 1 },
  );
});

test('past its limit a table takes changes but no newcomer, and says so', () => {
  const onFull = jest.fn();
  state = new LatestState({ maxInstruments: 2, onFull });
  for (const [n, name] of ['a', 'b', 'c', 'd'].entries()) script.instrument(`optiq:${n % 3}`, { name });
  commit();
  expect([taken('instruments').map(({ name }) => name), onFull.mock.calls]).toEqual([['d', 'b'], [['instruments']]]);
});

test("what a whole day has not restated is let go once Redis has it, but for a living book's last trade", () => {
  const [old, yesterday] = [{ day: '2026-01-05' }, { day: '2026-01-06' }];
  for (const id of ['optiq:1', 'optiq:2']) script.depth(id, 'IMAGE', [], old).trade(id, 1n, 1n, old);
  script.depth('optiq:2', 'IMAGE', [], yesterday);
  commit();
  const retire = () => state.retire(parseDay(yesterday.day), parseDay('2026-01-07'));
  retire();
  expect(state.size).toBe(4);
  taken('trades');
  for (const written of state.books.takeChanged()) written.changed = 0;
  retire();
  state.touchAll();
  expect([state.size, book('optiq:2').state, taken('trades')]).toMatchObject([
    2,
    'LIVE',
    [{ instrumentId: 'optiq:2' }],
  ]);
});

test('what waits to be written grows with the books, not with the events', () => {
  for (let round = 0; round < 50; round++) {
    for (let n = 0; n < 100; n++) script.depth(`optiq:${n % 10}`, 'IMAGE').trade(`optiq:${n % 10}`, 1n, 1n);
    commit();
  }
  expect([state.size, state.changedCount]).toEqual([20, 20]);
});
