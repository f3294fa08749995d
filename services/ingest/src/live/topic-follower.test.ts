import { TopicFollower } from './topic-follower';

/** One partition whose record at offset n has the value and the timestamp n. Odd offsets are markers. */
function follow(log: { earliest: number; latest: number }, options = {}) {
  const seen: number[] = [];
  const warnings: string[] = [];
  const stop = new AbortController();
  const reader = {
    offsets: async () => [{ partition: 0, earliest: BigInt(log.earliest), latest: BigInt(log.latest) }],
    fetch: async (_, [{ offset }]) => {
      await new Promise(setImmediate);
      const end = Math.min(Number(offset) + 6, log.latest);
      const records = [];
      for (let at = Number(offset); at < end; at++) {
        if (at % 2 === 0) records.push({ offset: BigInt(at), timestamp: at, value: Buffer.from(String(at)) });
      }
      return [{ records, nextOffset: BigInt(end), outOfRange: offset > log.latest || offset < log.earliest }];
    },
  };
  const follower = new TopicFollower({
    reader,
    topic: 'md.instruments',
    onValue: (value) => void seen.push(Number(value)),
    onWarning: (text) => warnings.push(text),
    signal: stop.signal,
    ...options,
  });
  return { follower, seen, warnings, stop };
}

it('catches up to the end, though that is a marker', async () => {
  const { follower, seen } = follow({ earliest: 4, latest: 14 });
  await follower.catchUp();
  expect(seen).toEqual([4, 6, 8, 10, 12]);
});

it.each([0, 1, 499, 500, 997, 2000])('misses nothing since %d, and reads little from before', async (since) => {
  const { follower, seen } = follow({ earliest: 0, latest: 1000 }, { since });
  await follower.catchUp();
  const wanted = Array.from({ length: 500 }, (_, n) => 2 * n).filter((time) => time >= since);
  expect(seen.filter((time) => time >= since)).toEqual(wanted);
  expect(seen.length - wanted.length).toBeLessThanOrEqual(3);
});

it('gives a record again after a failure, and none before it', async () => {
  const given: number[] = [];
  const onValue = (value) => {
    if (given.push(Number(value)) === 2) throw new Error('the registry is down');
  };
  const { follower, warnings } = follow({ earliest: 0, latest: 6 }, { onValue });
  await follower.catchUp();
  expect(given).toEqual([0, 2, 2, 4]);
  expect(warnings).toEqual(['cannot read md.instruments: the registry is down; trying again']);
  expect(follower.fault).toBeNull();
});

it('starts again on a topic that was made anew', async () => {
  const log = { earliest: 100, latest: 102 };
  const { follower, seen, stop } = follow(log);
  await follower.catchUp();
  Object.assign(log, { earliest: 0, latest: 4 });
  const following = follower.follow();
  while (seen.length < 3) await new Promise(setImmediate);
  stop.abort();
  await following;
  expect(seen).toEqual([100, 0, 2]);
});

it.each([
  ['rests after records that were all taken quickly', () => true, true],
  ['does not rest after any other', ({ offset }) => offset > 0n, false],
])('%s', async (_, takesQuickly, rests) => {
  const log = { earliest: 0, latest: 0 };
  const given: bigint[] = [];
  const { follower, stop } = follow(log, {
    takesQuickly: (record) => given.push(record.offset) && takesQuickly(record),
  });
  await follower.catchUp();
  log.latest = 12;
  const following = follower.follow();
  while (given.length === 0) await new Promise(setImmediate);
  // A fetch takes one turn of the loop. A rest takes none, but a timer.
  await new Promise(setImmediate);
  expect(given).toHaveLength(rests ? 3 : 6);
  while (given.length < 6) await new Promise(setImmediate);
  stop.abort();
  await following;
  expect(given).toEqual([0n, 2n, 4n, 6n, 8n, 10n]);
});
