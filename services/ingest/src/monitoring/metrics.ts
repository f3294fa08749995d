import type { RecorderStats } from '@tickbridge/capture';
import type { ChannelConfig, IngestConfig } from '@tickbridge/config';
import type { ChannelStatus, LineStatus } from '@tickbridge/feed';
import { RECEIVE_QUEUE_BYTES } from '@tickbridge/multicast';
import { QUEUE_BYTES, SPOOL_BYTES } from '@tickbridge/outbox';
import { auditIntervalOf, type CacheStatus, type Histogram, type PublisherStatus } from '@tickbridge/pipeline';
import { collectDefaultMetrics, Registry } from 'prom-client';
import type { Service } from '../live/service';
import type { Health } from './health';
import { addTable, type Labels, type Subjects, type Table } from './metric-tables';
import type { Monitor } from './monitor';

const SERVICE: Table<Service> = {
  takeover_held_up: [
    '1 while its takeover has waited long, so that nothing is published.',
    ({ holdUp }) => holdUp !== null,
  ],
  foreign_datagrams_total: ["Datagrams that were not the feed's.", (service) => service.foreignDatagrams],
  receive_queue_bytes: ['Datagrams that wait to be decoded.', (service) => service.receiver.queuedBytes],
  receive_queue_drops_total: ['Datagrams that found that queue full.', (service) => service.receiver.dropped],
};

const CHANNEL: Table<ChannelStatus> = {
  channel_epoch: ["The channel's restarts today.", (channel) => channel.epoch],
  channel_packets_total: ['Packets, with the lines merged.', (channel) => channel.packets],
  channel_messages_total: ['Messages.', (channel) => channel.messages],
  channel_corrupt_packets_total: ['Packets that could not be unpacked.', (channel) => channel.corruptPackets],
  channel_late_packets_total: ['Packets that came after their gap was given up.', (channel) => channel.latePackets],
  channel_unknown_messages_total: ['Messages of an unknown template.', (channel) => channel.unknownMessages],
  channel_unknown_codes_total: ['Codes and schema versions that are not known.', (channel) => channel.unknownCodes],
  channel_gaps_total: ['Losses on every line at once.', (channel) => channel.gaps],
  channel_lost_packets_total: ['Packets in those gaps.', (channel) => channel.lostPackets],
  channel_recoveries_total: ['Recoveries from a snapshot.', (channel) => channel.recoveries],
  channel_audits_total: ['Comparisons with a snapshot.', (channel) => channel.audits],
  channel_audit_differences_total: ['Differences that audits found.', (channel) => channel.auditDifferences],
  channel_stalls_total: ['The times that this process did not run for over 3 s.', (channel) => channel.stalls],
  channel_books: ['Books.', (channel) => channel.books],
  channel_stale_books: ['Books that are not trusted.', (channel) => channel.staleBooks],
};

const STATES: readonly ChannelStatus['state'][] = ['WAITING', 'LIVE', 'RECOVERING', 'SILENT', 'CLOSED'];
const STATE: Table<boolean> = { channel_state: ["1 for the channel's present state.", (present) => present] };

const LINE: Table<LineStatus> = {
  line_up: ['1 while the line delivers.', (line) => line.up],
  line_packets_total: ['Packets heard on the line.', (line) => line.packets],
  line_wins_total: ['Packets that came first on the line.', (line) => line.wins],
};

const KAFKA: Table<PublisherStatus> = {
  leader: ['1 while this replica publishes for its group.', (sink) => sink.isLeader],
  leader_term: ["The term of the group's leader. It rises with every claim.", (sink) => sink.term],
  in_step: ['1 while it leads, or could take over with every book that the leader has.', (sink) => sink.isInStep],
  takeovers_total: ['Takeovers from another run.', (sink) => sink.takeovers],
  spool_bytes: ["What the spool's files take.", (sink) => sink.spooledBytes],
  spool_faults_total: ['Reads, writes and deletions of the spool that failed.', (sink) => sink.spoolFaults],
  kafka_ready: ['1 while Kafka takes events, or a standby follows the ledger.', (sink) => sink.ready],
  kafka_events_total: ['Events committed.', (sink) => sink.events],
  kafka_transactions_total: ['Transactions committed.', (sink) => sink.transactions],
  kafka_failures_total: ['Attempts that failed.', (sink) => sink.failures],
  kafka_throttled_seconds_total: ['For how long a quota has held events back.', (sink) => sink.throttledMillis / 1000],
  schema_id_losses_total: ['The times that the registry was found without our ids.', (sink) => sink.schemaIdLosses],
  kafka_claims_total: ['Claims of the group.', (sink) => sink.claims],
  kafka_queued_batches: ['Batches that wait for Kafka.', (sink) => sink.queuedBatches],
  kafka_queued_bytes: ['Their size.', (sink) => sink.queuedBytes],
  kafka_shedding: ['1 while the queue is full and events are dropped.', (sink) => sink.shedding],
  kafka_repeated_facts_total: ['Facts left out as already published.', (sink) => sink.repeatedFacts],
  kafka_dropped_facts_total: ['Trades and other facts that were dropped.', (sink) => sink.droppedFacts],
  kafka_dropped_state_total: ['Events of state that were dropped.', (sink) => sink.droppedState],
  kafka_last_commit_timestamp_seconds: ["When the group's last commit began.", (sink) => sink.lastCommitTime / 1000],
};

const REDIS: Table<CacheStatus> = {
  redis_ready: ['1 while Redis can be written.', (writer) => writer.ready],
  redis_lag_seconds: ['The age of the oldest commit that Redis lacks.', (writer) => writer.lagMillis / 1000],
  redis_waiting: ['Listings and instruments that wait to be written.', (writer) => writer.waiting],
  redis_reclaims_total: ['Channels taken back from a replay or other outsider.', (writer) => writer.reclaims],
  redis_evicted_keys_total: ['Keys that Redis evicted, which may be ours.', (writer) => writer.evictedKeys],
};

const RECORDER: Table<RecorderStats> = {
  record_datagrams_total: ['Datagrams written to the recording.', (stats) => stats.written],
  record_drops_total: ['Datagrams that its disk did not take in time.', (stats) => stats.dropped],
  record_faults_total: ['Writes to it that failed.', (stats) => stats.faults],
  record_bytes: ['What its files take.', (stats) => stats.bytes],
};

const LIMITS: Table<IngestConfig> = {
  receive_queue_limit_bytes: ['The most that may wait to be decoded.', () => RECEIVE_QUEUE_BYTES],
  kafka_queue_limit_bytes: ['The memory for batches that wait.', ({ queue }) => queue?.maxBytes ?? QUEUE_BYTES],
  spool_limit_bytes: [
    'The most that the spool holds; 0 with none.',
    ({ spool }) => (spool ? (spool.maxBytes ?? SPOOL_BYTES) : 0),
  ],
  audit_interval_seconds: [
    'The time between audits; 0 if off.',
    (config) => (auditIntervalOf(config, false) ?? 0) / 1000,
  ],
};

const PLAN: Table<ChannelConfig> = {
  channel_has_snapshot: ['1 if config names its snapshot channel.', ({ snapshot }) => snapshot !== undefined],
};

/** A table of one metric, whose subjects are its values. */
function single(name: string, help: string): Table<number | boolean | Histogram> {
  return { [name]: [help, (value) => value] };
}

function only<Subject>(subject: Subject | null | undefined): Subjects<Subject> {
  return subject === null || subject === undefined ? [] : [[{}, subject]];
}

function lineLabels(channel: number, line: number): Labels {
  return { channel, line: String.fromCharCode('A'.charCodeAt(0) + line) };
}

/** Every figure is read when scraped. The path of a packet pays only for plain counters and `Latencies`. */
export function metricsOf(service: Service, health: Health, config: IngestConfig): Registry {
  const registry = new Registry();
  // The default of 10 ms would be the busiest timer of an idle service.
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 200 });
  // Gauges named as counters, which Prometheus' linter refuses. Their figures are also given by type.
  for (const kind of ['handles', 'requests', 'resources']) registry.removeSingleMetric(`nodejs_active_${kind}_total`);

  // One scrape's metrics are collected in one turn, and share one walk over the books.
  let scraped: ReturnType<Health['readiness']> | null = null;
  function readiness(): NonNullable<typeof scraped> {
    if (scraped === null) setImmediate(() => (scraped = null));
    return (scraped ??= health.readiness());
  }
  const channels = (): ChannelStatus[] => readiness().channels;

  addTable(registry, single('ready', '1 while /readyz answers 200.'), () => only(readiness().reasons.length === 0));
  addTable(registry, single('problem_since_timestamp_seconds', 'When a problem that still lasts began.'), () =>
    readiness().problems.map(({ kind, channel, line, since }) => [
      { ...(channel !== undefined && { channel }), kind, ...(line !== undefined && { line }) },
      since / 1000,
    ]),
  );
  addTable(registry, SERVICE, () => only(service));
  addTable(registry, LIMITS, () => only(config));
  addTable(registry, PLAN, () => config.channels.map((plan) => [{ channel: plan.id }, plan]));
  addTable(registry, CHANNEL, () => channels().map((channel) => [{ channel: channel.id }, channel]));
  addTable(registry, STATE, () =>
    channels().flatMap(({ id, state }) =>
      STATES.map((each) => [{ channel: id, state: each }, each === state] as const),
    ),
  );
  addTable(registry, LINE, () =>
    channels().flatMap(({ id, lines }) => lines.map((line) => [{ channel: id, line: line.name }, line] as const)),
  );
  addTable(registry, KAFKA, () => only(service.sink?.kafka));
  addTable(registry, REDIS, () => only(service.sink?.redis));
  addTable(registry, RECORDER, () => only(service.monitor.recorder?.stats()));
  addMeasurements(registry, service.monitor);
  addSchedule(registry, service.monitor, channels);
  return registry;
}

function addMeasurements(registry: Registry, { latencies, kernelDrops, standingData }: Monitor): void {
  addTable(registry, single('latency_seconds', 'The time to each stage of the way.'), () =>
    Object.entries(latencies.stages).map(([stage, histogram]) => [{ stage }, histogram]),
  );
  addTable(registry, single('line_latency_seconds', "From a packet's send time to the line's socket."), () =>
    [...latencies.lines].flatMap(([id, lines]) => lines.map((each, line) => [lineLabels(id, line), each] as const)),
  );
  addTable(
    registry,
    single('line_kernel_drops_total', "Datagrams that the kernel dropped at the line's socket."),
    async () => (await kernelDrops.read()).map(({ channel, line, drops }) => [lineLabels(channel, line), drops]),
  );
  addTable(registry, single('standing_data_timestamp_seconds', 'When the version in use was written.'), () =>
    [...standingData.modifiedMillis].map(([file, millis]) => [{ file }, millis / 1000]),
  );
  addTable(registry, single('standing_data_refused', '1 while the changed files cannot be loaded.'), () =>
    only(standingData.isRefused),
  );
}

function addSchedule(registry: Registry, monitor: Monitor, channels: () => ChannelStatus[]): void {
  const { schedule, standingData } = monitor;
  if (schedule === null) return;
  addTable(registry, single('market_open', '1 within the hours of the schedule.'), () => only(monitor.isMarketOpen));
  addTable(
    registry,
    single('channel_not_started', "1 if the market is open and the channel's day has not begun."),
    () => {
      const isOpen = monitor.isMarketOpen === true;
      return channels().map(({ id, state, problems }) => [
        { channel: id },
        isOpen && state !== 'SILENT' && problems.some(({ kind }) => kind === 'UNHEARD'),
      ]);
    },
  );
  addTable(
    registry,
    single('standing_data_outdated', "1 if the market is open and the file is an earlier session's."),
    () => {
      const outdated = monitor.outdatedFiles();
      return [...standingData.modifiedMillis.keys()].map((file) => [{ file }, outdated.includes(file)]);
    },
  );
}
