import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } from 'kafkajs';
import { type Server, startKafka } from '../../deploy/local-stack';
import { withAdmin } from '../kafka/kafka-rig';
import { pcapOf, Wire } from '../oeg/captured-wire';
import { ack, fill } from '../oeg/gateway-messages';
import { runCli, spawnCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';

const USERS = ['tap', 'risk', 'quant'];
const { READ, WRITE, DESCRIBE_CONFIGS, CREATE } = AclOperationTypes;
const { TOPIC, TRANSACTIONAL_ID } = AclResourceTypes;
const scratch = scratchDirectories();
let broker: Server;
let port: number;

beforeAll(async () => {
  port = await freePort();
  const logins = USERS.map((user) => `user_${user}="${user}"`).join(' ');
  broker = await startKafka({
    listeners: { SASL: port },
    config: {
      'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL:SASL_PLAINTEXT',
      'sasl.enabled.mechanisms': 'PLAIN',
      'listener.name.sasl.plain.sasl.jaas.config': `org.apache.kafka.common.security.plain.PlainLoginModule required ${logins};`,
      'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
      'super.users': 'User:ANONYMOUS',
    },
  });
}, 240_000);

afterAll(() => broker?.stop());

function as(user: string) {
  const path = join(scratch(), 'config.yaml');
  const sasl = { mechanism: 'plain', username: user, password: user };
  const kafka = { brokers: [`127.0.0.1:${port}`], partitions: 1, sasl };
  writeFileSync(path, JSON.stringify({ kafka, registry: { url: servers().registry } }));
  return ['--config', path];
}

function grant(user: string, resourceType: AclResourceTypes, prefix: string, ...operations: AclOperationTypes[]) {
  return operations.map((operation) => ({
    ...{ resourceType, resourceName: `${prefix}.`, resourcePatternType: ResourcePatternTypes.PREFIXED },
    ...{ principal: `User:${user}`, host: '*', operation, permissionType: AclPermissionTypes.ALLOW },
  }));
}

test("the documented ACLs let the tap publish and risk read, and keep the market's readers out", async () => {
  const prefix = uniquePrefix();
  const acl = [
    ...grant('tap', TOPIC, prefix, READ, WRITE, DESCRIBE_CONFIGS, CREATE),
    ...grant('tap', TRANSACTIONAL_ID, prefix, WRITE),
    ...grant('risk', TOPIC, prefix, READ),
    ...grant('quant', TOPIC, 'md', READ),
  ];
  await withAdmin((admin) => admin.createAcls({ acl }), broker.address);
  const wire = new Wire();
  wire.logOn().send(ack(1, 1), fill(2, 1, 90));
  // Live, and with no right to the public orders: that must cost the places and nothing else.
  const tapped = await runCli(['order-tap', '-', '--prefix', prefix, ...as('tap')], { input: pcapOf(wire.packets) });
  expect(tapped).toMatchObject({ code: 0, stderr: expect.stringContaining('Wrote 2 executions') });

  const tail = (user: string) => spawnCli(['tail', `${prefix}.executions`, '--from-beginning', '--json', ...as(user)]);
  const risk = tail('risk');
  await until(() => risk.output.stdout.includes('"FILLED"'), 'the fill').finally(() => risk.kill());
  expect(await tail('quant').result).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('TOPIC_AUTHORIZATION_FAILED'),
  });
}, 300_000);
