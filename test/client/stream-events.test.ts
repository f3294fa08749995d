import { followBook, streamEvents, type StreamOptions, type Topic } from '@tickbridge/client';
import { avroTypeOf, exactAvroOptions, TOPICS } from '@tickbridge/events';
import { openRegistry } from '@tickbridge/kafka';
import { Type } from 'avsc';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { startKafka } from '../../deploy/local-stack';
import { EVENT_TIME } from '../../libs/redis/src/testing/event-script';
import { freePort, until } from '../support/wait';
import { collect, freshServers, ScriptedPublisher } from './scripted-publisher';

jest.setTimeout(300_000);

async function all<T extends Topic>(servers: ReturnType<typeof freshServers>, topic: T, options?: StreamOptions) {
  const events = [];
  for await (const event of streamEvents(servers, topic, { from: 'beginning', stopAtEnd: true, ...options })) {
    events.push(event);
  }
  return events;
}

describe('a published topic', () => {
  const PRICES = [0n, -1n, 2n ** 53n + 1n, 2n ** 63n - 1n, 1n - 2n ** 63n];
  let servers: ReturnType<typeof freshServers>;
  let run: ScriptedPublisher;
  let kafka: Kafka;
  beforeAll(async () => {
    servers = freshServers();
    kafka = new Kafka({ ...servers.kafka, logLevel: logLevel.NOTHING });
    run = await ScriptedPublisher.open(servers, { cached: false });
    await run.commit((script) => PRICES.forEach((price) => script.trade('optiq:1', price, 1n)));
    await until(async () => (await all(servers, 'trades')).length === PRICES.length, 'the trades');
  });
  afterAll(() => run.close());

  async function produce(topic: string, values: Buffer[]) {
    const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
    await producer.connect();
    const messages = values.map((value) => ({ key: 'optiq:1', partition: 0, value }));
    await producer.send({ topic: `${servers.prefix}.${topic}`, messages }).finally(() => producer.disconnect());
  }

  test('is read exactly, and resumes after a position', async () => {
    const events = await all(servers, 'trades');
    expect(events.map(({ price }) => price)).toEqual(PRICES);
    expect(events[0]).toMatchObject({ eventTime: EVENT_TIME, tradingDay: '2023-08-03', originalTradeId: null });
    const rest = await all(servers, 'trades', { after: [events[0].position, events[2].position] });
    expect(rest.map(({ price }) => price)).toEqual(PRICES.slice(3));
  });

  test('from the end gives only what follows, and an abort ends it', async () => {
    await run.commit((script) => script.depth('optiq:1', 'IMAGE'));
    await until(async () => (await all(servers, 'depth')).length, 'the old event');
    const stream = collect((signal) => streamEvents(servers, 'depth', { signal }));
    await until(async () => (await run.commit((script) => script.depth('optiq:1', 'STALE')), stream.items[0]), 'news');
    await stream.stop();
    expect(new Set(stream.items.map(({ action }) => action))).toEqual(new Set(['STALE']));
  });

  test('is read in older and newer schemas', async () => {
    const current = TOPICS.find(({ topic }) => topic === 'bbo')?.schema as { fields: { name: string }[] };
    const older = { ...current, fields: current.fields.filter(({ name }) => name !== 'askOrders') };
    const newer = { ...current, fields: [{ name: 'later', type: 'long', default: 0 }, ...current.fields] };
    const [trade] = await all(servers, 'trades');
    const quote = { bidPrice: 2n ** 60n + 1n, bidQuantity: 1n, bidOrders: 1, askPrice: null, askQuantity: 0n };
    const event = { ...trade, ...quote, askOrders: 7, later: 2n ** 61n };
    const values = [];
    for (const schema of [older, newer]) {
      const subject = `${servers.prefix}.other${values.length}-value`;
      const { id } = await openRegistry(servers.registry).register(
        { type: 'AVRO', schema: JSON.stringify(schema) } as never,
        { subject },
      );
      const header = Buffer.alloc(5);
      header.writeInt32BE(id, 1);
      values.push(Buffer.concat([header, Type.forSchema(schema as never, exactAvroOptions()).toBuffer(event)]));
    }
    await produce('bbo', values);
    const events = await all(servers, 'bbo');
    expect(events).toMatchObject([
      { ...quote, askOrders: null, tradingDay: '2023-08-03' },
      { ...quote, askOrders: 7, eventTime: EVENT_TIME },
    ]);
    expect(events.map((each) => avroTypeOf('bbo').isValid(each))).toEqual([true, true]);
  });

  test('says what is wrong, and where', async () => {
    const { prefix } = servers;
    await produce('status', [Buffer.from('not Avro')]);
    await expect(all(servers, 'status')).rejects.toThrow(`${prefix}.status, partition 0, offset 0: it is not Avro`);
    await produce('orders', [Buffer.from([0, 0x7f, 0, 0, 0, 1])]);
    await expect(all(servers, 'orders')).rejects.toThrow(`cannot get schema 2130706432 of ${prefix}.orders`);
    const beyond = { after: [{ partition: 0, offset: 999n }], stopAtEnd: false };
    await expect(all(servers, 'trades', beyond)).rejects.toThrow('partition 0, has no offset 1000');
    await expect(all(servers, 'trades', { ...beyond, stopAtEnd: true })).rejects.toThrow('has no offset 1000');
    await expect(all(servers, 'trades', { after: [{ partition: 9, offset: 0n }] })).rejects.toThrow('no partition 9');
    await expect(all({ ...servers, prefix: `${prefix}x` }, 'trades')).rejects.toThrow(`${prefix}x.trades`);
    const registry = { url: `http://127.0.0.1:${await freePort()}` };
    await expect(all({ ...servers, registry }, 'trades')).rejects.toThrow('from the registry at 127.0.0.1');
    expect(() => streamEvents(servers, 'trade' as Topic)).toThrow('"trade" is not a topic');
  });
});

test('a stream and a follower outlast the death of their broker, losing and doubling nothing', async () => {
  const broker = await startKafka();
  const servers = freshServers(broker.address);
  const cleanUps: (() => unknown)[] = [() => broker.stop()];
  try {
    const run = (await ScriptedPublisher.open(servers)).startHeartbeats();
    let retries = 0;
    const onRetry = () => retries++;
    const trades = collect((signal) => streamEvents(servers, 'trades', { from: 'beginning', signal, onRetry }));
    const books = collect((signal) => followBook(servers, 'optiq:1', { signal }));
    cleanUps.unshift(trades.stop, books.stop, () => run.close());
    run.send((script) => script.trade('optiq:1', 1n, 1n).depth('optiq:1', 'IMAGE', [['BID', 1n, 1n]]));
    await books.latest(({ state }) => state === 'LIVE', 'the book');

    await broker.kill();
    run.send((script) => script.trade('optiq:1', 2n, 1n).depth('optiq:1', 'UPDATE', [['BID', 1n, 2n]]));
    await books.latest(({ state }) => state === 'STALE', 'the outage to be noticed');
    await until(() => retries > 0, 'a retry');
    await broker.restart();
    run.send((script) => script.trade('optiq:1', 3n, 1n));
    await books.latest(({ state, bids }) => state === 'LIVE' && bids[0].quantity === 2n, 'the book again');
    await trades.latest(({ price }) => price === 3n, 'the last trade');
    expect(trades.items.map(({ price }) => price)).toEqual([1n, 2n, 3n]);
  } finally {
    for (const cleanUp of cleanUps) await Promise.allSettled([cleanUp()]);
  }
});
