import { ASK, BID, Level } from '@tickbridge/book';
import { ChangedLevels } from './level-lists';

test('a message that changes 100,000 levels twice lists each once, as it ends up', () => {
  const changed = new ChangedLevels();
  const level = new Level();
  for (const quantityLow of [1, 2])
    for (let at = 0; at < 100_000; at++)
      changed.levelChanged(at % 2 === 0 ? BID : ASK, Object.assign(level, { priceLow: at >> 1, quantityLow }));
  const listed = Array.from({ length: changed.length }, (_, at) => changed.at(at));
  expect(listed.length).toBe(100_000);
  expect(listed.every(({ price, quantity }, at) => price.low === at >> 1 && quantity.low === 2)).toBe(true);
  changed.reset();
  for (let at = 0; at < 40; at++) changed.levelChanged(BID, Object.assign(level, { priceLow: 100 - at }));
  expect(changed.length).toBe(40);
});
