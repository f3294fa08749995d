import { spanOf } from '@tickbridge/events';
import { type FetchPosition, KafkaReader, type KafkaRecord, type KafkaSettings } from '@tickbridge/kafka';
import type { Position } from '../book';
import { EventDecoder } from '../event-decoder';
import type { KafkaServers } from '../servers';
import { TopicFetch } from './topic-fetch';

/** Each call in flight has a connection of its own, so followers that join together take turns. */
const CALLS_AT_ONCE = 8;
/** Kafka answers a commit a moment before it shows the records, so Redis may name one that is not yet readable. */
const RECORD_WAIT_MILLIS = 1000;

const loans = new WeakMap<KafkaServers, { opening: Promise<SharedKafka>; users: number }>();

/** The connections and fetch loops that all followers of one `servers` object share. */
export class SharedKafka {
  readonly depth: TopicFetch<'depth'>;
  readonly feed: TopicFetch<'feed'>;
  private calls = 0;
  private readonly waiting: (() => void)[] = [];

  private constructor(
    private readonly reader: KafkaReader,
    depth: EventDecoder<'depth'>,
    feed: EventDecoder<'feed'>,
  ) {
    this.depth = new TopicFetch(reader, depth);
    this.feed = new TopicFetch(reader, feed);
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
    const offsets = await this.inTurn(() => this.reader.offsets(topic));
    const { partition, latest } = offsets[spanOf(key).keyHash % offsets.length];
    return { partition, offset: latest };
  }

  /** The committed record at a position; null if there is none; 'awaited' if the log has not come so far. */
  async recordAt(position: Position): Promise<KafkaRecord | null | 'awaited'> {
    const [result] = await this.inTurn(() => this.reader.fetch(position.topic, [position], RECORD_WAIT_MILLIS));
    if (!result.outOfRange && result.nextOffset <= position.offset) return 'awaited';
    const record = result.records.at(0);
    return record?.offset === position.offset ? record : null;
  }

  private async inTurn<T>(call: () => Promise<T>): Promise<T> {
    if (this.calls < CALLS_AT_ONCE) this.calls++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await call();
    } finally {
      const next = this.waiting.shift();
      if (next === undefined) this.calls--;
      else next();
    }
  }
}
