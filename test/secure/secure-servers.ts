import { once } from 'node:events';
import { request } from 'node:http';
import { createServer } from 'node:https';
import { freePort, LOOPBACK, startKafka, startRedis } from '../../deploy/local-stack';
import { servers } from '../support/servers';
import type { Certificates } from './certificates';

export const USER = 'feed';
/** Each starts with "hush", for the tests to look for, and has characters that YAML or a URL would misread. */
export const PASSWORDS = {
  plain: 'hush-plain #1: $HOME',
  scram: 'hush-scram:@/%#',
  registry: 'hush-registry:@/%é',
  redis: 'hush-redis @/%#"',
  redisDefault: 'hush-default/@',
};

/** One broker, with a listener for each way in. */
export async function startSecureKafka({ path }: Certificates) {
  const listeners = {
    TLS: await freePort(),
    MUTUAL: await freePort(),
    LOGIN: await freePort(),
    BOTH: await freePort(),
  };
  const module = (name: string) => `org.apache.kafka.common.security.${name}LoginModule required`;
  const logins = ['login', 'both'].flatMap((listener) => [
    [`listener.name.${listener}.plain.sasl.jaas.config`, `${module('plain.Plain')} user_${USER}="${PASSWORDS.plain}";`],
    [`listener.name.${listener}.scram-sha-256.sasl.jaas.config`, `${module('scram.Scram')};`],
    [`listener.name.${listener}.scram-sha-512.sasl.jaas.config`, `${module('scram.Scram')};`],
  ]);
  const server = await startKafka({
    listeners,
    formatArgs: [256, 512].map((bits) => `--add-scram=SCRAM-SHA-${bits}=[name=${USER},password=${PASSWORDS.scram}]`),
    config: {
      'listener.security.protocol.map':
        'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,TLS:SSL,MUTUAL:SSL,LOGIN:SASL_PLAINTEXT,BOTH:SASL_SSL',
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.location': path('server.pem'),
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.location': path('ca.crt'),
      'listener.name.mutual.ssl.client.auth': 'required',
      'listener.name.both.ssl.client.auth': 'required',
      'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
      ...Object.fromEntries(logins),
    },
  });
  return { brokers: (listener: keyof typeof listeners) => [`${LOOPBACK}:${listeners[listener]}`], server };
}

/** Mutual TLS on one port and none on the other, with a password for the default user and for ours. */
export async function startSecureRedis({ path }: Certificates) {
  const port = await freePort();
  const tls = { port, 'cert-file': path('server.crt'), 'key-file': path('server.key'), 'ca-cert-file': path('ca.crt') };
  const server = await startRedis({
    args: [
      ...Object.entries(tls).flatMap(([name, value]) => [`--tls-${name}`, String(value)]),
      ...['--requirepass', PASSWORDS.redisDefault, '--user', USER, 'on', `>${PASSWORDS.redis}`, '~*', '&*', '+@all'],
    ],
  });
  return { url: `rediss://${LOOPBACK}:${port}`, server };
}

/** Mutual TLS and basic authentication in front of the run's real registry, which has no passwords of its own. */
export async function startRegistryFront({ read }: Certificates) {
  const registry = new URL(servers().registry);
  let password = PASSWORDS.registry;
  /** The users who have logged in since the password was set. */
  const admitted = new Set<string>();
  const tls = () => ({ cert: read('server.crt'), key: read('server.key'), ca: read('ca.crt') });
  const server = createServer({ ...tls(), requestCert: true }, (asked, answer) => {
    const { authorization, ...headers } = asked.headers;
    const [, user, given] = /^(.*?):(.*)$/.exec(Buffer.from(authorization?.slice(6) ?? '', 'base64').toString()) ?? [];
    if (given !== password) {
      answer.writeHead(401, { 'content-type': 'application/json' });
      return void answer.end(JSON.stringify({ error_code: 401, message: 'Unauthorized' }));
    }
    admitted.add(user);
    const options = { host: registry.hostname, port: registry.port, path: asked.url, method: asked.method, headers };
    const onward = request(options, (said) => said.pipe(answer.writeHead(Number(said.statusCode), said.headers)));
    asked.pipe(onward.on('error', () => answer.destroy()));
  });
  const port = await freePort();
  await once(server.listen(port, LOOPBACK), 'listening');
  return {
    url: `https://${LOOPBACK}:${port}${registry.pathname}`,
    admitted,
    /** Takes a new password, and the certificates that the files now hold. */
    renew(next: string) {
      password = next;
      admitted.clear();
      server.setSecureContext(tls());
      server.closeAllConnections();
    },
    stop: () => server.close().closeAllConnections(),
  };
}
