import type { TopicInfo } from '@tickbridge/events';
import type { ExistingTopic } from '@tickbridge/kafka';

export const DEFAULT_PARTITIONS = 24;
export const DEFAULT_RETENTION_MILLIS = 7 * 24 * 3_600_000;
/** Room for a 16 MiB IMAGE, or for the checkpoint of many channels with many holes. */
export const LARGE_MESSAGE_BYTES = 17 * 1024 * 1024;
/** Hosted clusters allow this much. It holds 350,000 levels, so it is no cause for a warning. */
const AMPLE_MESSAGE_BYTES = 8_000_000;
/** Just under a broker's default. */
export const MESSAGE_BYTES = 1_000_000;
/** Every start reads it all. Friday's spool still finds its day's claims on Monday. */
const SOURCES_RETENTION_MILLIS = 4 * 24 * 3_600_000;
const FOR_EVER = -1;
const MAX_NAME_LENGTH = 249;

/** Only a closed segment is compacted, and a ledger gets a record with every transaction. */
const LEDGER_SEGMENTS = { 'segment.bytes': String(64 * 1024 * 1024), 'segment.ms': String(3_600_000) };

export interface TopicPlan {
  name: string;
  partitions: number;
  /** What it is created with. An existing topic may be more generous. */
  settings: Record<string, string>;
}

export interface Finding {
  /** False where it works, but less well than it should. */
  isFault: boolean;
  fact: string;
  remedy: string;
}

export function eventTopicNames(prefix: string, topics: readonly TopicInfo[]): string[] {
  return topics.map(({ topic }) => checkedName(`${prefix}.${topic}`));
}

export function ledgerName(prefix: string, group: string, isDurable: boolean): string {
  return checkedName(isDurable ? `${prefix}.ledger.${group}` : `${prefix}.replay-ledger`);
}

export function planEventTopics(
  prefix: string,
  topics: readonly TopicInfo[],
  partitions: number,
  retentionMillis: number,
): TopicPlan[] {
  return eventTopicNames(prefix, topics).map((name, at) => {
    const { topic, compacted } = topics[at];
    const settings = {
      'cleanup.policy': compacted ? 'compact' : 'delete',
      ...(compacted ? {} : { 'retention.ms': String(retentionMillis === Infinity ? FOR_EVER : retentionMillis) }),
      'max.message.bytes': String(topic === 'depth' ? LARGE_MESSAGE_BYTES : MESSAGE_BYTES),
    };
    return { name, partitions, settings };
  });
}

export function planLedger(name: string, isDurable: boolean): TopicPlan {
  // Each replay has keys of its own, which compaction alone would keep for ever.
  const cleanup: Record<string, string> = isDurable
    ? { 'cleanup.policy': 'compact' }
    : { 'cleanup.policy': 'compact,delete', 'retention.ms': String(DEFAULT_RETENTION_MILLIS) };
  const settings = { ...cleanup, 'max.message.bytes': String(LARGE_MESSAGE_BYTES), ...LEDGER_SEGMENTS };
  return { name, partitions: 1, settings };
}

export function planSources(prefix: string): TopicPlan {
  const cleanup = { 'cleanup.policy': 'delete', 'retention.ms': String(SOURCES_RETENTION_MILLIS) };
  const settings = { ...cleanup, 'max.message.bytes': String(LARGE_MESSAGE_BYTES), ...LEDGER_SEGMENTS };
  return { name: checkedName(`${prefix}.sources`), partitions: 1, settings };
}

/** How an existing topic falls short of its plan. A shorter retention is a fault only if one was asked for. */
export function checkTopic(plan: TopicPlan, topic: ExistingTopic, retentionWasGiven: boolean): Finding[] {
  const findings: Finding[] = [];
  const { name, settings: wanted } = plan;
  const has = topic.settings;
  const want = (setting: string, value: string, why: string, isFault = true): void => {
    const change = `${setting}=${value.includes(',') ? `[${value}]` : value}`;
    const remedy = `Run: kafka-configs.sh --alter --topic ${name} --add-config ${change}`;
    findings.push({ isFault, fact: `Topic ${name} has ${setting}=${has[setting]}, ${why}.`, remedy });
  };

  if (topic.partitions !== plan.partitions) {
    const remedy =
      plan.partitions === 1 && 'segment.ms' in wanted
        ? 'Re-create it with 1.'
        : `A prefix's topics all have one count: re-create it with ${plan.partitions}, or change the partitions setting.`;
    findings.push({
      isFault: true,
      fact: `Topic ${name} has ${topic.partitions} partitions, not ${plan.partitions}.`,
      remedy,
    });
  }
  const policy = wanted['cleanup.policy'];
  if (policyOf(has['cleanup.policy']) !== policy) want('cleanup.policy', policy, 'which keeps the wrong records');
  const size = wanted['max.message.bytes'];
  for (const setting of ['max.message.bytes', 'segment.bytes']) {
    const bytes = Number(has[setting]);
    if (bytes < MESSAGE_BYTES) want(setting, wanted[setting] ?? size, 'too little for its records');
    else if (bytes < Math.min(Number(size), AMPLE_MESSAGE_BYTES)) {
      const effect = 'segment.ms' in wanted ? 'a larger record would hold up publishing' : 'a larger book is STALE';
      want(setting, wanted[setting] ?? size, `so ${effect}`, false);
    }
  }
  const [retention, least] = [has, wanted].map(({ 'retention.ms': millis }) =>
    Number(millis) < 0 ? Infinity : Number(millis),
  );
  if (policy === 'delete' && retention < least) {
    want('retention.ms', wanted['retention.ms'], 'so it keeps events for too short a time', retentionWasGiven);
  }
  if (has['unclean.leader.election.enable'] === 'true') {
    want('unclean.leader.election.enable', 'false', 'so it may lose committed events', false);
  }
  return findings;
}

/** The most that we may send in one record batch. A hosted cluster may not tell its settings. */
export function maxBatchBytesOf(has: ExistingTopic['settings']): number {
  const limit = Math.min(Number(has['max.message.bytes'] ?? MESSAGE_BYTES), Number(has['segment.bytes'] ?? Infinity));
  // A broker that compresses measures the result, and bytes that do not compress grow a little.
  return ['gzip', 'snappy', 'lz4', 'zstd'].includes(has['compression.type']) ? Math.floor(0.99 * limit) : limit;
}

export function creationCommand({ name, partitions, settings }: TopicPlan): string {
  const configs = Object.entries(settings).map(([setting, value]) => ` --config ${setting}=${value}`);
  return `kafka-topics.sh --create --topic ${name} --partitions ${partitions}${configs.join('')}`;
}

function policyOf(setting = ''): string {
  return setting
    .split(/\s*,\s*/)
    .sort()
    .join();
}

function checkedName(name: string): string {
  if (/^[\w.-]+$/.test(name) && name.length <= MAX_NAME_LENGTH) return name;
  const rule = `letters, digits, ".", "_" and "-", and ${MAX_NAME_LENGTH} characters in all`;
  throw new Error(`"${name}" cannot name a Kafka topic. Keep the prefix and group to ${rule}.`);
}
