import { BATCH_BYTES, type EventBatch, PRIVATE_TOPICS, type TradeReportEvent } from '@tickbridge/events';
import { WallClock } from '@tickbridge/multicast';
import type { Clock } from '@tickbridge/outbox';
import type { Decoder, KafkaSink, KafkaSinkOptions, Positions } from '@tickbridge/publisher';
import { Link, type Port } from '@tickbridge/threads';
import { kafkaSettingsOf } from '../kafka-settings';
import { Latencies } from '../latencies';
import { CacheFeed } from './cache-feed';
import {
  arrived,
  type CacheStatus,
  costOf,
  type DecoderState,
  HUNG_STAGE_PULSES,
  packed,
  PULSE_MILLIS,
  renew,
  type Servers,
  type Setup,
  type ToDecoder,
} from './protocol';

/** A decoder that has sent nothing for so long has hung. Its leader falls silent, and a standby takes over. */
export const HUNG_DECODER_MILLIS = 10_000;
const BUSY_DECODER_MILLIS = 2 * PULSE_MILLIS;
/** After a full batch from a file, the next is taken to come within this time. */
const STREAM_MILLIS = 250;
/** The decoder is told of the room that there is each time that so much has been taken or committed. */
const REPORTED_BYTES = 2 * 1024 * 1024;

/** What the stage runs on, which a simulation replaces. */
export interface PublishParts {
  clock: Clock;
  openKafka(options: KafkaSinkOptions): Promise<KafkaSink>;
  startCache(): Port;
}

/** Records that were read back from Kafka. The Avro values lie end to end in `bytes`. */
export interface Recalled {
  bytes: Buffer;
  values: { topic: 'instruments' | 'trade-reports'; length: number }[];
  reports: TradeReportEvent[];
}

/** The middle stage: holds the outbox, leads or stands by, and writes Kafka. Its public methods are its messages. */
export class PublishStage {
  private readonly decoder: Link<ToDecoder>;
  private setup!: Setup;
  private kafka!: KafkaSink;
  private cache: CacheFeed | null = null;
  private isOpen = false;
  private isStopping = false;
  private state: DecoderState = { canLead: false, isBusy: false, channels: [] };
  private heardAt = 0;
  private streamsUntil = 0;
  private taken = 0;
  private unreported = 0;
  /** For each `restate` that is not yet answered, what begins its takeover. */
  private readonly takeovers: (() => void)[] = [];
  private restatement: EventBatch[] | null = null;

  constructor(
    port: Port,
    private readonly parts: PublishParts,
  ) {
    this.decoder = new Link(port, this);
  }

  /** Answers with a durable group's marks. Until then, only `pulse` and `renew` may come. */
  async open(setup: Setup): Promise<ReadonlyMap<string, string>> {
    const { redis } = (this.setup = setup);
    this.cache = redis ? new CacheFeed(this.parts.startCache(), this.decoder) : null;
    // A file source makes no topic unless Redis answers. A live one does not wait for Redis, so this is soon over.
    if (redis) await this.cache?.link.ask('open', { ...setup, redis });
    this.kafka = await this.parts.openKafka(this.kafkaOptions(setup));
    this.kafka.failed.catch(({ message }: Error) => this.decoder.tell('failed', message));
    this.isOpen = true;
    this.report();
    return this.kafka.marks;
  }

  write(batch: EventBatch): void {
    this.heardAt = this.parts.clock.now();
    this.taken += costOf(arrived(batch));
    this.streamsUntil = this.setup.live || batch.bytes.length < BATCH_BYTES ? 0 : this.heardAt + STREAM_MILLIS;
    if (this.restatement === null) this.kafka.write(batch);
    else this.restatement.push(batch);
    this.moved(batch);
  }

  recall(recalled: Recalled): void {
    const { published } = this.kafka;
    const { bytes, values, reports } = arrived(recalled);
    let at = 0;
    for (const { topic, length } of values) {
      const value = bytes.subarray(at, (at += length));
      if (topic === 'instruments') published.learnInstrument(value);
      else published.learnEncodedReport(value, 0);
    }
    for (const report of reports) published.learnReport(report);
    this.taken += costOf(recalled);
    this.moved(recalled);
  }

  /** The batches until `restated` are one restatement. At a stop they wait, so that the run cannot end among them. */
  restating(): void {
    // It decodes no packet until its next pulse, so a standby must not take those for lost.
    this.state = { ...this.state, isBusy: true };
    if (this.isStopping) this.restatement = [];
    else this.takeovers.shift()?.();
  }

  restated(): void {
    const { restatement } = this;
    if (restatement === null) return;
    this.restatement = null;
    this.takeovers.shift()?.();
    // The takeover may have been given up, and the run have ended.
    if (!this.kafka.isClosed) for (const batch of restatement) this.kafka.write(batch);
  }

  async pulse(state: DecoderState): Promise<CacheStatus | null> {
    this.heardAt = this.parts.clock.now();
    this.state = state;
    this.report();
    if (!this.isOpen || this.cache === null) return null;
    this.cache.link.watch('cache thread', HUNG_STAGE_PULSES);
    return this.cache.status();
  }

  renew(servers: Servers): void {
    renew(this.setup, servers);
    this.cache?.link.tell('renew', servers);
  }

  async drained(): Promise<void> {
    await this.kafka.drained();
    this.report();
  }

  /** Tells the cache of events that an earlier run committed. */
  async refold(batch: EventBatch, positions: Positions): Promise<void> {
    this.cache?.committed(batch, positions, this.kafka.term, null);
    await this.cache?.status();
  }

  delivered(): Promise<void> {
    return this.kafka.delivered();
  }

  handOver(): Promise<void> {
    this.isStopping = true;
    return this.kafka.handOver();
  }

  closeKafka(): Promise<void> {
    this.isStopping = true;
    return this.kafka.close().finally(() => this.report());
  }

  async closeCache(): Promise<void> {
    await this.cache?.close();
  }

  /** Much of a transaction's cost does not depend on its size, so a file that is read at full speed fills each. */
  private get isFilling(): boolean {
    return this.parts.clock.now() < this.streamsUntil && !this.kafka.hasFullTransaction;
  }

  private kafkaOptions(setup: Setup): KafkaSinkOptions {
    const { decoder, cache } = this;
    const { kafka, live } = setup;
    const latencies = setup.latencies && new Latencies([], new WallClock(), setup.latencies);
    return {
      ...setup,
      kafka: kafkaSettingsOf(kafka),
      partitions: kafka.partitions,
      replicationFactor: kafka.replicationFactor,
      retentionMillis: kafka.retention,
      createTopics: kafka.createTopics,
      compression: kafka.compression,
      topics: setup.isPrivate ? PRIVATE_TOPICS : undefined,
      queueBytes: setup.queue?.maxBytes,
      decoder: live ? this.decoderAsKnown() : undefined,
      mustWait: () => cache?.isBehind === true || this.isFilling,
      onAcknowledged: (batch) => latencies?.reached('acknowledgement', batch),
      onCommitted: (batch, positions) => {
        latencies?.reached('commit', batch);
        cache?.committed(batch, positions, this.kafka.term, this.kafka.channels);
        this.moved(batch);
      },
      onStandby() {
        cache?.standDown();
        decoder.tell('standBy');
      },
      onStateLost: () => decoder.tell('stateLost'),
      onLog: (level, text) => decoder.tell('log', level, text),
    };
  }

  private decoderAsKnown(): Decoder {
    return {
      canLead: () => this.state.canLead,
      channels: () => this.state.channels,
      condition: () => {
        const silence = this.parts.clock.now() - this.heardAt;
        if (silence >= HUNG_DECODER_MILLIS) return 'hung';
        return silence >= BUSY_DECODER_MILLIS || this.state.isBusy ? 'busy' : 'responsive';
      },
      catchUp: () => this.decoder.ask('catchUp'),
      takeOver: ({ books, ...handover }, begin) => {
        this.takeovers.push(begin);
        // So that the decoder never restates its books and still believes that an earlier takeover holds.
        this.report();
        this.decoder.tell('restate', handover, packed(books));
      },
    };
  }

  private moved(batch: Pick<EventBatch, 'bytes'>): void {
    if ((this.unreported += costOf(batch)) >= REPORTED_BYTES) this.report();
  }

  private report(): void {
    if (!this.isOpen) return;
    const { kafka, taken } = this;
    const { room, ready, hasTakenOver, isInStep, isPlaced, writer } = kafka;
    this.unreported = 0;
    this.decoder.tell('status', {
      ...kafka.stats(),
      ...{ taken, room, ready, hasTakenOver, isInStep, isPlaced, writer },
      problems: kafka.problems(),
      committed: kafka.ranges.toJSON(),
      spooled: kafka.spooled.toJSON(),
    });
  }
}
