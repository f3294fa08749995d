import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { confinedTo, FULL_SPEED_JVM, QUICK_JVM } from './jvm';
import { fetchJars } from './maven';
import { ask, freePort, LOOPBACK } from './ports';
import { prerequisite } from './prerequisites';
import { runTool } from './run-tool';
import { allStarted, Server } from './server';

const DEFAULT_VERSION = '4.2.2';

/** ApiVersions v0, with no client id. A broker answers it only once it has caught up with the controller. */
const API_VERSIONS = Buffer.from([0, 0, 0, 10, 0, 18, 0, 0, 0, 0, 0, 1, 0xff, 0xff]);

type BrokerConfig = Record<string, string | number | boolean>;

export interface KafkaOptions {
  /** Any release from 3.3 on, which is downloaded at its first use. */
  version?: string;
  /** The first broker's port; a free one by default. */
  port?: number;
  /** Broker settings, over ours. */
  config?: BrokerConfig;
  /** Further listeners of a lone broker: each one's port, by its name. */
  listeners?: Record<string, number>;
  /** Further arguments for formatting its storage, such as `--add-scram`. */
  formatArgs?: string[];
  /** A directory of further classes, such as a policy's. */
  classes?: string;
  /** Java's system properties. */
  properties?: Record<string, string>;
  heapMegabytes?: number;
  /** Starts more slowly and runs faster: for benchmarks. */
  fullSpeed?: boolean;
}

export interface ClusterOptions extends KafkaOptions {
  brokers?: number;
  /** How many of them, from the first, are controllers too. All by default. */
  controllers?: number;
}

export interface KafkaCluster {
  /** Node `n` is `brokers[n - 1]`. A majority of those that are controllers too must be up. */
  brokers: Server[];
  addresses: string[];
  stop(): Promise<void>;
}

interface Node {
  id: number;
  port: number;
  /** Null for a node that is only a broker. */
  controllerPort: number | null;
}

/** The class path of the broker and of Kafka's own tools. */
export async function kafkaClassPath(version = DEFAULT_VERSION): Promise<string> {
  const artifacts = ['kafka_2.13', 'kafka-tools'].map((name) => `org.apache.kafka:${name}:${version}`);
  return join(await fetchJars('kafka', [...artifacts, 'org.slf4j:slf4j-simple:1.7.36']), '*');
}

function brokerConfig(node: Node, nodes: Node[], { listeners }: KafkaOptions): BrokerConfig {
  const ports = { PLAINTEXT: node.port, CONTROLLER: node.controllerPort, ...listeners };
  const voters = nodes.filter(({ controllerPort }) => controllerPort !== null);
  const replicas = Math.min(nodes.length, 3);
  const inSync = Math.min(nodes.length, 2);
  return {
    'process.roles': voters.includes(node) ? 'broker,controller' : 'broker',
    'node.id': node.id,
    'controller.quorum.voters': voters.map(({ id, controllerPort }) => `${id}@${LOOPBACK}:${controllerPort}`).join(','),
    'controller.listener.names': 'CONTROLLER',
    listeners: Object.entries(ports)
      .filter(([, port]) => port !== null)
      .map(([name, port]) => `${name}://${LOOPBACK}:${port}`)
      .join(','),
    'auto.create.topics.enable': false,
    'default.replication.factor': replicas,
    'min.insync.replicas': inSync,
    'offsets.topic.replication.factor': replicas,
    'transaction.state.log.replication.factor': replicas,
    'transaction.state.log.min.isr': inSync,
    'share.coordinator.state.topic.replication.factor': replicas,
    'share.coordinator.state.topic.min.isr': inSync,
    // The defaults below suit a large cluster, and cost a small one its start-up time, memory and disk.
    'offsets.topic.num.partitions': 3,
    'transaction.state.log.num.partitions': 3,
    'log.cleaner.dedupe.buffer.size': 16 * 1024 * 1024,
    'log.index.size.max.bytes': 1024 * 1024,
  };
}

async function startNode(node: Node, nodes: Node[], clusterId: string, options: KafkaOptions): Promise<Server> {
  const java = await prerequisite('java');
  const classPath = [await kafkaClassPath(options.version), options.classes].filter(Boolean).join(delimiter);
  return Server.start({
    name: 'Kafka',
    address: `${LOOPBACK}:${node.port}`,
    port: node.port,
    async prepare(directory) {
      const config = { ...brokerConfig(node, nodes, options), 'log.dirs': join(directory, 'data'), ...options.config };
      const lines = Object.entries(config).map(([key, value]) => `${key}=${value}\n`);
      writeFileSync(join(directory, 'server.properties'), lines.join(''));
      const flags = [...confinedTo(directory), '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn', '-cp', classPath];
      const format = ['kafka.tools.StorageTool', 'format', `--cluster-id=${clusterId}`, '-c', 'server.properties'];
      await runTool(
        "format Kafka's storage",
        java,
        [...QUICK_JVM, ...flags, ...format, ...(options.formatArgs ?? [])],
        { cwd: directory },
      );
      const tuning = [...(options.fullSpeed ? FULL_SPEED_JVM : QUICK_JVM), `-Xmx${options.heapMegabytes ?? 1024}m`];
      const properties = Object.entries(options.properties ?? {}).map((pair) => `-D${pair.join('=')}`);
      return [java, ...tuning, ...properties, ...flags, 'kafka.Kafka', 'server.properties'];
    },
    answers: async () => (await ask(node.port, API_VERSIONS)) !== null,
  });
}

/** Starts brokers (three by default) that replicate as production does: three copies, two in sync. */
export async function startKafkaCluster(options: ClusterOptions = {}): Promise<KafkaCluster> {
  const nodes: Node[] = [];
  for (let id = 1; id <= (options.brokers ?? 3); id++) {
    const port = (id === 1 ? options.port : undefined) ?? (await freePort());
    nodes.push({ id, port, controllerPort: id <= (options.controllers ?? id) ? await freePort() : null });
  }
  const clusterId = randomBytes(16).toString('base64url');
  const brokers = await allStarted(nodes.map((node) => startNode(node, nodes, clusterId, options)));
  return {
    brokers,
    addresses: brokers.map((broker) => broker.address),
    stop: async () => void (await Promise.all(brokers.map((broker) => broker.stop()))),
  };
}

/** Starts one broker in KRaft mode. Its address is `host:port`. */
export async function startKafka(options: KafkaOptions = {}): Promise<Server> {
  return (await startKafkaCluster({ ...options, brokers: 1 })).brokers[0];
}
