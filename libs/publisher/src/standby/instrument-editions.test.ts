import { BatchCursor, batchFrom, Envelope, WRITERS } from '@tickbridge/events';
import { InstrumentEditions } from './instrument-editions';

function record({ name = 'a', time = 5n, ...fields } = {}) {
  const envelope = Object.assign(new Envelope(), { instrumentId: 'optiq:1', tradingDay: 10 }, fields);
  envelope.eventTime.setBigInt(time);
  const event = new BatchCursor(
    batchFrom((log) => log.append(WRITERS.instruments, envelope, { kind: 'EQUITY', name })),
  );
  event.next();
  return event.value();
}

test.each([
  ['the same, from a later file', {}, { time: 6n }, [true, true]],
  ['a change in a later file', {}, { time: 6n, name: 'b' }, [false, false]],
  ['other decimals in a later file', {}, { time: 6n, priceDecimals: 2 }, [false, false]],
  ['an earlier file', {}, { time: 4n, name: 'b' }, [false, true]],
  ["the exchange's, after a file's", {}, { channel: 3 }, [false, false]],
  ["a file's, after the exchange's", { channel: 3 }, { time: 6n }, [false, true]],
  ["the next day's", {}, { tradingDay: 11 }, [false, false]],
  ["the day before's", {}, { tradingDay: 9 }, [false, true]],
  ["another instrument's", {}, { instrumentId: 'optiq:2' }, [false, false]],
])('a record is known or outdated: %s', (_, held, own, expected) => {
  const editions = new InstrumentEditions();
  editions.learn(record(held));
  for (let n = 2; n < 1000; n++) editions.learn(record({ instrumentId: `utp:${n}` }));
  expect([editions.has(record(own)), editions.isOutdated(record(own))]).toEqual(expected);
});

test('only the last two days are kept', () => {
  const editions = new InstrumentEditions();
  for (const tradingDay of [1, 2, 3, 4, 1]) editions.learn(record({ tradingDay }));
  expect([...editions['days'].keys()]).toEqual([3, 4]);
});
