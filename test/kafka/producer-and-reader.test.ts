import { KafkaReader, NO_SCHEMA, recordOf, RecordSet, TopicAdmin, TransactionalProducer } from '@tickbridge/kafka';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';
import { readAll } from './kafka-rig';

const settings = () => ({ brokers: [servers().kafka] });
const opened: { close(): unknown }[] = [];
let topic: { name: string; partitions: number; maxBatchBytes: number };
let reader: KafkaReader;

beforeEach(async () => {
  topic = { name: uniquePrefix(), partitions: 1, maxBatchBytes: 4096 };
  const admin = await TopicAdmin.connect(settings());
  reader = await KafkaReader.connect(settings());
  opened.push(admin, reader);
  await admin.create([{ ...topic, replicationFactor: 1, settings: { 'max.message.bytes': '4096' } }]);
  await admin.awaitLeaders([topic.name]);
});

afterEach(() => Promise.all(opened.splice(0).map((each) => each.close())));

async function newProducer(options: { transactionalId?: string; firstSequence?: number } = {}) {
  const producer = await TransactionalProducer.connect(settings(), { transactionalId: uniquePrefix(), ...options });
  opened.push(producer);
  await until(() => producer.newEpoch([topic]).then(() => true), 'a transaction coordinator');
  return producer;
}

async function send(producer: TransactionalProducer, ...values: string[]): Promise<number[]> {
  const records = new RecordSet([topic]);
  const tickets = values.map((value) => records.add(0, 0, recordOf('key', Buffer.from(value)), NO_SCHEMA, Date.now()));
  await producer.add(records.filled());
  await producer.write(records);
  return tickets.map((ticket) => records.offsetOf(ticket));
}

const values = async () => (await readAll(topic.name)).map(({ value }) => String(value));

test('aborted records are never delivered, even where two aborts overlap, from whatever offset', async () => {
  const [a, b, c] = [await newProducer(), await newProducer(), await newProducer()];
  await send(a, 'aborted a1');
  await send(b, 'aborted b');
  const [first] = await send(c, 'kept c');
  await send(a, 'aborted a2');
  await b.end('abort');
  await c.end('commit');
  const [second] = await send(b, 'kept b');
  await a.end('abort');
  await b.end('commit');
  const [third] = await send(a, 'kept a');
  await a.end('commit');

  expect(await values()).toEqual(['kept c', 'kept b', 'kept a']);
  for (let offset = 0; offset <= third; offset++) {
    const [{ records }] = await reader.fetch(topic.name, [{ partition: 0, offset: BigInt(offset) }], 0);
    expect(records.map((record) => Number(record.offset))).toEqual([first, second, third].filter((at) => at >= offset));
  }
});

test('an open transaction is not read, and a new epoch aborts it and fences its producer', async () => {
  const transactionalId = uniquePrefix();
  const old = await newProducer({ transactionalId });
  await send(old, 'open');
  const [open] = await reader.fetch(topic.name, [{ partition: 0, offset: 0n }], 50);
  expect(open).toMatchObject({ records: [], nextOffset: 0n, lastStableOffset: 0n, highWatermark: 1n });
  expect(await reader.offsets(topic.name)).toEqual([{ partition: 0, earliest: 0n, latest: 0n }]);

  const successor = await newProducer({ transactionalId });
  await expect(old.end('commit')).rejects.toThrow('INVALID_PRODUCER_EPOCH');
  await expect(send(old, 'late')).rejects.toThrow('needs a new epoch');
  await send(successor, 'new');
  await successor.end('commit');
  expect(await values()).toEqual(['new']);
});

test("a partition's leader says whether this producer's transaction is open there, whatever others have open", async () => {
  const [producer, other] = [await newProducer(), await newProducer()];
  const places = [{ topic: topic.name, partition: 0 }];
  await send(other, 'other');
  expect(await producer.openAmong(places)).toEqual([]);
  const [offset] = await send(producer, 'own', 'own');
  expect(await producer.openAmong(places)).toEqual([{ ...places[0], offset }]);
  await producer.end('commit');
  expect(await producer.openAmong(places)).toEqual([]);
});

test("a transaction's verdict and its aborted records are read from behind another's that is still open", async () => {
  const [producer, other] = [await newProducer(), await newProducer()];
  expect(await reader.lastRecord(topic.name, 0)).toBeNull();
  await send(other, 'open');
  const [kept] = await send(producer, 'kept');
  await producer.end('commit');
  const [aborted] = await send(producer, 'a');
  await send(other, 'between');
  await send(producer, 'b');
  for (let markers = 0; markers < 9; markers++) {
    await producer.add([{ topic: topic.name, partition: 0 }]);
    await producer.end(markers === 0 ? 'abort' : 'commit');
  }
  const at = async (offset: number) =>
    (await reader.transactionsAt(topic.name, [{ partition: 0, offset: BigInt(offset) }]))[0];
  expect([await at(kept), await at(999)]).toEqual([{ verdict: 'commit' }, { verdict: 'gone' }]);
  expect((await at(aborted)).records().map(({ value }) => String(value))).toEqual(['a', 'b']);
  expect(String((await reader.lastRecord(topic.name, 0)).value)).toBe('b');
});

test.each([2, 3, 4])('the sequence wraps at 2^31, starting %i short of it', async (short) => {
  const producer = await newProducer({ firstSequence: 2 ** 31 - short });
  for (const name of 'abc') {
    await send(producer, `${name}1`, `${name}2`, `${name}3`);
    await producer.end('commit');
  }
  expect((await values()).join(' ')).toBe('a1 a2 a3 b1 b2 b3 c1 c2 c3');
});

test("records are split into batches within the topic's limit, and keep their order and offsets", async () => {
  const producer = await newProducer();
  const sent = Array.from({ length: 60 }, (_, n) => String(n).padEnd((n * 331) % 3990, '.'));
  const offsets = await send(producer, ...sent);
  await producer.end('commit');
  const stored = await readAll(topic.name);
  expect(stored.map(({ value }) => String(value))).toEqual(sent);
  expect(stored.map(({ offset }) => Number(offset))).toEqual(offsets);
});

test('a waiting fetch holds up no other call, and ends at a commit or a close', async () => {
  const producer = await newProducer();
  const waiting = reader.fetch(topic.name, [{ partition: 0, offset: 0n }], 600_000);
  expect(await reader.fetch(topic.name, [{ partition: 0, offset: 99n }], 0)).toMatchObject([{ outOfRange: true }]);
  expect(await reader.partitionCount(topic.name)).toBe(1);
  await send(producer, 'one');
  await producer.end('commit');
  const [{ records, nextOffset }] = await waiting;
  expect(records).toHaveLength(1);
  const endless = reader.fetch(topic.name, [{ partition: 0, offset: nextOffset }], 600_000);
  await reader.close();
  await expect(endless).rejects.toThrow('closed');
});

test('an idle connection sets no timer', async () => {
  await reader.offsets(topic.name);
  const spy = jest.spyOn(global, 'setTimeout');
  await (await import('node:timers/promises')).setTimeout(100);
  expect(spy.mock.calls).toEqual([]);
  spy.mockRestore();
});

test('errors name the topic, partition or address', async () => {
  const nowhere = `127.0.0.1:${await freePort()}`;
  await Promise.all([
    expect(reader.partitionCount(`${topic.name}.absent`)).rejects.toThrow(/\.absent: UNKNOWN_TOPIC_OR_PARTITION/),
    expect(reader.fetch(topic.name, [{ partition: 5, offset: 0n }], 0)).rejects.toThrow('has no partition 5'),
    expect(KafkaReader.connect({ brokers: [nowhere] })).rejects.toThrow(`Cannot reach Kafka at ${nowhere}`),
    expect(KafkaReader.connect({ brokers: ['nonsense'] })).rejects.toThrow('write host:port'),
  ]);
  opened.push(await KafkaReader.connect({ brokers: [nowhere, servers().kafka] }));
});
