import { setTimeout as sleep } from 'node:timers/promises';
import { BOOKS, REPORTS } from '../../libs/optiq-mdg/src/trades/testing/exchange';
import { stockClient } from '../kafka/kafka-rig';
import { scratchDirectories } from '../support/scratch';
import { FailoverScene } from '../trades/failover-scene';

jest.setTimeout(600_000);
const newDirectory = scratchDirectories();
const [A, B, C, D] = [10, 20, 30, 40].map((quantity) => ({ at: quantity, quantity }));
let scene: FailoverScene;
beforeEach(() => void (scene = new FailoverScene(newDirectory())));
afterEach(() => scene.close());

it('corrects each trade once when the leader dies inside the retransmission', async () => {
  const first = await scene.launch('cash', REPORTS, BOOKS);
  const second = await scene.launch('cash', REPORTS, BOOKS);
  const leader = await scene.rig.leaderAmong(new Set([first, second]));
  scene.openDay();
  // The standby never hears these two, of which one is void and one stands.
  for (const fill of [A, B]) scene.trade(fill, [leader]);
  for (const fill of [C, { at: 15, quantity: 300, emm: 4 }]) scene.trade(fill);
  await scene.trades(4);
  scene.failOver();
  const [start, ...rest] = scene.exchange.retransmission(0, 99, B, D);
  scene.send(REPORTS, [start, rest[0]]);
  await scene.events('trade-reports', 1, ({ action }) => action === 'RESENT');
  await scene.end(leader, 'SIGKILL');
  scene.send(REPORTS, rest.slice(1));
  const corrected = [
    'CANCEL 10 VOID',
    'CANCEL 30 VOID',
    'CANCEL 300 VOID',
    'NEW 10',
    'NEW 20',
    'NEW 30',
    'NEW 300',
    'NEW 40 RESENT',
  ];
  expect(await scene.trades(8)).toEqual(corrected);

  // One more leader looks at the same window, and finds only what a second has changed.
  await scene.launch('cash', REPORTS, BOOKS);
  await scene.end(leader === first ? second : first, 'SIGKILL');
  scene.failOver();
  scene.retransmit(35, 99);
  expect(await scene.trades(9)).toEqual([...corrected, 'CANCEL 40 VOID'].sort());
});

async function loseAnotherPartEach(beforeStandby = async () => undefined) {
  const replicas = [await scene.launch('cash', REPORTS, BOOKS)];
  await beforeStandby();
  replicas.push(await scene.launch('cash', REPORTS, BOOKS));
  const leader = await scene.rig.leaderAmong(new Set(replicas));
  const standby = replicas.filter((each) => each !== leader);
  scene.openDay();
  for (const fill of [A, B, C]) scene.trade(fill);
  await scene.trades(3);
  scene.failOver();
  const [start, first, second, end] = scene.exchange.retransmission(0, 99, A, B);
  scene.send(REPORTS, [start, first], [leader]);
  scene.send(REPORTS, [second], standby);
  scene.send(REPORTS, [end]);
  return standby;
}

it('corrects by a retransmission of which each replica has lost another part', async () => {
  await loseAnotherPartEach();
  expect(await scene.trades(4)).toEqual(['CANCEL 30 VOID', 'NEW 10', 'NEW 20', 'NEW 30']);
});

it('cancels nothing by such parts if the standby has found a report in Kafka that it cannot read', async () => {
  const standby = await loseAnotherPartEach(async () => {
    const producer = stockClient().producer();
    await producer.connect();
    await producer.send({ topic: `${scene.rig.prefix}.trade-reports`, messages: [{ value: 'damaged' }] });
    await producer.disconnect();
  });
  await scene.rig.leaderAmong(new Set(standby), 1);
  await sleep(3000);
  expect(await scene.trades(3)).toEqual(['NEW 10', 'NEW 20', 'NEW 30']);
});

it('makes the corrections that it owes before it stops', async () => {
  const only = await scene.launch('cash', REPORTS, BOOKS);
  scene.openDay();
  for (const fill of [A, B]) scene.trade(fill);
  await scene.trades(2);
  scene.failOver();
  scene.retransmit(0, 99, B);
  // Less than the gap wait, after which a review begins.
  await sleep(100);
  await scene.end(only, 'SIGTERM');
  expect(await scene.trades(0)).toEqual(['CANCEL 10 VOID', 'NEW 10', 'NEW 20']);
});
