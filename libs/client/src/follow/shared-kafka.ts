import { setTimeout as sleep } from 'node:timers/promises';
import { spanOf } from '@tickbridge/events';
import { type FetchPosition, KafkaReader, type KafkaRecord, type KafkaSettings } from '@tickbridge/kafka';
import { EventDecoder } from '../event-decoder';
import type { KafkaServers } from '../servers';
import { JointCalls } from './joint-calls';
import { TopicFetch } from './topic-fetch';

/** Kafka answers a commit a moment before it shows the records, so Redis may name one that is not yet readable. */
const RECORD_WAIT_MILLIS = 1000;
const RECORD_RETRY_MILLIS = 20;

const loans = new WeakMap<KafkaServers, { opening: Promise<SharedKafka>; users: number }>();

/** The connections and fetch loops that all followers of one `servers` object share. */
export class SharedKafka {
  followers = 0;
  readonly depth: TopicFetch<'depth'>;
  readonly feed: TopicFetch<'feed'>;
  /** By topic. */
  private readonly ends: Record<string, JointCalls<void, { partition: number; latest: bigint }[]>> = {};
  private readonly records = new JointCalls((positions: FetchPosition[]) => this.findRecords(positions));

  private constructor(
    private readonly reader: KafkaReader,
    depth: EventDecoder<'depth'>,
    feed: EventDecoder<'feed'>,
  ) {
    this.depth = new TopicFetch(reader, depth);
    this.feed = new TopicFetch(reader, feed);
    for (const { topic } of [depth, feed]) this.ends[topic] = new JointCalls(() => reader.offsets(topic));
  }

  /** The last to `release` closes the connections. */
  static borrow(servers: KafkaServers): { opening: Promise<SharedKafka>; release(): void } {
    const loan = loans.get(servers) ?? { opening: SharedKafka.open(servers), users: 0 };
    loans.set(servers, loan);
    loan.users++;
    const release = (): void => {
      if (--loan.users > 0) return;
      loans.delete(servers);
      loan.opening.then(({ reader }) => reader.close()).catch(() => undefined);
    };
    return { opening: loan.opening, release };
  }

  private static async open(servers: KafkaServers): Promise<SharedKafka> {
    const [depth, feed] = [new EventDecoder(servers, 'depth'), new EventDecoder(servers, 'feed')];
    return new SharedKafka(await KafkaReader.connect(servers.kafka as KafkaSettings), depth, feed);
  }

  /** The end of the partition that holds the key. */
  async endOf(topic: string, key: string): Promise<FetchPosition> {
    const offsets = await this.ends[topic].ask();
    const { partition, latest } = offsets[spanOf(key).keyHash % offsets.length];
    return { partition, offset: latest };
  }

  /** The committed record at a position in the depth topic; null if there is none; 'awaited' if the log has not come so far. */
  async recordAt(position: FetchPosition): Promise<KafkaRecord | null | 'awaited'> {
    for (const deadline = performance.now() + RECORD_WAIT_MILLIS; ; await sleep(RECORD_RETRY_MILLIS)) {
      const record = (await this.records.ask(position)).get(position);
      if (record !== undefined) return record;
      if (performance.now() > deadline) return 'awaited';
    }
  }

  /** Goes through each partition once, leaping to the next position. It leaves out those that the log has not reached. */
  private async findRecords(positions: FetchPosition[]): Promise<Map<FetchPosition, KafkaRecord | null>> {
    const found = new Map<FetchPosition, KafkaRecord | null>();
    let wanted = positions.sort((a, b) => Number(b.offset - a.offset));
    while (wanted.length > 0) {
      const starts = [...new Map(wanted.map((position) => [position.partition, position])).values()];
      const results = await this.reader.fetch(this.depth.decoder.topic, starts, 0);
      const done = new Set<FetchPosition>();
      results.forEach(({ partition, records, nextOffset, lastStableOffset, outOfRange }, at) => {
        const byOffset = new Map(records.map((record) => [record.offset, record]));
        for (const position of wanted.filter((each) => each.partition === partition)) {
          const { offset } = position;
          const isRead = outOfRange ? offset === starts[at].offset : offset < nextOffset;
          if (isRead) found.set(position, byOffset.get(offset) ?? null);
          // One that lies further on is asked for by itself, since that tells whether it is out of range.
          if (isRead || (offset === starts[at].offset && offset >= lastStableOffset)) done.add(position);
        }
      });
      if (done.size === 0) break;
      wanted = wanted.filter((position) => !done.has(position));
    }
    return found;
  }
}
