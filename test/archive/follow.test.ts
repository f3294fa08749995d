import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { completeUntil, lossesOf } from '@tickbridge/archive/reading';
import { readHistory } from '@tickbridge/client';
import { ALL_TOPICS, avroTypeOf, exactAvroOptions } from '@tickbridge/events';
import { registerSchemas } from '@tickbridge/kafka';
import { Type } from 'avsc';
import { Partitioners } from 'kafkajs';
import { TRADE } from '../../libs/archive/src/testing/events';
import { stockClient, withAdmin } from '../kafka/kafka-rig';
import { expectPromtool, expectRuleTests } from '../monitoring/promtool';
import { all } from '../research/true-day';
import { cliCommand, runCli, spawnCli } from '../support/cli';
import { spawnProgram } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { describeUnless } from '../support/skip';
import { freePort, until } from '../support/wait';
import { eventsOf, filesOf, rowsOf } from './files';

const PARTITIONS = 4;
const { schema: CURRENT } = ALL_TOPICS[0];
const scratch = scratchDirectories();
const cleanUps = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

/** A prefix with a topic of trades, which another client writes. */
async function rig() {
  const [prefix, out] = [uniquePrefix(), scratch()];
  const topic = `${prefix}.trades`;
  const { kafka, registry } = servers();
  const configEntries = [{ name: 'retention.ms', value: '7200000' }];
  const create = () =>
    withAdmin((admin) => admin.createTopics({ topics: [{ topic, numPartitions: PARTITIONS, configEntries }] }));
  await create();
  const producer = stockClient().producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();
  cleanUps.push(() => producer.disconnect());
  const flags = ['archive', '--out', out, '--kafka', kafka, '--registry', registry, '--prefix', prefix];
  const sent: string[] = [];
  const encoderOf = async (schema) => {
    const [id] = await registerSchemas({ url: registry }, [{ subject: `${uniquePrefix()}-value`, schema }]);
    const type = Type.forSchema(schema, exactAvroOptions());
    const header = Buffer.alloc(5);
    header.writeInt32BE(id, 1);
    return (event) => Buffer.concat([header, type.toBuffer(event)]);
  };
  const current = await encoderOf(CURRENT);
  const messagesOf = (events, encode = current) =>
    events.map((event) => ({ key: event.instrumentId, value: encode(event) }));
  const follow = (more = [], spawn = spawnCli) => {
    const program = spawn([...flags, '--flush-interval', '0.2', ...more]);
    cleanUps.push(() => (program.kill('SIGKILL'), program.result));
    return program;
  };
  return {
    ...{ prefix, out, topic, producer, sent, encoderOf, messagesOf, follow, create },
    once: (...more) => runCli([...flags, '--once', ...more]),
    async send(count, fields = {}, encode = current) {
      const events = Array.from({ length: count }, (_, at) => {
        const number = sent.length + at;
        return { ...TRADE, instrumentId: `optiq:${number % 41}`, tradeId: String(number), ...fields };
      });
      sent.push(...events.map(({ tradeId }) => tradeId));
      await producer.send({ topic, messages: messagesOf(events, encode) });
    },
    archived: async (directory = out) =>
      (await rowsOf(directory, prefix, 'trades', ['tradeId'])).map(({ tradeId }) => tradeId).sort((a, b) => a - b),
  };
}

test('two shares, killed as they go and then joined into one, give each committed event once', async () => {
  const { prefix, out, topic, sent, send, follow, once, archived, messagesOf } = await rig();
  const aborting = stockClient().producer({
    transactionalId: prefix,
    createPartitioner: Partitioners.DefaultPartitioner,
  });
  await aborting.connect();
  cleanUps.push(() => aborting.disconnect());
  const transaction = await aborting.transaction();
  await transaction.send({ topic, messages: messagesOf([{ ...TRADE, tradeId: '-1' }]) });
  await transaction.abort();
  const began = BigInt(Date.now()) * 1_000_000n;
  for (let round = 0; round < 2; round++) {
    const shares = ['1/2', '2/2'].map((share) => follow(['--share', share]));
    await send(300, { tradingDay: `2026-01-0${5 + round}` });
    await until(async () => (await archived()).length === sent.length, 'the files');
    await until(async () => (await completeUntil(out, prefix)) > began, 'both shares to say that they have caught up');
    await send(300);
    await sleep(Math.random() * 600);
    for (const share of shares) share.kill('SIGKILL');
    await Promise.all(shares.map(({ result }) => result));
  }
  expect(await once()).toMatchObject({ code: 0 });
  expect(await archived()).toEqual(sent);
  expect(await filesOf(out, prefix, 'trades')).toHaveLength(2);
  const rows = await rowsOf(out, prefix, 'trades', ['instrumentId', 'tradeId', 'partition', 'offset']);
  const own = rows.filter(({ instrumentId }) => instrumentId === 'optiq:3').sort((a, b) => Number(a.offset - b.offset));
  expect(own.map(({ tradeId }) => tradeId)).toEqual(sent.filter((id) => Number(id) % 41 === 3));
  expect(new Set(rows.map(({ partition }) => partition)).size).toBe(PARTITIONS);
  expect(await once()).toMatchObject({ code: 0, stderr: `Added 0 events to ${out}\n` });
});

test('a second archive of the same partitions takes over, and the first ends saying so', async () => {
  const { sent, send, follow, once, archived } = await rig();
  const first = follow();
  await send(50);
  await until(async () => (await archived()).length === 50, 'the files');
  await send(50);
  expect(await once()).toMatchObject({ code: 0 });
  expect(await first.result).toMatchObject({ code: 1, stderr: expect.stringContaining('has taken over') });
  expect(await archived()).toEqual(sent);
});

test("an older and a newer schema share a day's file, and no field is lost", async () => {
  const { prefix, out, send, once, encoderOf } = await rig();
  const fee = { name: 'fee', type: ['null', 'long'], default: null, doc: 'In units of 10^-priceDecimals.' };
  const older = { ...CURRENT, fields: CURRENT.fields.filter(({ name }) => !['extras', 'correction'].includes(name)) };
  await send(1, { instrumentId: 'optiq:1' }, await encoderOf(older));
  await send(
    1,
    { instrumentId: 'optiq:1', fee: 125n },
    await encoderOf({ ...CURRENT, fields: [...CURRENT.fields, fee] }),
  );
  await send(1, { instrumentId: 'optiq:1', correction: 'RESENT' });
  expect(await once()).toMatchObject({ code: 0 });
  expect(await eventsOf(out, prefix, 'trades')).toEqual([
    { ...TRADE, tradeId: '0', fee: null, extras: null },
    { ...TRADE, tradeId: '1', fee: 125n },
    { ...TRADE, tradeId: '2', fee: null, correction: 'RESENT' },
  ]);
  expect((await rowsOf(out, prefix, 'trades', ['fee'])).map((row) => row.fee)).toEqual([null, 1.25, null]);
});

test('what cannot be read or has expired holds a topic up, until the loss is accepted', async () => {
  const { prefix, out, topic, producer, send, once, archived } = await rig();
  const ofOne = { instrumentId: 'optiq:1' };
  await send(1, ofOne);
  const value = Buffer.concat([Buffer.of(0, 0x7f, 0, 0, 0), avroTypeOf('trades').toBuffer(TRADE)]);
  const [{ partition }] = await producer.send({ topic, messages: [{ key: 'optiq:1', value }] });
  await send(1, ofOne);
  const unreadable = `${topic}, partition ${partition}, offset 1: the registry has no schema`;
  expect(await once()).toMatchObject({ code: 1, stderr: expect.stringContaining(unreadable) });
  expect(await archived()).toEqual(['0']);
  expect(await once('--accept-loss')).toMatchObject({ code: 0, stderr: expect.stringContaining(unreadable) });

  await send(2, ofOne);
  await withAdmin(async (admin) => {
    await admin.fetchTopicOffsets(topic);
    await admin.deleteTopicRecords({ topic, partitions: [{ partition, offset: '4' }] });
  });
  expect(await once()).toMatchObject({ code: 1, stderr: expect.stringMatching(/has no offset 3.*--accept-loss/) });
  expect(await once('--accept-loss')).toMatchObject({ code: 0, stderr: expect.stringContaining('has lost offset 3') });
  expect(await archived()).toEqual(['0', '1', '3']);
  expect(lossesOf(out, prefix)).toMatchObject([
    { topic: 'trades', partition, first: 1, end: 2 },
    { topic: 'trades', partition, first: 3, end: 4 },
  ]);
});

test('a topic that is made anew is noticed though it has grown past the old one, and its rows follow the old', async () => {
  const { prefix, out, topic, producer, messagesOf, sent, send, create, follow, once } = await rig();
  const ofOne = { instrumentId: 'optiq:1' };
  const running = follow();
  const timestamp = `${Date.now()}`;
  await send(2, ofOne);
  const tradeIds = async () => (await all(readHistory({ directory: out, prefix }, 'trades'))).map((row) => row.tradeId);
  await until(async () => (await tradeIds()).length === 2, 'the files');
  running.kill('SIGSTOP');
  await withAdmin(async (admin) => {
    await admin.deleteTopics({ topics: [topic], timeout: 60_000 });
    await until(async () => !(await admin.listTopics()).includes(topic), 'the topic to go');
  });
  await create();
  // As in a log that has only lost its end.
  await producer.send({ topic, messages: [{ ...messagesOf([{ ...TRADE, tradeId: '0' }])[0], timestamp }] });
  await send(5, ofOne);
  running.kill('SIGCONT');
  await until(() => running.output.stderr.includes(`${topic} was made anew`), 'the fault');
  running.kill('SIGTERM');
  await running.result;

  expect(await once()).toMatchObject({ code: 1, stderr: expect.stringMatching(/was made anew.*--accept-loss/) });
  expect(await tradeIds()).toEqual(['0', '1']);
  expect(await once('--accept-loss')).toMatchObject({ code: 0 });
  await send(1, ofOne);
  expect(await once()).toMatchObject({ code: 0 });
  expect(await tradeIds()).toEqual(sent);
  const rows = await rowsOf(out, prefix, 'trades', ['partition', 'offset']);
  expect(rows.map(({ offset }) => Number(offset)).sort()).toEqual([0, 1, 4, 5, 6, 7, 8, 9]);
  expect(lossesOf(out, prefix).find((loss) => loss.partition === rows[0].partition)).toMatchObject({
    first: 2,
    end: 3,
  });
});

test('a day that had begun to expire before the first start is in doubt up to its first record', async () => {
  const { prefix, out, topic, producer, messagesOf, once } = await rig();
  const times = [2, 1, 0].map((seconds) => Date.now() - 1000 * seconds);
  const tradingDay = new Date(times[1]).toISOString().slice(0, 10);
  const tradeAt = (millis) => ({ ...TRADE, tradingDay, eventTime: BigInt(millis) * 1_000_000n });
  const messages = messagesOf(times.map(tradeAt)).map((message, at) => ({ ...message, timestamp: `${times[at]}` }));
  const [{ partition }] = await producer.send({ topic, messages });
  await withAdmin(async (admin) => {
    await admin.fetchTopicOffsets(topic);
    await admin.deleteTopicRecords({ topic, partitions: [{ partition, offset: '1' }] });
  });
  expect(await once()).toMatchObject({ code: 0 });
  const trades = await all(readHistory({ directory: out, prefix }, 'trades-bbo'));
  expect(trades.map(({ inDoubt }) => inDoubt)).toEqual([true, false]);
});

test('private topics are taken only when asked for', async () => {
  const { prefix, out, producer, send, once, encoderOf } = await rig();
  const topic = `${prefix}.sessions`;
  const { schema } = ALL_TOPICS.find((each) => each.topic === 'sessions');
  await withAdmin((admin) => admin.createTopics({ topics: [{ topic, numPartitions: PARTITIONS }] }));
  const value = (await encoderOf(schema))({ ...TRADE, action: 'LOGON', connection: 'a', client: 'a', gateway: 'b' });
  await producer.send({ topic, messages: [{ key: 'optiq:1', value }] });
  await send(1);
  const folders = () => readdirSync(out).filter((name) => !name.startsWith('.'));
  expect([(await once()).code, folders()]).toEqual([0, [`${prefix}.trades`]]);
  expect([(await once('--private')).code, folders()]).toEqual([0, [topic, `${prefix}.trades`]]);
});

const UNSHARE = [...(process.getuid?.() === 0 ? [] : ['--user', '--map-root-user']), '--mount'];
const canMount = spawnSync('unshare', [...UNSHARE, 'mount', '-t', 'tmpfs', 'tmpfs', '/tmp']).status === 0;

describeUnless(canMount ? null : 'no mount namespace can be made', 'on a small disk', () => {
  it('waits while the disk is full, says so in metrics that raise the alerts, and then loses nothing', async () => {
    const { prefix, out, sent, send, follow, archived } = await rig();
    const [port, config] = [await freePort(), join(scratch(), 'config.yaml')];
    writeFileSync(config, JSON.stringify({ http: { host: '127.0.0.1', port } }));
    const script = 'mount -t tmpfs -o size=2m tmpfs "$0" && echo $$ && exec "$@"';
    const program = follow(['--config', config], (args) =>
      spawnProgram('unshare', [...UNSHARE, 'sh', '-c', script, out, ...cliCommand(), ...args]),
    );
    const disk = `/proc/${parseInt(await until(() => program.output.stdout, 'the mount'))}/root${out}`;
    const get = async (path) => (await fetch(`http://127.0.0.1:${port}${path}`)).text();
    const scrape = async () => (await get('/metrics')).match(/^tickbridge_.*/gm).map((line) => line.split(' '));
    await send(500);
    await until(async () => (await archived(disk)).length === 500, 'the files');
    const healthy = await until(async () => {
      expect(await get('/metrics')).toMatch(/_events_total{topic="trades"} 500\n[^]*_faults 0/);
      return scrape();
    }, 'the metrics');
    await expectPromtool(['check', 'metrics'], await get('/metrics'));
    const manual = readFileSync(join(PROJECT_ROOT, 'docs/archive.md'), 'utf8');
    expect(
      healthy.map(([series]) => /archive_(\w+)/.exec(series)[1]).filter((name) => !manual.includes(`\`${name}\``)),
    ).toEqual([]);

    await until(async () => {
      expect(() => writeFileSync(join(disk, 'ballast'), Buffer.alloc(2 ** 21), { flag: 'a' })).toThrow('ENOSPC');
      await send(500);
      return (await get('/readyz')).includes('the disk is full');
    }, 'the disk to be found full');
    const full = await scrape();
    rmSync(join(disk, 'ballast'));
    await until(
      async () => (await archived(disk)).length >= sent.length && JSON.parse(await get('/readyz')).ready,
      'the rest',
    );
    expect(await archived(disk)).toEqual(sent);
    program.kill('SIGTERM');
    expect(await program.result).toMatchObject({ code: 0 });

    const situation = (scraped, changes, fires) => ({
      input_series: scraped.map(([series, value]) => ({
        series: series.includes('{') ? series.replace('{', `{prefix="${prefix}",`) : `${series}{prefix="${prefix}"}`,
        values: changes[series.replace('tickbridge_archive_', '')] ?? `${Number(value).toFixed(3)}+0x40`,
      })),
      promql_expr_test: [
        {
          expr: 'group by (alertname) (ALERTS{alertstate="firing"})',
          eval_time: '40m',
          exp_samples: fires.map((name) => ({ labels: `{alertname="TickbridgeArchive${name}"}`, value: 1 })),
        },
      ],
    });
    await expectRuleTests(
      scratch(),
      [join(PROJECT_ROOT, 'helm/tickbridge/files/archive-alerts.yaml')],
      [
        situation(healthy, {}, []),
        situation(healthy, { 'lag_seconds{topic="trades"}': '1700+0x40' }, []),
        situation(healthy, { 'lag_seconds{topic="trades"}': '0+60x40' }, ['Behind']),
        situation(full, {}, ['HeldUp']),
        situation(healthy, { shares: '1+0x9 stale' }, ['Down']),
        situation(healthy, { shares: '2+0x40' }, ['Down']),
      ],
    );
  });
});
