import type { Book } from '@tickbridge/client';
import { renderLadder } from './ladder';

const BOOK = {
  instrumentId: 'optiq:1110',
  emm: 1,
  state: 'LIVE',
  closed: false,
  priceDecimals: 2,
  quantityDecimals: 0,
  eventTime: 1691061404000000001n,
  bids: [
    { price: null, quantity: 5n, orders: 1 },
    { price: -5n, quantity: 1234567890n, orders: null },
    { price: -6n, quantity: 1n, orders: 1 },
  ],
  asks: [{ price: 30905n, quantity: 685n, orders: 3 }],
} as Book;

test('lines up the sides, and says what it left out', () => {
  expect(renderLadder(BOOK, { levels: 2 }).split('\n')).toEqual([
    'optiq:1110  emm 1',
    'LIVE  last event 2023-08-03T11:16:44.000000001Z',
    '',
    'ORDERS    QUANTITY     BID |    ASK  QUANTITY  ORDERS',
    '     1           5  MARKET | 309.05       685       3',
    '     -  1234567890   -0.05 |',
    'Levels in all: 3 bid, 1 ask.',
  ]);
});

test('never passes off a doubtful book as a good one', () => {
  expect(renderLadder({ ...BOOK, state: 'STALE', bids: [], asks: [] })).toMatch(/STALE[^]*No level is known/);
  expect(renderLadder({ ...BOOK, priceDecimals: null })).toMatch(/30905[^]*unknown scale/);
});
