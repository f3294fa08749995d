import type { Clock } from '@tickbridge/outbox';
import type { SimulatedClock } from '@tickbridge/outbox/testing';
import type { KafkaSink, QueueOptions, SinkParts } from '../kafka-sink';
import type { LedgerRecord } from '../log/group-log';
import type { SourceTopic } from '../sources/source-log';
import type { PrefixLedgers } from '../ownership/prefix-ledgers';
import { ModelKafka } from './model-kafka';

export interface Client extends Pick<SinkParts, 'spool'> {
  clock?: Clock;
  isCutOff?: () => boolean;
  /** It knows nothing of claims, and so writes the ledger as the first release did. */
  isRelease?: boolean;
}

/** A model of Kafka for each group of a prefix, and one for its replays, over one log of events. */
export class ModelPrefix {
  readonly records: ModelKafka['records'] = [];
  readonly groups = new Map<string, ModelKafka>();
  readonly replays: ModelKafka;
  readonly sources: LedgerRecord[] = [];
  /** Hears each record of `sources`, and the clock of the client that wrote it. */
  onSource?: (record: LedgerRecord, writer: Clock) => void;
  private runs = 0;

  constructor(private readonly clock: SimulatedClock) {
    this.replays = new ModelKafka(clock, this.records);
  }

  get models(): ModelKafka[] {
    return [this.replays, ...this.groups.values()];
  }

  /** How many of `records` are committed or aborted. */
  get settled(): number {
    return Math.min(...this.models.map(({ settled }) => settled));
  }

  of(group: string): ModelKafka {
    if (!this.groups.has(group)) this.groups.set(group, new ModelKafka(this.clock, this.records));
    return this.groups.get(group) as ModelKafka;
  }

  /** Leaves it to the caller to move time on. */
  startSink(options: QueueOptions, client: Client = {}): Promise<KafkaSink> {
    const { clock = this.clock, isCutOff = () => false, isRelease = false, spool } = client;
    const isReplay = !options.live && !options.durable;
    const kafka = isReplay ? this.replays : this.of(options.group);
    return kafka.startSink(isRelease ? { ...options, channels: undefined } : options, {
      clock,
      spool,
      run: `run-${++this.runs}`,
      log: kafka.connect(clock, isCutOff, isReplay),
      ledgers: isRelease ? undefined : this.ledgers(clock, isCutOff),
      sourceTopic: options.live && options.channels ? this.sourceTopic(kafka, clock, isCutOff) : undefined,
    });
  }

  /** It fails as that model does. */
  sourceTopic(kafka: ModelKafka, client: Clock = this.clock, isCutOff = () => false): SourceTopic {
    const call = kafka.calls(client, isCutOff);
    const { sources } = this;
    return {
      name: 'sources',
      read: (from) => call(() => ({ records: sources.slice(from ?? 0), next: sources.length, isAtEnd: true }), 0.1),
      append: (key, value) =>
        call(() => {
          const record = { offset: sources.length, key, value: Buffer.from(value) };
          sources.push(record);
          this.onSource?.(record, client);
          return record.offset;
        }),
      close: () => undefined,
    };
  }

  ledgers(client: Clock = this.clock, isCutOff = () => false): PrefixLedgers {
    const connect = (group: string) => this.of(group).connect(client, isCutOff);
    /** An answer takes as long as a read, and fails as one does. */
    const ask = async <T>(kafka: ModelKafka, question: () => T): Promise<T> => {
      const answer = question();
      await kafka.connect(client, isCutOff).read(kafka.ledger.length, 0);
      return answer;
    };
    return {
      groups: () => ask(this.replays, () => [...this.groups.keys()]),
      hasReplays: () => ask(this.replays, () => this.replays.ledger.length > 0),
      ledgerOf: (group) => ({
        ...connect(group),
        span: () => ask(this.of(group), () => ({ start: 0, end: this.of(group).ledger.length })),
      }),
      join: async (group) => connect(group),
      close: () => undefined,
    };
  }
}
