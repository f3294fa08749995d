import { ChannelBoard, problemsOf } from './channel-board';

const NONE = { line: null, count: null, linesUp: null, linesDown: null, differences: null };
const event = (action, millis, fields = {}) => ({
  ...{ ...NONE, action, channel: 1, state: 'LIVE', tradingDay: '2026-01-05' },
  ...{ receiveTime: BigInt(millis) * 1_000_000n, ...fields },
});

let board: ChannelBoard;
beforeEach(() => void (board = new ChannelBoard({ channels: 2, incidents: 3 })));
const problemsAt = (millis) => board.channels(millis).flatMap(problemsOf);

test('a heartbeat lasts 5 s or until a shutdown, and a closed channel needs none', () => {
  board.hear(event('HEARTBEAT', 1000));
  expect([problemsAt(5999), problemsAt(6000)]).toEqual([[], ['channel 1 has no heartbeat']]);
  board.hear(event('SHUTDOWN', 1500));
  expect(problemsAt(1501)).toEqual(['channel 1 has no heartbeat']);
  board.hear(event('END_OF_DAY', 2000, { state: 'CLOSED' }));
  expect(problemsAt(99_000)).toEqual([]);
});

test('lines are known from events, and from a heartbeat alone', () => {
  board.hear(event('HEARTBEAT', 0, { linesUp: 'B', linesDown: 'A' }));
  expect(problemsAt(1)).toEqual(['channel 1: line A is down']);
  board.hear(event('LINE_UP', 1, { line: 'A' }));
  board.hear(event('LINE_DOWN', 2, { line: 'B' }));
  board.hear(event('HEARTBEAT', 3, { state: 'RECOVERING' }));
  expect(problemsAt(4)).toEqual(['channel 1 is RECOVERING', 'channel 1: line B is down']);
});

test('counts start again each day; channels and incidents have limits', () => {
  for (const millis of [5, 1, 9, 3]) board.hear(event('GAP', millis));
  board.hear(event('AUDIT', 10, { differences: 0 }));
  expect(board.incidents.map(({ time }) => time)).toEqual(['9000000', '5000000', '3000000']);
  expect(board.channels(0)[0].gaps).toBe(4);
  for (const channel of [1, 2, 3]) board.hear(event('HEARTBEAT', 20, { channel, tradingDay: '2026-01-06' }));
  expect(board.channels(0)).toMatchObject([{ channel: 1, gaps: 0 }, { channel: 2 }]);
});
