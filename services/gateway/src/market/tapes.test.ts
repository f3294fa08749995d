import { Tapes } from './tapes';

test('a book keeps its latest trades, and the quietest book makes room', () => {
  const tapes = new Tapes({ recentTrades: 2, tapeTrades: 4 });
  for (const tradeId of ['a1', 'b1', 'b2', 'a2', 'a3', 'a0', 'c1'])
    tapes.add(tradeId[0], { tradeId, eventTime: tradeId[1] });
  const kept = ['a', 'b', 'c'].map((book) => tapes.recent(book).map(({ tradeId }) => tradeId));
  expect(kept).toEqual([['a2', 'a3'], [], ['c1']]);
});
