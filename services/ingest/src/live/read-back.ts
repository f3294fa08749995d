import { type Events, MILLIS_PER_DAY } from '@tickbridge/events';
import { KafkaReader } from '@tickbridge/kafka';
import type { MdgFeed } from '@tickbridge/optiq-mdg';
import { EventDecoder } from './event-decoder';
import { kafkaSettingsOf, type Servers } from '../server-sink';
import { TopicFollower } from './topic-follower';

/** Timestamps rise only roughly: a takeover may publish facts that were received a while before. */
const REPORT_MARGIN_MILLIS = 3_600_000;

/**
 * Teaches the feed what is already in Kafka: standing data, which an earlier run or another group may have published,
 * and today's trade reports, which a snapshot will repeat.
 */
export class ReadBack {
  private readonly closing = new AbortController();
  private readonly decoder: EventDecoder;
  private readonly instruments: TopicFollower;
  private readonly reports: TopicFollower;

  private constructor(
    private readonly reader: KafkaReader,
    private readonly servers: Servers,
    feed: MdgFeed,
    private readonly onWarning: (text: string) => void,
  ) {
    const midnight = Math.floor(Date.now() / MILLIS_PER_DAY) * MILLIS_PER_DAY;
    this.decoder = new EventDecoder(servers.registry);
    this.instruments = this.follower('instruments', (event) => feed.learnInstrument(event));
    this.reports = this.follower('trade-reports', (event) => feed.learnReport(event), midnight - REPORT_MARGIN_MILLIS);
  }

  static async connect(servers: Servers, feed: MdgFeed, onWarning: (text: string) => void): Promise<ReadBack> {
    return new ReadBack(await KafkaReader.connect(kafkaSettingsOf(servers.kafka)), servers, feed, onWarning);
  }

  /** Resolves once both topics are read to their ends. Standing data is then followed until `close`. */
  async catchUp(): Promise<void> {
    await this.instruments.catchUp();
    await this.reports.catchUp();
    void this.instruments.follow();
  }

  faults(): string[] {
    return [this.instruments, this.reports].flatMap(({ fault }) => fault ?? []);
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.reader.close();
  }

  private follower<T extends keyof Events>(name: T, learn: (event: Events[T]) => void, since?: number): TopicFollower {
    const { reader, decoder, onWarning } = this;
    const { signal } = this.closing;
    const topic = `${this.servers.prefix}.${name}`;
    let warned = false;
    const onValue = async (value: Buffer): Promise<void> => {
      const event = await decoder.decode(name, value);
      if (signal.aborted) return;
      if (typeof event !== 'string') learn(event);
      else if (!warned) {
        warned = true;
        onWarning(`${topic} holds a record that is skipped, as others like it will be: ${event}`);
      }
    };
    return new TopicFollower({ reader, topic, since, onValue, onWarning, signal });
  }
}
