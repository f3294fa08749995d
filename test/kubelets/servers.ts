import { Redis } from 'ioredis';
import { kafkaClassPath, LOOPBACK, prerequisite, type Stack, startStack } from '../../deploy/local-stack';
import { outputOf } from '../support/program';
import type { Cluster } from './cluster';
import { SERVERS_ADDRESS } from './cluster-node';

export const USER = 'ingest';
const NAME = 'servers.default.svc.cluster.local';
const PORTS = { plain: 9092, kafka: 9093, controller: 9094, registry: 8081, redis: 6379 };
const PLAIN = `PLAINTEXT://${LOOPBACK}:${PORTS.plain}`;
const BROKER = {
  listeners: `${PLAIN},LOGIN://${SERVERS_ADDRESS}:${PORTS.kafka},CONTROLLER://${LOOPBACK}:${PORTS.controller}`,
  'advertised.listeners': `${PLAIN},LOGIN://${NAME}:${PORTS.kafka}`,
  'controller.quorum.voters': `1@${LOOPBACK}:${PORTS.controller}`,
  'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,LOGIN:SASL_PLAINTEXT',
  'sasl.enabled.mechanisms': 'SCRAM-SHA-512',
  'listener.name.login.scram-sha-512.sasl.jaas.config':
    'org.apache.kafka.common.security.scram.ScramLoginModule required;',
};

export const SERVER_VALUES = {
  kafka: { brokers: [`${NAME}:${PORTS.kafka}`], partitions: 2, auth: { secret: 'login' } },
  registry: { url: `http://${NAME}:${PORTS.registry}/apis/ccompat/v6` },
  redis: { url: `redis://${NAME}:${PORTS.redis}`, auth: { secret: 'login', username: USER } },
};

/** Starts the servers, where pods find them through the cluster's DNS. The test itself needs no password. */
export async function startServers(cluster: Cluster) {
  const stack = await startStack({
    kafka: { port: PORTS.plain, config: BROKER },
    registry: { port: PORTS.registry },
    redis: { port: PORTS.redis, args: ['--bind', LOOPBACK, SERVERS_ADDRESS, '--protected-mode', 'no'] },
  });
  process.env.TICKBRIDGE_TEST_SERVERS = JSON.stringify(stack.addresses);
  await cluster.forward({ host: SERVERS_ADDRESS, port: PORTS.registry }, { host: LOOPBACK, port: PORTS.registry });
  await cluster.api.call('POST', '/api/v1/namespaces/default/services', {
    metadata: { name: 'servers' },
    spec: { clusterIP: 'None', ports: [{ port: PORTS.kafka }] },
  });
  await cluster.api.call('POST', '/apis/discovery.k8s.io/v1/namespaces/default/endpointslices', {
    metadata: { name: 'servers', labels: { 'kubernetes.io/service-name': 'servers' } },
    addressType: 'IPv4',
    endpoints: [{ addresses: [SERVERS_ADDRESS], conditions: { ready: true } }],
    ports: [{ name: '', port: PORTS.kafka }],
  });
  return stack;
}

/** Kafka and Redis take no other from now on, and Redis drops the user's connections. */
export async function setPassword({ addresses }: Stack, password: string) {
  const user = [
    '--entity-type',
    'users',
    '--entity-name',
    USER,
    '--add-config',
    `SCRAM-SHA-512=[password=${password}]`,
  ];
  const command = ['-cp', await kafkaClassPath(), 'kafka.admin.ConfigCommand', '--alter', ...user];
  await outputOf(await prerequisite('java'), [...command, '--bootstrap-server', addresses.kafka]);
  const redis = new Redis(addresses.redis);
  await redis.acl('SETUSER', USER, 'on', 'resetpass', `>${password}`, '~*', '&*', '+@all');
  await redis.call('CLIENT', 'KILL', 'USER', USER);
  redis.disconnect();
}
