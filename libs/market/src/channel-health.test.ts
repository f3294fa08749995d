import { BatchCursor, decodeEvent, EventLog, type FeedEvent, Int64 } from '@tickbridge/events';
import type { ChannelStatus, Problem } from '@tickbridge/feed';
import { ChannelHealth } from './channel-health';
import { Emitter, topicMask } from './emitter';

const T = Date.parse('2026-01-05T08:00:00Z');
const at = (port: number) => ({ address: 0x7f000001, port });
const PLAN = { id: 7, lines: [at(1), at(2)], snapshot: { id: 8, lines: [at(3), at(4)] } };

let now: number, state: ChannelStatus['state'], marketOpen: boolean | null, ofService: Problem[];
let health: ChannelHealth, log: EventLog, clock: Int64, events: FeedEvent[], warnings: string[];

beforeEach(() => {
  [now, state, marketOpen, ofService, events, warnings, clock] = [0, 'LIVE', null, [], [], [], new Int64()];
  log = new EventLog((batch) => {
    for (const cursor = new BatchCursor(batch); cursor.next();) events.push(decodeEvent('feed', cursor.value()));
  });
  health = new ChannelHealth(new Emitter(log, PLAN.id, topicMask(), clock), () => state, PLAN, {
    silenceMillis: 5000,
    onWarning: (text) => warnings.push(text),
    service: { problems: () => ofService, isMarketOpen: () => marketOpen },
  });
});

/** Ten ticks a second. `hears` gives the line of each copy of a tick's packet, the first of which wins. */
function run(seconds: number, hears: (tick: number) => number[] = () => []) {
  for (let tick = 0; tick < seconds * 10; tick++, now += 100) {
    clock.setBigInt(BigInt(T + now) * 1_000_000n);
    health.advance(T + now);
    hears(tick).forEach((line, copy) => health.lines.heard(line, copy === 0, T + now));
  }
  log.flush();
}

const both = () => [0, 1];
const secondsOf = (nanos: bigint) => Math.round((Number(nanos / 1_000_000n) - T) / 1000);
const problems = () =>
  events
    .findLast(({ action }) => action === 'HEARTBEAT')
    .problems.map(({ kind, text, since }) => `${kind} @${secondsOf(since)}: ${text}`);
const UNHEARD = 'nothing is heard on line A (127.0.0.1:1) or B (127.0.0.1:2)';

test('a channel that is never heard is a problem from the start, or from when the schedule opens', () => {
  state = 'WAITING';
  run(10);
  expect(problems()).toEqual([`UNHEARD @0: ${UNHEARD}`]);
  marketOpen = false;
  run(10);
  expect([problems(), events.at(-1).marketOpen]).toEqual([[], false]);
  marketOpen = true;
  run(10);
  expect(problems()).toEqual([`UNHEARD @20: ${UNHEARD}`]);
});

test('a channel that closed early is none, but one that is still closed on the next open day is', () => {
  marketOpen = true;
  run(10, both);
  state = 'CLOSED';
  run(20);
  expect(problems()).toEqual([]);
  now += 86_400_000;
  run(10);
  expect(problems()).toEqual([`UNHEARD @86430: ${UNHEARD}`]);
});

test('a dead line keeps the time at which it was last heard, until it is back', () => {
  run(10, both);
  run(60, () => [0]);
  expect(problems()).toEqual(['LINE_DOWN @10: line B (127.0.0.1:2) is down']);
  expect(events.at(-1).lines.map(({ up, since }) => [up, secondsOf(since)])).toEqual([
    [true, 0],
    [false, 10],
  ]);
  run(3, both);
  expect(problems()).toEqual([]);
});

test('a line that loses packets is named, and one that is slow is not', () => {
  for (let burst = 0; burst < 21; burst++) {
    run(1, () => [1]);
    for (let copy = 0; copy < 10; copy++) health.lines.heard(0, false, T + now);
  }
  expect(events.flatMap((event) => event.problems)).toEqual([]);
  run(30, (tick) => (tick % 2 ? [0, 1] : [1]));
  expect(problems()).toEqual(['LINE_LOSING @20: line A (127.0.0.1:1) loses 50% of packets']);
  run(25, both);
  expect(problems()).toEqual([]);
});

test('a recovery names snapshot lines that are unheard, and later those that bring nothing of use', () => {
  run(10, both);
  state = 'RECOVERING';
  health.wantSnapshots(true);
  run(10, both);
  expect(problems()).toEqual([expect.stringMatching(/^SNAPSHOTS_UNHEARD @10: .* 8 \(127.0.0.1:3 or 127.0.0.1:4\)/)]);
  run(60, () => (health.snapshotHeard(), both()));
  expect(problems()).toEqual([expect.stringMatching(/^NO_SNAPSHOT @10: /)]);
  state = 'LIVE';
  health.wantSnapshots(false);
  run(10, both);
  expect(problems()).toEqual([]);
});

test('snapshot lines that an audit gave up on stay a problem until they are heard', () => {
  run(1, both);
  for (const wanted of [true, false, true, false]) {
    health.wantSnapshots(wanted);
    run(10, both);
    expect(problems()).toEqual([expect.stringMatching(/^SNAPSHOTS_UNHEARD @1: /)]);
  }
  health.snapshotHeard();
  run(3, both);
  expect(problems()).toEqual([]);
});

test('a stall of our own is recorded with its times, and is blamed on no line', () => {
  run(10, both);
  now += 40_000;
  clock.setBigInt(BigInt(T + now) * 1_000_000n);
  health.report({ action: 'SILENT' });
  run(10, both);
  const news = events.filter(({ action }) => action !== 'HEARTBEAT' && action !== 'LINE_UP');
  expect(news.map(({ action, fromTime, untilTime }) => [action, secondsOf(fromTime), secondsOf(untilTime)])).toEqual([
    ['STALL', 10, 50],
  ]);
  expect(health.counters).toMatchObject({ stalls: 1, stalledUntil: T + 50_000 });
  expect(events.flatMap((event) => event.problems)).toEqual([]);
});

test("the protocol's problems, unknown codes and the service's problems travel too, and each is logged once", () => {
  ofService = [{ kind: 'REDIS_REFUSED', text: 'refused', since: T - 9000 }];
  for (const text of ['first', 'second']) {
    run(3, both);
    health.raise('WRONG_PAIRING', text);
    health.unknownCode('trade type', 112);
  }
  run(3, both);
  expect(problems().sort()).toEqual([
    'REDIS_REFUSED @-9: refused',
    'UNKNOWN_CODES @3: the exchange sends what this version does not know: trade type 112',
    'WRONG_PAIRING @3: second',
  ]);
  expect([warnings.length, health.counters.unknownCodes]).toEqual([2, 2]);
  health.clear('WRONG_PAIRING');
  run(3, both);
  expect(problems()).toHaveLength(2);
});
