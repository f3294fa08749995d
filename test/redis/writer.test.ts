import { findInstruments, getBook, listEmms } from '@tickbridge/client';
import { Redis } from 'ioredis';
import { CHANNEL, type LevelRow } from '../../libs/redis/src/testing/event-script';
import { servers, uniquePrefix } from '../support/servers';
import { until } from '../support/wait';
import { ScriptedWriter } from './scripted-writer';

jest.setTimeout(120_000);

let redis: Redis;
let prefix: string;
let opened: ScriptedWriter[];
beforeAll(() => void (redis = new Redis(servers().redis)));
afterAll(() => redis.disconnect());
beforeEach(() => void ([prefix, opened] = [uniquePrefix(), []]));
afterEach(() => Promise.allSettled(opened.map(({ writer }) => writer.close())));

async function open(options?: { term?: number; live?: boolean }) {
  opened.push(await ScriptedWriter.open(servers().redis, prefix, options));
  return opened[opened.length - 1];
}
const client = () => ({ redis: { url: servers().redis }, prefix });
const json = async (key: string) => JSON.parse((await redis.get(`${prefix}:${key}`)) ?? 'null');
const members = async (key: string) => (await redis.smembers(`${prefix}:${key}`)).sort();
const alive = () => json(`alive:${CHANNEL}`);
const bids = (count: number): LevelRow[] => Array.from({ length: count }, (_, n) => ['BID', BigInt(n + 1), 5n, 1]);

test('writes every key of the contract, each with its position', async () => {
  const run = await open();
  run.commit((script) =>
    script
      .instrument('optiq:1', { isin: 'FR0000120271', mnemonic: 'TTE' })
      .depth('optiq:1', 'IMAGE', bids(12))
      .event('bbo', 'optiq:1', { bidPrice: 12n, bidQuantity: 5n })
      .trade('optiq:1', 2n ** 62n + 1n, 3n)
      .event('status', 'optiq:1', { state: 'CONTINUOUS' })
      .depth('optiq:1', 'UPDATE', [['ASK', null, 9n]]),
  );
  const lease = await run.beatUntil(async () => Math.max(0, await redis.pttl(`${prefix}:alive:${CHANNEL}`)), 'alive');
  expect(lease).toBeLessThanOrEqual(5000);

  const at = (topic: string, offset: number) => ({ topic: `${prefix}.${topic}`, partition: 3, offset: `${offset}` });
  const book = await json('book:{optiq:1}:1');
  expect(book).toMatchObject({ state: 'LIVE', asks: [{ price: null, quantity: '9' }], position: at('depth', 5) });
  expect(book.bids).toHaveLength(12);
  expect(await json('top:{optiq:1}:1')).toEqual({ ...book, bids: book.bids.slice(0, 10) });
  expect(await json('bbo:{optiq:1}:1')).toMatchObject({ bidPrice: '12', askPrice: null, position: at('bbo', 2) });
  expect(await json('trade:{optiq:1}:1')).toMatchObject({ price: '4611686018427387905', position: at('trades', 3) });
  expect(await json('status:{optiq:1}:1')).toMatchObject({ state: 'CONTINUOUS', position: at('status', 4) });
  expect(await json('instrument:{optiq:1}')).toMatchObject({ isin: 'FR0000120271', position: at('instruments', 0) });
  expect([await members('isin:FR0000120271'), await members('mnemonic:TTE')]).toEqual([['optiq:1'], ['optiq:1']]);
});

test('the client finds instruments, with exact values, and picks the central book', async () => {
  const run = await open();
  run.commit((script) => {
    const legs = [{ instrumentId: 'optiq:9', side: 'BUY', ratio: 1 }];
    script.event('instruments', 'optiq:10', { isin: 'FR1', mnemonic: 'AB', strike: 2n ** 60n + 1n, legs } as never);
    script.instrument('optiq:9', { isin: 'FR1' });
    for (const emm of [0, 1]) script.depth('optiq:9', 'IMAGE', bids(emm), { emm });
  });
  await run.writer.close();
  const ids = async (name: string) => (await findInstruments(client(), name)).map(({ instrumentId }) => instrumentId);
  expect([await ids('FR1'), await ids('ab'), await ids('optiq:9'), await ids('none')]).toEqual([
    ['optiq:9', 'optiq:10'],
    ['optiq:10'],
    ['optiq:9'],
    [],
  ]);
  expect(await findInstruments(client(), 'AB')).toMatchObject([
    { strike: 2n ** 60n + 1n, eventTime: 1691061404334437263n, tradingDay: '2023-08-03', legs: [{ side: 'BUY' }] },
  ]);
  expect(await listEmms(client(), 'optiq:9')).toEqual([0, 1]);
  expect(await getBook(client(), 'optiq:9')).toMatchObject({ emm: 1, position: { offset: 3n } });
  expect(await getBook(client(), 'optiq:9', { emm: 4 })).toBeNull();
});

test('an instrument leaves its old sets when its names change, across runs too', async () => {
  const first = await open();
  first.commit((script) =>
    script.instrument('optiq:1', { isin: 'A', mnemonic: 'M' }).instrument('optiq:2', { isin: 'A' }),
  );
  await first.writer.close();
  const second = await open({ term: 2 });
  second.commit((script) => script.instrument('optiq:1', { isin: 'B' }));
  await second.writer.close();
  expect([await members('isin:A'), await members('isin:B'), await members('mnemonic:M')]).toEqual([
    ['optiq:2'],
    ['optiq:1'],
    [],
  ]);
});

test('alive stands only for fresh heartbeats, expires, and goes on SHUTDOWN', async () => {
  const run = await open();
  run.commit((script) =>
    script.depth('optiq:1', 'IMAGE').feed('HEARTBEAT', 'LIVE', { receiveMillis: Date.now() - 1500 }),
  );
  await until(() => json('book:{optiq:1}:1'), 'the book');
  run.commit((script) => script.depth('optiq:2', 'IMAGE'));
  await until(() => json('book:{optiq:2}:1'), 'a later round');
  expect(await alive()).toBeNull();
  expect((await getBook(client(), 'optiq:1'))?.state).toBe('STALE');

  await run.beatUntil(async () => (await getBook(client(), 'optiq:1'))?.state === 'LIVE', 'a LIVE book');
  await until(async () => (await getBook(client(), 'optiq:1'))?.state === 'STALE', 'alive to expire');
  await run.beatUntil(alive, 'alive');
  run.commit((script) => script.feed('SHUTDOWN'));
  await run.writer.close();
  expect(await alive()).toBeNull();
});

test('a closed book is LIVE with no publisher', async () => {
  const run = await open();
  const today = { day: new Date(Date.now() + 60_000).toISOString().slice(0, 10) };
  run.commit((script) =>
    script
      .depth('optiq:1', 'IMAGE', bids(1), today)
      .feed('END_OF_DAY', 'CLOSED', today)
      .feed('SHUTDOWN', 'CLOSED', today),
  );
  await run.writer.close();
  expect(await getBook(client(), 'optiq:1')).toMatchObject({ state: 'LIVE', closed: true, bids: [{ price: 1n }] });
});

test('alive never runs ahead of a deep book that is resting', async () => {
  const run = await open();
  run.commit((script) => script.depth('optiq:1', 'IMAGE', bids(5000)));
  for (let quantity = 1n; quantity <= 5n; quantity++) {
    await until(() => json('book:{optiq:1}:1'), 'the book');
    run.commit((script) => script.depth('optiq:1', 'UPDATE', [['ASK', 9000n, quantity]]));
    const after = Date.now();
    await run.beatUntil(async () => (await alive())?.time > after, 'a later alive');
    expect((await json('book:{optiq:1}:1')).asks).toMatchObject([{ quantity: `${quantity}` }]);
  }
});

test('a lower term is refused, for its own channel only', async () => {
  const [old, successor] = [await open({ term: 5 }), await open({ term: 6 })];
  old.commit((script) => script.depth('optiq:1', 'IMAGE', bids(1)));
  await until(() => json('book:{optiq:1}:1'), 'the old book');
  successor.commit((script) => script.depth('optiq:1', 'IMAGE', bids(2)));
  await successor.writer.close();

  old.commit((script) => script.depth('optiq:1', 'IMAGE', bids(3)).depth('optiq:2', 'IMAGE').feed('HEARTBEAT'));
  old.commit((script) => script.depth('optiq:3', 'IMAGE', [], { channel: 7 }));
  await old.writer.close();
  expect((await json('book:{optiq:1}:1')).bids).toHaveLength(2);
  expect([await json('book:{optiq:2}:1'), await alive()]).toEqual([null, null]);
  expect(await json('book:{optiq:3}:1')).toMatchObject({ channel: 7 });
  expect(old.log).toEqual([expect.stringContaining(`refuses channel ${CHANNEL}: a publisher of term 6 has it`)]);
});

test("a publisher that leads again does not put its old books over its successor's", async () => {
  const [first, second] = [await open({ term: 1 }), await open({ term: 2 })];
  first.commit((script) => script.depth('optiq:1', 'IMAGE', bids(1)));
  await until(() => json('book:{optiq:1}:1'), 'the first book');
  second.commit((script) => script.depth('optiq:1', 'IMAGE', bids(2)));
  await second.writer.close();
  first.term = 3;
  await first.beatUntil(alive, 'alive');
  expect(await json('book:{optiq:1}:1')).toMatchObject({ state: 'STALE', bids: [{ price: '2' }, { price: '1' }] });
});

test('a new term of the same publisher rewrites everything before alive', async () => {
  const run = await open();
  run.commit((script) => script.depth('optiq:1', 'IMAGE', bids(1)));
  await run.beatUntil(alive, 'alive');
  await redis.del(`${prefix}:book:{optiq:1}:1`);
  run.term = 2;
  await run.beatUntil(async () => (await alive())?.term === 2, 'the new term');
  expect(await json('book:{optiq:1}:1')).toMatchObject({ state: 'LIVE', bids: [{ price: '1' }] });
});

test('a channel that has moved to another group is neither written nor won back', async () => {
  const [old, next] = [await open({ term: 5 }), await open({ term: 6 })];
  old.commit((script) => script.depth('optiq:1', 'IMAGE', bids(1)));
  await old.beatUntil(alive, 'alive');
  old.moved.add(CHANNEL);
  next.commit((script) => script.depth('optiq:1', 'IMAGE', bids(2)));
  await next.beatUntil(async () => (await alive())?.term === 6, "the other group's alive");
  old.term = 7;
  old.commit((script) => script.depth('optiq:1', 'IMAGE', bids(3)).feed('HEARTBEAT'));
  await old.writer.close();
  expect([(await alive()).term, (await json('book:{optiq:1}:1')).bids.length]).toEqual([6, 2]);
});

test('a publisher that has not heard an open market withdraws alive', async () => {
  const run = await open();
  await run.beatUntil(alive, 'alive', 'CLOSED');
  const problems = [{ scope: 'CHANNEL', kind: 'UNHEARD', text: 'nothing comes', since: 1n }] as const;
  await until(async () => {
    run.commit((script) =>
      script.event('feed', `channel:${CHANNEL}`, { action: 'HEARTBEAT', state: 'CLOSED', problems }),
    );
    return (await alive()) === null;
  }, 'alive to go');
});

describe('a leader beside a replay', () => {
  const OTHER = { channel: 7 };
  const seen = async (id: number) => {
    const book = await getBook(client(), `optiq:${id}`);
    return `${book?.state} ${book?.bids.length}`;
  };

  /** A whole day, so that its books are closed, which needs no `alive`. */
  async function replay(term: number, stamp = {}) {
    const run = await open({ live: false, term });
    run.commit((script) =>
      script
        .depth('optiq:1', 'IMAGE', bids(7), stamp)
        .depth('optiq:2', 'IMAGE', bids(7), stamp)
        .feed('END_OF_DAY', 'CLOSED', stamp),
    );
    await run.writer.close();
  }

  async function leader(term: number) {
    const run = await open({ term });
    run.commit((script) => script.depth('optiq:1', 'IMAGE', bids(1)));
    await run.beatUntil(async () => (await alive())?.live, 'alive', 'WAITING');
    return run;
  }

  async function expectWonBack(run: ScriptedWriter) {
    const wanted = async () => `${await seen(1)}, ${await seen(2)}` === 'LIVE 1, STALE 7' && run.writer.ready;
    await run.beatUntil(wanted, 'our book, and none of the replay', 'WAITING');
    expect([run.writer.problems(), run.writer.stats().reclaims]).toEqual([[], 1]);
  }

  test('says that it is refused, and wins Redis back only on a commit that came after', async () => {
    const run = await leader(5);
    await replay(100);
    const problem = await until(() => run.writer.problems()[0], 'the refusal');
    expect([problem.kind, run.writer.ready]).toEqual(['REDIS_REFUSES', false]);
    // It has bid, and gone on committing what was made before the bid.
    await until(() => redis.get(`${prefix}:last-term`), 'the bid');
    run.commit((script) =>
      script
        .feed('HEARTBEAT', 'WAITING', { receiveMillis: problem.since - 1 })
        .depth('optiq:3', 'IMAGE', [], { channel: 8 }),
    );
    await until(() => json('book:{optiq:3}:1'), 'a later round');
    expect([await seen(1), run.writer.problems()]).toEqual(['LIVE 7', [problem]]);
    await expectWonBack(run);
  });

  test('is replaced by its successor, though it won back a term above that one', async () => {
    const run = await leader(5);
    await replay(100);
    await expectWonBack(run);
    const successor = await open({ term: 6 });
    successor.commit((script) => script.depth('optiq:1', 'IMAGE', bids(2)));
    await successor.beatUntil(async () => (await seen(1)) === 'LIVE 2', "the successor's book");
    run.commit((script) => script.depth('optiq:1', 'IMAGE', bids(3)));
    await run.writer.close();
    expect((await json('book:{optiq:1}:1')).bids).toHaveLength(2);
  });

  test('keeps its own books when a new term of its own passes the replay', async () => {
    const run = await leader(5);
    await replay(100);
    run.term = 200;
    await expectWonBack(run);
  });

  test('withdraws the closed books that a replay left before it', async () => {
    await replay(1);
    await expectWonBack(await leader(5));
  });

  test("withdraws a replay's books on a channel that is not its own, and spares another group's", async () => {
    const [run, neighbour] = [await leader(5), await open({ term: 4 })];
    neighbour.commit((script) => script.depth('optiq:9', 'IMAGE', bids(9), { channel: 9 }));
    await replay(100, OTHER);
    // Either group may be the one to find it.
    const wanted = async () =>
      `${await seen(1)}, ${await seen(2)}, ${await json('alive:7')}` === 'LIVE 1, STALE 7, null';
    await run.beatUntil(wanted, 'our book, and none of the replay', 'WAITING');
    expect(await json('book:{optiq:9}:1')).toMatchObject({ state: 'LIVE' });
  });
});

describe('after a restart', () => {
  const states = (...ids: number[]) =>
    Promise.all(
      ids.map(async (id) => {
        const [book, top] = [await json(`book:{optiq:${id}}:1`), await json(`top:{optiq:${id}}:1`)];
        expect(top).toEqual(book);
        return book.closed ? `${book.state} closed` : book.state;
      }),
    );

  async function earlierRun(closes: boolean) {
    const run = await open();
    run.commit((script) => {
      script.depth('optiq:1', 'IMAGE', bids(1)).depth('optiq:2', 'IMAGE', bids(1));
      script.depth('optiq:3', 'IMAGE', [], { channel: 7 });
      if (closes) script.feed('END_OF_DAY', 'CLOSED');
    });
    await run.writer.close();
    return open({ term: 2 });
  }

  test("books that were not restated are STALE by the time of alive, and other channels' are left", async () => {
    const run = await earlierRun(false);
    run.commit((script) => script.depth('optiq:1', 'IMAGE', bids(2)));
    await run.beatUntil(alive, 'alive', 'WAITING');
    expect(await states(1, 2, 3)).toEqual(['LIVE', 'STALE', 'LIVE']);
  });

  test('closed books stay until the channel opens', async () => {
    const run = await earlierRun(true);
    for (const [state, expected] of [
      ['WAITING', 'LIVE closed'],
      ['CLOSED', 'LIVE closed'],
      ['LIVE', 'STALE'],
    ] as const) {
      const after = Date.now();
      await run.beatUntil(async () => (await alive())?.time > after, 'a later alive', state);
      expect(await states(1)).toEqual([expected]);
    }
  });

  test("closed books are not a later day's", async () => {
    const run = await earlierRun(true);
    run.commit((script) => script.feed('HEARTBEAT', 'CLOSED', { day: '2023-08-04' }));
    await run.writer.close();
    expect(await states(1)).toEqual(['STALE']);
  });
});

test("a replay's books stay usable after it, until another run takes the channel", async () => {
  const replay = await open({ live: false });
  replay.commit((script) => script.depth('optiq:1', 'IMAGE', bids(1), { receiveMillis: 1000 }));
  await replay.writer.close();
  expect([await alive(), await redis.pttl(`${prefix}:alive:${CHANNEL}`)]).toMatchObject([{ live: false }, -1]);
  expect((await getBook(client(), 'optiq:1'))?.state).toBe('LIVE');

  const next = await open({ live: false, term: 3 });
  next.commit((script) => script.depth('optiq:2', 'IMAGE'));
  await next.writer.close();
  expect((await getBook(client(), 'optiq:1'))?.state).toBe('STALE');

  const refused = await open({ live: false, term: 2 });
  refused.commit((script) => script.depth('optiq:2', 'IMAGE'));
  await expect(refused.writer.close()).rejects.toThrow('a publisher of term 3 has it, and ours is 2');
});

test.each([
  ['later', 9, CHANNEL + 1],
  ['earlier', 0, CHANNEL],
])("a new term's first write meets another channel's book and BBO from %s in Kafka", async (_, offsets, winner) => {
  const [ours, theirs] = [await open(), await open()];
  const publish = (run: ScriptedWriter, channel: number, after: number) =>
    run.commit((script) => {
      for (let left = after; left > 0; left--) script.depth(`optiq:${channel}`, 'IMAGE', [], { channel });
      script.depth('optiq:1', 'IMAGE', bids(1), { channel });
      script.event('bbo', 'optiq:1', { bidPrice: 1n, bidQuantity: 5n }, { channel });
    });
  const channels = () =>
    Promise.all(['book', 'top', 'bbo'].map(async (kind) => (await json(`${kind}:{optiq:1}:1`))?.channel));
  publish(theirs, CHANNEL + 1, offsets);
  await until(async () => (await channels()).every(Boolean), 'their values');
  publish(ours, CHANNEL, 4);
  await ours.beatUntil(alive, 'alive');
  expect(await channels()).toEqual([winner, winner, winner]);
});

test("a successor leaves listed books' indexes to their next change, enters new ones, and withdraws the rest", async () => {
  const ids = Array.from({ length: 300 }, (_, at) => `optiq:${at}`);
  const first = await open();
  first.commit((script) => [...ids, 'optiq:gone'].forEach((id) => script.depth(id, 'IMAGE', bids(1))));
  await first.writer.close();
  await redis.del(`${prefix}:emms:{optiq:299}`);
  const next = await open({ term: 2 });
  next.commit((script) => [...ids, 'optiq:new'].forEach((id) => script.depth(id, 'IMAGE', bids(2))));
  await next.beatUntil(alive, 'alive');
  const books = await Promise.all(['299', 'new', 'gone'].map((id) => json(`book:{optiq:${id}}:1`)));
  expect(books.map(({ state, bids }) => `${state} ${bids.length}`)).toEqual(['LIVE 2', 'LIVE 2', 'STALE 1']);
  expect([await members('emms:{optiq:new}'), await members('emms:{optiq:299}')]).toEqual([['1'], []]);
  next.commit((script) => script.depth('optiq:299', 'UPDATE', [['ASK', 9n, 9n]]));
  await next.writer.close();
  expect(await members('emms:{optiq:299}')).toEqual(['1']);
});
