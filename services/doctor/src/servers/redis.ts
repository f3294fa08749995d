import type { IngestConfig } from '@tickbridge/ingest';
import { messageOf } from '@tickbridge/kafka';
import { createRedis, describeRedis } from '@tickbridge/redis';
import { fault, ok, orElse, unknown, type Verdict, warning } from '../finding';
import { sized } from '../phrases';

/** Ingest writes through a script. This one writes nothing; before Redis 7, it shows only that scripts may run. */
const MAY_WRITE = "return (redis.acl_check_cmd == nil or redis.acl_check_cmd('SET', KEYS[1], '')) and 1 or 0";
const NEARLY_FULL = 0.9;

export async function checkRedis({ redis: settings, prefix }: IngestConfig): Promise<Verdict[]> {
  if (settings === undefined) return [ok('None is configured, so only Kafka is written.')];
  const name = describeRedis(settings);
  const grant = `Give its user "~${prefix}:* +@read +@write +@scripting", with ACL SETUSER.`;
  const redis = createRedis(settings, { reconnects: false });
  // A failed connection rejects only with "Connection is closed", after an event that says why.
  let cause: unknown;
  for (const event of ['error', 'node error']) redis.on(event, (error: unknown) => (cause ??= error));
  try {
    await redis.connect();
    const mayWrite = (await redis.eval(MAY_WRITE, 1, `${prefix}:last-days`)) === 1;
    const problems = mayWrite ? [] : [fault(`${name} does not let this user write.`, grant)];
    for (const node of 'nodes' in redis ? redis.nodes('master') : [redis]) {
      const info = await node.info().catch(() => null);
      if (info === null) problems.push(unknown(`${name} does not let this user ask for INFO.`));
      else problems.push(...checkInfo(name, info));
    }
    return orElse(problems, `${name} may be written, and evicts nothing.`);
  } catch (error) {
    const said = messageOf(cause ?? error).replace(/\.$/, '');
    if (said.includes('NOPERM')) return [fault(`${name} refuses this user: ${said}.`, grant)];
    if (/^MOVED|^CLUSTERDOWN/.test(said))
      return [
        fault(`${name} is a cluster: ${said}.`, 'End redis.url with ?cluster, and check that every slot is served.'),
      ];
    const remedy = /WRONGPASS|NOAUTH/.test(said)
      ? 'Check redis.username and redis.password in the config.'
      : 'Check that it runs, and redis.url and redis.ssl in the config.';
    return [fault(`Cannot use ${name} (${said}).`, remedy)];
  } finally {
    redis.disconnect();
  }
}

function checkInfo(name: string, info: string): Verdict[] {
  const field = (key: string): string | undefined => new RegExp(`^${key}:(\\S*)`, 'm').exec(info)?.[1];
  const [used, most, policy] = [Number(field('used_memory')), Number(field('maxmemory')), field('maxmemory_policy')];
  const problems: Verdict[] = [];
  if (field('role') === 'slave') {
    problems.push(fault(`${name} is a replica.`, 'Point redis.url at the master, or at its sentinels.'));
  }
  if (most > 0 && policy !== 'noeviction') {
    const text = `${name} has maxmemory-policy ${policy}, and a book that it evicts is not noticed.`;
    problems.push(warning(text, 'Set "maxmemory-policy noeviction" in its config.'));
  }
  if (most > 0 && used > most * NEARLY_FULL) {
    problems.push(
      (used < most ? warning : fault)(`${name} uses ${sized(used)} of its ${sized(most)}.`, 'Raise its maxmemory.'),
    );
  }
  return problems;
}
