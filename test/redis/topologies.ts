import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { freePort, prerequisite, Server, startRedis } from '../../deploy/local-stack';
import { ask } from '../../deploy/local-stack/ports';
import { until } from '../support/wait';

/** Takes what is to be done after the test. */
type Defer = (cleanUp: () => unknown) => unknown;

const QUICK_SYNC = ['--repl-diskless-sync-delay', '0'];

async function node(starting: Promise<Server>, defer: Defer) {
  const server = await starting;
  const redis = new Redis(server.address, { disconnectTimeout: 0 }).on('error', () => undefined);
  defer(() => (redis.disconnect(), server.stop()));
  return { server, redis, port: server.port };
}

/** Three masters and, if asked, a fourth node that replicates the first. */
export async function startCluster(defer: Defer, { replica = false } = {}) {
  const nodes: Awaited<ReturnType<typeof node>>[] = [];
  const busPorts: number[] = [];
  for (let n = 0; n < (replica ? 4 : 3); n++) {
    busPorts.push(await freePort());
    const args = ['--cluster-enabled', 'yes', '--cluster-port', `${busPorts[n]}`, '--cluster-node-timeout', '4000'];
    nodes.push(await node(startRedis({ args: [...args, ...QUICK_SYNC] }), defer));
    if (n < 3) await nodes[n].redis.call('CLUSTER', 'ADDSLOTSRANGE', n * 6000, Math.min(n * 6000 + 5999, 16383));
    await nodes[n].redis.call('CLUSTER', 'MEET', '127.0.0.1', nodes[0].port, busPorts[0]);
  }
  for (const { redis } of nodes) await until(async () => /state:ok/.test(await redis.cluster('INFO')), 'the cluster');
  if (replica) {
    await nodes[3].redis.call('CLUSTER', 'REPLICATE', String(await nodes[0].redis.call('CLUSTER', 'MYID')));
    await until(async () => /state=online/.test(await nodes[0].redis.info('replication')), 'the replica');
  }
  return { nodes, url: `${nodes[0].server.address}?cluster=127.0.0.1:${nodes[1].port}` };
}

/** A master, its replica and one sentinel. */
export async function startSentinel(defer: Defer) {
  const master = await node(startRedis({ args: QUICK_SYNC }), defer);
  const replica = await node(startRedis({ args: ['--replicaof', '127.0.0.1', `${master.port}`] }), defer);
  await until(async () => /state=online/.test(await master.redis.info('replication')), 'the replica');
  const [program, port] = [await prerequisite('redis'), await freePort()];
  const starting = Server.start({
    name: 'Sentinel',
    address: `redis://127.0.0.1:${port}`,
    port,
    prepare: async (directory) => {
      const lines = [`monitor books 127.0.0.1 ${master.port} 1`, 'down-after-milliseconds books 2000'];
      const config = join(directory, 'sentinel.conf');
      writeFileSync(config, `bind 127.0.0.1\nport ${port}\n${lines.map((line) => `sentinel ${line}\n`).join('')}`);
      return [program, config, '--sentinel'];
    },
    answers: async () => String(await ask(port, 'PING\r\n')).startsWith('+PONG'),
  });
  const sentinel = await node(starting, defer);
  const known = async () => String(await sentinel.redis.call('SENTINEL', 'REPLICAS', 'books'));
  await until(async () => (await known()).includes('master-link-status,ok'), 'the sentinel to see the replica');
  return { master, replica, url: `redis://books?sentinel=127.0.0.1:${port}` };
}
