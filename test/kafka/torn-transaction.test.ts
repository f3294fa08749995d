import { NO_SCHEMA, recordOf, RecordSet, TransactionalProducer } from '@tickbridge/kafka';
import { CountingFeed } from '../../libs/outbox/src/testing/counting-feed';
import { encodeManifest } from '../../libs/publisher/src/log/manifest';
import { rigs } from './kafka-rig';

const newRig = rigs();

test('the next process writes again, once, the part of a committed transaction that Kafka has aborted', async () => {
  const rig = newRig();
  const options = { live: false, durable: true, partitions: 1 };
  const first = await rig.open(options);
  new CountingFeed((batch) => first.write(batch)).run(1).flush();
  await first.close();
  const [trade] = await rig.read('trades');

  // What a skipped commit marker and a later abort leave behind.
  const topics = ['trades', 'ledger.cash'].map((name) => ({
    name: `${rig.prefix}.${name}`,
    partitions: 1,
    maxBatchBytes: 4096,
  }));
  const producer = await TransactionalProducer.connect({ brokers: [rig.broker] }, { transactionalId: topics[1].name });
  const write = async (topic: number, key: string | Buffer, value: Buffer, verdict: 'commit' | 'abort') => {
    const records = new RecordSet(topics);
    const ticket = records.add(topic, 0, recordOf(key, value), NO_SCHEMA, trade.timestamp);
    await producer.add(records.filled());
    await producer.write(records);
    await producer.end(verdict);
    return { topic: topics[topic].name, partition: 0, offset: records.offsetOf(ticket) };
  };
  await producer.newEpoch(topics);
  const start = await write(0, trade.key, trade.value, 'abort');
  const [key, manifest] = encodeManifest({ starts: [start], isRepair: false }, 0);
  await write(1, key, Buffer.from(manifest), 'commit');
  producer.close();

  for (let runs = 0; runs < 2; runs++) await (await rig.open(options)).close();
  const stored = await rig.read('trades');
  expect(stored.map(({ key, value, timestamp }) => [key, value, timestamp])).toEqual(
    new Array(2).fill([trade.key, trade.value, trade.timestamp]),
  );
});
