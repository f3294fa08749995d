import { type KafkaOptions, kafkaClassPath, startKafka } from './kafka';
import { prerequisite } from './prerequisites';
import { type RedisOptions, startRedis } from './redis';
import { registryJar, startRegistry } from './registry';
import { allStarted, type Server } from './server';

export interface StackOptions {
  kafka?: KafkaOptions;
  registry?: { port?: number };
  redis?: RedisOptions;
}

export interface Stack {
  kafka: Server;
  registry: Server;
  redis: Server;
  addresses: { kafka: string; registry: string; redis: string };
  /** Resolves if any server ends without being told to. */
  died: Promise<Error>;
  stop(): Promise<void>;
}

/** Installs and downloads all that the servers need. After this, starting them needs no network. */
export async function fillCache(): Promise<void> {
  await prerequisite('java');
  await Promise.all([prerequisite('redis'), kafkaClassPath(), registryJar()]);
}

export async function startStack(options: StackOptions = {}): Promise<Stack> {
  await fillCache();
  const servers = await allStarted<[Server, Server, Server]>([
    startKafka(options.kafka),
    startRegistry(options.registry),
    startRedis(options.redis),
  ]);
  const [kafka, registry, redis] = servers;
  return {
    kafka,
    registry,
    redis,
    addresses: { kafka: kafka.address, registry: registry.address, redis: redis.address },
    died: Promise.race(servers.map((server) => server.died)),
    stop: async () => void (await Promise.all(servers.map((server) => server.stop()))),
  };
}
