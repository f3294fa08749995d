import { freshServers, ScriptedPublisher } from '../client/scripted-publisher';
import { until } from '../support/wait';
import { connect, getJson, serverFlags, spawnGateway } from './rig';

const ID = 'optiq:1';
const TEN_MINUTES = 600_000;
const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

/** A gateway, and so a `followBook`, to which the publisher's clock is this far ahead. */
async function watch(servers, ahead: number) {
  const shift = `const now = Date.now; Date.now = () => now() - (${ahead});`;
  const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(shift)}` };
  const { child, url } = await spawnGateway(serverFlags(servers), { env });
  cleanUps.push(() => child.kill('SIGKILL'));
  const reader = await connect(url);
  reader.subscribe('a', ID);
  const { time } = await until(() => reader.of('heartbeat')[0], 'its clock');
  expect(Math.abs(Date.now() - Number(time) / 1e6 - ahead)).toBeLessThan(60_000);
  return { reader, health: async () => (await getJson(url, '/v1/health')).body };
}

test("whatever the publisher's clock says, its books are LIVE while it runs and STALE once it has died", async () => {
  const servers = freshServers();
  const publisher = (await ScriptedPublisher.open(servers)).startHeartbeats();
  cleanUps.push(() => publisher.close());
  await publisher.commit((script) => script.depth(ID, 'IMAGE', [['BID', 1n, 1n, 1]]));
  const early = await Promise.all([watch(servers, TEN_MINUTES), watch(servers, -TEN_MINUTES)]);
  for (const { reader, health } of early) {
    await reader.book('a');
    await until(async () => (await health()).ok, 'health');
  }

  await publisher.close();
  for (const { reader, health } of early) {
    await reader.book('a', ({ state }) => state === 'STALE');
    await until(async () => (await health()).faults[0]?.kind === 'NO_HEARTBEAT', 'the death to be noticed');
  }
  const late = await watch(servers, TEN_MINUTES);
  expect(await late.health()).toMatchObject({ ok: false, channels: [{ beating: false }] });
  await late.reader.book('a', ({ bids }) => bids.length > 0);
  expect(late.reader.books.a.map(({ state }) => state)).not.toContain('LIVE');
}, 300_000);
