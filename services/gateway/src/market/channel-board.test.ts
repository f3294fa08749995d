import { ChannelBoard } from './channel-board';

const nanos = (millis) => BigInt(millis) * 1_000_000n;
const NULLS = 'line count linesUp linesDown differences fromTime untilTime marketOpen'.split(' ');
const NONE = { ...Object.fromEntries(NULLS.map((name) => [name, null])), lines: [], problems: [], sendTime: 0n };
const DAY = 86_400_000;

let board: ChannelBoard;
beforeEach(() => void (board = new ChannelBoard({ channels: 2, incidents: 3 })));
const hear = (action, millis, fields = {}) =>
  board.hear(
    { ...NONE, action, channel: 1, state: 'LIVE', tradingDay: '1970-01-01', receiveTime: nanos(millis), ...fields },
    millis,
  );
const problemsAt = (millis) => board.faults(millis).map(({ text, since }) => `${text} @${Number(since) / 1e6}`);

test('a heartbeat lasts 5 s or until a shutdown, and a closed channel needs none until its day is over', () => {
  hear('HEARTBEAT', 1000);
  expect([problemsAt(5999), problemsAt(6000)]).toEqual([[], ['channel 1 has had no heartbeat @1000']]);
  hear('HEARTBEAT', 7000);
  hear('SHUTDOWN', 7500);
  expect(problemsAt(7501)).toEqual(['channel 1 has had no heartbeat @7000']);
  hear('END_OF_DAY', 8000, { state: 'CLOSED' });
  expect([problemsAt(DAY - 1), problemsAt(DAY)]).toEqual([[], ['channel 1 has had no heartbeat @7000']]);
});

test('lines are known from events, and from a heartbeat that has only their names', () => {
  for (const millis of [0, 1]) hear('HEARTBEAT', millis, { linesUp: 'B', linesDown: 'A' });
  expect(problemsAt(1)).toEqual(['channel 1: line A is down @0']);
  hear('LINE_UP', 1, { line: 'A' });
  hear('LINE_DOWN', 2, { line: 'B' });
  hear('HEARTBEAT', 3, { state: 'RECOVERING' });
  expect(problemsAt(4)).toEqual(['channel 1 has been recovering @3', 'channel 1: line B is down @2']);
});

test('a channel that waits is a problem, unless the schedule says closed', () => {
  const waiting = { state: 'WAITING', linesUp: '', linesDown: 'A' };
  hear('HEARTBEAT', 0, waiting);
  expect(problemsAt(1)).toEqual(['channel 1 has not been heard @0']);
  hear('HEARTBEAT', 2, { ...waiting, marketOpen: false });
  expect(problemsAt(3)).toEqual([]);
});

test("a publisher's problems keep their times, and its own are given once for all its channels", () => {
  const own = { scope: 'SERVICE', kind: 'REDIS_REFUSED', line: null, text: 'Redis refuses us', since: nanos(5) };
  const down = { scope: 'CHANNEL', kind: 'LINE_DOWN', line: 'B', text: 'line B is dead', since: nanos(7) };
  hear('HEARTBEAT', 100, { linesUp: 'A', linesDown: 'B', problems: [down, own] });
  hear('HEARTBEAT', 100, { channel: 2, linesUp: 'A', linesDown: '', problems: [own] });
  expect(problemsAt(101)).toEqual(['ingest: Redis refuses us @5', 'channel 1: line B is dead @7']);
});

test('counts start again each day; channels and incidents have limits, and a rare incident outlasts a storm', () => {
  hear('STALL', 0);
  for (const millis of [5, 1, 9, 3]) hear('GAP', millis);
  hear('AUDIT', 10, { differences: 0 });
  expect(board.incidents.map(({ time }) => time)).toEqual(['9000000', '5000000', '0']);
  expect(board.channels(0)[0].gaps).toBe(4);
  for (const channel of [1, 2, 3]) hear('HEARTBEAT', 20, { channel, tradingDay: '1970-01-02' });
  expect(board.channels(0)).toMatchObject([{ channel: 1, gaps: 0 }, { channel: 2 }]);
});
