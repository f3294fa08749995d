import { getBook } from '@tickbridge/client';
import type { IngestConfig } from '@tickbridge/config';
import { examine } from '@tickbridge/doctor';
import { Redis } from 'ioredis';
import { freePort, LOOPBACK, startRedis } from '../../deploy/local-stack';
import { linesOf, matching } from '../doctor/findings';
import { until } from '../support/wait';
import { ScriptedWriter } from './scripted-writer';
import { startCluster } from './topologies';

const cleanUps: (() => unknown)[] = [];
const defer = (cleanUp: () => unknown) => cleanUps.push(cleanUp);
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function start(args: string[] = []) {
  const server = await startRedis({ args });
  const admin = new Redis(server.address);
  defer(() => (admin.disconnect(), server.stop()));
  return { url: server.address, admin };
}

async function doctor(url: string) {
  const config = { redis: { url }, prefix: 'md', channels: [] } as unknown as IngestConfig;
  return linesOf(await examine(config, { listenMillis: 0, checks: ['redis'] }));
}

async function publish(url: string) {
  const run = await ScriptedWriter.open(url, 'md');
  defer(() => run.writer.close().catch(() => undefined));
  run.commit((script) => script.instrument('optiq:1', { isin: 'FR1' }).depth('optiq:1', 'IMAGE', [['BID', 1n, 2n]]));
  return run;
}

const asFeed = (url: string) => url.replace('//', '//feed:word@');
const problemOf = (run: ScriptedWriter) => until(() => run.writer.problems()[0], 'a problem');

/** Gives the user exactly what doctor prints, and sees a book through a start, a flush and a new day. */
async function expectPrintedAclToWork(url: string, run: ScriptedWriter, admins: Redis[]) {
  const [finding] = await doctor(url);
  const rules = /Give its user "(.+)", with ACL SETUSER/.exec(finding)[1].split(' ');
  for (const admin of admins) await admin.call('ACL', 'SETUSER', 'feed', 'reset', 'on', '>word', ...rules);
  expect(await doctor(url)).toEqual(matching(/^ok redis/));
  for (const admin of admins) await admin.acl('LOG', 'RESET');
  const isLive = async () => (await getBook({ redis: { url } }, 'optiq:1'))?.state === 'LIVE' && run.writer.ready;
  await run.beatUntil(isLive, 'the book');
  for (const admin of admins) await admin.flushall();
  await run.beatUntil(isLive, 'the book, after a flush');
  run.commit((script) => script.feed('START_OF_DAY', 'LIVE', { day: '2023-09-01' }));
  await run.writer.close();
  // ioredis offers its name, and does without.
  for (const admin of admins) expect(String(await admin.acl('LOG')).match(/(?<=object,)(?!client\|)[^,]+/g)).toBeNull();
}

test('a user who may not SELECT neither writes nor reads database 0, until it has the ACL that doctor prints', async () => {
  const { url: plain, admin } = await start();
  await admin.acl('SETUSER', 'feed', 'on', '>word', '~md:*', '+@all', '-select');
  const url = `${asFeed(plain)}/3`;
  const cause = /refuses to SELECT the database in its URL \(NOPERM/;
  const run = await publish(url);
  expect(await problemOf(run)).toMatchObject({ kind: 'REDIS_UNWRITABLE', text: expect.stringMatching(cause) });
  await expect(ScriptedWriter.open(url, 'md', { live: false })).rejects.toThrow(cause);
  await expect(getBook({ redis: { url } }, 'optiq:1')).rejects.toThrow(cause);
  expect(await doctor(url)).toEqual(matching(cause));
  expect(await admin.info('commandstats')).not.toMatch(/cmdstat_(get|smembers|set|eval)/);
  await expectPrintedAclToWork(url, run, [admin]);
  expect(await admin.dbsize()).toBe(0);

  await expect(getBook({ redis: { url: `${plain}/99` } }, 'optiq:1')).rejects.toThrow(/SELECT.*out of range/);
  expect(await doctor(`${plain}?cluster`)).toEqual(matching(/^fault.*it is no cluster/));
});

test('a server that does not know AUTH does not get the password into a problem', async () => {
  const { url } = await start(['--rename-command', 'AUTH', 'OTHER']);
  const standby = await ScriptedWriter.open(asFeed(url), 'md');
  defer(() => standby.writer.close());
  expect((await problemOf(standby)).text).toMatch(/unknown command .auth.$/);
});

test('the ACL that doctor prints works on a cluster', async () => {
  const { nodes, url: plain } = await startCluster(defer);
  const admins = nodes.map(({ redis }) => redis);
  for (const admin of admins) await admin.acl('SETUSER', 'feed', 'on', '>word', '~md:*', '+@read', '+@write');
  const url = asFeed(plain);
  const run = await publish(url);
  expect((await problemOf(run)).text).toContain('NOPERM');
  await expectPrintedAclToWork(url, run, admins);

  const ids = Array.from({ length: 20 }, (_, n) => `optiq:${n}`);
  const withoutFlag = Promise.all(ids.map((id) => getBook({ redis: { url: nodes[0].server.address } }, id)));
  await expect(withoutFlag).rejects.toThrow('it is a cluster, so its URL must end with ?cluster');
});

test('a cluster that answers for every slot at one address is named by doctor and by a writer with nothing to write', async () => {
  const ports = ['--cluster-port', `${await freePort()}`, '--cluster-announce-ip', LOOPBACK];
  const { url, admin } = await start(['--cluster-enabled', 'yes', ...ports]);
  await admin.cluster('ADDSLOTSRANGE', 0, 16_383);
  await until(async () => (await admin.cluster('INFO')).includes('cluster_state:ok'), 'the cluster');
  const cause = /it is a cluster, so its URL must end with \?cluster/;
  expect(await doctor(url)).toEqual(matching(/^fault.*it is a cluster.* -> Change redis.url/));
  const standby = await ScriptedWriter.open(url, 'md');
  defer(() => standby.writer.close());
  expect((await problemOf(standby)).text).toMatch(cause);
  await expect(ScriptedWriter.open(`${url}/1`, 'md', { live: false })).rejects.toThrow(cause);
  await expect(ScriptedWriter.open(`${url}/1?cluster`, 'md', { live: false })).rejects.toThrow('only database 0');
});
