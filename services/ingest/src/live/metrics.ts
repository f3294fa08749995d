import type { ChannelStatus, LineStatus } from '@tickbridge/feed';
import type { KafkaSink, RedisWriter } from '@tickbridge/sinks';
import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import type { Service } from './service';

type Labels = Record<string, string | number>;

/** A name that ends in `_total` is a counter, and any other a gauge. */
type Table<Subject> = Record<string, [help: string, value: (subject: Subject) => number | boolean]>;

const SERVICE: Table<Service> = {
  ready: ['1 while /readyz answers 200.', (service) => service.readiness().reasons.length === 0],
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
  channel_gaps_total: ['Losses on every line at once.', (channel) => channel.gaps],
  channel_lost_packets_total: ['Packets in those gaps.', (channel) => channel.lostPackets],
  channel_recoveries_total: ['Recoveries from a snapshot.', (channel) => channel.recoveries],
  channel_audits_total: ['Comparisons with a snapshot.', (channel) => channel.audits],
  channel_audit_differences_total: ['Differences that audits found.', (channel) => channel.auditDifferences],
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

const KAFKA: Table<KafkaSink> = {
  leader: ['1 while this replica publishes for its group.', (sink) => sink.isLeader],
  leader_term: ["The term of the group's leader. It rises with every claim.", (sink) => sink.stats().term],
  in_step: ['1 while it leads, or could take over with every book that the leader has.', (sink) => sink.isInStep],
  takeovers_total: ['Takeovers from another run.', (sink) => sink.stats().takeovers],
  spool_bytes: ["What the spool's files take.", (sink) => sink.stats().spooledBytes],
  spool_faults_total: ['Reads, writes and deletions of the spool that failed.', (sink) => sink.stats().spoolFaults],
  kafka_ready: ['1 while Kafka takes events, or a standby follows the ledger.', (sink) => sink.ready],
  kafka_events_total: ['Events committed.', (sink) => sink.stats().events],
  kafka_transactions_total: ['Transactions committed.', (sink) => sink.stats().transactions],
  kafka_failures_total: ['Attempts that failed.', (sink) => sink.stats().failures],
  kafka_claims_total: ['Claims of the group.', (sink) => sink.stats().claims],
  kafka_queued_batches: ['Batches that wait for Kafka.', (sink) => sink.stats().queuedBatches],
  kafka_queued_bytes: ['Their size.', (sink) => sink.stats().queuedBytes],
  kafka_shedding: ['1 while the queue is full and events are dropped.', (sink) => sink.stats().shedding],
  kafka_repeated_facts_total: ['Facts left out as already published.', (sink) => sink.stats().repeatedFacts],
  kafka_dropped_facts_total: ['Trades and other facts that were dropped.', (sink) => sink.stats().droppedFacts],
  kafka_dropped_state_total: ['Events of state that were dropped.', (sink) => sink.stats().droppedState],
  kafka_last_commit_timestamp_seconds: [
    "When the group's last commit began.",
    (sink) => sink.stats().lastCommitTime / 1000,
  ],
};

const REDIS: Table<RedisWriter> = {
  redis_ready: ['1 while Redis can be written.', (writer) => writer.ready],
  redis_waiting: ['Listings and instruments that wait to be written.', (writer) => writer.stats().waiting],
};

/** Every figure is read when scraped, so the path of a packet pays nothing for it. */
export function metricsOf(service: Service): Registry {
  const registry = new Registry();
  // The default of 10 ms would be the busiest timer of an idle service.
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 50 });

  function add<Subject>(table: Table<Subject>, labelNames: string[], subjects: () => [Labels, Subject][]): void {
    for (const [name, [help, valueOf]] of Object.entries(table)) {
      const collect = (): void => {
        metric.reset();
        for (const [labels, subject] of subjects()) metric.inc(labels, Number(valueOf(subject)));
      };
      const settings = { name: `tickbridge_${name}`, help, labelNames, registers: [registry], collect };
      const metric: Counter | Gauge = name.endsWith('_total') ? new Counter(settings) : new Gauge(settings);
    }
  }

  // One scrape's metrics are collected in one turn, and share one walk over the books.
  let scraped: ChannelStatus[] | null = null;
  function channels(): ChannelStatus[] {
    if (scraped === null) setImmediate(() => (scraped = null));
    return (scraped ??= service.channels());
  }

  add(SERVICE, [], () => [[{}, service]]);
  add(CHANNEL, ['channel'], () => channels().map((channel) => [{ channel: channel.id }, channel]));
  add(STATE, ['channel', 'state'], () =>
    channels().flatMap(({ id, state }): [Labels, boolean][] =>
      STATES.map((each) => [{ channel: id, state: each }, each === state]),
    ),
  );
  add(LINE, ['channel', 'line'], () =>
    channels().flatMap(({ id, lines }): [Labels, LineStatus][] =>
      lines.map((line) => [{ channel: id, line: line.name }, line]),
    ),
  );
  add(KAFKA, [], () => (service.sink ? [[{}, service.sink.kafka]] : []));
  add(REDIS, [], () => (service.sink?.redis ? [[{}, service.sink.redis]] : []));
  return registry;
}
