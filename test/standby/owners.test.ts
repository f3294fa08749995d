import { CHANNELS } from '@tickbridge/simulator';
import { withAdmin } from '../kafka/kafka-rig';
import { scratchDirectories } from '../support/scratch';
import { until } from '../support/wait';
import { GroupRig } from './group-rig';
import { diagnosisOf, loaders, refused } from './owners';

jest.setTimeout(600_000);
const RATE = 30;
const { orders, levels, reference } = CHANNELS;
const newDirectory = scratchDirectories();
const load = loaders();
let rig: GroupRig;
beforeEach(() => void (rig = new GroupRig(newDirectory())));
afterEach(() => rig.close());

it('refuses a second group, a replay and a backfill, which write nothing', async () => {
  const cash = await rig.launch({ group: 'cash' });
  rig.openMarket(RATE);
  await rig.trades(3);
  const stray = await rig.spawn({}, [orders]);
  expect(await stray.child.result).toMatchObject(refused(/Group cash publishes channel 10089\..*`group: cash`/));
  expect(await diagnosisOf(stray)).toMatch(/"fault".*Group cash publishes channel 10089/);
  expect(await load('replay', rig.prefix)).toMatchObject(refused(/An ingest \(group cash\) has published/));
  const alive = () => rig.redis.get(`${rig.prefix}:alive:${orders}`).then((text) => text && JSON.parse(text));
  const since = Date.now();
  await until(async () => (await alive())?.time > since, 'a fresh sign of life');

  await rig.finish(cash);
  expect(await load('backfill', rig.prefix)).toMatchObject(refused(/An ingest \(group cash\) has published/));
  const topics = await withAdmin((admin) => admin.listTopics());
  expect(topics.filter((name) => name.startsWith(rig.prefix) && name.includes('ledger'))).toEqual([
    `${rig.prefix}.ledger.cash`,
  ]);
});

it('moves a channel to another group in the day, with each trade once and no book withdrawn', async () => {
  const cash = await rig.launch({ group: 'cash' });
  rig.openMarket(RATE);
  await rig.trades(3);
  const taker = await rig.launch({ group: 'new' }, [{ id: orders, movedFrom: 'cash' }]);
  await taker.becomes('leader');
  await cash.isUnready(/Group new publishes channel 10089/);
  await rig.trades(3);

  const rest = await rig.spawn({ group: 'cash' }, [levels, reference]);
  await rest.isInStep();
  expect(await cash.end('SIGTERM')).toBe(0);
  await rest.becomes('leader');
  const published = await rig.finish(taker, rest);
  expect(published.on('feed').filter(({ tradesInDoubt }) => tradesInDoubt)).toEqual([]);
  const withdrawn = published.on('depth').filter(({ action, book }) => action === 'STALE' && book === 'MAIN');
  expect(withdrawn.filter(({ channel }) => channel === orders)).toEqual([]);
});
