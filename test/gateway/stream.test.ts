import { once } from 'node:events';
import { createConnection } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { getBook } from '@tickbridge/client';
import { LIMITS } from '@tickbridge/gateway';
import { KafkaReader } from '@tickbridge/kafka';
import fc from 'fast-check';
import { until } from '../support/wait';
import { getJson, serverFlags, spawnGateway } from './rig';
import { BUSY, client, DEEP, gatewayWith, get, HUGE, ID, publisher, servers } from './scene';

describe('the WebSocket', () => {
  it('gives a hundred clients the true top of a book, and every trade once, from one fetch loop', async () => {
    const { fetch } = KafkaReader.prototype;
    const { url } = await gatewayWith({});
    const readers = new Set();
    const truth = new Map<string, string[]>();
    const levels = new Map<bigint, bigint>();
    const clients = await Promise.all(Array.from({ length: 100 }, () => client(url)));
    jest.spyOn(KafkaReader.prototype, 'fetch').mockImplementation(function (topic, from, wait) {
      if (topic.endsWith('.depth')) readers.add(this);
      return fetch.call(this, topic, from, wait);
    });
    clients.forEach((each, n) => each.subscribe('a', BUSY, { levels: 1 + (n % 5) }));
    for (const each of clients) await each.book('a');
    const tradeIds = [];
    for (const changes of fc.sample(fc.array(fc.tuple(fc.bigInt(0n, 7n), fc.bigInt(0n, 2n)), { minLength: 1 }), {
      seed: 3,
      numRuns: 40,
    })) {
      publisher.send((script) => {
        for (const [price, quantity] of changes) {
          script.depth(BUSY, 'UPDATE', [['ASK', price, quantity, 1]]);
          levels.set(price, quantity);
          truth.set(
            String(script.sequence),
            [...levels]
              .filter(([, left]) => left > 0n)
              .map(String)
              .sort(),
          );
        }
        tradeIds.push(`t${script.trade(BUSY, 1n, 1n).sequence}`);
      });
      await sleep(10);
    }
    const last = [...truth.values()].at(-1);
    const asks = (book) => book.asks.map(({ price, quantity }) => `${price},${quantity}`);
    for (const [n, each] of clients.entries()) {
      const heard = () => each.of('trades').flatMap(({ trades }) => trades.map(({ tradeId }) => tradeId));
      await until(() => heard().length >= tradeIds.length, 'the trades');
      expect(heard()).toEqual(tradeIds);
      await each.book('a', (book) => String(asks(book)) === String(last.slice(0, 1 + (n % 5))));
      const books = each.books.a.filter((book) => book.asks.length > 0);
      expect(books.map(asks)).toEqual(books.map((book) => truth.get(book.marketSequence).slice(0, 1 + (n % 5))));
    }
    expect(clients[4].of('update').length).toBeGreaterThan(0);
    expect(readers.size).toBe(1);
    expect((await getJson(url, '/v1/health')).body).toMatchObject({ clients: 100, followedBooks: 1 });
  });

  describe('with 2,000 books', () => {
    const ids = Array.from({ length: 2000 }, (_, n) => `optiq:${10_000 + n}`);
    const quote = (action, quantity: bigint) =>
      publisher.commit((script) => ids.forEach((id, n) => script.depth(id, action, [['BID', BigInt(n), quantity, 1]])));
    beforeAll(async () => {
      await quote('IMAGE', 1n);
      await until(async () => (await Promise.all(ids.map((id) => getBook(servers, id)))).every(Boolean), 'Redis');
    });

    // In the publisher's thread, so many followers would hold up its heartbeats, and then rightly stay STALE.
    it('follows them all on one socket', async () => {
      const { child, url } = await spawnGateway(serverFlags(servers));
      try {
        const reader = await client(url);
        const allHave = (quantity: string) =>
          until(
            () => {
              const books = ids.map((id) => reader.books[id]?.at(-1));
              return books.every(
                (book, n) => book?.state === 'LIVE' && `${Object.values(book.bids[0])}` === `${n},${quantity},1`,
              );
            },
            `every book at ${quantity}`,
            120_000,
          );
        for (const id of ids) reader.subscribe(id, id);
        await allHave('1');
        await quote('UPDATE', 2n);
        await allHave('2');
        expect(reader.of('error')).toEqual([]);
      } finally {
        child.kill('SIGKILL');
      }
    });

    it('joins many with a few calls to Kafka', async () => {
      const some = ids.slice(0, 200);
      const reader = await client((await gatewayWith({})).url);
      const offsets = jest.spyOn(KafkaReader.prototype, 'offsets');
      for (const id of some) reader.subscribe(id, id);
      for (const id of some) await reader.book(id);
      expect(offsets.mock.calls.length).toBeLessThan(some.length / 4);
    });
  });

  it('sends the phase, STALE, a new scale as an image, and a burst of trades whole', async () => {
    const reader = await client();
    reader.subscribe('a', ID, { emm: 7 });
    await reader.book('a');
    expect(await reader.answer('a', 'subscribed')).toMatchObject({
      emm: 7,
      emms: [1, 7],
      instrument: { mnemonic: 'ELE' },
    });
    publisher.send((script) =>
      script.depth(ID, 'STALE', [], { emm: 7 }).event('status', ID, { state: 'HALTED' }, { emm: 7 }),
    );
    await reader.book('a', ({ state }) => state === 'STALE');
    expect((await reader.answer('a', 'status')).status.state).toBe('HALTED');
    publisher.send((script) => {
      script.depth(ID, 'IMAGE', [['BID', 20n, 2n, 1]], { emm: 7, priceDecimals: 5 });
      for (let n = 1n; n <= 700n; n++) script.trade(ID, n, 1n, { emm: 7 });
    });
    expect(await reader.book('a')).toMatchObject({ priceDecimals: 5, bids: [{ price: '20' }] });
    const prices = () => reader.of('trades').flatMap(({ trades }) => trades.map(({ price }) => Number(price)));
    await until(() => prices().at(-1) === 700, 'the last trade');
    expect(prices()).toEqual(Array.from({ length: 700 }, (_, n) => n + 1));
    expect((await get(`/v1/trades/${ID}?emm=7`)).body.trades).toHaveLength(LIMITS.recentTrades);
  });

  it('answers any message with an error, and goes on', async () => {
    const reader = await client();
    const request = fc.record(
      {
        type: fc.constantFrom('subscribe', 'unsubscribe'),
        id: fc.string(),
        instrumentId: fc.string(),
        levels: fc.jsonValue({ maxDepth: 1 }),
      },
      { requiredKeys: [] },
    );
    const texts = fc.sample(
      fc.oneof(
        fc.string({ unit: 'binary' }),
        fc.json({ maxDepth: 1 }),
        request.map((value) => JSON.stringify(value)),
      ),
      { seed: 5, numRuns: 150 },
    );
    texts.forEach((text) => reader.socket.send(text));
    await until(() => reader.of('error').length === texts.length, 'an error for each');
    expect(new Set(reader.of('error').map(({ code }) => code))).toEqual(new Set(['bad_request', 'not_found']));
    reader.subscribe('a', ID);
    await reader.book('a');
  });
});

describe('limits', () => {
  it('on clients, and on connections', async () => {
    const { url } = await gatewayWith({ clients: 2, connections: 6 });
    const [first] = [await client(url), await client(url)];
    expect(await (await client(url)).closed).toEqual({ code: 1013, reason: expect.stringContaining('2 clients') });
    first.socket.close();
    await until(async () => (await getJson(url, '/v1/health')).body.clients === 1, 'a free place');
    await (await client(url)).answer(undefined, 'heartbeat');
    const sockets = Array.from({ length: 10 }, () => createConnection(Number(new URL(url).port), '127.0.0.1').resume());
    await until(() => sockets.filter(({ closed }) => closed).length >= 6, 'the excess to be closed', 8000);
    sockets.forEach((socket) => socket.destroy());
  });

  it('on subscriptions, and on books, which make room once unwatched', async () => {
    const { url } = await gatewayWith({ books: 1 });
    const [reader, other] = [await client(url), await client(url)];
    for (let n = 0; n <= LIMITS.subscriptions; n++) reader.subscribe(`s${n}`, ID);
    expect(await reader.answer(`s${LIMITS.subscriptions}`, 'error')).toMatchObject({ code: 'limit' });
    await until(() => reader.of('subscribed').length === LIMITS.subscriptions, 'the others');
    other.subscribe('a', BUSY);
    expect(await other.answer('a', 'error')).toMatchObject({
      code: 'limit',
      message: expect.stringContaining('1 books'),
    });
    reader.socket.close();
    await until(async () => (await getJson(url, '/v1/health')).body.clients === 1, 'the client to go');
    other.subscribe('a', BUSY);
    await other.book('a');
  });

  it('on the size and the rate of messages', async () => {
    const [large, fast] = [await client(), await client()];
    large.socket.send(' '.repeat(LIMITS.requestBytes));
    await large.answer(null, 'error');
    large.socket.send(' '.repeat(LIMITS.requestBytes + 1));
    expect(await large.closed).toMatchObject({ code: 1009 });
    for (let n = 0; n <= 2 * LIMITS.requestsPerSecond; n++) fast.socket.pong();
    expect(await fast.closed).toMatchObject({ code: 1008 });
  });

  it('a client that falls behind skips to the latest book, is told of missed trades, and holds nobody up', async () => {
    const { url } = await gatewayWith({ conflateMillis: 200, waitingTrades: 5 });
    const [slow, quick] = [await client(url, { autoPong: false }), await client(url)];
    [slow, quick].forEach((each) => each.subscribe('a', DEEP));
    const pong = () => slow.socket.pong();
    slow.socket.on('ping', pong);
    await Promise.all([slow.book('a'), quick.book('a')]);
    await once(slow.socket.off('ping', pong), 'ping');
    // Once it counts as behind, an answer comes after all that it will be sent.
    await sleep(300);
    slow.send({ type: 'unsubscribe', id: 'none' });
    await slow.answer('none', 'error');
    const before = slow.messages.length;
    for (let n = 2n; n <= 9n; n++) {
      publisher.send((script) => script.depth(DEEP, 'UPDATE', [['BID', HUGE, n, 1]]).trade(DEEP, n, 1n));
      await quick.book('a', ({ bids }) => bids[0].quantity === String(n));
    }
    await until(() => quick.of('trades').at(-1).trades.at(-1)?.price === '9', 'the last trade');
    expect(slow.messages).toHaveLength(before);
    slow.socket.pong();
    await until(() => slow.messages.length >= before + 2, 'what it missed');
    expect(slow.messages.slice(before, before + 2)).toMatchObject([
      { type: 'update', bids: [{ quantity: '9' }] },
      { type: 'trades', missed: 3, trades: ['5', '6', '7', '8', '9'].map((price) => ({ price })) },
    ]);
  });

  /** Asks for more than the kernel's buffers hold, and reads none of it. */
  async function flood(limits) {
    const flooded = await gatewayWith({ subscriptions: 400, requestsPerSecond: 1000, conflateMillis: 1e9, ...limits });
    const reader = await client(flooded.url);
    reader.subscribe('first', DEEP);
    await reader.book('first');
    reader.socket.pause();
    for (let n = 1; n < 400; n++) reader.subscribe(`s${n}`, DEEP, { levels: 1000 });
    return { reader, ...flooded };
  }

  it('a full buffer stops the books, and they go on when it drains', async () => {
    const { reader, logged } = await flood({});
    await sleep(1000);
    reader.socket.resume();
    await until(() => Object.keys(reader.books).length === 400, 'every image');
    expect(logged.join()).not.toContain('dropped');
  });

  it('a client is dropped at the limit on bytes', async () => {
    const { logged } = await flood({ conflateBytes: Infinity });
    await until(() => logged.join().includes(`more than ${LIMITS.dropBytes} bytes`), 'the drop');
  });

  it('a client is dropped when it has read nothing for too long', async () => {
    const { url, logged } = await gatewayWith({ dropMillis: 500 });
    expect(await (await client(url, { autoPong: false })).closed).toMatchObject({ code: 1006 });
    expect(logged.join()).toContain('read nothing for 500 ms');
  });
});
