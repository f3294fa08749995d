import type { FeedEvent } from '@tickbridge/events';
import type { Book } from '../book';
import { PublisherTrust } from './publisher-trust';

const T = 1_000_000;
let trust: PublisherTrust;
const hear = (action: string, state: string, time: number, writer = 'first') =>
  trust.hear({ action, state, receiveTime: BigInt(T + time) * 1_000_000n } as FeedEvent, {
    timestamp: T + time,
    writer,
  });
const beat = (time: number, state = 'LIVE', writer?: string) => hear('HEARTBEAT', state, time, writer);
const prove = (time: number, writer = 'first') => trust.prove({ timestamp: T + time, writer });
const cache = (time: number, state = 'LIVE', closed = false) =>
  trust.seeCache({ book: { state, closed } as Book, alive: { live: true, time: T + time } }, T + time);
const vouches = (time: number) => trust.vouches(T + time);

beforeEach(() => {
  trust = new PublisherTrust();
  cache(0);
  beat(0);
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
  expect([vouches(2600), trust.wantsCache(T + 2600)]).toEqual([false, true]);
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
