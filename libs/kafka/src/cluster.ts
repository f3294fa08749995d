import { type Address, BrokerLink, type Request } from './broker-link';
import { isPermanent, KafkaError, messageOf } from './kafka-error';
import { refusal } from './kafkajs-internals';
import { byTopic, type Place } from './place';
import { retry } from './retry';
import type { KafkaSettings } from './settings';

/** How long the first contact is tried, so that a server that is just starting is not an error. */
export const FIRST_CONTACT_MILLIS = 3000;
/** Each request in flight has a connection to itself. This many are kept afterwards, for each broker. */
export const MAX_IDLE_LINKS = 16;

export interface MetadataAnswer {
  controllerId: number;
  brokers: (Address & { nodeId: number })[];
  topicMetadata: {
    topic: string;
    topicErrorCode: number;
    partitionMetadata: { partitionId: number; leader: number }[];
  }[];
}

export interface TopicLayout {
  /** The broker's error code for the topic; 0 if it has none. */
  code: number;
  /** By partition, the leader's node id; -1 while it has no leader. */
  leaders: number[];
}

/** Knows the brokers and the partitions' leaders, and lends connections. It resends nothing but metadata requests. */
export class Cluster {
  private readonly seeds: Address[];
  private nodes = new Map<number, Address>();
  private readonly leadersByTopic = new Map<string, number[]>();
  private readonly idle = new Map<string, BrokerLink[]>();
  private readonly busy = new Set<BrokerLink>();
  private lastToAnswer: Address | null = null;
  private controllerId = -1;
  private isClosed = false;

  private constructor(
    private readonly settings: KafkaSettings,
    private readonly onThrottled?: (millis: number) => void,
  ) {
    if (settings.brokers.length === 0) throw new KafkaError('No Kafka broker is given', { permanent: true });
    this.seeds = settings.brokers.map(parseAddress);
  }

  /**
   * Requests wait while a broker throttles their connection. A caller that gives `onThrottled` holds its own traffic
   * back instead, and what it does send goes at once, by another connection.
   */
  static async connect(settings: KafkaSettings, onThrottled?: (millis: number) => void): Promise<Cluster> {
    const cluster = new Cluster(settings, onThrottled);
    try {
      await cluster.persist(FIRST_CONTACT_MILLIS, () => cluster.describe([]));
    } catch (error) {
      cluster.close();
      const advice = 'Check that it runs, and the address, TLS and SASL settings';
      throw new KafkaError(`Cannot reach Kafka at ${settings.brokers.join(', ')} (${messageOf(error)}). ${advice}.`, {
        permanent: isPermanent(error),
      });
    }
    return cluster;
  }

  get brokerCount(): number {
    return this.nodes.size;
  }

  /** By node id, as they advertise themselves. */
  get brokers(): ReadonlyMap<number, Address> {
    return this.nodes;
  }

  /** Asks afresh. It never creates a topic. */
  async describe(topics: readonly string[]): Promise<Map<string, TopicLayout>> {
    const answer = await this.sendToAny<MetadataAnswer>({
      api: 'Metadata',
      parameters: { topics, allowAutoTopicCreation: false },
      minVersion: 4,
      // kafkajs encodes an empty list as "every topic".
      body: topics.length === 0 ? [Buffer.alloc(5)] : undefined,
    });
    this.nodes = new Map(answer.brokers.map(({ nodeId, host, port }) => [nodeId, { host, port }]));
    this.controllerId = answer.controllerId;
    const layouts = new Map<string, TopicLayout>();
    for (const { topic, topicErrorCode, partitionMetadata } of answer.topicMetadata) {
      const leaders = new Array<number>(partitionMetadata.length).fill(-1);
      for (const { partitionId, leader } of partitionMetadata) leaders[partitionId] = leader;
      layouts.set(topic, { code: topicErrorCode, leaders });
      if (topicErrorCode === 0) this.leadersByTopic.set(topic, leaders);
      else this.leadersByTopic.delete(topic);
    }
    return layouts;
  }

  /** A topic's leaders by partition, as last heard. */
  async leaders(topic: string): Promise<readonly number[]> {
    const known = this.leadersByTopic.get(topic);
    if (known !== undefined) return known;
    const layout = (await this.describe([topic])).get(topic);
    if (layout?.code !== 0) throw refusal(layout?.code ?? -1, `describe topic ${topic}`);
    return layout.leaders;
  }

  forgetLeaders(topic: string): void {
    this.leadersByTopic.delete(topic);
  }

  /** Groups one topic's items by the node that leads their partitions. */
  async byLeader<T extends { partition: number }>(topic: string, items: readonly T[]): Promise<Map<number, T[]>> {
    const leaders = await this.leaders(topic);
    const groups = new Map<number, T[]>();
    for (const item of items) {
      const leader: number | undefined = leaders[item.partition];
      if (leader === undefined) {
        throw new KafkaError(`Topic ${topic} has no partition ${item.partition}`, { permanent: true });
      }
      if (leader < 0) throw new KafkaError(`Partition ${item.partition} of topic ${topic} has no leader`);
      const group = groups.get(leader);
      if (group === undefined) groups.set(leader, [item]);
      else group.push(item);
    }
    return groups;
  }

  /** Groups items of any topics by the node that leads their partitions, and within that by topic. */
  async byLeaderAndTopic<T extends Place>(items: readonly T[]): Promise<Map<number, T[][]>> {
    const groups = new Map<number, T[][]>();
    for (const partitions of byTopic(items)) {
      for (const [leader, led] of await this.byLeader(partitions[0].topic, partitions)) {
        groups.set(leader, [...(groups.get(leader) ?? []), led]);
      }
    }
    return groups;
  }

  async sendToNode<Answer>(nodeId: number, request: Request): Promise<Answer> {
    const address = this.nodes.get(nodeId);
    if (address === undefined) throw new KafkaError(`Kafka broker ${nodeId} is not in the cluster now`);
    return this.send(address, request);
  }

  sendToController<Answer>(request: Request): Promise<Answer> {
    return this.sendToNode(this.controllerId, request);
  }

  /** Only for requests that are safe to repeat. */
  async sendToAny<Answer>(request: Request): Promise<Answer> {
    const candidates = [...(this.lastToAnswer ? [this.lastToAnswer] : []), ...this.nodes.values(), ...this.seeds];
    let failure: unknown;
    for (const address of new Map(candidates.map((each) => [keyOf(each), each])).values()) {
      try {
        const answer = await this.send<Answer>(address, request);
        this.lastToAnswer = address;
        return answer;
      } catch (error) {
        if (isPermanent(error)) throw error;
        failure = error;
      }
    }
    throw failure;
  }

  async send<Answer>(address: Address, request: Request): Promise<Answer> {
    if (this.isClosed) throw new KafkaError('The connection to Kafka has been closed', { permanent: true });
    const key = keyOf(address);
    const kept = this.takeIdle(key);
    const link = kept ?? new BrokerLink(address, this.settings, this.lastToAnswer !== null);
    this.busy.add(link);
    try {
      if (kept === undefined) await link.connect();
      const answer = await link.send<Answer>(request);
      const { mutedMillis } = link;
      if (mutedMillis > 0) this.onThrottled?.(mutedMillis);
      return answer;
    } finally {
      this.busy.delete(link);
      this.putBack(key, link);
    }
  }

  /** Repeats work that is safe to repeat, through any fault that may pass. */
  persist<T>(forMillis: number, work: () => Promise<T>): Promise<T> {
    return retry(forMillis, (error) => !isPermanent(error) && !this.isClosed, work);
  }

  /** Requests in flight fail at once. */
  close(): void {
    this.isClosed = true;
    for (const link of [...this.busy, ...[...this.idle.values()].flat()]) link.close();
    this.idle.clear();
  }

  private takeIdle(key: string): BrokerLink | undefined {
    const links = this.idle.get(key)?.filter(({ usable }) => usable) ?? [];
    const at = links.findLastIndex(({ mutedMillis }) => this.onThrottled === undefined || mutedMillis === 0);
    this.idle.set(key, links);
    return at < 0 ? undefined : links.splice(at, 1)[0];
  }

  private putBack(key: string, link: BrokerLink): void {
    const links = this.idle.get(key) ?? [];
    if (!link.usable) {
      // A host that vanished closes nothing, and each of its other connections would cost a timeout of its own.
      for (const other of links) other.close();
      this.idle.delete(key);
      return;
    }
    this.idle.set(key, links);
    if (links.push(link) > MAX_IDLE_LINKS) links.shift()?.close();
  }
}

function keyOf({ host, port }: Address): string {
  return `${host}:${port}`;
}

function parseAddress(text: string): Address {
  const match = /^(?:\[(.+)\]|([^:/\s]+)):(\d{1,5})$/.exec(text);
  const port = Number(match?.[3]);
  if (match === null || port < 1 || port > 0xffff) {
    throw new KafkaError(`"${text}" is not a Kafka broker's address: write host:port`, { permanent: true });
  }
  return { host: match[1] ?? match[2], port };
}
