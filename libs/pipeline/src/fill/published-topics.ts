import { EventDecoder, type KafkaServers } from '@tickbridge/client';
import { MILLIS_PER_DAY, type Topic } from '@tickbridge/events';
import {
  type CursorStart,
  KafkaError,
  KafkaReader,
  type KafkaSettings,
  messageOf,
  TopicCursor,
} from '@tickbridge/kafka';

/** A record's timestamp is by its publisher's clock, and a day is the exchange's. */
const CLOCK_MARGIN_MILLIS = 3_600_000;
const HEADER_BYTES = 5;

export type TopicServers = Pick<KafkaServers, 'registry'> & { kafka: KafkaSettings; prefix: string };

/** Each call gives, as Avro in this release's schema, all that has been committed since the last. */
export type ReadOn = (take: (value: Buffer) => void) => Promise<void>;

/** What is read back of a prefix, so that a model can stand in for Kafka. Days are counted from 1970. */
export interface PublishedTopics {
  /** It may pass over what was published before the day. */
  follow(topic: Topic, fromDay: number | null): Promise<ReadOn>;
  /** Whether the partitions of these keys surely have all that was published from the day on. */
  keeps(topic: Topic, keyHashes: Iterable<number>, fromDay: number): Promise<boolean>;
}

export class KafkaTopics implements PublishedTopics {
  private constructor(
    private readonly reader: KafkaReader,
    private readonly servers: TopicServers,
  ) {}

  static async connect(servers: TopicServers): Promise<KafkaTopics> {
    return new KafkaTopics(await KafkaReader.connect(servers.kafka), servers);
  }

  partitionCount(topic: Topic): Promise<number> {
    return this.reader.partitionCount(`${this.servers.prefix}.${topic}`);
  }

  /** `only` is a partition. */
  async follow(topic: Topic, fromDay: number | null, only?: number): Promise<ReadOn> {
    const decoder = new EventDecoder(this.servers, topic);
    const from: CursorStart['from'] = (log) => (log.partition === (only ?? log.partition) ? log.earliest : log.latest);
    const cursor = await TopicCursor.open(this.reader, decoder.topic, { since: startOf(fromDay), from });
    return async (take) => {
      // Another group's open transaction may hide what ours has committed.
      for await (const { partition, records } of (await cursor.endAtLastWrite()).pages()) {
        if (partition !== (only ?? partition)) continue;
        // The cursor has passed these records, so another call would miss them.
        await decoder.prepare(records).catch((error: unknown) => {
          throw new KafkaError(messageOf(error), { permanent: true });
        });
        for (const { value, offset } of records) {
          if (value === null) continue;
          take(
            decoder.isCurrent(value) ? value.subarray(HEADER_BYTES) : decoder.currentAvro({ value, offset }, partition),
          );
        }
      }
    };
  }

  /** Only a record from before the day shows that none of the day's has been deleted. */
  async keeps(topic: Topic, keyHashes: Iterable<number>, fromDay: number): Promise<boolean> {
    const name = `${this.servers.prefix}.${topic}`;
    const since = await this.reader.offsets(name, startOf(fromDay));
    const logs = await this.reader.offsets(name);
    return Array.from(keyHashes, (hash) => hash % logs.length).every(
      (at) => logs[at].earliest === 0n || since[at].earliest > logs[at].earliest,
    );
  }

  close(): Promise<void> {
    return this.reader.close();
  }
}

/** A simulated day may lie in the future. */
function startOf(day: number | null): number | undefined {
  return day === null || day * MILLIS_PER_DAY > Date.now() ? undefined : day * MILLIS_PER_DAY - CLOCK_MARGIN_MILLIS;
}
