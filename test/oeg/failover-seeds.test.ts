import type { Request } from '@tickbridge/optiq-oeg/session';
import { Random } from '../../services/simulator/src/random';
import { openTap, tapped, Wire } from './captured-wire';
import { type Member, orderOf, World } from './session-rig';

const SEEDS = Number(process.env.TICKBRIDGE_SESSION_SEEDS ?? 4);
const INSTRUMENTS = 6;

function requestOf(world: World, member: Member, random: Random, tag: number): Request {
  const side = random.pick(['BUY', 'SELL'] as const);
  const place = random.between(0, INSTRUMENTS - 1);
  const order = {
    ...orderOf(world, side, random.between(-3, 5), place),
    quantity: BigInt(random.between(1, 300)),
    cancelOnDisconnect: random.chance(0.4),
    fields: { FreeTextSection: [{ freeText: String(tag) }] },
  };
  const { lastPrice, instrument } = world.simulation.listings[place];
  const live = member.orders.length > 0 ? random.pick(member.orders) : null;
  const roll = random.fraction();
  if (roll < 0.01) return { kind: 'massCancel', side };
  // Above the price step, so that it is rejected and then repeated.
  if (roll < 0.06) return { ...order, price: order.price + 1n };
  if (roll < 0.16)
    return { ...order, type: 'STOP_LIMIT', stopPrice: lastPrice + (side === 'BUY' ? 1n : -1n) * instrument.tick };
  if (roll < 0.2) return { ...order, dark: true };
  if (roll < 0.25) return { ...order, timeInForce: 'IOC' };
  if (roll < 0.65 || live === null) return order;
  if (roll < 0.85 && live.enteredAs) return { kind: 'replace', orderId: live.orderId, quantity: live.quantity + 5n };
  return { kind: 'cancel', orderId: live.orderId };
}

/** Sums of [instrument, quantity], without the zeros. */
function net(amounts: [string, bigint][]) {
  const sums = new Map<string, bigint>();
  for (const [key, amount] of amounts) sums.set(key, (sums.get(key) ?? 0n) + amount);
  return [...sums].flatMap(([key, sum]) => (sum === 0n ? [] : [`${key} ${sum}`])).sort();
}

/** What the engine itself matched for each access, read from the market's events and not from the gateway's messages. */
function watchEngine(world: World) {
  const { simulation } = world;
  const engine = { entries: [] as { id: number; time: bigint; key: string; bought: bigint }[], voided: 0 };
  simulation.listeners.onMarketEvent = (event) => {
    if (event.kind === 'trade' && event.trade.action === 'CANCEL') {
      const { id, time } = event.trade;
      engine.entries.push(
        ...engine.entries.filter((each) => each.id === id).map((each) => ({ ...each, time, bought: -each.bought })),
      );
    }
    if (event.kind !== 'book') return;
    const { instrument } = event.listing;
    event.fills.forEach(({ orders, quantity }, at) => {
      for (const { owner, side } of orders.filter((order) => order.owner)) {
        const { access } = simulation.gateway['desk'].orders.live.get(owner).session;
        (instrument.legs ?? [instrument]).forEach(({ symbol }, leg) => {
          const bought = (side === 'BID') === (leg === 0) ? quantity : -quantity;
          engine.entries.push({ id: event.trades[at].id, time: event.time, key: `${access} optiq:${symbol}`, bought });
        });
      }
    });
  };
  return engine;
}

/** Two sessions of one firm trade through cuts, crashes at any step, and failovers that lose the last moments. */
function play(seed: number) {
  const random = new Random(seed, 'failovers');
  const world = new World({ seed, instruments: INSTRUMENTS, rate: 100, gateway: { rate: 60, heartbeatSeconds: 0.2 } });
  const { simulation } = world;
  const engine = watchEngine(world);
  const wire = new Wire(BigInt(simulation.now) * 1000n);
  world.latency = () => random.between(50, 5000);
  world.onCable = (cable) => (cable.mirror = wire.connect());
  const members = [1, 2].map((logicalAccessId) =>
    world.join({ logicalAccessId, heartbeatMillis: 200, reconnectMillis: 5 }),
  );
  // Each repeats every order that it is told is safe to repeat: at once if it can, and otherwise when it is ready.
  const owed = new Map(members.map((member) => [member, [] as Request[]]));
  let isHarming = true;
  for (const member of members) {
    member.onOutcome = ({ status, request }) => {
      if (request.kind !== 'new' || status === 'DONE' || status === 'UNKNOWN' || request.type) return;
      // Just where a crash is most dangerous.
      if (status === 'REJECTED' && isHarming && random.chance(0.3)) member.stepsLeft = random.between(0, 6);
      const again = { ...request, price: request.price - (request.price % 2n) };
      if (status === 'REJECTED' && again.price !== request.price && member.core.phase === 'READY') member.submit(again);
      else owed.get(member).push(again);
    };
  }
  const start = simulation.now;
  for (let tag = 1; simulation.now < start + 5_000_000; tag++) {
    const member = random.pick(members);
    const again = member.core.phase === 'READY' && random.chance(0.5) && owed.get(member).shift();
    member.survive(() => member.submit(again || requestOf(world, member, random, tag)));
    world.run(random.between(0, 3));
    const roll = random.fraction();
    if (roll < 0.04) member.stepsLeft = random.between(0, 12);
    else if (roll < 0.055) member.cable.cut();
    else if (roll < 0.06) member.cable.deafClient = true;
    else if (roll < 0.075) {
      const before = engine.entries;
      engine.entries = [];
      const validUntil = simulation.gateway.failOver(random.between(0, 300));
      const valid = before.filter(({ time }) => time <= validUntil);
      engine.voided += before.length - valid.length;
      engine.entries.unshift(...valid);
    }
    world.run(random.between(0, 12));
  }
  isHarming = false;
  for (const member of members) member.stepsLeft = Infinity;
  world.run(3000);
  // All that has been sent arrives, and nothing more happens.
  world.latency = () => 0;
  world.run(20);
  return { world, members, engine, wire, random };
}

/** The tap dies at some packet, and a new one has its ledger, its topic and its spool. */
function tappedThroughCrash({ packets }: Wire, random: Random) {
  const first = openTap();
  first.take(packets.slice(0, random.between(0, packets.length)));
  const { executions, marks } = first.content();
  const second = openTap({ marks });
  for (const event of executions) second.tap.tap.restore(event);
  second.take(packets);
  second.tap.finish();
  return [...executions, ...second.content().executions];
}

function positionsOf(executions) {
  return net(
    executions.flatMap((event) =>
      (event.legs.length > 0 ? event.legs : [event]).map(({ instrumentId, side, quantity }) => {
        const sign = { FILLED: 1n, BUSTED: -1n }[event.action] ?? 0n;
        return [`${event.logicalAccessId} ${instrumentId}`, sign && sign * (side === 'BID' ? quantity : -quantity)];
      }),
    ),
  );
}

const reached = { crashes: 0, voided: 0, repeats: 0, triggers: 0, revived: 0 };

test.each(Array.from({ length: SEEDS }, (_, at) => at + 1))(
  'seed %d: no order is doubled, and all agree on the position and the live orders',
  (seed) => {
    const { world, members, engine, wire, random } = play(seed);
    expect(members.map(({ core }) => core.phase)).toEqual(['READY', 'READY']);

    const sent = members.flatMap((member) => member.sent('NewOrder').map(({ fields }) => ({ member, fields })));
    const accepted = sent.filter(({ member, fields }) =>
      member.reports.some(
        ({ kind, clientOrderId }) => kind === 'ACCEPTED' && clientOrderId === fields['clientOrderID'],
      ),
    );
    const tagsOf = (orders) => orders.map(({ fields }) => fields.FreeTextSection[0].freeText);
    expect(new Set(tagsOf(accepted)).size).toBe(accepted.length);

    const truth = net(engine.entries.map(({ key, bought }) => [key, bought]));
    const held = members.flatMap(({ positions }, at) =>
      [...positions].map(([symbol, bought]) => [`${at + 1} optiq:${symbol}`, bought]),
    );
    const { executions } = tapped(wire.packets);
    expect(truth.length).toBeGreaterThan(4);
    expect(net(held as never)).toEqual(truth);
    expect(positionsOf(executions)).toEqual(truth);
    expect(positionsOf(tappedThroughCrash(wire, random))).toEqual(truth);

    const live = [...world.simulation.gateway['desk'].orders.live.values()];
    expect(
      members
        .flatMap(({ orders }) => orders.map((order) => `${order.orderId} ${order.price} ${order.leavesQuantity}`))
        .sort(),
    ).toEqual(live.map(({ orderId, resting }) => `${orderId} ${resting.price} ${resting.quantity}`).sort());
    const last = new Map(
      executions
        .filter(({ action }) => !/BUSTED|REJECTED/.test(action))
        .filter((event) => event.templateId !== 51 || event.action !== 'FILLED')
        .map((event) => [event.orderId, event]),
    );
    expect(
      [...last.values()]
        .filter(({ leavesQuantity }) => leavesQuantity !== 0n)
        .map(({ orderId }) => orderId)
        .sort(),
    ).toEqual(live.map(({ orderId }) => orderId).sort());

    reached.crashes += members[0].crashes + members[1].crashes;
    reached.voided += engine.voided;
    reached.repeats += sent.length - new Set(tagsOf(sent)).size;
    reached.triggers += executions.filter(({ templateId, actionCode }) => templateId === 3 && actionCode === 3).length;
    reached.revived += executions.filter(({ templateId, action }) => templateId === 51 && action === 'RESTATED').length;
  },
);

test('the seeds reach crashes, repeats, triggers, void fills and orders that come back', () => {
  expect(Object.entries(reached).filter(([, count]) => count < 10)).toEqual([]);
});
