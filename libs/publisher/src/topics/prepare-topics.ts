import { type TopicInfo, TOPICS } from '@tickbridge/events';
import {
  type ExistingTopic,
  type KafkaSettings,
  messageOf,
  type NewTopic,
  TopicAdmin,
  type TopicShape,
} from '@tickbridge/kafka';
import type { LogLevel } from '../commit/publisher';
import { fitToPolicy } from './cluster-policy';
import {
  checkTopic,
  creationCommand,
  DEFAULT_PARTITIONS,
  DEFAULT_RETENTION_MILLIS,
  eventTopicNames,
  type Finding,
  ledgerName,
  maxBatchBytesOf,
  planEventTopics,
  planLedger,
  planSources,
  type TopicPlan,
} from './topic-plan';

const DEFAULT_REPLICAS = 3;

export interface TopicOptions {
  kafka: KafkaSettings;
  prefix: string;
  /** The market topics by default. Only these are made, and an event of another is an error. */
  topics?: readonly TopicInfo[];
  /** Used only if live or durable. Otherwise each run is a group of its own. */
  group: string;
  live: boolean;
  /** Gives a file source a ledger that outlasts the run, and so its `marks`. A second process fences the first. */
  durable?: boolean;
  /** By default, what the prefix's existing topics have, or 24. */
  partitions?: number;
  /** By default 3, or the number of brokers if that is less. */
  replicationFactor?: number;
  /** 7 days by default. With Infinity, an existing topic that keeps less gives only a warning. */
  retentionMillis?: number;
  /** True by default. If false, the topics must exist. */
  createTopics?: boolean;
  onLog?(level: LogLevel, text: string): void;
}

export function hasOwnLedger({ live, durable = false }: Pick<TopicOptions, 'live' | 'durable'>): boolean {
  return live || durable;
}

export interface TopicSurvey {
  /** The event topics in their order, then the ledger, and for a live market feed its sources. */
  plans: TopicPlan[];
  existing: ExistingTopic[];
  missing: TopicPlan[];
  findings: Finding[];
}

/** Compares the topics with what is wanted, and changes nothing. */
export async function surveyTopics(admin: TopicAdmin, options: TopicOptions): Promise<TopicSurvey> {
  const { prefix, group, topics = TOPICS, retentionMillis = DEFAULT_RETENTION_MILLIS } = options;
  const isDurable = hasOwnLedger(options);
  const ledger = planLedger(ledgerName(prefix, group, isDurable), isDurable);
  const logs = options.live && topics === TOPICS ? [ledger, planSources(prefix)] : [ledger];
  const names = eventTopicNames(prefix, topics);
  const existing = await admin.describe([...names, ...logs.map(({ name }) => name)]);
  const partitions = options.partitions ?? commonestCount(existing.filter(({ name }) => names.includes(name)));
  const plans = [...planEventTopics(prefix, topics, partitions, retentionMillis), ...logs];
  return { plans, existing, missing: missingFrom(existing, plans), findings: check(plans, existing, options) };
}

/** Checks the topics that exist, and only then creates the rest. The event topics keep their order. */
export async function prepareTopics(
  options: TopicOptions,
): Promise<{ topics: TopicShape[]; ledger: TopicShape; sources?: TopicShape }> {
  const admin = await TopicAdmin.connect(options.kafka);
  try {
    const { plans, missing, findings, ...found } = await surveyTopics(admin, options);
    const names = plans.map(({ name }) => name);
    warningsAmong(findings);
    await create(admin, missing, options);
    await admin.awaitLeaders(names);
    // Another process may have created them first, in its own way. A broker may also not know of them all yet.
    const existing = missing.length > 0 ? await admin.describe(names, { mustExist: true }) : found.existing;
    for (const warning of warningsAmong(check(plans, existing, options))) options.onLog?.('warn', warning);
    const shapes = existing.map(({ name, partitions, settings }) => ({
      name,
      partitions,
      maxBatchBytes: maxBatchBytesOf(settings),
    }));
    const [ledger, sources] = shapes.splice((options.topics ?? TOPICS).length);
    return { topics: shapes, ledger, sources };
  } finally {
    admin.close();
  }
}

/** So that an error names the odd topic out. */
function commonestCount(topics: readonly ExistingTopic[]): number {
  const counts = topics.map(({ partitions }) => partitions);
  const frequency = (count: number): number => counts.filter((other) => other === count).length;
  return counts.toSorted((a, b) => frequency(b) - frequency(a))[0] ?? DEFAULT_PARTITIONS;
}

function missingFrom(existing: readonly ExistingTopic[], plans: readonly TopicPlan[]): TopicPlan[] {
  return plans.filter((plan) => !existing.some(({ name }) => name === plan.name));
}

function check(plans: readonly TopicPlan[], existing: readonly ExistingTopic[], options: TopicOptions): Finding[] {
  return plans.flatMap((plan) => {
    const topic = existing.find(({ name }) => name === plan.name);
    return topic === undefined ? [] : checkTopic(plan, topic, Number.isFinite(options.retentionMillis));
  });
}

/** Throws with every fault at once, and otherwise returns the warnings. */
function warningsAmong(findings: readonly Finding[]): string[] {
  const textOf = ({ fact, remedy }: Finding): string => `${fact} ${remedy}`;
  const faults = findings.filter(({ isFault }) => isFault);
  if (faults.length > 0) throw new Error(faults.map(textOf).join('\n'));
  return findings.map(textOf);
}

/** As the cluster would create them, with what its policy has changed. It throws if the cluster would not. */
export async function newTopics(
  admin: TopicAdmin,
  plans: readonly TopicPlan[],
  options: TopicOptions,
): Promise<{ topics: NewTopic[]; concessions: string }> {
  const { replicationFactor = Math.min(DEFAULT_REPLICAS, admin.brokerCount) } = options;
  // With three copies, a commit survives the loss of any one broker, and publishing goes on without it.
  const inSync = { 'min.insync.replicas': replicationFactor >= 3 ? '2' : '1' };
  const wanted = plans.map((plan) => ({ ...plan, replicationFactor, settings: { ...plan.settings, ...inSync } }));
  const topics = await fitToPolicy(admin, wanted, Number.isFinite(options.retentionMillis) ? ['retention.ms'] : []);
  const changes = topics.flatMap(({ settings }, at) =>
    Object.entries(wanted[at].settings)
      .filter(([name, value]) => settings[name] !== value)
      .map(([name, value]) => `${name}=${settings[name] ?? 'default'} in place of ${value}`),
  );
  return {
    topics,
    concessions:
      changes.length === 0 ? '' : `, with what the cluster's policy allows: ${[...new Set(changes)].join(', ')}`,
  };
}

async function create(admin: TopicAdmin, missing: readonly TopicPlan[], options: TopicOptions): Promise<void> {
  if (missing.length === 0) return;
  const commands = missing.map((plan) => `\n  ${creationCommand(plan)}`).join('');
  if (options.createTopics === false) {
    throw new Error(`Topics are missing, and createTopics is false. Create them:${commands}`);
  }
  try {
    const { topics, concessions } = await newTopics(admin, missing, options);
    await admin.create(topics);
    options.onLog?.('info', `Created ${topics.length} Kafka topics under the prefix ${options.prefix}${concessions}`);
  } catch (cause) {
    throw new Error(`${messageOf(cause)}. Mend that, or have the topics created:${commands}`, { cause });
  }
}
