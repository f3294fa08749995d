import { AGAIN, CHANNEL, DAY, Rig, startOfDay, SYMBOL } from '../testing/rig';
import { encodeMessage } from '../wire/codec';

const [HIGH, LAST] = [5, 17];
const statistics = (mdsn: number, figures: [number, bigint][], block = {}) =>
  encodeMessage('Statistics', {
    ...{ mDSeqNum: BigInt(mdsn), rebroadcastIndicator: 0, symbolIndex: SYMBOL, ...block },
    NewStats: figures.map(([statsUpdateType, statsUpdateValue]) => ({ statsUpdateType, statsUpdateValue })),
  });
const takeOver = (rig: Rig) =>
  rig.feed.takeOver({
    channels: [{ channel: CHANNEL, tradingDay: DAY, epoch: 0, packet: 2, closed: false }],
    books: [],
  });
const states = (rig: Rig) => rig.feed.states().map(({ state }) => state);

test.each([
  ['a takeover', takeOver],
  ['state was dropped', (rig: Rig) => rig.market.republish()],
])('after %s, a snapshot gives the statistics that real time has not given since', (_, lose) => {
  const rig = new Rig().send(1, startOfDay()).send(2, statistics(1, [[HIGH, 9n]]));
  lose(rig.forget());
  expect(states(rig.wait(20))).toEqual(['RECOVERING']);
  // prettier-ignore
  rig.send(3, statistics(2, [[LAST, 7n]])).snapshot(1, statistics(1, [[HIGH, 9n], [LAST, 9n]], AGAIN));
  const figures = rig.events('statistics').flatMap((event) => event.figures);
  expect(figures.map(({ statistic, value }) => `${statistic} ${value}`)).toEqual(['LAST 7', 'HIGH 9']);
  expect(states(rig)).toEqual(['LIVE']);
});

test('a channel with books reads no snapshot for that', () => {
  const rig = new Rig().openLevels().send(3, statistics(10, [[HIGH, 9n]]));
  takeOver(rig);
  expect(states(rig.wait(20))).toEqual(['LIVE']);
});
