/** A whole market in one deployment: 500,000 instruments and 200,000 books. Each row runs once, whatever `--runs` says. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MILLIS_PER_DAY } from '@tickbridge/events';
import { Redis } from 'ioredis';
import { uniquePrefix } from '../../support/servers';
import { Service, type ServiceOptions } from '../live/service';
import { show } from '../report';
import { clearServers, type Rig, runApart } from '../rig';
import { channelOf, Exchange, MARKET_CHANNELS } from '../size/exchange';
import { BOOK_CHANNELS, LargeMarket } from '../size/market';
import type { Month } from '../size/month';
import { heartbeatDelayMillis } from '../size/searches';
import { fromFile, fromTopicAndWire, type Refusal } from '../size/too-many';

const INSTRUMENTS = Number(process.env.BENCH_INSTRUMENTS ?? 500_000);
const DAYS = 30;
/** The chart's default. It gives half of it to the heap. */
const LIMIT_MEGABYTES = 2048;
const AS_CHART: ServiceOptions = { nodeOptions: `--max-old-space-size=${LIMIT_MEGABYTES / 2}` };
/** An empty Redis would be filled with the month's standing data, which is no part of a start. */
const NO_REDIS = { redis: undefined };
/** A round of periodic images. */
const IMAGE_MILLIS = 60_000;

const today = (): number => Math.floor(Date.now() / MILLIS_PER_DAY);

/** These are the sizes that the docs promise, so a miss fails the run. */
function promise(name: string, value: number, unit: string, most: number): void {
  show(name, [value], unit, `; must be at most ${most}: ${value <= most ? 'met' : 'MISSED'}`);
  if (!(value <= most)) process.exitCode = 1;
}

async function metricOf(service: Service, name: string): Promise<number> {
  return (await service.metrics()).get(`tickbridge_${name}`) ?? NaN;
}

/** Until Kafka and Redis have all that it has made. */
async function settled(service: Service): Promise<void> {
  await service.drained();
  await service.until(async () => (await metricOf(service, 'redis_waiting')) < 1000, 'Redis to catch up');
}

async function startEmptyGroup(
  rig: Rig,
  prefix: string,
  id: number,
  config = {},
): Promise<{ cpu: number; peak: number }> {
  const options = { ...AS_CHART, prefix, channels: [channelOf(id)], config: { group: `empty-${id}`, ...config } };
  const service = await Service.start(rig, options);
  // What it does in the background counts too.
  await sleep(5000);
  const figures = { cpu: service.cpuSeconds, peak: service.megabytes('VmHWM') };
  await service.stop();
  promise('peak memory', figures.peak, 'MB', 400);
  promise('CPU', figures.cpu, 's', 8);
  return figures;
}

async function startFromFile(rig: Rig, market: LargeMarket, options: ServiceOptions): Promise<Service> {
  console.log('A first start from the standing-data file');
  const service = await Service.spawn(rig, options);
  const log = (): string => service.program.output.stderr;
  await service.until(() => log().includes('"loaded standing data"'), 'the file to be loaded');
  const redis = new Redis(rig.servers.redis);
  const last = `${service.prefix}:instrument:{optiq:${market.symbolAt(market.size - 1)}}`;
  await service.until(() => redis.exists(last), 'the last instrument to reach Redis');
  await service.until(async () => (await redis.dbsize()) >= market.size, 'every instrument to reach Redis');
  redis.disconnect();
  await settled(service);
  promise('CPU', service.cpuSeconds, 's', 50);
  promise('peak memory', service.megabytes('VmHWM'), 'MB', 1024);
  const joined = log().indexOf('"joining the lines"');
  promise('files loaded before the joining', Number(joined < 0 || joined > log().indexOf('"loading standing')), '', 0);
  return service;
}

/** Sends snapshots until no replica wants one. */
async function serveSnapshots(exchange: Exchange, replicas: Service[], isDone: (replica: Service) => Promise<boolean>) {
  const allDone = async (): Promise<boolean> => (await Promise.all(replicas.map(isDone))).every(Boolean);
  await replicas[0].until(async () => {
    if (await allDone()) return true;
    await exchange.sendSnapshots();
    for (const deadline = Date.now() + 10_000; Date.now() < deadline && !(await allDone());) await sleep(250);
    return false;
  }, 'snapshots to be used');
}

export async function size(rig: Rig): Promise<void> {
  const market = new LargeMarket(INSTRUMENTS, today());
  const [prefix, file] = [uniquePrefix(), join(rig.scratch, 'market.xml')];
  await market.writeFile(file);
  const options = { ...AS_CHART, prefix, channels: MARKET_CHANNELS, config: { standingData: [file] } };
  const leader = await startFromFile(rig, market, options);
  console.log('A group with no books of its own');
  await startEmptyGroup(rig, prefix, 10_300);
  const standby = await Service.spawn(rig, options);
  await standby.until(() => standby.program.output.stderr.includes('"loaded standing data"'), 'the standby to load');
  await standby.ready();

  const replicas = [leader, standby];
  const books = Object.values(BOOK_CHANNELS).reduce((sum, id) => sum + market.booksOn(id).length, 0);
  console.log(`Two replicas with all ${books.toLocaleString('en')} books`);
  const total = async (replica: Service, count: 'books' | 'staleBooks' | 'recoveries' | 'audits'): Promise<number> =>
    (await replica.channels()).reduce((sum, channel) => sum + channel[count], 0);
  const isWhole = async (replica: Service): Promise<boolean> =>
    (await total(replica, 'books')) === books && (await total(replica, 'staleBooks')) === 0;
  const showPeaks = (name: string): void =>
    show(`peak, ${name}`, [leader.megabytes('VmHWM')], 'MB', `; the standby ${standby.megabytes('VmHWM').toFixed()}`);
  const exchange = await Exchange.open(market);
  await exchange.sendMorning();
  const opened = Date.now();
  await settled(leader);
  await serveSnapshots(exchange, replicas, isWhole);
  showPeaks('after the morning');
  exchange.loseOnEveryChannel();
  for (const each of replicas) await each.until(async () => (await total(each, 'staleBooks')) === books, 'the loss');
  await serveSnapshots(exchange, replicas, isWhole);
  showPeaks('after a recovery');
  // An audit follows every recovery.
  await sleep(10_000);
  await serveSnapshots(exchange, replicas, async (replica) => (await total(replica, 'audits')) >= 4);
  await sleep(Math.max(0, opened + IMAGE_MILLIS - Date.now()));
  await settled(leader);
  showPeaks('after an audit and images');
  promise("the leader's peak memory", leader.megabytes('VmHWM'), 'MB', LIMIT_MEGABYTES);
  const claims = (await metricOf(leader, 'kafka_claims_total')) + (await metricOf(standby, 'kafka_claims_total'));
  promise('claims after the first', claims - 1, '', 0);
  for (const { program } of claims > 1 ? replicas : []) console.log(program.output.stderr);

  const redis = new Redis(rig.servers.redis);
  const terms = async (): Promise<number[]> =>
    (await redis.mget(Object.values(BOOK_CHANNELS).map((id) => `${prefix}:alive:${id}`))).map((text) =>
      text === null ? NaN : (JSON.parse(text) as { term: number }).term,
    );
  await leader.until(async () => !(await terms()).some(Number.isNaN), 'Redis to be trusted');
  const [before, killed] = [await terms(), performance.now()];
  await leader.kill();
  await standby.until(async () => (await terms()).every((term, at) => term > before[at]), 'Redis to be trusted again');
  promise('from a kill until Redis is trusted', (performance.now() - killed) / 1000, 's', 10);
  const stale = await redis.mget(
    Object.values(BOOK_CHANNELS).flatMap((id) =>
      market.booksOn(id).flatMap((place, at) => (at % 50 ? [] : `${prefix}:book:{optiq:${market.symbolAt(place)}}:1`)),
    ),
  );
  promise('sampled books that are not LIVE', stale.filter((text) => !text?.includes('"LIVE"')).length, '', 0);
  redis.disconnect();
  await settled(standby);
  promise("its successor's peak memory", standby.megabytes('VmHWM'), 'MB', LIMIT_MEGABYTES);
  await standby.kill();
  exchange.close();

  console.log('Twenty searches at once');
  promise("the gateway's latest heartbeat", await heartbeatDelayMillis(rig, prefix, market.size), 'ms late', 500);
  await clearServers(rig);
}

/** The topic is written as compaction leaves it, but for the last two days. */
export async function month(rig: Rig): Promise<void> {
  const daysOf = (count: number): Month['days'] => Array.from({ length: count }, (_, at) => ({ ago: count - 1 - at }));
  const [young, old] = [uniquePrefix(), uniquePrefix()];
  const write = (prefix: string, count: number): Promise<unknown> => {
    const days = daysOf(count).map(({ ago }) => ({ ago, onlyShortLived: ago > 1 }));
    return runApart('size/month', { size: INSTRUMENTS, days, into: { ...rig.servers, prefix } } satisfies Month);
  };
  const tenth = Math.ceil(INSTRUMENTS / 250_000) * 25_000;
  const [megabytes] = await Promise.all([
    runApart<number[]>('size/month', { size: tenth, days: daysOf(DAYS) }).finally(() => write(young, 3)),
    write(old, DAYS),
  ]);
  console.log(`The decoder's memory, with ${tenth.toLocaleString('en')} instruments and their books`);
  show('on day 5', [megabytes[4]], 'MB');
  promise(`on day ${DAYS}, over that`, megabytes[DAYS - 1] / megabytes[4], 'times', 1.1);
  console.log('A group with no books of its own, on day 3');
  const first = await startEmptyGroup(rig, young, 10_301, NO_REDIS);
  console.log(`The same on day ${DAYS}`);
  const last = await startEmptyGroup(rig, old, 10_302, NO_REDIS);
  promise('memory, over that of day 3', last.peak / first.peak, 'times', 1.15);
  promise('CPU, over that of day 3', last.cpu / first.cpu, 'times', 1.25);
  await clearServers(rig);
}

export async function flood(rig: Rig): Promise<void> {
  const judge = (source: string, { said, peakMegabytes }: Refusal, expected: number): void => {
    console.log(`Three million symbols from ${source}: ${said.join('; ')}`);
    promise('refusals that it did not make', expected - said.length, '', 0);
    promise('peak memory', peakMegabytes, 'MB', LIMIT_MEGABYTES);
  };
  const [file, others] = await Promise.all([fromFile(rig, AS_CHART), fromTopicAndWire(rig, today(), AS_CHART)]);
  judge('a file', file, 1);
  judge('the topic and the wire', others, 2);
  await clearServers(rig);
}
