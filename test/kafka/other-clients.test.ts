import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { BatchCursor, spanOf, TOPICS, WRITERS } from '@tickbridge/events';
import { KafkaReader, openRegistry } from '@tickbridge/kafka';
import { CompressionCodecs, CompressionTypes, type KafkaMessage } from 'kafkajs';
import { compressFrame, decompressFrame } from 'lz4-napi';
import { kafkaClassPath, prerequisite } from '../../deploy/local-stack';
import { QUICK_JVM } from '../../deploy/local-stack/jvm';
import { CountingFeed } from '../../libs/outbox/src/testing/counting-feed';
import { servers, uniquePrefix } from '../support/servers';
import { until } from '../support/wait';
import { readAll, Rig, stockClient, withAdmin } from './kafka-rig';

const PACKETS = 1500;

async function java(tool: string, args: string[], input = ''): Promise<string> {
  const command = [...QUICK_JVM, '-cp', await kafkaClassPath(), `org.apache.kafka.tools.${tool}`];
  const running = promisify(execFile)(
    await prerequisite('java'),
    [...command, '--bootstrap-server', servers().kafka, ...args],
    { encoding: 'latin1', maxBuffer: 64 * 1024 * 1024 },
  );
  running.child.stdin?.end(input);
  return (await running).stdout;
}

describe('what the sink wrote, first without LZ4 and then with it', () => {
  let rig: Rig;
  const expected: { partition: number; offset: number; key: string; timestamp: number; value: Buffer }[] = [];
  const byPosition = (a: { partition: number; offset: number }, b: typeof a) =>
    a.partition - b.partition || a.offset - b.offset;

  beforeAll(async () => {
    rig = new Rig();
    const now = Date.now();
    for (const compression of ['none', 'lz4'] as const) {
      const sink = await rig.open({ compression, group: compression });
      const feed = new CountingFeed((batch) => sink.write(batch), 40);
      for (let packet = 0; packet < PACKETS; packet++) {
        // Back and forth, and at times by more than 32 bits of milliseconds.
        const millis = now - (packet % 100 === 50 ? 2 ** 33 : (packet * 7919) % 5000);
        feed.envelope.receiveTime.setBigInt(BigInt(millis) * 1_000_000n + 999_999n);
        feed.run(1);
      }
      feed.flush();
      await sink.close();
    }
    const id = await openRegistry({ url: servers().registry }).getLatestSchemaId(`${rig.prefix}.trades-value`);
    const header = Buffer.alloc(5);
    header.writeInt32BE(id, 1);
    for (const { batch, partitions, offsets } of rig.committed) {
      for (const event = new BatchCursor(batch); event.next();) {
        if (event.topic !== WRITERS.trades.number) continue;
        const place = { partition: partitions[event.index], offset: offsets[event.index] };
        const value = Buffer.concat([header, event.value()]);
        expected.push({ ...place, key: event.key(), timestamp: event.receiveMillis, value });
      }
    }
    expected.sort(byPosition);
    expect(expected).toHaveLength(2 * PACKETS);
  });

  const text = (records: typeof expected) =>
    records.map((each) => JSON.stringify({ ...each, value: each.value.toString('hex') }));

  test('is read by stock kafkajs', async () => {
    const decompress = jest.fn(decompressFrame);
    CompressionCodecs[CompressionTypes.LZ4] = () => ({ decompress });
    const consumer = stockClient().consumer({ groupId: uniquePrefix(), maxWaitTimeInMs: 100 });
    const read: typeof expected = [];
    const note = (partition: number, { offset, key, timestamp, value }: KafkaMessage) =>
      read.push({
        partition,
        offset: Number(offset),
        key: String(key),
        timestamp: Number(timestamp),
        value: value as Buffer,
      });
    await consumer.connect();
    try {
      await consumer.subscribe({ topic: `${rig.prefix}.trades`, fromBeginning: true });
      await consumer.run({
        autoCommit: false,
        eachMessage: async ({ partition, message }) => void note(partition, message),
      });
      await until(() => read.length >= expected.length, 'every trade');
    } finally {
      await consumer.disconnect();
    }
    expect(text(read.sort(byPosition))).toEqual(text(expected));
    expect(decompress).toHaveBeenCalled();
  });

  test("is read by Kafka's own consumer", async () => {
    const properties = ['print.timestamp', 'print.partition', 'print.offset', 'print.key'].map(
      (name) => `${name}=true`,
    );
    const output = await java('consumer.ConsoleConsumer', [
      ...['--topic', `${rig.prefix}.trades`, '--from-beginning', '--isolation-level', 'read_committed'],
      ...['--max-messages', String(expected.length), '--timeout-ms', '60000'],
      ...[...properties, 'line.separator=<end>'].flatMap((property) => ['--formatter-property', property]),
    ]);
    const read = [...output.matchAll(/CreateTime:(\d+)\tPartition:(\d+)\tOffset:(\d+)\t([^\t]+)\t(.*?)<end>/gs)].map(
      ([, timestamp, partition, offset, key, value]) => ({
        partition: Number(partition),
        offset: Number(offset),
        key,
        timestamp: Number(timestamp),
        value: Buffer.from(value, 'latin1'),
      }),
    );
    expect(text(read.sort(byPosition))).toEqual(text(expected));
  });

  test('is read by our reader, with the registered schema', async () => {
    const read = (await rig.read('trades')).map(({ partition, offset, key, timestamp, value }) => ({
      partition,
      offset: Number(offset),
      key: String(key),
      timestamp,
      value: value as Buffer,
    }));
    expect(text(read)).toEqual(text(expected));
    const response = await fetch(`${servers().registry}/schemas/ids/${read[0].value.readInt32BE(1)}`);
    const { schema } = (await response.json()) as { schema: string };
    expect(JSON.parse(schema)).toEqual(TOPICS[WRITERS.trades.number].schema);
  });
});

describe('what others wrote', () => {
  async function newTopic(numPartitions: number): Promise<string> {
    const topic = uniquePrefix();
    await withAdmin((admin) =>
      admin.createTopics({ topics: [{ topic, numPartitions }], waitForLeaders: false, timeout: 60_000 }),
    );
    await until(() => readAll(topic), 'the topic');
    return topic;
  }

  test("Kafka's own producer puts each key where we would, and we read its LZ4", async () => {
    const topic = await newTopic(7);
    const keys = Array.from(
      { length: 600 },
      (_, n) => `${['optiq:', 'channel:', 'é€', ''][n % 4]}${n ** 3}${'ÿ'.repeat(n % 3)}`,
    );
    const options = ['--topic', topic, '--compression-codec', 'lz4', '--reader-property', 'parse.key=true'];
    await java('ConsoleProducer', options, keys.map((key) => `${key}\tvalue\n`).join(''));
    const found = (await readAll(topic)).map(({ key, partition }) => `${key} ${partition}`);
    expect(found.sort()).toEqual(keys.map((key) => `${key} ${spanOf(key).keyHash % 7}`).sort());
  });

  test('gzip, headers, null keys and null values are read, from the middle of a batch too', async () => {
    CompressionCodecs[CompressionTypes.LZ4] = () => ({
      compress: ({ buffer }: { buffer: Buffer }) => compressFrame(buffer),
    });
    const topic = await newTopic(1);
    const producer = stockClient().producer();
    await producer.connect();
    const messages = [
      { key: 'a', value: '1' },
      { key: null, value: '2', headers: { name: 'value' } },
      { key: 'c', value: null },
    ];
    for (const compression of [CompressionTypes.GZIP, CompressionTypes.LZ4])
      await producer.send({ topic, messages, compression });
    await producer.disconnect();
    const reader = await KafkaReader.connect({ brokers: [servers().kafka] });
    const [{ records, nextOffset }] = await reader.fetch(topic, [{ partition: 0, offset: 1n }], 0);
    await reader.close();
    expect(records.map(({ offset, key, value }) => `${offset} ${key} ${value}`)).toEqual([
      '1 null 2',
      '2 c null',
      '3 a 1',
      '4 null 2',
      '5 c null',
    ]);
    expect(nextOffset).toBe(6n);
  });
});
