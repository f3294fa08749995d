import { CHANNEL } from '../source/feed';
import type { Changes } from './promtool';

export interface Situation {
  name: string;
  /** Every alert that then fires, without `Tickbridge`. */
  fires: string[];
  /** What differs from a healthy replica. */
  leader?: Changes;
  standby?: Changes;
  /** When it is judged. */
  minutes: number;
}

const C = `{channel="${CHANNEL}"}`;
const line = (name: string, more = '') => `{channel="${CHANNEL}",line="${name}"${more}}`;
const inState = (state: string) => ({
  [`channel_state{channel="${CHANNEL}",state="LIVE"}`]: 0,
  [`channel_state{channel="${CHANNEL}",state="${state}"}`]: 1,
});
/** A problem that began at the epoch's first minute. */
export const problem = (kind: string, labels = '', values: number | string = 60) => ({
  [`problem_since_timestamp_seconds{kind="${kind}"${labels}}`]: values,
});
const OF_CHANNEL = `,channel="${CHANNEL}"`;
const UNHEARD = problem('UNHEARD', OF_CHANNEL);
const RISING = '0+1x99';
const GONE = '1+0x3 stale';
const NO_LINES = { [`line_up${line('A')}`]: 0, [`line_up${line('B')}`]: 0 };
const SILENCE = { ...inState('SILENT'), ...NO_LINES, [`channel_stale_books${C}`]: 1 };
const NO_AUDITS = { [`channel_audits_total${C}`]: 3 };
const NIGHT = { market_open: 0, ...NO_AUDITS };
const NO_SCHEDULE = { market_open: '_' };

const delays = (below0: string, below100ms: string) => ({
  [`line_latency_seconds_bucket${line('A', ',le="0"')}`]: below0,
  [`line_latency_seconds_bucket${line('A', ',le="0.1"')}`]: below100ms,
  [`line_latency_seconds_count${line('A')}`]: '0+10x99',
});
const commitsWithin = (bound: number) =>
  Object.fromEntries(
    [1, 2, 5, 10, 60, Infinity]
      .filter((each) => each >= bound)
      .map((each) => [`latency_seconds_bucket{stage="commit",le="${each === Infinity ? '+Inf' : each}"}`, '1000+9x99']),
  );

const at = (name: string, fires: string | string[], leader: Changes, more = {}): Situation => ({
  name,
  fires: [fires].flat(),
  leader,
  minutes: 15,
  ...more,
});
const rising = (counter: string, fires: string) => at(counter, fires, { [counter]: RISING });

/** `file` is the standing-data file's path. */
export const situations = (file: string): Situation[] => [
  at('all is well', [], { ...delays('0+1x99', '0+9x99'), ...commitsWithin(1) }, { minutes: 65 }),
  at('a feed that never starts', 'FeedNotStarted', {
    ...inState('WAITING'),
    ...NO_LINES,
    ...UNHEARD,
  }),
  at('a feed that is never heard, with no schedule', 'FeedNotStarted', {
    ...NO_SCHEDULE,
    ...inState('WAITING'),
    ...UNHEARD,
  }),
  at('a night after the end of day', [], { ...NIGHT, ...inState('CLOSED'), ...NO_LINES }, { minutes: 65 }),
  at('a night after a lost end of day', [], { ...NIGHT, ...SILENCE }, { standby: { ...NIGHT, in_step: 0 } }),
  at('a night of heartbeats on one line', [], {
    ...NIGHT,
    ...inState('RECOVERING'),
    ...problem('LINE_DOWN', `${OF_CHANNEL},line="B"`),
  }),
  at('a start at night', [], { ...NIGHT, ...inState('WAITING'), ...NO_LINES }),
  at('a night with no schedule', [], {
    ...NO_SCHEDULE,
    ...SILENCE,
    ...inState('CLOSED'),
    [`channel_state{channel="${CHANNEL}",state="SILENT"}`]: 0,
  }),
  at('silence', 'ChannelSilent', { ...SILENCE, ...UNHEARD }),
  at('silence with no schedule', 'ChannelSilent', { ...NO_SCHEDULE, ...SILENCE, ...UNHEARD }),
  at('silence at the standby alone', 'StandbyOutOfStep', {}, { standby: { ...SILENCE, ...UNHEARD, in_step: 0 } }),
  at('a stale book', 'BooksStale', { [`channel_stale_books${C}`]: 1 }),
  at('a quick recovery', [], { [`channel_stale_books${C}`]: '0+0x14 9' }),
  at('a late start that gets no snapshot', 'BooksStale', {
    ...inState('RECOVERING'),
    ...problem('NO_SNAPSHOT', OF_CHANNEL),
  }),
  at('a late start of a channel with no books', [], { ...inState('RECOVERING'), [`channel_has_snapshot${C}`]: 0 }),
  at(
    'dead snapshot lines, between two audits',
    'SnapshotLinesDown',
    problem('SNAPSHOTS_UNHEARD', OF_CHANNEL, '_x10 60 60 stale'),
  ),
  at('snapshot lines that were slow to join', [], problem('SNAPSHOTS_UNHEARD', OF_CHANNEL, '_x12 60 stale')),
  at('snapshots that are never whole', 'SnapshotsMissing', NO_AUDITS, { minutes: 65 }),
  at('a new process that has had no audit yet', [], NO_AUDITS),
  at('audits that are off', [], { ...NO_AUDITS, audit_interval_seconds: 0 }, { minutes: 65 }),
  at('a dead line at the standby', 'LineDown', {}, { standby: problem('LINE_DOWN', `${OF_CHANNEL},line="B"`) }),
  at('a lossy line', 'LineLosing', problem('LINE_LOSING', `${OF_CHANNEL},line="A"`)),
  rising(`channel_lost_packets_total${C}`, 'PacketsLost'),
  rising(`channel_audit_differences_total${C}`, 'AuditDiffered'),
  rising(`channel_corrupt_packets_total${C}`, 'UnreadablePackets'),
  at('a new code', 'UnknownCodes', problem('UNKNOWN_CODES', OF_CHANNEL)),
  rising('foreign_datagrams_total', 'UnreadablePackets'),
  at("yesterday's file", 'StandingDataOutdated', { [`standing_data_outdated{file="${file}"}`]: 1 }),
  at('a damaged file', 'StandingDataRefused', { standing_data_refused: 1, ...problem('STANDING_DATA_REFUSED') }),
  rising(`line_kernel_drops_total${line('B')}`, 'DatagramsDropped'),
  rising('receive_queue_drops_total', 'DatagramsDropped'),
  at('a backlog', 'FallingBehind', { receive_queue_bytes: 50e6 }),
  at('a clock that is behind', 'ClockOrLineSlow', delays('0+10x99', '0+10x99')),
  at('a slow line', 'ClockOrLineSlow', delays('0+0x99', '0+1x99')),
  rising('record_drops_total', 'RecordingIncomplete'),
  rising('record_faults_total', 'RecordingIncomplete'),
  at(
    'Kafka is down',
    ['NoLeader', 'NotReady'],
    { leader: 0, ready: 0, ...problem('NOT_READY') },
    { standby: { ready: 0 } },
  ),
  at('a takeover that is held up', ['NoLeader', 'NotReady'], { takeover_held_up: 1, ready: 0 }),
  at('every pod is gone', 'NoLeader', { leader: GONE, ready: GONE, up: GONE }, { standby: { ready: GONE, up: GONE } }),
  at(
    'no pod ever starts',
    ['NoLeader', 'NotReady'],
    { leader: '_', ready: '_', up: 0 },
    { standby: { ready: '_', up: 0 } },
  ),
  at('the standby is gone', 'NoStandby', {}, { standby: { ready: '1+0x45 stale', up: '1+0x45 stale' }, minutes: 65 }),
  at('a group of one', [], {}, { standby: { ready: '_', up: '_' } }),
  at('a rollout', [], { takeovers_total: '0+0x9 1+0x9' }, { standby: { takeovers_total: '0+0x7 1+0x9' } }),
  rising('takeovers_total', 'LeaderFlapping'),
  at('slow commits', 'CommitsSlow', commitsWithin(5)),
  at('a produce quota', 'KafkaThrottled', { kafka_throttled_seconds_total: '0+30x99', ...problem('KAFKA_THROTTLED') }),
  at('a short pause', [], { kafka_throttled_seconds_total: '0+0x12 1+0x9' }),
  at('a registry that came back empty', 'SchemaIdsLost', problem('SCHEMA_IDS_LOST')),
  rising('schema_id_losses_total', 'SchemaIdsLost'),
  at('a filling spool', 'QueueFilling', { spool_bytes: 6e9, spool_limit_bytes: 10e9 }),
  at('a filling queue with no spool', 'QueueFilling', { kafka_queued_bytes: 200e6, spool_limit_bytes: 0 }),
  rising('spool_faults_total', 'SpoolFailing'),
  rising('kafka_dropped_state_total', 'StateDropped'),
  rising('kafka_dropped_facts_total', 'FactsDropped'),
  at('Redis is down', 'RedisBehind', { redis_ready: 0, ...problem('REDIS_UNWRITABLE') }),
  at('Redis keeps refusing the leader', 'RedisBehind', { redis_ready: 0, ...problem('REDIS_REFUSES') }),
  at(
    'Redis denies the standby',
    'RedisUnusableAtStandby',
    {},
    { standby: { redis_ready: 0, ...problem('REDIS_UNWRITABLE') } },
  ),
  at('a replay between two scrapes', 'RedisIntruder', { redis_reclaims_total: '0+0x9 1+0x9' }),
  rising('redis_evicted_keys_total', 'RedisEvicting'),
  at('a damaged certificate', 'SecretsUnreadable', problem('SECRETS_UNREADABLE')),
  at('a group of the last release on our channel', 'ChannelDoubled', problem('CHANNEL_DOUBLED')),
  at('two lists of channels', 'ChannelsDisputed', {}, { standby: problem('CHANNELS_DIFFER') }),
  at("another group's channel", 'ChannelsDisputed', problem('CHANNEL_NOT_OURS')),
  at('a rolling change of the channels', [], {}, { standby: problem('CHANNELS_DIFFER', '', '_x10 60+0x9') }),
  at('a problem of any other kind', 'OtherProblem', problem('WRONG_PAIRING', OF_CHANNEL)),
  at('Redis is slow', 'RedisBehind', { redis_lag_seconds: 5 }),
];
