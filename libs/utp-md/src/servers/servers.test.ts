import { NOON, order, Rig, trade } from '../testing/rig';
import {
  CONTROLS,
  encodeControl,
  HEADER,
  Heartbeat,
  RefreshResponse,
  RetransmissionResponse,
  sendTimeOf,
  SequenceReset,
} from '../wire';
import { SPARE_REQUESTS } from './servers';

/** A feed whose TCP servers the test plays. Every connection is accepted at once, unless its server is down. */
class Exchange {
  readonly down = new Set<number>();
  readonly sent = [];
  readonly connected = {};
  readonly rig: Rig;
  private readonly accepting = [];

  constructor(sourceIds = ['FIRM1'], options = {}, joinedAt?: number) {
    const onRequest = ({ action, link, server, bytes }) => {
      if (action === 'connect') this.accepting.push({ link, server });
      if (action !== 'send') return;
      const header = HEADER.decode(bytes, 0, bytes.length);
      const { name, layout } = CONTROLS.get(header.type);
      this.sent.push({ name, link, server: this.connected[link], bytes, ...layout.decode(bytes, 0, bytes.length) });
    };
    this.rig = new Rig({ ...options, servers: { sourceIds, retransmission: 2, refresh: 2, onRequest } }, joinedAt);
    if (joinedAt === undefined) this.rig.reset();
    this.wait(20);
  }

  wait(millis: number): this {
    for (let left = millis; left > 0; left -= 20) {
      this.rig.wait(20);
      for (const { link, server } of this.accepting.splice(0)) {
        this.connected[link] = server;
        this.tell(this.down.has(server) ? { kind: 'closed', link, cause: 'refused' } : { kind: 'connected', link });
      }
    }
    return this;
  }

  tell(event): this {
    this.rig.feed.hear(event, this.rig.instant);
    return this;
  }

  answer(link: string, rejectReason: number, ...packets: Buffer[]): this {
    const layout = link === 'refresh' ? RefreshResponse : RetransmissionResponse;
    const response = encodeControl(layout, {}, { status: rejectReason ? 'R' : 'A', rejectReason });
    const again = packets.map((packet) => HEADER.encodeInto(Buffer.from(packet), { delivery: 2 }));
    for (const byte of Buffer.concat([response, ...again])) this.tell({ kind: 'data', link, bytes: Buffer.of(byte) });
    return this;
  }

  /** Loses so many packets, and waits until they have been asked for. */
  skip(count: number): this {
    this.rig.sequence += count;
    this.rig.heartbeat();
    return this.wait(120);
  }

  asked(link: string) {
    return this.sent.filter((each) => each.link === link && each.name.endsWith('Request'));
  }
}

it('a retransmission fills a gap before any book is withdrawn', () => {
  const exchange = new Exchange();
  const { rig } = exchange;
  const [before, lost] = [rig.packet(order('A', 1)), rig.packet(order('A', 2), trade(1))];
  rig.hear(before).send(order('D', 2));
  const [{ bytes }] = exchange.wait(120).asked('retransmission');
  expect(bytes.toString('hex')).toBe(
    [
      '002c',
      '0014',
      '00000001',
      '00000000',
      '0068',
      '00',
      '01',
      '00000002',
      '00000003',
      '4649524d31'.padEnd(40, '0'),
    ].join(''),
  );
  exchange.answer('retransmission', 0, before, lost).wait(500);
  expect([rig.book, rig.on('trades').length, rig.feed.status()[0].gaps]).toEqual(['BID 10 x5', 1, 0]);
  expect(exchange.asked('refresh')).toEqual([]);
});

it('a retransmission that takes longer than the gap is awaited gives the books back', () => {
  const exchange = new Exchange();
  const { rig } = exchange;
  const [before, lost] = [rig.packet(order('A', 1)), rig.packet(order('A', 2))];
  rig.hear(before).heartbeat();
  expect(exchange.wait(1500).rig.book).toBe('STALE');
  expect(exchange.answer('retransmission', 0, before, lost).wait(20).rig.book).toBe('BID 10 x10');
});

describe('packets that the server stamps anew', () => {
  const anew = ({ rig }: Exchange, ...packets: Buffer[]) =>
    packets.map((packet) => HEADER.encodeInto(Buffer.from(packet), { sendTime: sendTimeOf(rig.now) }));

  it('fill a gap, where the packet before it is ours', () => {
    const exchange = new Exchange();
    const { rig } = exchange;
    const [before, lost] = [rig.packet(order('A', 1)), rig.packet(order('A', 2), trade(1))];
    rig.hear(before).heartbeat();
    exchange
      .wait(120)
      .answer('retransmission', 0, ...anew(exchange, before, lost))
      .wait(500);
    expect([rig.book, rig.on('trades').length]).toEqual(['BID 10 x10', 1]);
    expect(rig.feed.status()).toMatchObject([{ gaps: 0, epoch: 0 }]);
  });

  it.each([
    ['are taken if they were made before the gap', 0, 1],
    ['are left out, with a warning, if they were made after it', 100, 0],
  ])('at a late start %s', (_, later, trades) => {
    const exchange = new Exchange(['FIRM1'], {}, NOON);
    const { rig } = exchange;
    const reset = encodeControl(SequenceReset, rig.header((rig.sequence = 1)), {});
    const lost = rig.packet(trade(1, { sourceTime: (rig.now % 86_400_000) + later }));
    rig.heartbeat();
    exchange.wait(120).answer('retransmission', 0, ...anew(exchange, reset, lost));
    expect([rig.on('trades').length, rig.warnings.join().includes('is left out')]).toEqual([trades, trades === 0]);
  });

  it('are dated no earlier than the start of the run that the group has published', () => {
    const publishedRuns = () => [{ epoch: 1, lowest: 1, sent: { from: NOON - 5000, until: NOON + 5000, last: 2 } }];
    const exchange = new Exchange(['FIRM1'], { publishedRuns }, NOON);
    const { rig } = exchange;
    const reset = encodeControl(SequenceReset, rig.header((rig.sequence = 1)), {});
    const resent = rig.packet(trade(1, { sourceTime: (NOON % 86_400_000) - 60_000 }));
    rig.heartbeat();
    exchange.wait(120).answer('retransmission', 0, ...anew(exchange, reset, resent));
    expect(rig.on('trades')).toMatchObject([{ epoch: 1, sendTime: BigInt(NOON - 5000) * 1_000_000n }]);
  });
});

describe('a late start', () => {
  function askedAfter(count: number, message: Buffer, answers: number, options = {}) {
    const exchange = new Exchange(['FIRM1'], options, NOON);
    exchange.rig.sequence = count;
    exchange.rig.send(message);
    exchange.wait(240);
    for (let i = 0; i < answers; i++) exchange.answer('retransmission', 5).wait(100).rig.heartbeat();
    return exchange.asked('retransmission').map(({ beginSeqNum }) => beginSeqNum);
  }

  it('asks for all 500,000 packets that the server keeps, the newest first', () => {
    const asked = askedAfter(600_000, trade(1), 510);
    expect([asked.length, asked[0], asked.at(-1)]).toEqual([500, 599_001, 100_001]);
  });

  it('leaves a long day of books to the refresh', () => {
    expect(askedAfter(600_000, order('A', 1), 5)).toHaveLength(1);
  });

  it("leaves some of the day's requests for short gaps", () => {
    const exchange = new Exchange();
    for (let gap = 0; gap < 2; gap++) {
      exchange.skip(499_000);
      for (let i = 0; i < 500; i++) exchange.answer('retransmission', 5);
    }
    expect(exchange.skip(1).asked('retransmission')).toHaveLength(1000 - SPARE_REQUESTS + 1);
  });

  it('counts a reset that its group has not published, once it has fetched it', () => {
    const publishedRuns = () => [{ epoch: 0, lowest: 1, sent: { from: NOON - 9000, until: NOON - 5000, last: 2 } }];
    const exchange = new Exchange(['FIRM1'], { publishedRuns }, NOON);
    const { rig } = exchange;
    const missed = [encodeControl(SequenceReset, rig.header((rig.sequence = 1)), {}), rig.packet(trade(1))];
    rig.send(trade(2));
    exchange.wait(120).answer('retransmission', 0, ...missed);
    expect(rig.on('trades').map(({ epoch }) => epoch)).toEqual([1, 1]);
  });

  it.each([
    ['06:10', 4, 'BID 10 x5'],
    ['08:10', 6, 'STALE'],
  ])('that fetches a reset of %s in Paris trusts its books only if no order can have come before', (_, hour, book) => {
    const exchange = new Exchange(['FIRM1'], {}, NOON);
    const { rig } = exchange;
    const sendTime = sendTimeOf(Date.UTC(2010, 5, 16, hour, 10));
    const reset = encodeControl(SequenceReset, rig.header((rig.sequence = 1), { sendTime }), {});
    rig.send(order('A', 1));
    expect(exchange.wait(500).answer('retransmission', 0, reset).wait(20).rig.book).toBe(book);
  });
});

it('packets of a numbering that is not ours fill no gap', () => {
  const exchange = new Exchange();
  const { rig } = exchange;
  rig.send(order('A', 1));
  exchange.skip(1);
  rig.sequence = 1;
  exchange.answer('retransmission', 0, rig.packet(order('A', 8)), rig.packet(order('A', 9), trade(1))).wait(200);
  expect([rig.book, rig.on('trades')]).toEqual(['STALE', []]);
});

it.each([0, 600])('an unheard reset that both the group and, %i ms on, a retransmission show counts once', (millis) => {
  const runs = [];
  const exchange = new Exchange(['FIRM1'], { publishedRuns: () => runs });
  const { rig } = exchange;
  rig.send(order('A', 1)).wait(500);
  runs.push({ epoch: 1, lowest: 1, sent: { from: rig.now, until: rig.now + 9000, last: 4 } });
  rig.sequence = 1;
  const unheard = [rig.packet(trade(1)), rig.packet(trade(2))];
  rig.send(trade(3));
  exchange
    .wait(120 + millis)
    .answer('retransmission', 0, ...unheard)
    .wait(600);
  expect([rig.feed.status()[0].epoch, rig.book]).toEqual([1, 'STALE']);
});

it('a long gap is asked for 1,000 packets at a time, and a refusal falls back to a refresh', () => {
  const exchange = new Exchange();
  exchange.rig.heartbeat();
  exchange.skip(2200);
  for (let i = 0; i < 3; i++) exchange.answer('retransmission', 5);
  const ranges = exchange.asked('retransmission').map(({ beginSeqNum, endSeqNum }) => [beginSeqNum, endSeqNum]);
  expect(ranges).toEqual([
    [1, 1000],
    [1001, 2000],
    [2001, 2201],
  ]);
  expect(exchange.wait(300).asked('refresh')).toMatchObject([{ sourceId: 'FIRM1' }]);
  expect(exchange.rig.warnings.join()).toContain('reason 5: the packets are no longer kept');
});

it("no more than the day's 1,000 retransmissions and 100 refreshes are asked for", () => {
  const exchange = new Exchange();
  for (let gap = 0; gap < 1010; gap++) {
    exchange.skip(1).answer('retransmission', 5).wait(220).answer('refresh', 0);
    exchange.rig.refresh(exchange.rig.sequence, []);
    if (gap % 50 === 0)
      for (const link of ['retransmission', 'refresh'])
        exchange.tell({ kind: 'data', link, bytes: encodeControl(Heartbeat, {}, {}) });
  }
  expect([exchange.asked('retransmission').length, exchange.asked('refresh').length]).toEqual([1000, 100]);
  expect(exchange.rig.warnings.filter((text) => text.includes('are used up'))).toHaveLength(2);
});

it("a server's word that the quota is spent ends the day's requests", () => {
  const exchange = new Exchange().skip(1).answer('retransmission', 4).skip(1);
  expect(exchange.asked('retransmission')).toHaveLength(1);
});

it.each(['retransmission', 'refresh'])("the %s server's heartbeat is answered", (link) => {
  const exchange = new Exchange().tell({ kind: 'data', link, bytes: encodeControl(Heartbeat, {}, {}) });
  expect(exchange.sent).toMatchObject([{ link, name: 'HeartbeatResponse', sourceId: 'FIRM1', bytes: { length: 36 } }]);
});

it.each([
  ['hangs up', (exchange) => exchange.tell({ kind: 'closed', link: 'retransmission', cause: 'it hung up' })],
  ['says nothing', (exchange) => exchange.wait(2000)],
  ['talks nonsense', (exchange) => exchange.tell({ kind: 'data', link: 'retransmission', bytes: Buffer.alloc(4) })],
])('when the primary %s, the secondary is asked', (_, fail) => {
  const exchange = new Exchange().skip(1);
  fail(exchange).wait(60);
  expect(exchange.asked('retransmission').map(({ server }) => server)).toEqual([0, 1]);
  expect(exchange.rig.warnings.join()).toContain('retransmission server 1 of 2 is given up');
});

it('a secondary that refuses a refresh sends us back to the primary', () => {
  const exchange = new Exchange().tell({ kind: 'closed', link: 'refresh', cause: 'it hung up' });
  exchange.skip(1).wait(240).answer('refresh', 7).wait(400);
  expect(exchange.asked('refresh').map(({ server }) => server)).toEqual([1, 0]);
});

it('a source id that is taken gives way to the next, and the last to the next server', () => {
  const exchange = new Exchange(['ONE', 'TWO']).skip(1);
  for (let i = 0; i < 2; i++) exchange.answer('retransmission', 1).wait(40);
  expect(exchange.asked('retransmission').map(({ server, sourceId }) => `${server} ${sourceId}`)).toEqual([
    '0 ONE',
    '0 TWO',
    '1 ONE',
  ]);
});
