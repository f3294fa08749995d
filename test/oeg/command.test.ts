import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { streamEvents } from '@tickbridge/client';
import { toExactJson } from '@tickbridge/events';
import { TopicAdmin } from '@tickbridge/kafka';
import { encodePacket } from '@tickbridge/optiq-mdg';
import { encodeMessage } from '@tickbridge/optiq-oeg';
import { WRAPPERS } from '../../libs/capture/src/testing/forms';
import { hex, uint } from '../../libs/capture/src/testing/frames';
import { CHANNEL, orders, retransmitted, startOfDay } from '../../libs/optiq-mdg/src/testing/rig';
import { cliCommand, runCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { describeShared, sharedPath } from '../support/shared';
import { freePort, until } from '../support/wait';
import { feedPcapOf, MILLISECOND, MORNING, PCAP_HEADER, pcapOf, shown, tcpRecords, Wire } from './captured-wire';
import { ack, fill, kill, message, RESENT } from './gateway-messages';

const scratch = scratchDirectories();
const parsed = (text: string) =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
const linesOf = (path: string) => (existsSync(path) ? parsed(readFileSync(path, 'utf8')) : []);

function file(name: string, content: Buffer | string) {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

function kafkaConfig(more = '') {
  const { kafka, registry } = servers();
  return file('tap.yaml', `kafka: { brokers: "${kafka}", partitions: 1 }\nregistry: { url: "${registry}" }\n${more}`);
}

async function published(prefix: string, topic: 'executions' | 'sessions' = 'executions') {
  const { kafka, registry } = servers();
  const events = [];
  const source = { kafka: { brokers: [kafka] }, registry: { url: registry }, prefix };
  for await (const event of streamEvents(source, topic, { from: 'beginning', stopAtEnd: true }))
    events.push(JSON.parse(toExactJson(event)));
  return events;
}

const running = [];
afterEach(() => running.splice(0).forEach((child) => child.kill('SIGKILL')));

/** A tap whose standard input stays open. */
function live(args: string[], env = {}) {
  const [command, ...first] = cliCommand();
  const child = spawn(command, [...first, 'order-tap', '-', ...args], { env: { ...process.env, ...env } });
  const tap = { child, log: '', exit: once(child, 'close').then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (tap.log += text));
  running.push(child);
  return tap;
}

/** Two public bids of 30 and 40 at 99, then order 1, a little after its Ack. */
function publicPackets() {
  const packets = [
    [startOfDay()],
    [orders(0, [[3, null, null, null, 0]]), retransmitted(1)],
    [
      orders(2, [
        [1, 1, 1, 99, 30],
        [1, 2, 1, 99, 40],
      ]),
    ],
    [orders(3, [[1, 501, 1, 99, 100]])],
  ];
  return packets.map((messages, sequence) => {
    const time = MORNING + BigInt(sequence * 3) * MILLISECOND;
    return { time, payload: encodePacket({ channel: CHANNEL, sequence: sequence + 1, sendTime: time }, messages) };
  });
}

const publicFeed = () => file('feed.pcap', feedPcapOf(publicPackets()));

describeShared('the captured sessions', () => {
  const capture = () => sharedPath('data', 'days', 'oeg-sessions.pcap.gz');
  const bySession = (events) => [...events].sort((a, b) => a.logicalAccessId - b.logicalAccessId);
  const expected = () => bySession(linesOf(sharedPath('data', 'days', 'oeg-sessions.expected.jsonl')));

  it('give their expected events, and the latencies', async () => {
    const out = scratch();
    const { code, stderr } = await runCli(['order-tap', capture(), '--out', out]);
    expect([code, readdirSync(out)]).toEqual([0, ['private.executions.jsonl', 'private.sessions.jsonl']]);
    const events = bySession(linesOf(join(out, 'private.executions.jsonl')));
    expect(events).toMatchObject(expected());
    const trips = expected()
      .filter((event) => event.gatewayInTime !== null)
      .map((event) => Number(BigInt(event.sendTime) - BigInt(event.gatewayInTime)));
    const [count, median] = /round trip +([\d,]+) +([\d.]+)/
      .exec(stderr)
      .slice(1)
      .map((text) => Number(text.replace(',', '')));
    expect(count).toBe(trips.length);
    expect(Math.abs(median - trips.sort((a, b) => a - b)[trips.length >> 1] / 1000)).toBeLessThan(0.15);
  });

  it('give them in Kafka, once, however often they are read', async () => {
    const prefix = uniquePrefix();
    const args = ['order-tap', capture(), '--config', kafkaConfig(), '--prefix', prefix];
    expect(await runCli(args)).toMatchObject({ code: 0 });
    expect(await runCli(args)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('Wrote 0 executions, 0 session events'),
    });
    expect(bySession(await published(prefix))).toMatchObject(expected());
  });

  it('are decoded, with the flag, without it, and by the template', async () => {
    const template = sharedPath('data', 'templates', 'oeg-367.xml');
    const { code, stdout } = await runCli(['decode', capture(), '--protocol', 'oeg']);
    const fills = parsed(stdout)
      .filter(({ name }) => name === 'Fill')
      .map(({ fields }) => fields.tradeUniqueIdentifier);
    expect([code, new Set(fills)]).toEqual([
      0,
      new Set(
        expected()
          .filter(({ action }) => action === 'FILLED')
          .map(({ tradeId }) => tradeId),
      ),
    ]);
    for (const flags of [[], ['--protocol', 'oeg', '--template', template]]) {
      expect(await runCli(['decode', capture(), ...flags])).toMatchObject({ code: 0, stdout });
    }
  });
});

test('decode shows both directions of a capture on standard input', async () => {
  const wire = new Wire();
  wire.logOn();
  const { code, stdout } = await runCli(['decode', '-', '--protocol', 'oeg'], { input: pcapOf(wire.packets) });
  expect([code, ...parsed(stdout)]).toEqual([
    0,
    {
      packet: { source: '192.0.2.1:40001', destination: '192.0.2.2:7000', time: '1691049600003000000' },
      templateId: 100,
      name: 'Logon',
      version: 367,
      fields: {
        logicalAccessID: 1001,
        oEPartitionID: 10,
        lastMsgSeqNum: 0,
        softwareProvider: null,
        queueingIndicator: null,
      },
    },
    expect.objectContaining({ name: 'LogonAck', packet: expect.objectContaining({ source: '192.0.2.2:7000' }) }),
  ]);
});

test('a capture of the feed beside the orders gives places and decimals, and no public topic', async () => {
  const wire = new Wire();
  wire.logOn().send(ack(1, 1), fill(2, 1, 90));
  const out = scratch();
  const { code, stderr } = await runCli([
    'order-tap',
    file('orders.pcap', pcapOf(wire.packets)),
    publicFeed(),
    '--standing-data',
    file(
      'standing.xml',
      `<StandingDataUnitary><SymbolIndex>1110</SymbolIndex><PriceDecimals>4</PriceDecimals></StandingDataUnitary>`,
    ),
    '--out',
    out,
  ]);
  expect([code, stderr]).toEqual([0, expect.stringContaining('Found 1 of 1 place')]);
  expect(readdirSync(out)).toEqual(['private.executions.jsonl', 'private.sessions.jsonl']);
  expect(
    shown(linesOf(join(out, 'private.executions.jsonl')), 'action ordersAhead quantityAhead priceDecimals'),
  ).toEqual(['ACCEPTED 2 70 4', 'FILLED null null 4']);
});

test('captures are taken as firms keep them: in a folder, packed, behind a mirror header, on two clocks', async () => {
  const wire = new Wire();
  wire
    .logOn()
    .send(ack(1, 1))
    .send(fill(2, 1, 90));
  const mirrored = (packets) => Buffer.concat([PCAP_HEADER, tcpRecords(packets, WRAPPERS['ERSPAN III'])]);
  // A zstd frame of one block that is stored as it is.
  const zstd = (bytes: Buffer) =>
    Buffer.concat([hex('28b52ffd 0058'), uint(4, (bytes.length << 3) | 1, true).subarray(0, 3), bytes]);
  const late = publicPackets().map(({ time, payload }) => ({ time: time + 37_000n * MILLISECOND, payload }));
  const [folder, out] = [scratch(), scratch()];
  const files = {
    'orders-1.pcap.zst': zstd(mirrored(wire.packets.slice(0, -1))),
    'orders-2.pcap.gz': gzipSync(mirrored(wire.packets.slice(-1))),
    // Line A has lost the packet with our order, so only line B can give its place.
    'line-a.pcap': feedPcapOf(publicPackets().slice(0, -1)),
    'line-b.pcap': feedPcapOf(late, 0xefff_0102),
    'notes.txt': 'Taken at the mirror port.',
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const { code, stderr } = await runCli(['order-tap', folder, '--out', out]);
  expect([code, stderr]).toEqual([0, expect.stringContaining('37.000 s later')]);
  expect(shown(linesOf(join(out, 'private.executions.jsonl')), 'action leavesQuantity quantityAhead')).toEqual([
    'ACCEPTED 100 70',
    'FILLED 90 null',
  ]);
});

test.each([37n, -37n])('a feed that was captured %s s after the orders gives places all the same', async (seconds) => {
  const [wire, out] = [new Wire(), scratch()];
  const connection = wire.logOn();
  const sentNow = () => ({ oEGOUTToMember: wire.now + MILLISECOND });
  connection.send(ack(1, 1, sentNow()));
  for (const n of [2, 3]) connection.send(fill(n, 1, 110 - 10 * n, sentNow()));
  const [early, late] = [-seconds, seconds].map((each) => (each > 0n ? each * 1000n * MILLISECOND : 0n));
  const orderFile = file('orders.pcap', pcapOf(wire.packets.map((each) => ({ ...each, time: each.time + early }))));
  const feed = file('feed.pcap', feedPcapOf(publicPackets().map((each) => ({ ...each, time: each.time + late }))));
  const { code, stderr } = await runCli(['order-tap', orderFile, feed, '--out', out]);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/captured 37\.000 s \w+ than the TCP traffic/)]);
  const [accepted] = linesOf(join(out, 'private.executions.jsonl'));
  expect([accepted.quantityAhead, accepted.receiveTime]).toEqual(['70', `${wire.packets[4].time + early}`]);
});

test('by default, a tap that is killed while its servers are away loses no fill, and says what it missed while down', async () => {
  const [prefix, env] = [uniquePrefix(), { XDG_STATE_HOME: scratch() }];
  const flags = (registry: string) => ['--kafka', servers().kafka, '--registry', registry, '--prefix', prefix];
  const first = live(flags(`http://127.0.0.1:${await freePort()}`), env);
  const wire = new Wire();
  const connection = wire.logOn().send(ack(1, 1), fill(2, 1, 90));
  first.child.stdin.write(pcapOf(wire.packets.splice(0)));
  const spooled = () =>
    readdirSync(env.XDG_STATE_HOME, { recursive: true, encoding: 'utf8' })
      .map((name) => join(env.XDG_STATE_HOME, name))
      .find((path) => path.endsWith('.pcap') && readFileSync(path).includes(fill(2, 1, 90)));
  await until(() => spooled() !== undefined, 'the spool to have the fill');
  expect(statSync(spooled()).mode & 0o777).toBe(0o600);
  first.child.kill('SIGKILL');
  await first.exit;

  wire.unseen(() => connection.send(fill(3, 1, 80)));
  connection.send(fill(4, 1, 70));
  const input = pcapOf(wire.packets);
  expect(await runCli(['order-tap', '-', ...flags(servers().registry)], { input, env })).toMatchObject({ code: 0 });
  expect(shown(await published(prefix), 'marketSequence')).toEqual(['1', '2', '4']);
  expect(shown(await published(prefix, 'sessions'), 'action firstMissing lastMissing')).toContain('GAP 3 3');
});

test('a capture that is piped into Kafka keeps its places, though the feed comes before the tap is ready', async () => {
  const [prefix, wire] = [uniquePrefix(), new Wire()];
  wire.logOn().send(ack(1, 1));
  const args = ['order-tap', '-', publicFeed(), '--config', kafkaConfig(), '--prefix', prefix];
  expect(await runCli(args, { input: pcapOf(wire.packets) })).toMatchObject({ code: 0 });
  expect(shown(await published(prefix), 'action quantityAhead')).toEqual(['ACCEPTED 70']);
});

test('a piped capture loses no fill where its clock is set back, and if it is of a past day leaves no spool', async () => {
  const [prefix, wire, env] = [uniquePrefix(), new Wire(), { XDG_STATE_HOME: scratch() }];
  const connection = wire.logOn().send(ack(1, 1));
  wire.now -= 2n * 3_600_000n * MILLISECOND;
  connection.send(fill(2, 1, 90));
  const args = ['order-tap', '-', '--config', kafkaConfig(), '--prefix', prefix];
  expect(await runCli(args, { input: pcapOf(wire.packets), env })).toMatchObject({ code: 0 });
  expect(shown(await published(prefix), 'action')).toEqual(['ACCEPTED', 'FILLED']);
  const left = readdirSync(env.XDG_STATE_HOME, { recursive: true, encoding: 'utf8' });
  expect(left.filter((name) => name.includes(prefix))).toEqual([expect.stringMatching(/\.order-tap$/)]);
});

test('a live tap follows the public orders on Kafka, and after kill -9 a resend doubles no fill', async () => {
  const [market, prefix, port] = [uniquePrefix(), uniquePrefix(), await freePort()];
  const config = kafkaConfig(
    `prefix: ${market}\norderTap: { placeWait: 1m }\nhttp: { host: 127.0.0.1, port: ${port} }`,
  );
  expect(await runCli(['replay', publicFeed(), '--config', config, '--prefix', market])).toMatchObject({ code: 0 });
  const wire = new Wire();
  const first = live(['--config', config, '--prefix', prefix]);
  // The tap waits for a place only once it has heard the public feed.
  await until(async () => /tap_public_events_total 4/.test(await metricsOf(port)), 'the public orders');
  wire.logOn().send(ack(1, 1), fill(2, 1, 90));
  first.child.stdin.write(pcapOf(wire.packets.splice(0)));
  await until(async () => (await published(prefix)).length === 2, 'the first events');
  first.child.kill('SIGKILL');
  await first.exit;

  wire.logOn().send(ack(1, 1, RESENT), fill(2, 1, 90, RESENT), fill(3, 1, 80));
  expect(
    await runCli(['order-tap', '-', '--config', config, '--prefix', prefix], { input: pcapOf(wire.packets) }),
  ).toMatchObject({ code: 0 });
  expect(shown(await published(prefix), 'marketSequence clientOrderId ordersAhead quantityAhead')).toEqual([
    '1 101 2 70',
    '2 101 null null',
    '3 101 null null',
  ]);

  const other = kafkaConfig();
  const refused = await runCli(['order-tap', '-', '--config', other, '--prefix', market], {
    input: pcapOf(wire.packets),
  });
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('has public topics') });
  const admin = await TopicAdmin.connect({ brokers: [servers().kafka] });
  const strays = [`${market}.executions`, `${market}.sessions`, `${prefix}.orders`];
  expect(await admin.describe(strays).finally(() => admin.close())).toEqual([]);
});

async function metricsOf(port: number) {
  return fetch(`http://127.0.0.1:${port}/metrics`).then(
    (response) => response.text(),
    () => '',
  );
}

test('while the capture is quiet, a hole is given up and metrics are served; nothing private is told', async () => {
  const hidden = { accountNumber: 'ACCOUNT-7731', freeText: 'FREE-TEXT-7732', enteringCounterparty: 'CPTY7733' };
  const codes = { clientIdentificationShortCode: 773_477_341, executionWithinFirmShortCode: 773_577_351 };
  const terms = {
    orderID: 773_677_361,
    clientOrderID: 773_777_371,
    orderPx: 773_877_381,
    orderQty: 773_977_391,
    symbolIndex: 774_077_401,
  };
  const [out, port] = [scratch(), await freePort()];
  const tap = live([
    '--out',
    out,
    '--config',
    file('tap.yaml', `http: { host: 127.0.0.1, port: ${port} }\norderTap: { holeWait: 100ms }`),
  ]);
  const wire = new Wire();
  const connection = wire.logOn({ access: 774_177_411 });
  connection.request(encodeMessage('DeclarationEntry', hidden)).send(ack(1, 1, { ...terms, MiFIDFields: [codes] }));
  connection.send(message('DeclarationNotice', 2, hidden), ack(3, 1, terms).subarray(5));
  wire.unseen(() => connection.send(kill(4, 1)));
  connection.send(
    fill(5, 1, 0, { ...terms, OptionalFieldsFill: [{ counterpartFirmID: hidden.enteringCounterparty }] }),
  );
  tap.child.stdin.write(pcapOf(wire.packets.splice(0)));
  await until(() => linesOf(join(out, 'private.executions.jsonl')).length === 2, 'the fill behind the hole');

  const metrics = await metricsOf(port);
  expect(metrics).toContain('tickbridge_tap_latency_seconds_bucket{le="0.000032",stage="round_trip"} 1');
  expect(metrics).toContain('tickbridge_tap_missed_messages_total 2');
  expect((await fetch(`http://127.0.0.1:${port}/healthz`)).status).toBe(200);
  connection.send(ack(6, 1, terms));
  const whole = tcpRecords(wire.packets);
  tap.child.stdin.write(whole.subarray(0, -3));
  tap.child.kill('SIGTERM');
  expect([await tap.exit, tap.log]).toEqual([0, expect.stringContaining('Missed')]);

  const cut = await runCli(['order-tap', file('cut.pcap', pcapOf(wire.packets).subarray(0, -3)), '--out', scratch()]);
  expect(cut).toMatchObject({ code: 1, stderr: expect.stringContaining('cut short') });
  const events = readdirSync(out)
    .map((name) => readFileSync(join(out, name), 'utf8'))
    .join();
  const found = (text: string, ...groups: object[]) =>
    groups.flatMap(Object.values).filter((value) => text.includes(String(value)));
  expect(found(events, hidden, codes, terms)).toEqual(Object.values(terms));
  expect(found(tap.log + metrics + cut.stderr, hidden, codes, terms, ['FIRM0042', 774_177_411, '192.0.2.'])).toEqual(
    [],
  );
});

test.each([
  [['--kafka', '127.0.0.1:1', '--registry', 'http://127.0.0.1:1', '--prefix', 'md.private'], 2, 'md.* is public'],
  [[], 2, 'say where the events go'],
  [['--out', 'OUT'], 1, 'no Optiq order entry was found'],
])('order-tap %j is refused', async (flags, code, text) => {
  const result = await runCli(['order-tap', publicFeed(), ...flags.map((flag) => (flag === 'OUT' ? scratch() : flag))]);
  expect(result).toMatchObject({ code, stderr: expect.stringContaining(text) });
});
