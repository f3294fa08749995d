import { EventDecoder } from '@tickbridge/client';
import { type Events, MILLIS_PER_DAY } from '@tickbridge/events';
import { type FetchPosition, KafkaReader, type KafkaRecord } from '@tickbridge/kafka';
import type { IngestConfig } from '../config';
import type { Pipeline } from '../pipeline';
import { kafkaSettingsOf, type ServerSink } from '../server-sink';
import { ChannelPeek, HEADER_BYTES } from './channel-peek';
import { type FollowerOptions, TopicFollower } from './topic-follower';

/** Timestamps rise only roughly: a takeover may publish facts that were received a while before. */
const REPORT_MARGIN_MILLIS = 3_600_000;

type Followed = 'instruments' | 'trade-reports';

export interface ReadBackOptions {
  config: IngestConfig;
  feed: Pipeline['feed'];
  sink: ServerSink;
  onWarning(text: string): void;
}

/**
 * Teaches the feed and the sink what is in Kafka: standing data, which another run or group may have published, and
 * today's trade reports, which snapshots and retransmissions repeat.
 */
export class ReadBack {
  private readonly closing = new AbortController();
  private readonly decoders: EventDecoder<Followed>[] = [];
  private readonly instruments: TopicFollower;
  /** Null if no channel here publishes reports. */
  private readonly reports: TopicFollower | null;

  private constructor(
    private readonly reader: KafkaReader,
    private readonly options: ReadBackOptions,
  ) {
    const { config, feed, sink } = options;
    const { published } = sink.kafka;
    this.instruments = this.follower('instruments', (event, value, position) => {
      feed.learnInstrument(event);
      published.learnInstrument(value.subarray(HEADER_BYTES));
      sink.redis?.recallInstrument(event, position);
    });
    // Another group's report must not hold back a trade that is this group's to publish.
    const reporting = new Set(
      config.channels.filter(({ publish }) => publish?.includes('trade-reports') ?? true).map(({ id }) => id),
    );
    const peek = new ChannelPeek();
    const learn = (event: Events['trade-reports'], value: Buffer): void => {
      peek.learn(value, event.channel);
      if (!reporting.has(event.channel)) return;
      feed.learnReport(event);
      published.learnReport(event);
    };
    const midnight = Math.floor(Date.now() / MILLIS_PER_DAY) * MILLIS_PER_DAY;
    const takesQuickly = ({ writer, value }: KafkaRecord): boolean => {
      if (value === null) return false;
      if (sink.kafka.isWriter(writer)) {
        // The feed knows this run's own reports. The sink may not, if it never learnt the fate of their transaction.
        published.learnEncodedReport(value, HEADER_BYTES);
        return true;
      }
      // Every group reads the reports of all, and most are another's.
      const channel = peek.channelOf(value);
      return channel !== null && !reporting.has(channel);
    };
    const since = midnight - REPORT_MARGIN_MILLIS;
    this.reports = reporting.size === 0 ? null : this.follower('trade-reports', learn, { since, takesQuickly });
  }

  static async connect(options: ReadBackOptions): Promise<ReadBack> {
    return new ReadBack(await KafkaReader.connect(kafkaSettingsOf(options.config.kafka)), options);
  }

  /** Resolves once both topics are read to their ends. They are then followed until `close`. */
  async catchUp(): Promise<void> {
    // So that a takeover never waits for the registry.
    await Promise.all(this.decoders.map((decoder) => decoder.prefetch()));
    await this.instruments.catchUp();
    await this.reports?.catchUp();
    void this.instruments.follow();
    void this.reports?.follow();
  }

  /** Resolves once every report that is in Kafka now has been learnt. */
  async reachLastReport(): Promise<void> {
    await this.reports?.reachEnd();
  }

  faults(): string[] {
    return [this.instruments, this.reports].flatMap((follower) => follower?.fault ?? []);
  }

  /** What keeps `reachLastReport` from resolving, once that has lasted. */
  get holdUp(): string | null {
    return this.reports?.holdUp ?? null;
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.reader.close();
  }

  private follower<T extends Followed>(
    name: T,
    learn: (event: Events[T], value: Buffer, position: FetchPosition) => void,
    more: Pick<FollowerOptions, 'since' | 'takesQuickly'> = {},
  ): TopicFollower {
    const { config, onWarning } = this.options;
    const { signal } = this.closing;
    const decoder = new EventDecoder(config, name);
    const { topic } = decoder;
    this.decoders.push(decoder);
    let warned = false;
    const onValue = async (value: Buffer, position: FetchPosition): Promise<void> => {
      const event = await decoder.read(value);
      if (signal.aborted) return;
      if (typeof event !== 'string') learn(event, value, position);
      else if (!warned) {
        warned = true;
        onWarning(`${topic} holds a record that is skipped, as others like it will be: ${event}`);
      }
    };
    return new TopicFollower({ reader: this.reader, topic, ...more, onValue, onWarning, signal });
  }
}
