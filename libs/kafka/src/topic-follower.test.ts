import timers from 'node:timers/promises';
import { HOLD_UP_MILLIS } from './hold-up';
import { TopicFollower } from './topic-follower';

/** One partition whose record at offset n has the value and the timestamp n. Odd offsets are markers. */
function follow(log: { earliest: number; latest: number; step?: number }, options = {}) {
  const seen: number[] = [];
  const warnings: string[] = [];
  const stop = new AbortController();
  const reader = {
    offsets: async (_, since) => [
      { partition: 0, earliest: BigInt(since ?? log.earliest), latest: BigInt(log.latest) },
    ],
    highWatermarks: async () => [BigInt(log.latest)],
    fetchPacked: async (_, [{ offset }]) => {
      await new Promise(setImmediate);
      const end = Math.min(Number(offset) + (log.step ?? 6), log.latest);
      const records = [];
      for (let at = Number(offset); at < end; at++) {
        const record = { offset: BigInt(at), timestamp: at, value: Buffer.from(String(at)) };
        if (at % 2 === 0) records.push(record);
      }
      const outOfRange = offset > log.latest || offset < log.earliest;
      return [
        {
          committed: { slices: () => [records] },
          nextOffset: BigInt(end),
          highWatermark: BigInt(log.latest),
          outOfRange,
        },
      ];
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

it('starts where Kafka says that a time is first reached', async () => {
  const { follower, seen } = follow({ earliest: 0, latest: 1000 }, { since: 995 });
  await follower.catchUp();
  expect(seen).toEqual([996, 998]);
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

describe('a rest', () => {
  const turns = async (count: number) => {
    for (let turn = 0; turn < count; turn++) await new Promise(setImmediate);
  };
  /** No timer fires, so a follower that rests stays where it is. */
  async function following(from: number, takesQuickly: (offset: bigint) => boolean, step = 6) {
    const log = { earliest: from, latest: from, step };
    const given: bigint[] = [];
    const { follower, stop } = follow(log, {
      takesQuickly: ({ offset }) => given.push(offset) && takesQuickly(offset),
    });
    await follower.catchUp();
    log.latest += 3 * step;
    stops.push(stop);
    void follower.follow();
    await turns(10);
    return { follower, given };
  }
  const stops: AbortController[] = [];
  beforeEach(() => void jest.spyOn(timers, 'setTimeout').mockReturnValue(new Promise(() => undefined)));
  afterEach(() => {
    for (const stop of stops.splice(0)) stop.abort();
    jest.restoreAllMocks();
  });

  it('follows a few records that were all taken quickly, and ends once the end is awaited', async () => {
    const { follower, given } = await following(0, () => true);
    expect(given).toEqual([0n, 2n, 4n]);
    void follower.reachEnd();
    await turns(10);
    expect(given).toHaveLength(9);
  });

  it('does not follow any other record, a lone marker, or many records', async () => {
    expect((await following(0, (offset) => offset % 6n > 0n)).given).toHaveLength(9);
    expect((await following(1, () => true, 1)).given).toEqual([2n]);
    expect((await following(0, () => true, 4000)).given).toHaveLength(6000);
  });
});

describe('a wait for the end', () => {
  /** Nothing can be read past offset 4 until the test says so. */
  async function heldUp() {
    const kafka = { stable: 4n, high: 6n, down: false, probes: 0 };
    const reader = {
      offsets: async () => [{ partition: 0, earliest: 4n, latest: kafka.stable }],
      highWatermarks: () => answer(() => [kafka.high]).finally(() => kafka.probes++),
      fetchPacked: () => answer(() => [{ committed: { slices: () => [] }, nextOffset: kafka.stable }]),
    };
    const answer = async (give) => {
      await timers.setTimeout(1);
      if (kafka.down) throw new Error('no answer');
      return give();
    };
    const following = follow({ earliest: 4, latest: 4 }, { reader });
    stop = following.stop;
    await following.follower.catchUp();
    void following.follower.follow();
    return { ...following, kafka };
  }
  const until = async (condition: () => unknown) => {
    while (!condition()) await timers.setTimeout(2);
  };
  const PLACE = 'the takeover waits for md.instruments, partition 0, at offset 4';
  let stop: AbortController;
  let now = 0;
  beforeEach(() => void jest.spyOn(performance, 'now').mockImplementation(() => now));
  afterEach(() => (stop.abort(), jest.restoreAllMocks()));

  it('is told once it is long, and again when its cause changes', async () => {
    const { follower, warnings, kafka } = await heldUp();
    const reaching = follower.reachEnd();
    await until(() => kafka.probes > 0);
    expect(follower.holdUp).toBeNull();
    now += HOLD_UP_MILLIS;
    await until(() => warnings.length > 0);
    kafka.down = true;
    await until(() => warnings.length > 2);
    kafka.down = false;
    await until(() => warnings.length > 3);
    expect(follower.holdUp).toBe(`${PLACE}: a transaction is still open there`);
    kafka.stable = 6n;
    await reaching;
    expect(follower.holdUp).toBeNull();
    expect(warnings.filter((text) => text.startsWith(PLACE)).map((text) => text.slice(PLACE.length))).toEqual([
      ': a transaction is still open there',
      ': cannot read md.instruments: no answer',
      ': a transaction is still open there',
    ]);
  });

  it('blames no transaction if the end cannot be asked for', async () => {
    const { follower, kafka } = await heldUp();
    kafka.down = true;
    void follower.reachEnd();
    await until(() => kafka.probes > 0);
    now += HOLD_UP_MILLIS;
    expect(follower.holdUp).toBe('the takeover waits for md.instruments: no answer');
  });

  it('that is asked for again goes on to the end as it is then', async () => {
    const { follower, kafka } = await heldUp();
    void follower.reachEnd();
    await until(() => kafka.probes > 0);
    Object.assign(kafka, { stable: 6n, high: 8n });
    let isReached = false;
    const reaching = follower.reachEnd().then(() => (isReached = true));
    await until(() => kafka.probes > 1 || isReached);
    now += HOLD_UP_MILLIS;
    expect(follower.holdUp).toContain('at offset 6');
    kafka.stable = 8n;
    await reaching;
  });
});
