import { Cluster, type MetadataAnswer } from './cluster';
import { CODE, messageOf } from './kafka-error';
import { refusal } from './kafkajs-internals';
import { listOffsets } from './list-offsets';
import type { KafkaSettings } from './settings';

/** How long new topics may take to be created, and then to get their leaders. */
export const TOPIC_WAIT_MILLIS = 60_000;
const TOPIC_RESOURCE = 2;
const BROKER_RESOURCE = 4;

export interface NewTopic {
  name: string;
  partitions: number;
  replicationFactor: number;
  settings: Record<string, string>;
}

export interface ExistingTopic {
  name: string;
  partitions: number;
  /** Every setting in force, the broker's defaults included. */
  settings: Record<string, string>;
}

export interface Broker {
  id: number;
  address: string;
  /** Why it cannot be reached. */
  failure: string | null;
  /** Null unless it is reached and lets us read them. */
  settings: Record<string, string> | null;
}

interface Outcome {
  errorCode: number;
  errorMessage?: string | null;
}

interface ConfigsAnswer {
  resources: (Outcome & { resourceName: string; configEntries: { configName: string; configValue: string }[] })[];
}

function settingsIn({
  configEntries,
}: Pick<ConfigsAnswer['resources'][number], 'configEntries'>): Record<string, string> {
  return Object.fromEntries(configEntries.map((entry) => [entry.configName, entry.configValue]));
}

export class TopicAdmin {
  private constructor(private readonly cluster: Cluster) {}

  static async connect(settings: KafkaSettings): Promise<TopicAdmin> {
    return new TopicAdmin(await Cluster.connect(settings));
  }

  get brokerCount(): number {
    return this.cluster.brokerCount;
  }

  /** Asks each broker at the address that it advertises. */
  brokers(): Promise<Broker[]> {
    return Promise.all(
      [...this.cluster.brokers].map(async ([id, { host, port }]) => {
        const broker = { id, address: `${host}:${port}`, failure: null, settings: null };
        try {
          const { resources } = await this.cluster.sendToNode<ConfigsAnswer>(id, {
            api: 'DescribeConfigs',
            parameters: { resources: [{ type: BROKER_RESOURCE, name: String(id) }] },
          });
          return resources[0].errorCode === 0 ? { ...broker, settings: settingsIn(resources[0]) } : broker;
        } catch (error) {
          return { ...broker, failure: messageOf(error) };
        }
      }),
    );
  }

  /** Every topic that we may see. One broker's list may lag, so each is asked. */
  async names(): Promise<Set<string>> {
    await this.cluster.describe([]);
    const request = {
      api: 'Metadata',
      parameters: { topics: [], allowAutoTopicCreation: false },
      minVersion: 4,
    } as const;
    const answers = await Promise.allSettled(
      [...this.cluster.brokers.keys()].map((id) => this.cluster.sendToNode<MetadataAnswer>(id, request)),
    );
    const lists = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
    if (lists.length === 0 && answers[0]?.status === 'rejected') throw answers[0].reason;
    return new Set(lists.flatMap(({ topicMetadata }) => topicMetadata.map(({ topic }) => topic)));
  }

  /** Those of the topics that exist, in the order asked. With `mustExist` it waits for the others. */
  describe(names: readonly string[], { mustExist = false } = {}): Promise<ExistingTopic[]> {
    return this.cluster.persist(TOPIC_WAIT_MILLIS, async () => {
      const layouts = await this.cluster.describe(names);
      const existing = names.flatMap((name) => {
        const layout = layouts.get(name);
        if (layout?.code === CODE.unknownTopic && !mustExist) return [];
        if (layout?.code !== 0) throw refusal(layout?.code ?? -1, `describe topic ${name}`);
        return [{ name, partitions: layout.leaders.length }];
      });
      const settings = await this.settingsOf(existing.map(({ name }) => name));
      return existing.map((topic) => ({ ...topic, settings: settings.get(topic.name) ?? {} }));
    });
  }

  /** A topic that someone else has just created is no error. With `validateOnly`, it throws as it would, and makes none. */
  async create(topics: readonly NewTopic[], { validateOnly = false } = {}): Promise<void> {
    if (topics.length === 0) return;
    const { topicErrors } = await this.cluster.sendToController<{ topicErrors: (Outcome & { topic: string })[] }>({
      api: 'CreateTopics',
      parameters: {
        timeout: TOPIC_WAIT_MILLIS,
        validateOnly,
        topics: topics.map(({ name, partitions, replicationFactor, settings }) => ({
          topic: name,
          numPartitions: partitions,
          replicationFactor,
          configEntries: Object.entries(settings).map(([setting, value]) => ({ name: setting, value })),
        })),
      },
      // Version 0 has no `validateOnly`, and would create them.
      minVersion: 1,
      waitMillis: TOPIC_WAIT_MILLIS,
    });
    for (const { topic, errorCode, errorMessage } of topicErrors) {
      if (errorCode !== 0 && errorCode !== CODE.topicExists) {
        throw refusal(errorCode, `create topic ${topic}`, errorMessage);
      }
    }
  }

  /** Resolves once every partition's leader answers for it, which is some time after its creation. */
  async awaitLeaders(names: readonly string[]): Promise<void> {
    for (const name of names) {
      await this.cluster.persist(TOPIC_WAIT_MILLIS, () => {
        this.cluster.forgetLeaders(name);
        return listOffsets(this.cluster, name, 'latest');
      });
    }
  }

  close(): void {
    this.cluster.close();
  }

  private async settingsOf(names: string[]): Promise<Map<string, Record<string, string>>> {
    if (names.length === 0) return new Map();
    const { resources } = await this.cluster.sendToAny<ConfigsAnswer>({
      api: 'DescribeConfigs',
      parameters: { resources: names.map((name) => ({ type: TOPIC_RESOURCE, name })) },
    });
    return new Map(
      resources.map(({ resourceName, errorCode, errorMessage, configEntries }) => {
        if (errorCode !== 0) throw refusal(errorCode, `describe the settings of topic ${resourceName}`, errorMessage);
        return [resourceName, settingsIn({ configEntries })];
      }),
    );
  }
}
