import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatDay, MILLIS_PER_DAY } from '@tickbridge/events';
import { CODE, KafkaError } from '@tickbridge/kafka';
import { fillHoles, replayInto } from '@tickbridge/pipeline';
import { GroupLoan } from '@tickbridge/publisher';
import { channelConfigs, type Delivery, Simulation } from '@tickbridge/simulator';
import { Rig, withAdmin } from '../kafka/kafka-rig';
import { groupBy } from '../simulation/record';
import { eventsIn } from '../source/topics';
import { runCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { servers } from '../support/servers';
import { findingsIn, writeRecording } from './recordings';

jest.setTimeout(300_000);
const directory = scratchDirectories()();
const rig = new Rig();
const FIRST_DAY = Math.floor(Date.now() / MILLIS_PER_DAY) - 4;
const config = join(directory, 'servers.yaml');

function simulate(seed: number, days: number): Delivery[] {
  const deliveries: Delivery[] = [];
  const startMillis = (FIRST_DAY + 0.4) * MILLIS_PER_DAY;
  const options = { seed, startMillis, days, durationSeconds: 20, instruments: 3, rate: 30, wholesale: true };
  const simulation = new Simulation(options, { onDelivery: (delivery) => deliveries.push(delivery) });
  while (simulation.next !== Infinity) simulation.run(simulation.next);
  return deliveries;
}

const whole = simulate(1, 4);
const days = [...groupBy(whole, ({ time }) => `${Math.floor(time / 1000 / MILLIS_PER_DAY)}`).values()];
const dates = days.map(([{ time }]) => formatDay(Math.floor(time / 1000 / MILLIS_PER_DAY)));
const secondsInto = (day: Delivery[], { time }: Delivery) => (time - day[0].time) / 1e6;
/** Each day has a hole, and the last was cut off before its end. */
const heard = days.flatMap((day, at) =>
  day.filter((each) => Math.abs(secondsInto(day, each) - 10) > 2 && (at < 3 || secondsInto(day, each) < 16)),
);
const recordingOf = (name: string, deliveries: Delivery[]) => writeRecording(join(directory, name), deliveries);
const fill = (file: string, ...flags: string[]) => runCli(['replay', file, '--fill', '--config', config, ...flags]);
const tradeIds = async () => (await eventsIn(rig.prefix, 'trades')).map(({ tradeId }) => tradeId);
async function reconcile(day: number, source = ['--config', config]) {
  const { code, stdout } = await runCli(['reconcile', '--day', dates[day], '--format', 'csv', ...source]);
  return { code, findings: findingsIn(stdout) };
}

beforeAll(async () => {
  const { kafka, registry } = servers();
  const settings = { kafka: { brokers: [kafka] }, registry: { url: registry }, prefix: rig.prefix, group: 'cash' };
  writeFileSync(config, JSON.stringify(settings));
  const sink = await rig.open({ partitions: 2, channels: channelConfigs().map(({ id }) => ({ id })) });
  await replayInto(sink, { files: [recordingOf('heard.pcap', heard)] });
  await rig.close();
});

it('reconcile finds the same in Kafka and in an archive, though trades and reports agree', async () => {
  const archive = join(directory, 'archive');
  const realTime = days[0].filter(
    (each) => heard.includes(each) && (each.channel < 20_000 || secondsInto(days[0], each) < 8),
  );
  await runCli(['replay', recordingOf('no-snapshots.pcap', realTime), '--out', archive, '--format', 'parquet']);
  const archived = await reconcile(0, ['--archive', archive]);
  const kinds = new Set(archived.findings.map(({ finding }) => finding));
  expect([archived.code, kinds.has('FIGURE'), kinds.has('IN_DOUBT'), kinds.has('REPORT_ONLY')]).toEqual([
    1,
    true,
    true,
    false,
  ]);

  const live = await reconcile(0);
  const doubtsOf = ({ findings }) => findings.filter(({ finding }) => finding === 'IN_DOUBT');
  expect([live.code, doubtsOf(live)]).toEqual([1, doubtsOf(archived)]);

  const complete = join(directory, 'complete');
  await runCli(['replay', recordingOf('whole.pcap', days[0]), '--out', complete, '--format', 'parquet']);
  expect((await reconcile(0, ['--archive', complete])).code).toBe(0);
});

it("refuses another feed's recording, a prefix with no ingest, and flags that make no sense", async () => {
  const before = await tradeIds();
  const [foreign, nobody, files] = await Promise.all([
    fill(recordingOf('foreign.pcap', simulate(2, 1))),
    fill(join(directory, 'heard.pcap'), '--prefix', `${rig.prefix}x`),
    fill(join(directory, 'heard.pcap'), '--out', directory),
  ]);
  expect(foreign).toMatchObject({ code: 1, stderr: expect.stringMatching(/Nothing was filled.*another feed/) });
  expect(nobody).toMatchObject({ code: 1, stderr: expect.stringMatching(/No ingest has published as group cash/) });
  expect(files.code).toBe(2);
  expect(await tradeIds()).toEqual(before);
});

it('fills a day that the ledger has forgotten by what the topics have, and the rest of an unfinished one', async () => {
  const file = recordingOf('first-and-last.pcap', [...days[0], ...days[3]]);
  expect((await reconcile(3)).findings).toContainEqual(expect.objectContaining({ what: 'UNFINISHED' }));
  expect(await fill(file)).toMatchObject({ code: 0, stderr: expect.stringMatching(/Published [1-9]/) });
  expect((await fill(file)).stderr).toMatch(/lacks nothing/);
  const ids = await tradeIds();
  expect(new Set(ids).size).toBe(ids.length);
  const results = await Promise.all([0, 1, 3].map((day) => reconcile(day)));
  expect(results.map(({ code }) => code)).toEqual([0, 1, 0]);
});

it('counts what it published in a transaction that was committed, though the answer was that it was fenced', async () => {
  const { transact } = GroupLoan.prototype;
  jest.spyOn(GroupLoan.prototype, 'transact').mockImplementationOnce(async function (prepare) {
    await transact.call(this, prepare);
    throw new KafkaError('INVALID_PRODUCER_EPOCH', { code: CODE.invalidProducerEpoch });
  });
  const [before, warnings] = [await tradeIds(), []];
  const { published } = await fillHoles({
    files: [recordingOf('third.pcap', days[2])],
    servers: { kafka: { brokers: [servers().kafka] }, registry: { url: servers().registry }, prefix: rig.prefix },
    group: 'cash',
    onWarning: (text) => warnings.push(text),
  });
  const added = (await tradeIds()).length - before.length;
  expect(added).toBeGreaterThan(0);
  expect(published.trades).toBe(added);
  expect(warnings).toContainEqual(expect.stringMatching(/^trying again: a replica or another fill/));
});

it('refuses such a day once the topic may have deleted some of it', async () => {
  const topic = `${rig.prefix}.trades`;
  await withAdmin(async (admin) => {
    const ends = await admin.fetchTopicOffsets(topic);
    const partitions = ends.map(({ partition, high }) => ({
      partition,
      offset: String(Math.floor(Number(high) * 0.4)),
    }));
    await admin.deleteTopicRecords({ topic, partitions });
  });
  const before = await tradeIds();
  const refused = await fill(recordingOf('second.pcap', days[1]));
  expect(refused).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(`no longer says .* ${dates[1]}, and the topic`),
  });
  expect(await tradeIds()).toEqual(before);
});
