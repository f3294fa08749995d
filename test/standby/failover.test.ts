import { setTimeout as sleep } from 'node:timers/promises';
import { CHANNELS } from '@tickbridge/simulator';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { eventsIn } from '../source/topics';
import { scratchDirectories } from '../support/scratch';
import { servers } from '../support/servers';
import { until } from '../support/wait';
import { GroupRig } from './group-rig';

jest.setTimeout(600_000);
const RATE = 60;
const newDirectory = scratchDirectories();
let rig: GroupRig;
beforeEach(() => void (rig = new GroupRig(newDirectory())));
afterEach(() => rig.close());

it('publishes every trade once, and right books, through each way of losing a leader', async () => {
  const pair = await Promise.all([rig.launch(), rig.launch()]);
  rig.openMarket(RATE);
  let [leader, standby] = await rig.inOrder(...pair);
  await standby.isInStep();
  expect([await leader.metric('leader'), await standby.metric('leader')]).toEqual([1, 0]);
  const struck = async () => (await rig.trades(5), Date.now());

  // A paused leader wakes with a queue, and finds itself fenced in Kafka and in Redis.
  let since = await struck();
  leader.child.kill('SIGSTOP');
  await standby.logged('Took over', since);
  await rig.trades(5);
  const committed = async () => (await leader.logged('Standing by', since), leader.metric('kafka_events_total'));
  leader.child.kill('SIGCONT');
  const before = await committed();
  const term = await standby.metric('leader_term');
  await rig.trades(5);
  const alive = await until(() => rig.redis.get(`${rig.prefix}:alive:${CHANNELS.reference}`), 'a sign of life');
  expect(JSON.parse(alive).term).toBeGreaterThanOrEqual(term);
  expect(await committed()).toBe(before);

  // A leader whose lines are dead goes on writing checkpoints.
  [leader, standby] = await rig.inOrder(leader, standby);
  since = await struck();
  leader.misses = () => true;
  await standby.logged('its leader lacks packets', since);
  await standby.logged('Took over', since);
  leader.misses = () => false;
  // A quiet channel stays LIVE until a packet shows it the loss.
  const hasSeenLoss = async () => (await leader.state()).channels.every(({ books, gaps }) => books === 0 || gaps > 0);
  await until(hasSeenLoss, 'its gaps');

  // A planned handover to a standby that lags a little withdraws no book.
  [leader, standby] = await rig.inOrder(leader, standby);
  standby.lagMillis = () => 50;
  const handedOver = await struck();
  expect(await leader.end('SIGTERM')).toBe(0);
  const took = await standby.logged('Took over', handedOver);

  // A kill, with a standby that is further behind than the leader's silence is long.
  [leader, standby] = await rig.inOrder(standby, await rig.launch());
  standby.lagMillis = () => 2500;
  await sleep(2500);
  since = await struck();
  await leader.end('SIGKILL');
  await standby.logged('Took over', since);
  await standby.becomes('leader');
  await rig.closeMarket();
  await standby.becomes('leader', ['CLOSED']);

  // At night, a replica that has heard nothing takes over, and the closed books stand.
  const night = await rig.launch();
  since = Date.now();
  await standby.end('SIGKILL');
  await night.logged('Took over', since);
  await night.becomes('leader', ['CLOSED']);
  expect(await night.end('SIGTERM')).toBe(0);

  // No snapshot gave the replica that was deaf its RFC books back.
  const stale = (await rig.check()).on('depth').filter(({ action, book }) => action === 'STALE' && book !== 'RFC');
  const times = stale.map(({ receiveTime, reason, book }) => ({
    time: Number(receiveTime / 1_000_000n),
    reason,
    book,
  }));
  expect(times.filter(({ time }) => time >= handedOver && time <= took)).toEqual([]);
});

it('splits channels over groups by config alone, and a restart has its decimals back from Kafka', async () => {
  const bookChannels = Object.values(CHANNELS).slice(0, 2);
  const [reference, first] = await Promise.all([
    rig.launch({ group: 'reference' }, [CHANNELS.reference]),
    rig.launch({ group: 'books' }, bookChannels),
  ]);
  rig.openMarket(RATE);
  await rig.trades(5);
  const second = await rig.launch({ group: 'books' }, bookChannels);
  await rig.inOrder(first, second);
  const restarted = BigInt(Date.now()) * 1_000_000n;
  expect(await first.end('SIGTERM')).toBe(0);
  await rig.trades(5);
  await second.becomes('leader');
  await rig.closeMarket();
  for (const replica of [reference, second]) {
    await replica.becomes('leader', ['CLOSED']);
    expect(await replica.end('SIGTERM')).toBe(0);
  }
  await rig.check();
  const late = (await eventsIn(rig.prefix, 'depth')).filter(({ receiveTime }) => receiveTime > restarted);
  expect(late.length).toBeGreaterThan(0);
  expect(late.filter(({ priceDecimals }) => priceDecimals === null)).toEqual([]);
});

it('says which open transaction holds up a takeover, and goes on when it ends', async () => {
  const pair = await Promise.all([rig.launch(), rig.launch()]);
  rig.openMarket(RATE);
  const [leader, standby] = await rig.inOrder(...pair);
  const topic = `${rig.prefix}.trade-reports`;
  const stranger = new Kafka({ brokers: [servers().kafka], logLevel: logLevel.NOTHING }).producer({
    transactionalId: `${rig.prefix}.stranger`,
    transactionTimeout: 600_000,
    createPartitioner: Partitioners.DefaultPartitioner,
  });
  await stranger.connect();
  const open = await stranger.transaction();
  const [{ baseOffset }] = await open.send({ topic, messages: [{ partition: 1, value: 'never committed' }] });

  const since = Date.now();
  await leader.end('SIGKILL');
  const reason = `the takeover waits for ${topic}, partition 1, at offset ${baseOffset}: a transaction is still open there`;
  await standby.logged(reason, since);
  expect(await standby.state()).toMatchObject({ ready: false, reasons: expect.arrayContaining([reason]) });
  expect(await standby.metric('takeover_held_up')).toBe(1);
  expect(standby.findLogged('Took over', since)).toBeUndefined();

  await open.abort();
  await stranger.disconnect();
  await standby.logged('Took over', since);
  await standby.becomes('leader');
  await rig.closeMarket();
  await standby.becomes('leader', ['CLOSED']);
  expect(await standby.end('SIGTERM')).toBe(0);
  await rig.check();
});
