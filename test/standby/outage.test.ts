import { type Server, startKafka } from '../../deploy/local-stack';
import { API, BrokerProxy } from '../kafka/broker-proxy';
import { scratchDirectories } from '../support/scratch';
import { freePort, until } from '../support/wait';
import { GroupRig } from './group-rig';

jest.setTimeout(600_000);
const newDirectory = scratchDirectories();
let broker: Server;
let proxy: BrokerProxy;
let rig: GroupRig;

beforeAll(async () => {
  const [port, controller, internal] = [await freePort(), await freePort(), await freePort()];
  proxy = new BrokerProxy(port);
  const address = await proxy.listen();
  const direct = `INTERNAL://127.0.0.1:${internal},CONTROLLER://127.0.0.1:${controller}`;
  const config = {
    listeners: `PLAINTEXT://127.0.0.1:${port},${direct}`,
    'advertised.listeners': `PLAINTEXT://${address},${direct}`,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT',
    'inter.broker.listener.name': 'INTERNAL',
    'controller.quorum.voters': `1@127.0.0.1:${controller}`,
  };
  broker = await startKafka({ port, config });
  rig = new GroupRig(newDirectory(), address);
});

afterAll(async () => {
  rig?.close();
  proxy?.close();
  await broker?.kill();
  await broker?.stop();
});

it('loses and doubles nothing with a lost commit answer, or an outage in which both spool and the leader dies', async () => {
  const launch = () =>
    rig.launch({ spool: { directory: newDirectory(), maxBytes: '64MiB' }, queue: { maxBytes: '1MiB' } });
  const pair = [await launch(), await launch()];
  rig.openMarket(200);
  let [leader, standby] = await rig.inOrder(...pair);
  await rig.trades(10);

  // The commit takes effect, and the leader never learns of it.
  const since = Date.now();
  await proxy.lose('answer', API.endTxn);
  leader.child.kill('SIGSTOP');
  await standby.logged('Took over', since);
  leader.child.kill('SIGCONT');
  await leader.logged('Standing by', since);

  [leader, standby] = await rig.inOrder(leader, standby);
  await broker.kill();
  for (const replica of pair) await until(async () => (await replica.metric('spool_bytes')) > 0, 'the spool');
  await leader.end('SIGKILL');
  await broker.restart();
  await standby.becomes('leader');
  await rig.trades(10);
  await rig.closeMarket();
  await standby.becomes('leader', ['CLOSED']);
  expect(await standby.end('SIGTERM')).toBe(0);
  await rig.check();
});
