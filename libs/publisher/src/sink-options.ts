import type { EventBatch } from '@tickbridge/events';
import type { Compression, RegistrySettings, SchemaIds } from '@tickbridge/kafka';
import type { QueueStats, Clock, Spool } from '@tickbridge/outbox';
import type { GroupLog, Positions } from './log/group-log';
import type { ListedChannel } from './ownership/channel-lists';
import type { PrefixLedgers } from './ownership/prefix-ledgers';
import type { TopicOptions } from './topics/prepare-topics';
import type { LogLevel } from './commit/publisher';
import type { SourceTopic } from './sources/source-log';
import type { Decoder } from './standby/decoder';

export interface QueueOptions {
  group: string;
  /** A live sink never gives up, sheds when full, and goes on from its group's ledger. */
  live: boolean;
  durable?: boolean;
  /** Without it, a live sink takes over at once, and calls `onStateLost` to have its books restated. */
  decoder?: Decoder;
  /** A live sink's. It publishes these alone, and only while no other group does. */
  channels?: readonly ListedChannel[];
  queueBytes?: number;
  /** How long a start, or a replay, may go on failing. */
  giveUpMillis?: number;
  /** How long `close` lets a live sink deliver. */
  closeMillis?: number;
  /** No events are sent while this says so. Checkpoints still are. */
  mustWait?(): boolean;
  /** The brokers hold the batch, in a transaction that may yet be aborted. */
  onAcknowledged?(batch: EventBatch): void;
  /**
   * Called once for each batch, in order, after its commit. If events were dropped, it gets the batch without them;
   * it also gets the sink's own batches, with their STALE and DROPPED events. If it throws, the sink fails.
   * The sink keeps nothing of the batch, so its bytes may be given to another thread.
   */
  onCommitted?(batch: EventBatch, positions: Positions): void;
  /** State was dropped and there is room again: every book should be published afresh. It may call `write`. */
  onStateLost?(): void;
  /** Another run leads, so what was committed by this one is out of date. */
  onStandby?(): void;
  onLog?(level: LogLevel, text: string): void;
}

export interface KafkaSinkOptions extends QueueOptions, TopicOptions {
  registry: RegistrySettings;
  compression?: Compression;
  /** A live group's events come from a recording, so their records take the time of publishing. */
  isRecorded?: boolean;
  /** For a live sink. */
  spool?: { directory: string; maxBytes?: number };
}

/** What a sink runs on, which a simulation replaces. */
export interface SinkParts {
  log: GroupLog;
  /** Without them, nobody else who writes under the prefix is heeded. */
  ledgers?: PrefixLedgers;
  /** A live sink's. Without it, every channel's copy of an event is published. */
  sourceTopic?: SourceTopic;
  clock: Clock;
  run: string;
  spool?: Spool;
  schemas?: SchemaIds;
  /** By a topic's number, the most that a record's key and value may hold together. */
  recordLimits: readonly number[];
}

export interface KafkaSinkStats extends QueueStats {
  isLeader: boolean;
  /** Of the group's last checkpoint. */
  term: number;
  /** Committed. */
  events: number;
  transactions: number;
  /** Failed attempts, each followed by a new claim. */
  failures: number;
  claims: number;
  takeovers: number;
  /** Facts left out because another run had published them. */
  repeatedFacts: number;
  /** For how long a quota has held events back, in all. */
  throttledMillis: number;
  /** How often the registry has been found without our schema ids. */
  schemaIdLosses: number;
  /** When the group's last committed transaction began, in milliseconds since 1970. */
  lastCommitTime: number;
}
