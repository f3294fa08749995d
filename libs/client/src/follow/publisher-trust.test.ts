import type { FeedEvent } from '@tickbridge/events';
import type { Book } from '../book';
import { PublisherTrust } from './publisher-trust';

const [T, DAY] = [Date.parse('2026-01-05T23:00:00Z'), '2026-01-05'];
const HOUR = 3_600_000;
let trust: PublisherTrust;
/** `ahead` is how far the writer's clock is ahead of ours. */
const hear = (action: string, state: string, time: number, writer = 'first', { ahead = 0, problems = [] } = {}) =>
  trust.hear(
    { action, state, problems, receiveTime: BigInt(T + time + ahead) * 1_000_000n } as FeedEvent,
    { timestamp: T + time + ahead, writer },
    T + time,
  );
const beat = (time: number, state = 'LIVE', ...rest) => hear('HEARTBEAT', state, time, ...rest);
const prove = (time: number, writer = 'first') => trust.prove({ timestamp: T + time, writer });
const cache = (time: number, state = 'LIVE', closed = false) =>
  trust.seeCache({ book: { state, closed } as Book, alive: { live: true, time: T + time }, askedAt: T + time });
const vouches = (time: number) => trust.vouches(DAY, T + time);

beforeEach(() => {
  trust = new PublisherTrust();
  cache(0);
  beat(0);
});

test('lasts 5 s from the last heartbeat', () => {
  beat(2000);
  expect([vouches(6999), vouches(7000)]).toEqual([true, false]);
});

test('after a lapse, heartbeats are not enough: Redis must hold the book LIVE under a later alive', () => {
  beat(9000);
  cache(8000);
  cache(9000, 'STALE');
  expect([vouches(9001), trust.wantsCache(DAY, T + 9001)]).toEqual([false, true]);
  cache(9000);
  expect([vouches(9001), trust.wantsCache(DAY, T + 9001)]).toEqual([true, false]);
});

test.each(['WAITING', 'RECOVERING'])('a restart too quick for a lapse shows as %s', (state) => {
  beat(1000);
  beat(2000, state);
  beat(4000);
  prove(1999);
  expect(vouches(4001)).toBe(false);
  prove(2500);
  expect(vouches(4001)).toBe(true);
});

test.each([
  ['its own event', () => prove(900, 'second')],
  ['Redis, under its own heartbeat', () => cache(1000)],
])('a run that follows with no lapse and a slow clock is believed only after %s', (_, confirm) => {
  beat(2000);
  prove(2500);
  beat(1000, 'LIVE', 'second');
  cache(2000);
  expect([vouches(2600), trust.wantsCache(DAY, T + 2600)]).toEqual([false, true]);
  confirm();
  expect(vouches(2600)).toBe(true);
});

test('an IMAGE counts though it is read before the feed event that came first', () => {
  prove(2500);
  beat(2000, 'RECOVERING');
  expect(vouches(2600)).toBe(true);
});

test('SHUTDOWN ends it at once, whatever Redis still says', () => {
  hear('SHUTDOWN', 'LIVE', 10);
  cache(10);
  expect(vouches(11)).toBe(false);
});

test('a closed book outlasts a restart at night, but not the next open', () => {
  beat(1000, 'CLOSED');
  hear('SHUTDOWN', 'CLOSED', 2000);
  beat(60_000, 'WAITING', 'second');
  expect([vouches(900_000), trust.closed]).toEqual([true, true]);
  beat(62_000, 'LIVE', 'second');
  expect([vouches(62_001), trust.closed]).toEqual([false, false]);
});

test('a book left open is not made right by a publisher that starts after the close', () => {
  beat(60_000, 'CLOSED');
  expect(vouches(60_001)).toBe(false);
});

test('once its day is over, a closed book needs a publisher that does not miss the exchange', () => {
  beat(1000, 'CLOSED');
  expect([vouches(HOUR - 1), vouches(HOUR)]).toEqual([true, false]);
  beat(2 * HOUR, 'CLOSED');
  cache(2 * HOUR, 'LIVE', true);
  expect(vouches(2 * HOUR)).toBe(true);
  beat(2 * HOUR + 2000, 'CLOSED', 'first', { problems: [{ kind: 'UNHEARD' }] });
  expect(vouches(2 * HOUR + 2000)).toBe(false);
});

test("one writer's clock has no bearing on the doubts and proofs of the next", () => {
  beat(1000, 'RECOVERING', 'fast', { ahead: 600_000 });
  prove(601_500, 'fast');
  beat(2000, 'LIVE', 'right');
  prove(2500, 'right');
  expect([vouches(2600), vouches(7000)]).toEqual([true, false]);
  beat(9000, 'LIVE', 'right');
  expect(vouches(9000)).toBe(false);
});
