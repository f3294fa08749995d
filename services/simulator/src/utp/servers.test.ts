import {
  encodeControl,
  HeartbeatResponse,
  RefreshRequest,
  RefreshResponse,
  RetransmissionRequest,
} from '@tickbridge/utp-md';
import { Clock, SECOND } from '../clock';
import { checkServers } from '../output/destinations';
import { UtpServers } from './servers';

function exchange() {
  const clock = new Clock(0);
  const servers = new UtpServers(clock, { retransmit: (_, first) => (first > 5000 ? null : []), refresh: () => true });
  const connect = (link, server = 0) => {
    const client = { last: null, hungUp: false };
    const connection = servers.connect(link, server, {
      write: (bytes) => (client.last = bytes),
      hangUp: () => (client.hungUp = true),
    });
    const ask = (beginSeqNum = 1, endSeqNum = 1) => {
      connection.receive(
        encodeControl(
          link === 'refresh' ? RefreshRequest : RetransmissionRequest,
          {},
          { sourceId: 'A', beginSeqNum, endSeqNum },
        ),
      );
      return RefreshResponse.decode(client.last, 0, client.last.length).rejectReason;
    };
    return { client, connection, ask };
  };
  const tickAt = (seconds: number) => (clock.at(seconds * SECOND, () => servers.tick()), clock.step());
  return { servers, connect, tickAt };
}

it("refuses a retransmission for each of the exchange's reasons", () => {
  const { connect } = exchange();
  const { ask } = connect('retransmission');
  expect([ask(1, 1000), ask(2, 1), ask(1, 1001), ask(5001, 5001), connect('retransmission').ask()]).toEqual([
    0, 2, 3, 5, 1,
  ]);
});

it.each([
  ['retransmission', 1000, 4],
  ['refresh', 100, 5],
])('serves a %s %i times a day', (link, quota, reason) => {
  const { ask } = exchange().connect(link);
  expect(Array.from({ length: quota + 1 }, () => ask())).toEqual([...Array(quota).fill(0), reason]);
});

it('lets the secondary refresh only while the primary is down', () => {
  const { servers, connect } = exchange();
  const { ask } = connect('refresh', 1);
  expect(ask()).toBe(7);
  servers.setPrimaryUp(false);
  expect(ask()).toBe(0);
});

it('hangs up on a client that does not answer its heartbeat', () => {
  const { connect, tickAt } = exchange();
  const [polite, mute] = [connect('refresh'), connect('retransmission')];
  tickAt(30);
  polite.connection.receive(encodeControl(HeartbeatResponse, {}, { sourceId: 'A' }));
  tickAt(36);
  expect([polite.client.hungUp, mute.client.hungUp]).toEqual([false, true]);
});

it('is refused an address outside loopback, before any socket is made', () => {
  expect(() => checkServers({ refresh: [{ host: 'exchange.invalid', port: 1 }] })).toThrow('only in 127.0.0.0/8');
});
