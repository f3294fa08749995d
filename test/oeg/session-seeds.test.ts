import type { OrderReport, Request, TradeReport } from '@tickbridge/optiq-oeg/session';
import type { Trade } from '@tickbridge/simulator';
import { Random } from '../../services/simulator/src/random';
import { type Member, orderOf, World } from './session-rig';

const SEEDS = Number(process.env.TICKBRIDGE_SESSION_SEEDS ?? 6);
const INSTRUMENTS = 8;

function requestOf(world: World, member: Member, random: Random): Request {
  const side = random.pick(['BUY', 'SELL'] as const);
  const order = {
    ...orderOf(world, side, random.between(-4, 6), random.between(0, INSTRUMENTS - 1)),
    quantity: BigInt(random.between(1, 300)),
    cancelOnDisconnect: random.chance(0.7),
  };
  const roll = random.fraction();
  const earlier = member.reports.findLast(({ kind }) => kind === 'ACCEPTED' && random.chance(0.3)) as OrderReport;
  if (roll < 0.02) return { kind: 'massCancel', side };
  if (roll < 0.1) return { ...order, type: 'MARKET', price: undefined };
  if (roll < 0.2) return { ...order, timeInForce: random.pick(['IOC', 'FOK'] as const) };
  if (roll < 0.65 || !earlier?.price) return order;
  const { orderId, symbolIndex } = earlier;
  const tick = world.simulation.universe.traded.find(({ symbol }) => symbol === symbolIndex)?.tick;
  if (!tick || !orderId || !earlier.side) return order;
  const price = earlier.price + tick * BigInt(random.between(-2, 2));
  return { ...order, kind: roll < 0.85 ? 'replace' : 'cancel', orderId, symbolIndex, side: earlier.side, price };
}

function harm(world: World, member: Member, random: Random) {
  const roll = random.fraction();
  if (roll < 0.4) member.cable.cut();
  else if (roll < 0.7) member.restart();
  else if (roll < 0.8) member.cable.deafClient = true;
  else if (roll < 0.9) member.cable.deafGateway = true;
  else world.simulation.gateway.failOver();
}

/** Two members trade from the open into the closing auction, through cuts, crashes, dead cables and failovers. */
function play(seed: number) {
  const random = new Random(seed, 'members');
  const gateway = { rate: 40, heartbeatSeconds: 0.3 };
  const world = new World({ seed, instruments: INSTRUMENTS, rate: 100, durationSeconds: 8, gateway });
  world.latency = () => random.between(50, 8000);
  const matched: string[] = [];
  const cancelled: Trade[] = [];
  world.simulation.listeners.onMarketEvent = (event) => {
    if (event.kind === 'trade' && event.trade.action === 'CANCEL') cancelled.push(event.trade);
    if (event.kind !== 'book') return;
    event.fills.forEach(({ orders, price, quantity }, at) => {
      for (const { owner } of orders) if (owner) matched.push(`${owner} ${event.trades[at].id} ${price} ${quantity}`);
    });
  };
  const settings = { heartbeatMillis: 300, reconnectMillis: 10, answerMillis: 6000 };
  // The second is set above the gateway's rate, so that its requests are queued there.
  const members = [
    world.join({ ...settings, rate: 40 }),
    world.join({ ...settings, logicalAccessId: 2, queueAtGateway: true }),
  ];
  const { simulation } = world;
  const start = simulation.now;
  while (simulation.now < start + 8_400_000) {
    const member = random.pick(members);
    member.submit(requestOf(world, member, random));
    world.run(random.between(0, 4));
    if (random.chance(0.03) && simulation.now < start + 6_000_000) harm(world, member, random);
    world.run(random.between(0, 14));
  }
  world.run(3000);
  return { members, matched, cancelled };
}

const seen = new Set<string>();

test.each(Array.from({ length: SEEDS }, (_, at) => at + 1))(
  'seed %d: no order twice, no fill lost, no outcome untrue',
  (seed) => {
    const { members, matched, cancelled } = play(seed);
    const reports = members.flatMap((member) => member.reports);
    const fills = reports.filter(({ kind }) => kind === 'FILLED') as TradeReport[];
    expect(fills.map((fill) => `${fill.orderId} ${fill.executionId} ${fill.price} ${fill.quantity}`).sort()).toEqual(
      matched.sort(),
    );
    const busted = reports.flatMap((report) => (report.kind === 'BUSTED' ? [report.executionId] : []));
    expect(busted.sort()).toEqual(
      fills
        .map(({ executionId }) => executionId)
        .filter((id) => cancelled.some((trade) => trade.id === id))
        .sort(),
    );

    for (const member of members) {
      const { outcomes, cables } = member;
      expect(member.ended).toMatchObject({ code: 'LOGGED_OUT', reason: 1 });
      const said = cables.flatMap(({ toClient }) => toClient).map(({ fields }) => fields);
      const last = Math.max(...said.map((fields) => fields['msgSeqNum'] ?? 0));
      expect(member.reports.map(({ position }) => position.sequence)).toEqual(
        Array.from({ length: last }, (_, at) => at + 1),
      );

      const requests = cables.flatMap(({ toGateway }) => toGateway).filter(({ templateId }) => templateId < 100);
      expect(requests.map(({ fields }) => fields['clMsgSeqNum'])).toEqual(requests.map((_, at) => at + 1));
      const sent = new Set(requests.map(({ fields }) => fields['clientOrderID']));
      const decided = new Set(outcomes.map(({ clientOrderId }) => clientOrderId));
      expect([sent.size, decided.size]).toEqual([requests.length, outcomes.length]);
      const left = [...member.core['state'].unanswered.keys()];
      expect([...sent].filter((id) => !decided.has(id))).toEqual(left);

      const answered = new Set(
        said.filter((fields) => 'sendingTime' in fields && fields.sendingTime).map((fields) => fields['clientOrderID']),
      );
      expect(left.filter((id) => answered.has(id))).toEqual([]);
      const untrue = outcomes.filter((outcome) => {
        const { status, clientOrderId: id } = outcome;
        const reachedEngine = status === 'DONE' || (status === 'REJECTED' && !outcome.technical);
        return sent.has(id) === (status === 'NOT_SENT') || answered.has(id) !== reachedEngine;
      });
      expect(untrue).toEqual([]);
      for (const { status } of outcomes) seen.add(status);
    }

    // Whatever was accepted has ended by the close, once, and its fills add up.
    const live = new Map<bigint, { total: bigint; traded: bigint }>();
    const strays = reports.filter((report) => {
      if (report.kind === 'ACCEPTED') live.set(report.orderId, { total: report.quantity, traded: 0n });
      const order = live.get(report.orderId);
      if (report.kind === 'CANCELLED') return !live.delete(report.orderId);
      if (report.kind === 'REPLACED') order.total = report.quantity;
      if (report.kind !== 'FILLED') return false;
      if (report.leavesQuantity === 0n) live.delete(report.orderId);
      return report.leavesQuantity !== order.total - (order.traded += report.quantity);
    });
    expect([strays, live.size]).toEqual([[], 0]);
    for (const { kind, message } of reports) {
      seen.add(kind);
      if (message.name === 'Fill')
        seen.add(message.fields.StrategyFields.length ? 'legs' : `phase ${message.fields.executionPhase}`);
      if (message.name === 'Kill') seen.add(`reason ${message.fields.killReason}`);
    }
  },
);

test('the seeds reach every kind of outcome and report', () => {
  const outcomes = ['DONE', 'REJECTED', 'NOT_SENT', 'NOT_RECEIVED', 'UNKNOWN'];
  const reports = ['REPLACED', 'BUSTED', 'MASS_CANCELLED', 'RESYNCHRONIZED', 'legs', 'phase 2'];
  const kills = [1, 5, 8, 11].map((reason) => `reason ${reason}`);
  expect([...outcomes, ...reports, ...kills].filter((kind) => !seen.has(kind))).toEqual([]);
});

test('damaged bytes, either way, throw at neither end and send no request twice', () => {
  let connections = 0;
  for (let seed = 1; seed <= 10; seed++) {
    const random = new Random(seed, 'damage');
    const world = new World({ seed, instruments: INSTRUMENTS });
    const member = world.join({ reconnectMillis: 1, heartbeatMillis: 50, maxQueueMillis: 10 });
    const damaged = (frame: Buffer) => {
      const copy = Buffer.from(frame);
      if (random.chance(0.15)) copy[random.between(0, copy.length - 1)] = random.pick([0, 1, 0x80, 0xff]);
      return copy;
    };
    member.onCable = (cable) => {
      cable.alter = (frame) => [damaged(frame)];
      cable.alterRequest = damaged;
    };
    member.onCable(member.cable);
    for (let count = 0; count < 100; count++) {
      if (member.ended !== undefined) member.restart();
      member.submit(requestOf(world, member, random));
      world.run(12);
    }
    const ids = member.sent('NewOrder').map(({ fields }) => fields['clientOrderID']);
    expect(new Set(ids).size).toBe(ids.length);
    connections += member.cables.length;
  }
  expect(connections).toBeGreaterThan(30);
});
