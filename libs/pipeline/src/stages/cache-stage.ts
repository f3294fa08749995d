import type { EventBatch } from '@tickbridge/events';
import type { Positions } from '@tickbridge/publisher';
import { RedisWriter, type RedisWriterOptions, type StandingDataSource } from '@tickbridge/redis';
import { Link, type Port } from '@tickbridge/threads';
import { Histogram } from '../histogram';
import { kafkaSettingsOf } from '../kafka-settings';
import { arrived, type CacheStatus, costOf, renew, type Servers, type Setup, type Upstream } from './protocol';

export interface Commit {
  batches: EventBatch[];
  positions: Positions[];
  term: number;
  /** Those that are still this group's. Null for all. */
  channels: number[] | null;
}

/** What the cache tells the publisher. */
export interface ToPublisher extends Upstream {
  folded(cost: number): void;
}

/** The last stage: folds what Kafka has committed, and keeps Redis at that state. Its methods are its messages. */
export class CacheStage {
  private readonly publisher: Link<ToPublisher>;
  private setup!: Setup;
  private writer!: RedisWriter;
  private term = 0;
  private channels: number[] | null = null;

  constructor(
    port: Port,
    /** A simulation's own. */
    private readonly parts?: Partial<RedisWriterOptions>,
  ) {
    this.publisher = new Link(port, this);
  }

  /** Nothing else may come before its answer. */
  async open(setup: Setup & Required<Pick<Setup, 'redis'>>): Promise<void> {
    const { redis, prefix, live, durable, latencies } = (this.setup = setup);
    const latency = latencies && new Histogram(latencies.bounds, latencies.redis);
    this.writer = await RedisWriter.open({
      redis,
      prefix,
      live,
      latestDayWins: durable,
      standingData: live ? standingDataOf(setup) : undefined,
      term: () => this.term,
      publishes: (channel) => this.channels?.includes(channel) ?? true,
      onForeignBooks: () => this.publisher.tell('stateLost'),
      onWritten: latency && ((millis, events) => latency.observe(millis / 1000, events)),
      onLog: (level, text) => this.publisher.tell('log', level, text),
      ...this.parts,
    });
  }

  fold({ batches, positions, term, channels }: Commit): void {
    this.term = term;
    this.channels = channels;
    batches.forEach((batch, at) => this.writer.committed(arrived(batch), positions[at]));
    this.publisher.tell(
      'folded',
      batches.reduce((sum, batch) => sum + costOf(batch), 0),
    );
  }

  standDown(): void {
    this.writer.standDown();
  }

  renew(servers: Servers): void {
    renew(this.setup, servers);
  }

  status(): CacheStatus {
    const { writer } = this;
    return { ...writer.stats(), ready: writer.ready, problems: writer.problems() };
  }

  close(): Promise<void> {
    return this.writer.close();
  }
}

/** Kafka's client is loaded only where it is needed, and then before a takeover would have to wait for that. */
function standingDataOf({ kafka, registry, prefix }: Servers): StandingDataSource {
  const loading = import('../committed-batches');
  return async function* (from, wants) {
    const { committedStandingData } = await loading;
    yield* committedStandingData({ kafka: kafkaSettingsOf(kafka), registry, prefix }, from, wants);
  };
}
