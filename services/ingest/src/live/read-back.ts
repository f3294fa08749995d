import { setTimeout as sleep } from 'node:timers/promises';
import { EventDecoder } from '@tickbridge/client';
import type { IngestConfig } from '@tickbridge/config';
import { Envelope, type Events, MILLIS_PER_DAY, TradeReportView } from '@tickbridge/events';
import {
  type FetchPosition,
  type FollowerOptions,
  KafkaReader,
  type KafkaRecord,
  TopicFollower,
} from '@tickbridge/kafka';
import { kafkaSettingsOf, type Pipeline, type ServerSink } from '@tickbridge/pipeline';
import { HEADER_BYTES, InstrumentReader } from './instrument-reader';

/** A record's timestamp is by our clock, and the times that are looked for are by the exchange's. */
const CLOCK_MARGIN_MILLIS = 3_600_000;
/** How often it looks whether trades are to be corrected. */
const REVIEW_POLL_MILLIS = 100;
const OF_RETRANSMISSION = ['RETRANSMISSION_START', 'RESENT', 'RETRANSMISSION_END', 'RETRANSMISSION_COMPLETE'];

type Followed = 'instruments' | 'trade-reports' | 'trades';

export interface ReadBackOptions {
  config: IngestConfig;
  feed: Pipeline['feed'];
  market: Pipeline['market'];
  sink: ServerSink;
  onWarning(text: string): void;
}

/**
 * Teaches the feed and the sink what is in Kafka: standing data, which another run or group may have published;
 * today's trade reports, which snapshots and retransmissions repeat; and the trades that a retransmission may void.
 */
export class ReadBack {
  private readonly closing = new AbortController();
  private readonly decoders = new Map<Followed, EventDecoder<Followed>>();
  private readonly instruments: InstrumentReader;
  /** Null if no channel here publishes reports, or trades that they may correct. */
  private readonly reports: TopicFollower | null;
  private readonly publishesReports: boolean;
  private readonly envelope = new Envelope();
  private readonly report = new TradeReportView();

  private constructor(
    private readonly reader: KafkaReader,
    private readonly options: ReadBackOptions,
  ) {
    const { config, feed, sink } = options;
    const decoder = new EventDecoder(config, 'instruments');
    const { signal } = this.closing;
    const mayRepeat = (channel: number): boolean =>
      config.standingData.length > 0 || config.channels.some(({ id }) => id === channel);
    this.instruments = new InstrumentReader({ ...options, reader, decoder, mayRepeat, signal });
    this.decoders.set('instruments', decoder);
    // Another group's report must not hold back a trade that is this group's to publish.
    const reporting = new Set(
      config.channels.filter(({ publish }) => publish?.includes('trade-reports') ?? true).map(({ id }) => id),
    );
    this.publishesReports = reporting.size > 0;
    const publishesTrades = config.channels.some(
      ({ protocol, publish }) => protocol === 'mdg' && (publish?.includes('trades') ?? true),
    );
    feed.corrections.readsBack = true;
    const onSkipped = (): void => feed.corrections.mishear(Math.floor(Date.now() / MILLIS_PER_DAY));
    const learn = (event: Events['trade-reports'], value: Buffer): void => {
      if (this.decoders.get('trade-reports')?.isCurrent(value) !== true) onSkipped();
      feed.corrections.overhear(event);
      if (!reporting.has(event.channel)) return;
      feed.learnReport(event);
      sink.recallReport(event);
    };
    const midnight = Math.floor(Date.now() / MILLIS_PER_DAY) * MILLIS_PER_DAY;
    const takesQuickly = ({ writer, value }: KafkaRecord): boolean => {
      if (value === null) return false;
      if (writer !== null && writer === sink.kafka.writer) {
        // The feed knows this run's own reports. The sink may not, if it never learnt the fate of their transaction.
        sink.recall('trade-reports', value.subarray(HEADER_BYTES));
        // But a retransmission may have come from an earlier run's spool.
        return !this.view('trade-reports', value) || !OF_RETRANSMISSION.includes(this.report.action);
      }
      // Every group reads the reports of all, and most are another's.
      if (!this.view('trade-reports', value) || reporting.has(this.envelope.channel)) return false;
      return !OF_RETRANSMISSION.includes(this.report.action) && !feed.corrections.wantsReport(this.envelope);
    };
    const since = midnight - CLOCK_MARGIN_MILLIS;
    this.reports =
      this.publishesReports || publishesTrades
        ? this.follower('trade-reports', learn, { since, takesQuickly, onSkipped })
        : null;
  }

  static async connect(options: ReadBackOptions): Promise<ReadBack> {
    return new ReadBack(await KafkaReader.connect(kafkaSettingsOf(options.config.kafka)), options);
  }

  /** Resolves once both topics are read to their ends. They are then followed until `close`. */
  async catchUp(): Promise<void> {
    // So that a takeover never waits for the registry.
    await Promise.all([...this.decoders.values()].map((decoder) => decoder.prefetch()));
    await this.instruments.catchUp();
    await this.reports?.catchUp();
    void this.instruments.follow();
    void this.reports?.follow();
    void this.keepTradesCorrect();
  }

  /** Resolves once every report that is in Kafka now has been learnt. */
  async reachLastReport(): Promise<void> {
    if (this.publishesReports) await this.reports?.reachEnd();
  }

  /** Resolves once a leader owes no corrections of trades, or after so long. */
  async finishCorrections(millis: number): Promise<void> {
    const { feed, sink } = this.options;
    for (
      let left = millis;
      left > 0 && feed.corrections.isPending && sink.kafka.hasTakenOver;
      left -= REVIEW_POLL_MILLIS
    )
      await sleep(REVIEW_POLL_MILLIS);
  }

  faults(): string[] {
    return [this.instruments, this.reports].flatMap((follower) => follower?.fault ?? []);
  }

  /** What keeps `reachLastReport` from resolving, once that has lasted. */
  get holdUp(): string | null {
    return this.options.sink.kafka.hasTakenOver ? null : (this.reports?.holdUp ?? null);
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.reader.close();
  }

  private async keepTradesCorrect(): Promise<void> {
    const { signal } = this.closing;
    while (await sleep(REVIEW_POLL_MILLIS, true, { signal }).catch(() => false)) {
      if (!this.mayCorrect()) continue;
      // A retransmission's reports lie in other partitions than its end.
      await this.reports?.reachEnd();
      if (this.mayCorrect()) await this.correctTrades();
    }
  }

  /** Only Kafka knows what earlier leaders published, and it has the whole of that once this one has taken over. */
  private mayCorrect(): boolean {
    const { feed, sink } = this.options;
    return !this.closing.signal.aborted && feed.corrections.isDue && sink.kafka.hasTakenOver;
  }

  private async correctTrades(): Promise<void> {
    const { corrections } = this.options.feed;
    const review = corrections.review();
    await this.options.sink.delivered();
    if (!this.mayCorrect()) return;
    const done = new AbortController();
    const abort = (): void => done.abort();
    this.closing.signal.addEventListener('abort', abort);
    const trades = this.follower('trades', (event) => review.add(event), {
      since: Math.max(Number(review.fromTime / 1_000_000n), review.day * MILLIS_PER_DAY) - CLOCK_MARGIN_MILLIS,
      takesQuickly: ({ value }) => value !== null && this.view('trades', value) && !review.wants(this.envelope),
      onSkipped: () => (review.fault = 'some published trades cannot be read back'),
      signal: done.signal,
    });
    await trades.catchUp();
    void trades.follow();
    await trades.reachEnd();
    abort();
    this.closing.signal.removeEventListener('abort', abort);
    if (this.mayCorrect()) corrections.settle(review);
  }

  /** Fills `envelope`, and `report` for one. False for a record of another schema or a damaged one, which must be decoded. */
  private view(topic: Followed, value: Buffer): boolean {
    if (this.decoders.get(topic)?.isCurrent(value) !== true) return false;
    try {
      const bodyStart = this.envelope.readWithKey(value, HEADER_BYTES);
      if (topic === 'trade-reports') this.report.read(value, bodyStart);
      return bodyStart < value.length;
    } catch {
      return false;
    }
  }

  private follower<T extends Followed>(
    name: T,
    learn: (event: Events[T], value: Buffer, position: FetchPosition) => void,
    {
      onSkipped,
      signal = this.closing.signal,
      ...more
    }: Partial<Pick<FollowerOptions, 'since' | 'takesQuickly' | 'signal'>> & { onSkipped?(): void } = {},
  ): TopicFollower {
    const { config, sink, onWarning } = this.options;
    const decoder = (this.decoders.get(name) as EventDecoder<T> | undefined) ?? new EventDecoder(config, name);
    const { topic } = decoder;
    this.decoders.set(name, decoder);
    let warned = false;
    const onValue = async (value: Buffer, position: FetchPosition): Promise<void> => {
      while (sink.isBehind) await sleep(REVIEW_POLL_MILLIS);
      const event = await decoder.read(value);
      if (signal.aborted) return;
      if (typeof event !== 'string') return learn(event, value, position);
      onSkipped?.();
      if (!warned) onWarning(`${topic} holds a record that is skipped, as others like it will be: ${event}`);
      warned = true;
    };
    return new TopicFollower({ reader: this.reader, topic, ...more, onValue, onWarning, signal });
  }
}
