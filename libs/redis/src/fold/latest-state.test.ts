import fc from 'fast-check';
import { CHANNEL, EventScript, type LevelRow, positionsFrom } from '../testing/event-script';
import { bookJson, heldJson } from './json';
import { LatestState } from './latest-state';
import { type FoldedBook, type HeldEvent, type Listing, NO_EMM, PART } from './listing';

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
  const listing = state.find(id, emm) as Listing;
  const book = listing.book as FoldedBook;
  return bookJson(listing, book, state.isClosed(book.channel), 'md', depth);
}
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

test('keeps thousands of ids and their EMMs apart', () => {
  const ids = Array.from({ length: 3000 }, (_, n) => `amr:é"${n}`);
  ids.forEach((id, n) =>
    [1, 4].forEach((emm) => script.depth(id, 'IMAGE', [['BID', BigInt(n), BigInt(emm)]], { emm })),
  );
  commit();
  expect(state.listings).toHaveLength(6000);
  expect(ids.map((id) => book(id, 4)).map(({ instrumentId, bids }) => [instrumentId, bids[0]])).toEqual(
    ids.map((id, n) => [id, { price: `${n}`, quantity: '4', orders: null }]),
  );

  // So many are looked up ahead of their events, among others that are new.
  ids.forEach((id, n) => [4, 7].forEach((emm) => script.depth(id, 'IMAGE', [['ASK', BigInt(n), 9n]], { emm })));
  commit();
  const prices = (id: string) => [1, 4, 7].map((emm) => book(id, emm).asks[0]?.price);
  expect(ids.map(prices)).toEqual(ids.map((_, n) => [undefined, `${n}`, `${n}`]));
});

test("closed follows the book's own channel, and marks it changed", () => {
  script.depth('optiq:1', 'IMAGE').depth('optiq:2', 'IMAGE', [], { channel: 7 });
  commit();
  for (const listing of state.takeChanged()) state.requeue(listing, 0);
  script.feed('END_OF_DAY', 'CLOSED');
  commit();
  expect([book('optiq:1').closed, book('optiq:2').closed]).toEqual([true, false]);
  expect(state.takeChanged().map(({ instrumentId }) => instrumentId)).toEqual(['optiq:1']);
  script.feed('START_OF_DAY', 'LIVE');
  commit();
  expect(book('optiq:1').closed).toBe(false);
});

test('holds a copy of the latest event, and no part of its batch', () => {
  script.trade('optiq:1', 1n, 1n).trade('optiq:1', 2n, 1n).instrument('optiq:1', { isin: 'FR0000120271' });
  commit(5).bytes.fill(0);
  const trade = state.find('optiq:1', 1)?.trade as HeldEvent;
  expect(JSON.parse(heldJson(trade, 'md', 'trades'))).toMatchObject({
    price: '2',
    position: { topic: 'md.trades', partition: 3, offset: '6' },
  });
  expect(trade.value.buffer.byteLength).toBeLessThan(256);
  expect(trade.channel).toBe(CHANNEL);
  expect(state.find('optiq:1', NO_EMM)?.changed).toBe(PART.instrument);
});

test('what waits to be written grows with the books, not with the events', () => {
  for (let round = 0; round < 50; round++) {
    for (let n = 0; n < 100; n++) script.depth(`optiq:${n % 10}`, 'IMAGE').trade(`optiq:${n % 10}`, 1n, 1n);
    commit();
  }
  expect([state.listings.length, state.changedCount]).toEqual([10, 10]);
});
