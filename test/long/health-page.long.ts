/** What /v1/health and the page say of a real `ingest`, whose lines are cut and spoilt on their way from the exchange. */
import { createSocket } from 'node:dgram';
import { setTimeout as sleep } from 'node:timers/promises';
import { streamEvents } from '@tickbridge/client';
import type { ChannelConfig } from '@tickbridge/simulator';
import type { Browser, Page } from 'playwright-core';
import { LOOPBACK } from '../../deploy/local-stack';
import { launchBrowser } from '../../tools/demo/browser';
import { LiveExchange } from '../faults/live-exchange';
import { type Ingest, PATIENCE_MILLIS, Scene } from '../faults/scene';
import { getJson, serverFlags, spawnGateway } from '../gateway/rig';
import { until } from '../support/wait';

jest.setTimeout(600_000);

const [SHARE, CASH, DERIVATIVES] = ['optiq:1000001', 10089, 10090];
const scene = new Scene();
let browser: Browser, page: Page, ingest: Ingest, channels: ChannelConfig[], gateway: string;
/** Whether the next packet of a channel's line, 0 for A, is lost. */
let drops: (channel: number, line: number) => boolean = () => false;

/** Returns the channels to which the exchange is to send. */
async function relay(): Promise<ChannelConfig[]> {
  const near = await LiveExchange.freeChannels();
  const all = (list: ChannelConfig[]) => list.flatMap((channel) => [channel, channel.snapshot]);
  for (const [at, { id, lines }] of all(near).entries()) {
    for (const [line, { port }] of lines.entries()) {
      const socket = createSocket('udp4').bind(port, LOOPBACK);
      socket.on(
        'message',
        (bytes) => drops(id, line) || socket.send(bytes, all(channels)[at].lines[line].port, LOOPBACK),
      );
      scene.defer(() => socket.close());
    }
  }
  return near;
}

async function startGateway(of = scene) {
  const { child, url } = await spawnGateway(serverFlags(of.client as never));
  of.defer(() => child.kill('SIGKILL'));
  return url;
}

const health = async (url = gateway) => (await getJson(url, '/v1/health')).body;
const faultOf = (kind: string, channel: number, url = gateway) =>
  until(
    async () => (await health(url)).faults.find((it) => it.kind === kind && it.channel === channel),
    kind,
    PATIENCE_MILLIS,
  );
const shows = (selector: string, text: string | RegExp) => page.locator(selector, { hasText: text }).first().waitFor();
const millisOf = (nanos: string | bigint) => Number(BigInt(nanos) / 1_000_000n);
const clockOf = (nanos: string | bigint) => new Date(millisOf(nanos)).toISOString().slice(11, 19);
const portsOf = ({ lines }: Pick<ChannelConfig, 'lines'>) => lines.map(({ port }) => `${LOOPBACK}:${port}`);

async function showsFault({ text, since }) {
  await shows('#problems li', `${text} since ${clockOf(since)}`);
}

async function mend() {
  drops = () => false;
  await until(async () => (await health()).ok, 'health', PATIENCE_MILLIS);
  await Promise.all([shows('#summary', 'FEED OK'), shows('#state', 'LIVE')]);
}

beforeAll(async () => {
  channels = await LiveExchange.freeChannels();
  [ingest, browser] = await Promise.all([scene.start(channels), launchBrowser()]);
  scene.defer(() => browser.close());
  gateway = await startGateway();
  page = await browser.newPage({ timezoneId: 'UTC' });
  page.setDefaultTimeout(PATIENCE_MILLIS);
  await page.goto(`${gateway}/#${SHARE}`);
});
afterAll(() => scene.end());

// One morning, in order.

test('a channel that has never been heard is named with its lines', async () => {
  const fault = await faultOf('UNHEARD', CASH);
  for (const port of portsOf(channels[0])) expect(fault.text).toContain(port);
  await Promise.all([showsFault(fault), shows('#summary', '3 PROBLEMS'), shows('#channels', 'UNHEARD')]);
});

test('it is no problem while the schedule says closed', async () => {
  const night = new Scene();
  scene.defer(() => night.end());
  const holidays = [0, 1].map((days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10));
  await night.start(await LiveExchange.freeChannels(), {
    schedule: { timeZone: 'UTC', hours: '00:00-23:59', holidays },
  });
  const url = await startGateway(night);
  const hasWaited = ({ heartbeatTime, stateSince }) => millisOf(heartbeatTime ?? 0n) - millisOf(stateSince) > 8000;
  await until(async () => (await health(url)).channels.some(hasWaited), 'longer than a silence');
  expect(await health(url)).toMatchObject({
    ok: true,
    channels: Array(3).fill({ state: 'WAITING', marketOpen: false }),
  });
  await night.end();
});

test("the simulator's calendar spread is found as one and has its legs in its name; a mnemonic opens its book", async () => {
  scene.exchange = await scene.own(LiveExchange.start([await relay()], { instruments: 6 }));
  await mend();
  await page.keyboard.press('/');
  await page.keyboard.type('spread\n');
  await shows('h1', /calendar spread: buy \d{4}-\d\d.*, sell \d{4}-\d\d/);
  await page.goto(`${gateway}/#ZAAAA`);
  await shows('#details', SHARE);
  await Promise.all([shows('#mnemonic', 'ZAAAA'), shows('#state', 'LIVE'), shows('#bid', /\d/)]);
});

test("after a restart with all of one channel's lines dead, that channel alone is named", async () => {
  drops = (channel) => channel === DERIVATIVES;
  await ingest.stop('SIGTERM');
  ingest = await scene.start(channels);
  await showsFault(await faultOf('UNHEARD', DERIVATIVES));
  await shows('#summary', /^1 PROBLEM$/);
  await mend();
});

test('a dead line keeps its time through a storm of gaps, for a later gateway too', async () => {
  const diedAt = Date.now();
  let packets = 0;
  drops = (channel, line) => channel === CASH && (line === 1 || ++packets % 5 === 0);
  await until(async () => (await health()).channels[0].gaps > 60, 'more gaps than there is room for', PATIENCE_MILLIS);
  const fault = await until(
    async () => (await health()).faults.find(({ text }) => text.includes(portsOf(channels[0])[1])),
    'B',
  );
  expect(fault).toMatchObject({ kind: 'LINE_DOWN', line: 'B' });
  expect(Math.abs(millisOf(fault.since) - diedAt)).toBeLessThan(3000);
  await Promise.all([showsFault(fault), shows('#channels', 'B ✕'), shows('#incidents', 'line B down')]);
  expect(await faultOf('LINE_DOWN', CASH, await startGateway())).toEqual(fault);
  await mend();
});

test('a line that loses half of its packets is named', async () => {
  let packets = 0;
  drops = (channel, line) => channel === CASH && line === 0 && ++packets % 2 === 0;
  await shows('#problems', /10089: line A .* loses [45]\d% of packets since/);
  await shows('#channels', 'A !');
  expect(await faultOf('LINE_LOSING', CASH)).toMatchObject({ line: 'A' });
  await mend();
});

test('snapshot lines that are blocked when a gap needs them are named', async () => {
  const { snapshot } = channels[0];
  let lost = 0;
  drops = (channel) => channel === snapshot.id || (channel === CASH && lost++ < 10);
  const fault = await faultOf('SNAPSHOTS_UNHEARD', CASH);
  for (const port of portsOf(snapshot)) expect(fault.text).toContain(port);
  await Promise.all([showsFault(fault), shows('#channels', 'snapshots ✕'), shows('#alarm', 'snapshot lines')]);
  await mend();
});

test('an ingest that is stopped for 40 s has no heartbeat since then, and afterwards blames itself and no line', async () => {
  const stoppedAt = Date.now();
  ingest.child.kill('SIGSTOP');
  const fault = await faultOf('NO_HEARTBEAT', CASH);
  expect(stoppedAt - millisOf(fault.since)).toBeLessThan(5000);
  await Promise.all([showsFault(fault), shows('#alarm', `no heartbeat since ${clockOf(fault.since)}`)]);
  await sleep(stoppedAt + 40_000 - Date.now());
  const wokenAt = Date.now();
  ingest.child.kill('SIGCONT');
  await mend();

  const incidents = (await health()).incidents.filter(({ time }) => millisOf(time) >= wokenAt);
  expect(incidents.filter(({ action }) => action === 'LINE_DOWN' || action === 'SILENT')).toEqual([]);
  const { fromTime, untilTime } = incidents.findLast(({ action }) => action === 'STALL');
  expect(Math.abs(millisOf(fromTime) - stoppedAt)).toBeLessThan(3000);
  expect(Math.abs(millisOf(untilTime) - wokenAt)).toBeLessThan(3000);
  await shows('#incidents', `ingest stalled from ${clockOf(fromTime)} to ${clockOf(untilTime)}`);
});

test("when the feed stops, a book's time is that of its last change, for a later viewer too", async () => {
  drops = () => true;
  await shows('#alarm', 'has not been heard since');
  let changedAt: bigint;
  for await (const event of streamEvents(scene.client, 'depth', { from: 'beginning', stopAtEnd: true })) {
    if (event.instrumentId === SHARE && event.book === 'MAIN' && event.emm === 1 && event.action !== 'STALE')
      changedAt = event.eventTime;
  }
  await shows('#updated', clockOf(changedAt));
  const later = await startGateway();
  expect((await getJson(later, `/v1/books/${SHARE}`)).body).toMatchObject({
    state: 'STALE',
    eventTime: String(changedAt),
  });
  await page.goto(`${later}/#${SHARE}`);
  await shows('#updated', clockOf(changedAt));
});
