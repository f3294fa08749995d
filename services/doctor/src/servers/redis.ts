import type { IngestConfig } from '@tickbridge/config';
import { messageOf } from '@tickbridge/kafka';
import {
  checkMayWrite,
  describeRedis,
  infoOfMasters,
  nullIfDenied,
  publisherAcl,
  RedisConnection,
  type ServerInfo,
} from '@tickbridge/redis';
import { fault, ok, orElse, type Verdict, warning } from '../finding';
import { sized } from '../phrases';

const NEARLY_FULL = 0.9;

export async function checkRedis({ redis: settings, prefix }: IngestConfig): Promise<Verdict[]> {
  if (settings === undefined) return [ok('None is configured, so only Kafka is written.')];
  const name = describeRedis(settings);
  const grant = `Give its user "${publisherAcl(prefix)}", with ACL SETUSER on every node.`;
  let connection: RedisConnection | undefined;
  try {
    const { redis } = (connection = await RedisConnection.open(settings));
    await checkMayWrite(redis, prefix);
    // On a cluster, INFO is how ingest sees a flush, so it cannot do without.
    const infos = await (redis.isCluster ? infoOfMasters(redis) : infoOfMasters(redis).catch(nullIfDenied));
    if (infos === null) return [warning(`${name} denies this user INFO, so evictions would go unnoticed.`, grant)];
    const problems = infos.flatMap((info) => checkInfo(name, info));
    return orElse(problems, `${name} may be written, and evicts nothing.`);
  } catch (error) {
    const said = connection?.reasonFor(error) ?? messageOf(error);
    if (said.includes('NOPERM')) return [fault(`${name} refuses this user: ${said}.`, grant)];
    return [fault(`Cannot use ${name}: ${said}.`, remedyFor(said))];
  } finally {
    connection?.close();
  }
}

function remedyFor(said: string): string {
  if (said.includes('its URL')) return 'Change redis.url in the config.';
  if (said.includes('CLUSTERDOWN')) return 'Check that every slot of the cluster is served.';
  if (/WRONGPASS|NOAUTH/.test(said)) return 'Check redis.username and redis.password in the config.';
  return 'Check that it runs, and redis.url and redis.ssl in the config.';
}

function checkInfo(name: string, info: ServerInfo): Verdict[] {
  const [used, most, policy] = [Number(info.used_memory), Number(info.maxmemory), info.maxmemory_policy];
  const problems: Verdict[] = [];
  if (info.role === 'slave') {
    problems.push(fault(`${name} is a replica.`, 'Point redis.url at the master, or at its sentinels.'));
  }
  if (most > 0 && policy !== 'noeviction') {
    const text = `${name} has maxmemory-policy ${policy}, so it may evict what readers need.`;
    problems.push(warning(text, 'Set "maxmemory-policy noeviction" in its config.'));
  }
  if (most > 0 && used > most * NEARLY_FULL) {
    problems.push(
      (used < most ? warning : fault)(`${name} uses ${sized(used)} of its ${sized(most)}.`, 'Raise its maxmemory.'),
    );
  }
  return problems;
}
