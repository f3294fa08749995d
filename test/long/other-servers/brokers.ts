import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, kafkaClassPath, LOOPBACK, prerequisite, Server, startKafka } from '../../../deploy/local-stack';
import { confinedTo, QUICK_JVM } from '../../../deploy/local-stack/jvm';
import { ask } from '../../../deploy/local-stack/ports';
import { withAdmin } from '../../kafka/kafka-rig';
import { outputOf } from '../../support/program';
import { AUDIENCE } from './issuer';

/** It compresses with zstd, and has `HostedPolicy`. At `login` it wants a token, and another when that has expired. */
export async function startHostedKafka(classes: string, keysUrl: string) {
  const javac = ['-m', 'jdk.compiler/com.sun.tools.javac.Main', '-d', classes, join(__dirname, 'HostedPolicy.java')];
  await outputOf(await prerequisite('java'), [...QUICK_JVM, ...javac], { env: { CLASSPATH: await kafkaClassPath() } });
  const port = await freePort();
  const oauth = 'org.apache.kafka.common.security.oauthbearer';
  const server = await startKafka({
    classes,
    properties: { 'org.apache.kafka.sasl.oauthbearer.allowed.urls': keysUrl },
    listeners: { LOGIN: port },
    config: {
      'compression.type': 'zstd',
      'create.topic.policy.class.name': 'HostedPolicy',
      'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,LOGIN:SASL_PLAINTEXT',
      'sasl.enabled.mechanisms': 'OAUTHBEARER',
      'connections.max.reauth.ms': 3_600_000,
      'sasl.oauthbearer.jwks.endpoint.url': keysUrl,
      'sasl.oauthbearer.expected.audience': AUDIENCE,
      'listener.name.login.oauthbearer.sasl.jaas.config': `${oauth}.OAuthBearerLoginModule required;`,
      'listener.name.login.oauthbearer.sasl.server.callback.handler.class': `${oauth}.OAuthBearerValidatorCallbackHandler`,
    },
  });
  return { address: server.address, login: `${LOOPBACK}:${port}`, stop: () => server.stop() };
}

/** The oldest release that we support, as it was run: with ZooKeeper. It compresses with snappy. */
export async function startOldestKafka() {
  const [java, classPath] = [await prerequisite('java'), await kafkaClassPath('3.0.2')];
  const start = (name: string, port: number, main: string, config: object, answers: () => Promise<boolean>) =>
    Server.start({
      ...{ name, port, answers, address: `${LOOPBACK}:${port}` },
      async prepare(directory) {
        const lines = Object.entries(config).map((pair) => `${pair.join('=')}\n`);
        writeFileSync(join(directory, 'server.properties'), lines.join(''));
        const flags = [...QUICK_JVM, ...confinedTo(directory), '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn'];
        return [java, ...flags, '-Xmx512m', '-cp', classPath, main, 'server.properties'];
      },
    });
  const [clientPort, port] = [await freePort(), await freePort()];
  const keeper = await start(
    'ZooKeeper',
    clientPort,
    'org.apache.zookeeper.server.ZooKeeperServerMain',
    { clientPort, clientPortAddress: LOOPBACK, dataDir: './data', 'admin.enableServer': false },
    async () => String(await ask(clientPort, 'srvr')).startsWith('Zookeeper version'),
  );
  const address = `${LOOPBACK}:${port}`;
  const config = {
    'zookeeper.connect': keeper.address,
    listeners: `PLAINTEXT://${address}`,
    'log.dirs': 'data',
    'compression.type': 'snappy',
    'auto.create.topics.enable': false,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'transaction.state.log.num.partitions': 3,
    'log.cleaner.dedupe.buffer.size': 16 * 1024 * 1024,
  };
  const hasController = () => withAdmin(async (admin) => (await admin.describeCluster()).controller !== -1, address);
  const broker = await start('Kafka', port, 'kafka.Kafka', config, () => hasController().catch(() => false));
  return { address, stop: () => broker.stop().then(() => keeper.stop()) };
}
