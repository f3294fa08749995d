import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { streamEvents } from '@tickbridge/client';
import { startKafka } from '../../deploy/local-stack';
import { PCAP_HEADER, shown, tcpRecords, Wire } from '../oeg/captured-wire';
import { ack, engineTime, fill, message, SYMBOL } from '../oeg/gateway-messages';
import { cliCommand } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { until } from '../support/wait';

jest.setTimeout(600_000);
const scratch = scratchDirectories();
const cleanUps: (() => unknown)[] = [];
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));

test('a tap that is killed twice while Kafka is away publishes each fill once, and still undoes those that are void', async () => {
  const kafka = await startKafka();
  cleanUps.push(() => kafka.stop());
  const [folder, prefix] = [scratch(), uniquePrefix()];
  const source = { kafka: { brokers: [kafka.address], partitions: 1 }, registry: { url: servers().registry } };
  const config = join(folder, 'tap.yaml');
  writeFileSync(config, JSON.stringify({ ...source, spool: { directory: 'spool' }, orderTap: { placeWait: '0ms' } }));
  const published = async () => {
    const events = [];
    for await (const event of streamEvents({ ...source, prefix }, 'executions', { from: 'beginning', stopAtEnd: true }))
      events.push(event);
    return events;
  };
  const spool = join(folder, 'spool', `order-tap.${prefix}.order-tap`);
  const spooled = () =>
    readdirSync(spool).reduce((sum, name) => sum + (name.endsWith('.pcap') ? statSync(join(spool, name)).size : 0), 0);

  const wire = new Wire();
  const connection = wire.logOn();
  function start() {
    const [command, ...first] = cliCommand();
    const child = spawn(command, [...first, 'order-tap', '-', '--config', config, '--prefix', prefix]);
    cleanUps.push(() => child.kill('SIGKILL'));
    child.stdin.write(PCAP_HEADER);
    return { child, exit: once(child, 'close') };
  }
  const send = (...frames: Buffer[]) =>
    void (connection.send(...frames), tap.child.stdin.write(tcpRecords(wire.packets.splice(0))));
  async function crashAfter(frame: Buffer) {
    const before = spooled();
    send(frame);
    await until(() => spooled() > before, 'the spool to have the fill');
    tap.child.kill('SIGKILL');
    await tap.exit;
    tap = start();
  }

  let tap = start();
  const InstrumentSynchronizationSection = [{ symbolIndex: SYMBOL, eMM: 1 }];
  send(
    message('InstrumentSynchronizationList', 1, { resynchronizationID: 3, InstrumentSynchronizationSection }),
    ack(2, 1),
    fill(3, 1, 90),
  );
  await until(async () => (await published()).length === 2, 'the first events');
  await kafka.kill();
  await crashAfter(fill(4, 1, 80));
  await crashAfter(fill(5, 1, 70));
  await kafka.restart();
  send(message('SynchronizationTime', 6, { resynchronizationID: 3, lastBookInTime: engineTime(4) }));
  tap.child.stdin.end();
  expect((await tap.exit)[0]).toBe(0);
  expect(shown(await published(), 'action logicalAccessId clientOrderId executionId leavesQuantity')).toEqual([
    'ACCEPTED 1001 101 null 100',
    'FILLED 1001 101 3 90',
    'FILLED 1001 101 4 80',
    'FILLED 1001 101 5 70',
    'BUSTED 1001 101 5 null',
    'RESTATED 1001 101 null 80',
  ]);
});
