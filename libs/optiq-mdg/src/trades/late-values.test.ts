import { LATE_STATE_MILLIS } from '@tickbridge/market';
import { AGAIN, DAY, heartbeat, Rig, startOfDay, SYMBOL, updates } from '../testing/rig';
import { encodeMessage } from '../wire';

const of =
  (name, fields) =>
  (mdsn, value, block = {}) =>
    encodeMessage(name, { mDSeqNum: BigInt(mdsn), eMM: 1, symbolIndex: SYMBOL, ...block, ...fields(BigInt(value)) });
const collar = (mdsn, value, block) => updates(mdsn, [[14, value, null]], block);
const price = (priceType) => of('PriceUpdate', (price) => ({ Prices: [{ priceType, symbolIndex: SYMBOL, price }] }));
const numbers = (rig, topic) => rig.events(topic).map(({ marketSequence }) => Number(marketSequence));

/** Withholds a packet for each message, and gives them up. */
function withheld(rig, first, ...messages) {
  const packets = messages.map((each, at) => rig.packet(first + at, [each]));
  rig.send(first + messages.length, heartbeat(19)).wait(210);
  return packets;
}

describe.each([
  ['a collar', 'prices', collar],
  ['a closing price', 'prices', price(33)],
  ['a settlement price', 'prices', price(2)],
  ['an index summary', 'indices', of('IndexSummary', (closingReferenceLevel) => ({ closingReferenceLevel }))],
  ['a timetable', 'timetables', of('Timetable', (phaseTime) => ({ Timetables: [{ phaseTime, phaseId: 1 }] }))],
])('%s in a late packet', (_, topic, make) => {
  test('is published over an earlier value, and not over a later late one', () => {
    const rig = new Rig().openLevels().send(3, make(10, 1));
    const [first, second] = withheld(rig, 4, make(11, 2), make(12, 3));
    for (const packet of [second, first]) rig.deliver(packet);
    expect(numbers(rig, topic)).toEqual([10, 12]);
  });

  test('is not published once real time has given a later value', () => {
    const rig = new Rig().openLevels();
    const [late] = withheld(rig, 3, make(11, 2));
    rig.send(5, make(20, 3)).deliver(late);
    expect(numbers(rig, topic)).toEqual([20]);
  });
});

test('a late price does not repeat or undo what a snapshot gave, and adds what that lacked', () => {
  const rig = new Rig().openLevels();
  const packets = withheld(rig, 3, price(33)(11, 2), price(2)(12, 5));
  rig.send(6, updates(20, [[3, 1, 1]])).snapshot(20, price(33)(11, 2, AGAIN), updates(20, [[3, 1, 1]], AGAIN));
  for (const packet of packets) rig.deliver(packet);
  expect(rig.events('prices').map(({ priceType, origin }) => `${priceType} ${origin}`)).toEqual([
    'CLOSING HANDLER',
    'DAILY_SETTLEMENT FEED',
  ]);
});

test('a late collar does not outlive a later clear', () => {
  const rig = new Rig().openLevels();
  const [late] = withheld(rig, 3, collar(11, 2));
  rig.send(5, updates(20, [[254, null, 0]])).deliver(late);
  expect(rig.events('prices')).toEqual([]);
});

test('a packet that is later than the memory of values gives none', () => {
  const rig = new Rig().openLevels();
  const [late] = withheld(rig, 3, price(33)(11, 2));
  rig.send(5, price(33)(20, 3)).wait(LATE_STATE_MILLIS).send(6, price(2)(21, 4)).deliver(late);
  expect(numbers(rig, 'prices')).toEqual([20, 21]);
});

test("a clear during the day leaves the collars' settings, and the next day's withdraws them", () => {
  const codes = [14, 15, 63, 64, 70, 71, 92, 93, 101];
  const cleared = () =>
    rig.events('prices').flatMap(({ action, priceTypeCode }) => (action === 'CLEAR' ? priceTypeCode : []));
  const rig = new Rig().openLevels().send(
    3,
    updates(
      10,
      codes.map((code) => [code, 5, null]),
    ),
    updates(11, [[254, null, 0]]),
  );
  expect(cleared()).toEqual(codes.slice(0, 6));
  rig
    .forget()
    .wait(86_400_000)
    .send(1, startOfDay(DAY + 1), updates(1, [[254, null, 0]]))
    .wait(210);
  expect(cleared()).toEqual(codes.slice(6));
});
