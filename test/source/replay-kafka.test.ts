import { Redis } from 'ioredis';
import { onEthernet, pcap, scratchFolder } from '../../libs/capture/src/testing/files';
import { runCli } from '../support/cli';
import { servers, uniquePrefix } from '../support/servers';
import { freePort } from '../support/wait';
import { capturedMorning, SYMBOL } from './feed';
import { eventsIn } from './topics';

jest.setTimeout(180_000);
const { save } = scratchFolder();
const capture = save(pcap(onEthernet(capturedMorning())));

function configWith(prefix: string, redis = servers().redis) {
  const { kafka, registry } = servers();
  const sections = { kafka: { brokers: [kafka], partitions: 1 }, registry: { url: registry }, redis: { url: redis } };
  return save(JSON.stringify({ ...sections, prefix, group: 'cash' }));
}

it('publishes to Kafka and Redis, and again on a second run', async () => {
  const prefix = uniquePrefix();
  const args = ['replay', capture, '--config', configWith('unused'), '--prefix', prefix];
  for (const trades of [10, 20]) {
    expect(await runCli(args)).toMatchObject({ code: 0 });
    expect(await eventsIn(prefix, 'trades')).toHaveLength(trades);
  }
  const redis = new Redis(servers().redis);
  const book = await redis.get(`${prefix}:book:{optiq:${SYMBOL}}:1`).finally(() => redis.disconnect());
  expect(JSON.parse(book ?? '')).toMatchObject({ state: 'LIVE', bids: [{ price: '99', quantity: '5' }] });
});

it("never writes to the config's own prefix", async () => {
  const live = uniquePrefix();
  const result = await runCli(['replay', capture, '--config', configWith(live)]);
  expect(result).toMatchObject({ code: 0, stderr: expect.stringContaining('the topics replay.*') });
  expect((await eventsIn('replay', 'trades')).length).toBeGreaterThanOrEqual(10);
  await expect(eventsIn(live, 'trades')).rejects.toThrow(live);
});

it('names a broker that does not answer, and exits 1', async () => {
  const broker = `127.0.0.1:${await freePort()}`;
  const result = await runCli([
    'replay',
    capture,
    '--kafka',
    broker,
    '--registry',
    servers().registry,
    '--prefix',
    uniquePrefix(),
  ]);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(broker) });
});
