import { encodeMessage } from '@tickbridge/optiq-oeg';
import { MAX_CONNECTIONS } from '../../libs/capture/src/tcp/tcp-reassembler';
import { MAX_HELD_SEGMENTS } from '../../libs/capture/src/tcp/tcp-stream';
import { MILLISECOND, openTap, shown, tapped, Wire } from './captured-wire';
import { ack, fill, HEARTBEAT, kill, RESENT } from './gateway-messages';

const numbers = ({ executions }) =>
  executions.map((event) => `${event.marketSequence}${event.rebroadcast ? '!' : ''}`).join(' ');
const actions = ({ sessions }) => sessions.map(({ action }) => action).join(' ');
const gaps = ({ sessions }) =>
  shown(
    sessions.filter(({ action }) => action === 'GAP'),
    'firstMissing lastMissing missedBytes',
  );
const FILL_BYTES = fill(1, 1, 0).length;

let wire: Wire;
beforeEach(() => void (wire = new Wire()));

describe('a hole', () => {
  test('that is filled in time leaves no trace, and dates what waited', () => {
    const connection = wire.logOn().send(ack(1, 1));
    const lost = wire.unseen(() => connection.send(fill(2, 1, 90)));
    connection.send(fill(3, 1, 80));
    wire.late(lost);
    const result = tapped(wire.packets);
    expect([numbers(result), actions(result)]).toEqual(['1 2 3', 'LOGGED_ON']);
    expect(result.executions[2].receiveTime).toBe(wire.now);
  });

  test('is given up after five seconds, with a GAP, and what was remembered is in doubt', () => {
    const connection = wire.logOn().send(ack(1, 1));
    wire.unseen(() => connection.send(fill(2, 1, 90)));
    connection.send(kill(3, 1));
    const { tap, take, content } = openTap();
    take(wire.packets);
    tap.advance(Number(wire.now / MILLISECOND) + 4999);
    expect(numbers(content())).toBe('1');
    tap.advance(Number(wire.now / MILLISECOND) + 5000);
    expect(gaps(content())).toEqual([`2 2 ${FILL_BYTES}`]);
    expect(content().executions[1]).toMatchObject({ clientOrderId: 101n, quantity: null, receiveTime: wire.now });
  });

  test('is given up early when too much waits behind it', () => {
    const connection = wire.logOn();
    wire.unseen(() => connection.send(ack(1, 1)));
    connection.send(ack(2, 2));
    for (let count = 0; count < MAX_HELD_SEGMENTS; count++) connection.send(HEARTBEAT);
    const { take, content } = openTap({ holeWaitMillis: 1e9 });
    take(wire.packets.slice(0, -1));
    expect(numbers(content())).toBe('');
    take(wire.packets.slice(-1));
    expect(numbers(content())).toBe('2');
  });

  test('that is filled too late still gives its fill, once, even from the middle of a message', () => {
    const connection = wire.logOn();
    const stream = Buffer.concat([ack(1, 1), fill(2, 1, 90), fill(3, 1, 80)]);
    const cut = ack(1, 1).length + 30;
    connection.send(stream.subarray(0, cut));
    const lost = wire.unseen(() => connection.send(stream.subarray(cut, cut + 20)));
    connection.send(stream.subarray(cut + 20));
    wire.now += 6000n * MILLISECOND;
    wire.late([...lost, ...lost]);
    expect(numbers(tapped(wire.packets))).toBe('1 3 2!');
  });

  test('at the end is known from the acknowledgement alone', () => {
    const connection = wire.logOn().request().send(ack(1, 1));
    wire.unseen(() => connection.send(fill(2, 1, 90)));
    connection.request();
    expect(gaps(tapped(wire.packets))).toEqual([`2 null ${FILL_BYTES}`]);
  });

  test('that took only a heartbeat is counted, and is no GAP', () => {
    const connection = wire.logOn().send(ack(1, 1));
    wire.unseen(() => connection.send(HEARTBEAT));
    connection.send(kill(2, 1));
    const result = tapped(wire.packets);
    expect([gaps(result), result.counts.missedBytes, result.executions[1].quantity]).toEqual([[], 10, 100n]);
  });

  test('in an old connection is given up before the new one goes on', () => {
    const old = wire.logOn().send(ack(1, 1));
    wire.unseen(() => old.send(HEARTBEAT));
    old.send(fill(2, 1, 90)).close();
    wire.logOn({ last: 2 }).send(fill(3, 1, 80));
    const result = tapped(wire.packets);
    expect([numbers(result), gaps(result)]).toEqual(['1 2 3', []]);
  });
});

describe('a resend', () => {
  test('that differs from the first message of its number is counted', () => {
    const wire = new Wire();
    wire.logOn().send(ack(1, 1), fill(2, 1, 90));
    wire.logOn().send(ack(1, 1, RESENT), fill(2, 1, 80));
    const { executions, counts } = tapped(wire.packets);
    expect([executions.length, counts]).toMatchObject([2, { repeats: 2, conflicts: 1 }]);
  });

  test('doubles nothing, and half a message dies with its connection', () => {
    wire
      .logOn()
      .send(ack(1, 1), fill(2, 1, 90), fill(3, 1, 80).subarray(0, 40))
      .close();
    wire.logOn({ port: 40_001, initial: 5000 }).send(ack(1, 1, RESENT), fill(2, 1, 90, RESENT), fill(3, 1, 80, RESENT));
    const result = tapped(wire.packets);
    expect([numbers(result), actions(result)]).toEqual(['1 2 3', 'LOGGED_ON DISCONNECTED LOGGED_ON']);
  });

  test('fills a gap without touching the memory', () => {
    wire
      .logOn()
      .send(ack(1, 1), fill(3, 1, 80))
      .close();
    wire.logOn({ last: 1 }).send(fill(2, 1, 90), fill(3, 1, 80), kill(4, 1));
    const result = tapped(wire.packets);
    expect(numbers(result)).toBe('1 3 2! 4');
    expect(shown(result.executions.slice(2), 'clientOrderId quantity')).toEqual(['null 10', '101 80']);
  });

  test('of what a connection without a Logon showed doubles nothing', () => {
    let joined;
    wire.unseen(() => (joined = wire.logOn().send(ack(1, 1), fill(2, 1, 90).subarray(0, 33))));
    joined.send(fill(2, 1, 90).subarray(33), fill(3, 1, 80)).close();
    wire.logOn().send(ack(1, 1, RESENT), fill(2, 1, 90, RESENT), fill(3, 1, 80, RESENT), kill(4, 1));
    const result = tapped(wire.packets);
    expect(shown(result.executions, 'marketSequence logicalAccessId channel quantity')).toEqual([
      '3 null 0 10',
      '1 1001 10 100',
      '2 1001 10 10',
      '4 1001 10 80',
    ]);
    expect(shown(result.sessions, 'action instrumentId')).toEqual([
      'JOINED 192.0.2.1:40001',
      'DISCONNECTED 192.0.2.1:40001',
      'LOGGED_ON 1001:10',
    ]);
  });

  test('on a connection without a Logon doubles nothing', () => {
    wire
      .logOn()
      .send(ack(1, 1), fill(2, 1, 90))
      .close();
    let joined;
    wire.unseen(() => (joined = wire.logOn({ port: 40_001, initial: 2 ** 31 })));
    joined.send(fill(2, 1, 90, RESENT), fill(3, 1, 80));
    expect(numbers(tapped(wire.packets))).toBe('1 2 3');
  });

  test('is not taken for one in another session, or on another day', () => {
    wire.logOn().send(fill(1, 1, 90));
    wire.logOn({ access: 2002 }).send(fill(1, 1, 90));
    wire.now += 86_400_000n * MILLISECOND;
    wire.logOn().send(fill(1, 1, 90));
    expect(shown(tapped(wire.packets).executions, 'tradingDay logicalAccessId')).toEqual([
      '2023-08-03 1001',
      '2023-08-03 2002',
      '2023-08-04 1001',
    ]);
  });
});

test('answers that overtake the Logon wait for it', () => {
  const connection = wire.connect();
  const logon = wire.unseen(() => connection.request(encodeMessage('Logon', { logicalAccessID: 7, oEPartitionID: 1 })));
  connection.send(encodeMessage('LogonAck', {}), ack(1, 1));
  wire.late(logon);
  expect(shown(tapped(wire.packets).executions, 'logicalAccessId')).toEqual(['7']);
  expect(actions(tapped(wire.packets.slice(0, -1)))).toBe('JOINED LOGGED_ON');
});

test('a start in mid-stream loses nothing that comes out of order', () => {
  let joined;
  wire.unseen(() => (joined = wire.logOn()));
  const stream = Buffer.concat([fill(5, 1, 90), fill(6, 1, 80), fill(7, 1, 70)]);
  const first = wire.unseen(() => joined.send(stream.subarray(0, FILL_BYTES + 9)));
  joined.send(stream.subarray(FILL_BYTES + 9));
  wire.late(first);
  expect(numbers(tapped(wire.packets))).toBe('7 5! 6!');
});

test('other traffic gives no event, and pushes out no session', () => {
  const connection = wire.logOn();
  for (let count = 0; count < MAX_CONNECTIONS + 10; count++)
    wire.connect().request(Buffer.from('GET / HTTP/1.1\r\n\r\n'));
  connection.send(ack(1, 1));
  const result = tapped(wire.packets);
  expect([actions(result), result.executions[0].logicalAccessId, result.counts.missedBytes]).toEqual([
    'LOGGED_ON',
    1001n,
    0,
  ]);
});

test('marks keep eight days', () => {
  for (let day = 0; day < 10; day++) {
    wire
      .logOn()
      .send(fill(1, 1, 90))
      .close();
    wire.now += 86_400_000n * MILLISECOND;
  }
  const days = new Set([...tapped(wire.packets).marks.keys()].map((mark) => parseInt(mark) - 19_572));
  expect([...days]).toEqual([2, 3, 4, 5, 6, 7, 8, 9]);
});
