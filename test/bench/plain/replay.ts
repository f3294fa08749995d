import { SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import { readCaptures } from '@tickbridge/capture';
import { exactAvroOptions, type Topic, TOPICS } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { MdgFeed } from '@tickbridge/optiq-mdg';
import { Kafka, logLevel, type Message, Partitioners } from 'kafkajs';
import { until } from '../../support/wait';
import { PlainEvents } from './events';
import { PlainRedis } from './redis';

const BATCH_EVENTS = 2000;
/** About as many as one of our own transactions holds in a replay. */
const REDIS_EVENTS = 26_000;

export interface Job {
  capture: string;
  kafka: string;
  registry: string;
  redis?: string;
  prefix: string;
  partitions: number;
}

/**
 * The usual way: the same reading, decoding and books, then `registry.encode` and `producer.send` for each batch.
 * It is spared transactions and checkpoints, which the product pays for. Returns the count of events.
 */
async function replayPlainly({ capture, prefix, partitions, ...servers }: Job): Promise<number> {
  const kafka = new Kafka({ brokers: [servers.kafka], logLevel: logLevel.NOTHING });
  const admin = kafka.admin();
  const topics = TOPICS.map(({ topic }) => ({ topic: `${prefix}.${topic}`, numPartitions: partitions }));
  // `send` doubles records when it retries for a partition that is not yet served.
  if (await admin.createTopics({ topics }))
    for (const { topic } of topics) await until(() => admin.fetchTopicOffsets(topic), topic);
  await admin.disconnect();
  // Days stay numbers, as the pipeline gives them, so the baseline converts no dates.
  const { typeHook } = exactAvroOptions();
  const registry = new SchemaRegistry({ host: servers.registry }, { [SchemaType.AVRO]: { typeHook } });
  const ids = new Map<Topic, number>();
  for (const { topic, schema } of TOPICS) {
    const { id } = await registry.register(
      { type: SchemaType.AVRO, schema: JSON.stringify(schema) },
      { subject: `${prefix}.${topic}-value` },
    );
    ids.set(topic, id);
  }
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();

  const log = new PlainEvents();
  const redis = servers.redis === undefined ? null : new PlainRedis(servers.redis, prefix);
  let count = 0;
  let written = 0;
  const send = async (): Promise<void> => {
    const byTopic = new Map<Topic, Message[]>();
    for (const { topic, event } of log.events.splice(0)) {
      const messages = byTopic.get(topic) ?? [];
      byTopic.set(topic, messages);
      messages.push({ key: event.instrumentId as string, value: await registry.encode(ids.get(topic) ?? 0, event) });
      redis?.take(topic, event);
      count++;
    }
    for (const [topic, messages] of byTopic) await producer.send({ topic: `${prefix}.${topic}`, messages, acks: -1 });
    if (count - written < REDIS_EVENTS) return;
    written = count;
    await redis?.write();
  };
  const feed = new MdgFeed(new Market(log), { discover: true });
  await readCaptures([capture], {
    onDatagram: (datagram) => {
      feed.receive(datagram);
      return log.events.length >= BATCH_EVENTS ? send() : undefined;
    },
  });
  feed.finish();
  await send();
  await redis?.close();
  await producer.disconnect();
  return count;
}

void replayPlainly(JSON.parse(process.argv[2]) as Job).then((count) => console.error(`${count} events`));
