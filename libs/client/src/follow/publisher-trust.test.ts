import type { Book } from '../book';
import { PublisherTrust } from './publisher-trust';

const T = 1_000_000;
let trust: PublisherTrust;
const beat = (time: number, state = 'LIVE') => trust.hear({ action: 'HEARTBEAT', state: state as 'LIVE' }, T + time);
const cache = (time: number, state = 'LIVE', closed = false) =>
  trust.seeCache({ book: { state, closed } as Book, alive: { live: true, time: T + time } }, T + time);
const vouches = (time: number) => trust.vouches(T + time);

beforeEach(() => {
  trust = new PublisherTrust();
  cache(0);
});

test('lasts 5 s from the time of the last heartbeat, however late that is read', () => {
  beat(2000);
  expect([vouches(6999), vouches(7000)]).toEqual([true, false]);
});

test('after a lapse, heartbeats are not enough: Redis must hold the book LIVE under a later alive', () => {
  beat(9000);
  cache(8000);
  cache(9000, 'STALE');
  expect([vouches(9001), trust.wantsCache(T + 9001)]).toEqual([false, true]);
  cache(9000);
  expect([vouches(9001), trust.wantsCache(T + 9001)]).toEqual([true, false]);
});

test.each(['WAITING', 'RECOVERING'])('a restart too quick for a lapse shows as %s', (state) => {
  beat(1000);
  beat(2000, state);
  beat(4000);
  trust.prove(T + 1999);
  expect(vouches(4001)).toBe(false);
  trust.prove(T + 2500);
  expect(vouches(4001)).toBe(true);
});

test('an IMAGE counts though it is read before the feed event that came first', () => {
  trust.prove(T + 2500);
  beat(2000, 'RECOVERING');
  expect(vouches(2600)).toBe(true);
});

test('SHUTDOWN ends it at once, whatever Redis still says', () => {
  trust.hear({ action: 'SHUTDOWN', state: 'LIVE' }, T + 10);
  cache(10);
  expect(vouches(11)).toBe(false);
});

test('a closed book outlasts a restart at night, but not the next open', () => {
  beat(1000, 'CLOSED');
  trust.hear({ action: 'SHUTDOWN', state: 'CLOSED' }, T + 2000);
  beat(60_000, 'WAITING');
  expect([vouches(900_000), trust.closed]).toEqual([true, true]);
  beat(62_000);
  expect([vouches(62_001), trust.closed]).toEqual([false, false]);
});

test('a book left open is not made right by a publisher that starts after the close', () => {
  beat(60_000, 'CLOSED');
  expect(vouches(60_001)).toBe(false);
});
