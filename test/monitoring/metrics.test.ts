import { createSocket } from 'node:dgram';
import { readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { LOOPBACK } from '../../deploy/local-stack';
import { configSchema } from '../../libs/config/src/schema';
import { KernelDrops } from '../../services/ingest/src/monitoring/kernel-drops';
import { type Ingest, Scene } from '../faults/scene';
import { CHANNEL, SNAPSHOT_CHANNEL, TinyFeed } from '../source/feed';
import { eventsIn } from '../source/topics';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { freePort, until } from '../support/wait';
import { ALERTS_FILE, expectPromtool, expectRuleTests, seriesOf } from './promtool';
import { metricsText, type Scrape, scrape } from './scrape';
import { problem, situations } from './situations';

jest.setTimeout(300_000);
const DAY_MILLIS = 86_400_000;
const DAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'];
const ALWAYS = { timeZone: 'UTC', hours: '00:00-24:00', days: DAYS };
/** The tiny exchange's clock is this far behind. */
const DELAY_MILLIS = 20_000;
const C = `{channel="${CHANNEL}"}`;

const read = (path: string) => readFileSync(join(PROJECT_ROOT, path), 'utf8');
const rules = parse(readFileSync(ALERTS_FILE, 'utf8')).groups.flatMap((group) => group.rules);
const alertNames: string[] = rules.map(({ alert }) => alert).sort();
const scratch = scratchDirectories();
let scene = new Scene();
const sender = createSocket('udp4');
afterAll(() => (sender.close(), scene.end()));

/** A channel has one group in a prefix. */
async function takeNewPrefix() {
  await scene.end();
  scene = new Scene();
}

async function freeChannel() {
  const line = async () => ({ group: LOOPBACK, port: await freePort() });
  return {
    id: CHANNEL,
    lines: [await line(), await line()],
    snapshot: { id: SNAPSHOT_CHANNEL, lines: [await line()] },
  };
}

function putFile(path: string, records: string, ageDays: number) {
  const time = new Date(Date.now() - ageDays * DAY_MILLIS);
  writeFileSync(`${path}.new`, `<StandingDataFile>${records}</StandingDataFile>`);
  utimesSync(`${path}.new`, time, time);
  renameSync(`${path}.new`, path);
  return path;
}
const RECORD = '<StandingDataUnitary><SymbolIndex>1</SymbolIndex></StandingDataUnitary>';

async function send(to: { port: number }, ...packets: Buffer[]) {
  for (const packet of packets) await new Promise((sent) => sender.send(packet, to.port, LOOPBACK, sent));
}

async function untilMetrics(ingest: Ingest, wanted: Record<string, number>) {
  return until(async () => {
    const now = await scrape(ingest);
    expect(Object.fromEntries(Object.keys(wanted).map((name) => [name, now.get(`tickbridge_${name}`)]))).toEqual(
      wanted,
    );
    return now;
  }, 'the metrics');
}

describe('a running ingest', () => {
  const feed = new TinyFeed(() => BigInt(Date.now() - DELAY_MILLIS) * 1_000_000n);
  const file = join(scratch(), 'standing.xml');
  const outdated = `standing_data_outdated{file="${file}"}`;
  let channel: Awaited<ReturnType<typeof freeChannel>>;
  let ingest: Ingest;
  let atStart: Scrape;
  let healthy: Scrape;

  beforeAll(async () => {
    channel = await freeChannel();
    const [a, b] = channel.lines;
    ingest = await scene.start([channel], {
      ...{ schedule: ALWAYS, standingData: putFile(file, RECORD, 2), silence: '10m', receiveBuffer: 65_536 },
      ...{ record: { directory: 'recording' }, spool: { directory: 'spool' } },
    });
    atStart = await scrape(ingest);
    putFile(file, RECORD, -1);
    const packets = [feed.startOfDay(), feed.clear(), feed.bid(99n, 5n)];
    await send(a, ...packets);
    await untilMetrics(ingest, { [`channel_packets_total${C}`]: 3 });
    await send(b, ...packets, feed.trade(1n));
    healthy = await until(async () => {
      const now = await untilMetrics(ingest, { [outdated]: 0, redis_lag_seconds: 0, record_datagrams_total: 7 });
      const timed = (stage: string) => now.get(`tickbridge_latency_seconds_count{stage="${stage}"}`);
      return timed('redis') > 0 && timed('commit') === timed('batch') && now;
    }, 'Redis to be written');
  });

  it('says that its file is old, until it is renewed', () => {
    for (const name of [outdated, 'problem_since_timestamp_seconds{kind="STANDING_DATA_OUTDATED"}'])
      expect([atStart, healthy].map((scraped) => scraped.get(`tickbridge_${name}`) > 0)).toEqual([true, false]);
  });

  it("counts each line's packets and wins, and times each stage from its own start", () => {
    const value = (name: string) => healthy.get(`tickbridge_${name}`);
    const ofLines = (name: string, more = '') =>
      ['A', 'B'].map((line) => value(`${name}{channel="${CHANNEL}",line="${line}"${more}}`));
    expect(ofLines('line_packets_total')).toEqual([3, 4]);
    expect(ofLines('line_wins_total')).toEqual([3, 1]);
    expect(ofLines('line_latency_seconds_count')).toEqual([3, 4]);
    expect(ofLines('line_latency_seconds_bucket', ',le="1"')).toEqual([0, 0]);
    expect(['10', '+Inf'].map((le) => value(`latency_seconds_bucket{stage="exchange",le="${le}"}`))).toEqual([0, 4]);
    const [batch, acknowledgement, commit] = ['batch', 'acknowledgement', 'commit'].map((stage) => {
      expect(value(`latency_seconds_bucket{stage="${stage}",le="0"}`)).toBe(0);
      return value(`latency_seconds_sum{stage="${stage}"}`);
    });
    expect(acknowledgement).toBeGreaterThan(batch);
    expect(commit).toBeGreaterThan(acknowledgement);
    expect(commit).toBeLessThan(process.uptime() * value('latency_seconds_count{stage="commit"}'));
  });

  it("passes Prometheus' linter, and has exactly the metrics that the reference lists", async () => {
    const text = await metricsText(ingest);
    await expectPromtool(['check', 'metrics'], text);
    const served = [...text.matchAll(/^# TYPE tickbridge_(\w+)/gm)].map(([, name]) => name);
    const section = /^## ingest$(.*?)^## /ms.exec(read('reference/metrics.md'))[1];
    const listed = (section.match(/^\| `[^|]+/gm) ?? []).flatMap((cell) => cell.match(/\w+/g));
    expect(listed.sort()).toEqual(served.sort());
  });

  it('raises exactly the right alerts in each situation, and each alert in some', async () => {
    const all = situations(file);
    const expressions = rules.map(({ expr }) => expr).join();
    // promtool's time goes with the number of series.
    const queried = ({ series }) =>
      [series.split('{')[0], /stage="\w+"/.exec(series) ?? ''].every((part) => expressions.includes(part));
    // The tiny exchange gives no snapshots, and so no audits.
    const audited = { [`channel_audits_total${C}`]: '0+1x99' };
    // Each situation is a group of its own, beside others of its length.
    const batches = [...new Set(all.map(({ minutes }) => minutes))].flatMap((minutes) => {
      const alike = all.filter((situation) => situation.minutes === minutes);
      // promtool loads only so many samples.
      return alike.flatMap((_, at) => (at % 30 === 0 ? [alike.slice(at, at + 30)] : []));
    });
    const tests = batches.map((together) => {
      const [{ minutes }] = together;
      const input_series = together.flatMap(({ name, leader, standby }) => [
        ...seriesOf(healthy, name, 'one', minutes, { ...audited, ...leader }),
        ...seriesOf(healthy, name, 'two', minutes, { ...audited, leader: 0, ...standby }),
      ]);
      const checks = together.map(({ name, fires }) => ({
        expr: `group by (alertname) (ALERTS{alertstate="firing", group=${JSON.stringify(name)}})`,
        eval_time: `${minutes}m`,
        exp_samples: fires.map((alert) => ({ labels: `{alertname="Tickbridge${alert}"}`, value: 1 })),
      }));
      return { input_series: input_series.filter(queried), promql_expr_test: checks };
    });
    await expectRuleTests(scratch(), [ALERTS_FILE], tests);
    expect([...new Set(all.flatMap(({ fires }) => fires.map((name) => `Tickbridge${name}`)))].sort()).toEqual(
      alertNames,
    );
  });

  it('says in an alert since when its problem has lasted', async () => {
    const labels = { prefix: 'md', group: 'cash', instance: 'cash one', kind: 'LINE_LOSING', channel: '1', line: 'A' };
    const summary = 'Line A of channel 1 loses packets at cash one since 1970-01-01 00:01:00 +0000 UTC.';
    const exp_alerts = [{ exp_labels: { ...labels, severity: 'warning' }, exp_annotations: { summary } }];
    const input_series = seriesOf(new Map(), 'cash', 'one', 5, problem('LINE_LOSING', ',channel="1",line="A"'));
    const alert_rule_test = [{ alertname: 'TickbridgeLineLosing', eval_time: '5m', exp_alerts }];
    await expectRuleTests(scratch(), [ALERTS_FILE], [{ input_series, alert_rule_test }]);
  });

  it('answers every query of the dashboard, with each label that its legend names', async () => {
    const { panels, templating } = JSON.parse(read('helm/tickbridge/files/dashboard.json'));
    const variables = templating.list.filter(({ type }) => type === 'query');
    const queries = [
      ...panels.flatMap(({ targets = [] }) => targets),
      ...variables
        .map(({ query }) => /^label_values\((.+), (\w+)\)$/.exec(query))
        .map(([, expr, label]) => ({ expr, legendFormat: `{{${label}}}` })),
    ];
    const checks = queries.map(({ expr, legendFormat }) => {
      let query = expr.replace(/\$__(rate_interval|range)/g, '5m');
      for (const { name, allValue } of variables) query = query.replaceAll(`$${name}`, allValue);
      const labelled = [...legendFormat.matchAll(/{{(\w+)}}/g)].map(
        ([, label]) => ` and on (has) label_replace(${query}, "has", "yes", "${label}", ".+")`,
      );
      return {
        expr: `group(label_replace(${query}, "has", "yes", "", "")${labelled.join('')})`,
        eval_time: '5m',
        exp_samples: [{ labels: '{}', value: 1 }],
      };
    });
    expect(checks.length).toBeGreaterThan(30);
    const finite = new Map([...healthy].filter(([, value]) => Number.isFinite(value)));
    await expectRuleTests(
      scratch(),
      [],
      [{ input_series: seriesOf(finite, 'cash', 'one', 5, problem('REDIS_EVICTS')), promql_expr_test: checks }],
    );
  });

  it('says when it refuses a file, and keeps the age of the one in use', async () => {
    const age = `standing_data_timestamp_seconds{file="${file}"}`;
    putFile(file, '<StandingDataUnitary>', -2);
    await untilMetrics(ingest, { standing_data_refused: 1, [age]: healthy.get(`tickbridge_${age}`) });
  });

  it('accounts for every datagram of a flood, as heard or as dropped by the kernel, in a few log lines', async () => {
    const flood = Array(3000).fill(feed.trade(2n).subarray(0, -1));
    ingest.child.kill('SIGSTOP');
    await send(channel.lines[1], ...flood).finally(() => ingest.child.kill('SIGCONT'));
    const drops = (now: Scrape, line: string) =>
      now.get(`tickbridge_line_kernel_drops_total{channel="${CHANNEL}",line="${line}"}`);
    const now = await until(async () => {
      const now = await scrape(ingest);
      return drops(now, 'B') + now.get(`tickbridge_channel_corrupt_packets_total${C}`) === flood.length && now;
    }, 'the flood to be counted');
    expect([drops(now, 'A'), drops(now, 'B') > 0]).toEqual([0, true]);
    // To this process, those sockets are another replica's.
    expect(await new KernelDrops([channel]).read()).toMatchObject([{ drops: 0 }, { drops: 0 }]);
    const { stderr } = await ingest.stop('SIGTERM');
    const lines = stderr.match(/.+/g).map((line) => JSON.parse(line));
    expect(lines.filter(({ msg }) => msg.includes('corrupt'))).toHaveLength(1);
    expect(lines.length).toBeLessThan(30);
  });
});

it('in a closed market, wants neither a feed, a new file nor a standby in step', async () => {
  await takeNewPrefix();
  const schedule = { ...ALWAYS, days: DAYS[(new Date().getUTCDay() + 3) % 7] };
  const file = putFile(join(scratch(), 'standing.xml'), RECORD, 30);
  const [channel, feed] = [await freeChannel(), new TinyFeed(() => BigInt(Date.now()) * 1_000_000n)];
  const leader = await scene.start([channel], { group: 'night', silence: '10m' });
  await send(channel.lines[0], feed.startOfDay(), feed.clear());
  const closed = await scene.start([await freeChannel()], { group: 'night', schedule, standingData: file });
  const open = await scene.start([await freeChannel()], { group: 'night', schedule: ALWAYS });
  await untilMetrics(open, { market_open: 1, in_step: 0, [`channel_not_started${C}`]: 1 });
  await untilMetrics(closed, {
    market_open: 0,
    in_step: 0,
    [`channel_not_started${C}`]: 0,
    [`standing_data_outdated{file="${file}"}`]: 0,
  });
  expect([(await closed.get('/readyz?inStep')).status, (await open.get('/readyz?inStep')).status]).toEqual([200, 503]);
  expect((await scrape(leader)).has('tickbridge_market_open')).toBe(false);
});

it('publishes as ever when it cannot record, and says so once', async () => {
  await takeNewPrefix();
  const [channel, feed] = [await freeChannel(), new TinyFeed(() => BigInt(Date.now()) * 1_000_000n)];
  const ingest = await scene.start([channel], { group: 'blind', record: { directory: join(__filename, 'recording') } });
  await send(channel.lines[0], feed.startOfDay(), feed.trade(77n));
  await until(async () => (await ingest.metric('tickbridge_record_faults_total')) >= 2, 'a second failure');
  const { code, stderr } = await ingest.stop('SIGTERM');
  expect([code, stderr.match(/cannot record.*ENOTDIR/g).length]).toEqual([0, 1]);
  expect((await eventsIn(scene.prefix, 'trades')).at(-1).price).toBe(77n);
});

it("takes the manual's schedule and recording", () => {
  const examples = [...read('docs/monitoring.md').matchAll(/```yaml\n((?:schedule|record):.*?)```/gs)];
  const config = configSchema.parse(parse(examples.map(([, text]) => text).join(''), { schema: 'failsafe' }));
  expect(config).toMatchObject({ schedule: { timeZone: 'Europe/Paris' }, record: { maxBytes: 50 * 2 ** 30 } });
});

it('has a runbook entry for each alert, with its severity, and for no other', () => {
  const entries = [...read('docs/runbook.md').matchAll(/^### (Tickbridge\w+)\n\n\*\*(\w+)\.\*\* /gm)];
  expect(entries.map(([, name, severity]) => `${name} ${severity.toLowerCase()}`).sort()).toEqual(
    rules.map(({ alert, labels }) => `${alert} ${labels.severity}`).sort(),
  );
});
