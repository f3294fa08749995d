import { KafkaReader, NO_SCHEMA, recordOf, RecordSet, TopicAdmin, TransactionalProducer } from '@tickbridge/kafka';
import { type Server, startKafka } from '../../deploy/local-stack';
import { until } from '../support/wait';

const CRASHES = 8;
const COMMITS_A_CRASH = 200;
/** So many that a crash finds some of them between the decision to commit and its markers. */
const PRODUCERS = 12;
const TOPIC = { name: 'crashes', partitions: 24, maxBatchBytes: 4096 };

jest.setTimeout(900_000);
let broker: Server;
let commits = 0;
afterAll(() => broker?.stop());

async function commitUntilFailure(producer: TransactionalProducer): Promise<void> {
  const records = new RecordSet([TOPIC]);
  for (;;) {
    records.reset();
    for (let partition = 0; partition < TOPIC.partitions; partition++) {
      records.add(0, partition, recordOf('key', Buffer.from('value')), NO_SCHEMA, Date.now());
    }
    await producer.send(records);
    await producer.commit();
    commits++;
  }
}

it('the broker that we pin leaves no transaction open after a crash, once its producer has a new epoch', async () => {
  broker = await startKafka();
  const settings = { brokers: [broker.address] };
  const admin = await TopicAdmin.connect(settings);
  await admin.create([{ ...TOPIC, replicationFactor: 1, settings: {} }]);
  await admin.awaitLeaders([TOPIC.name]);
  await admin.close();
  const reader = await KafkaReader.connect(settings);
  const producers = await Promise.all(
    Array.from({ length: PRODUCERS }, (_, n) => TransactionalProducer.connect(settings, { transactionalId: `p${n}` })),
  );
  const renew = () =>
    Promise.all(producers.map((each) => until(() => each.newEpoch([TOPIC]).then(() => true), 'a new epoch')));
  const starts = Array.from({ length: TOPIC.partitions }, (_, partition) => ({ partition, offset: 0n }));
  const stuck = async () =>
    (await reader.fetch(TOPIC.name, starts, 0))
      .filter(({ lastStableOffset, highWatermark }) => lastStableOffset < highWatermark)
      .map(({ partition }) => partition);

  await renew();
  for (let crash = 1; crash <= CRASHES; crash++) {
    const writing = Promise.allSettled(producers.map(commitUntilFailure));
    commits = 0;
    await until(() => commits >= COMMITS_A_CRASH, 'commits');
    await broker.kill();
    await writing;
    await broker.restart();
    await renew();
    await until(async () => (await stuck()).length === 0, 'the markers', 30_000).catch(() => undefined);
    expect({ crash, stuck: await stuck() }).toEqual({ crash, stuck: [] });
  }
  for (const each of [...producers, reader]) await each.close();
});
