import { decodeMessage, encodeMessage } from '@tickbridge/optiq-oeg';
import { shown } from './captured-wire';
import { ack, fill, message, SYMBOL } from './gateway-messages';
import { type Member, orderOf, World } from './session-rig';

function rig(settings = {}, options = {}) {
  const world = new World({ instruments: 6, ...options });
  const member = world.join(settings);
  const atGateway = () => [...world.simulation.gateway['desk'].orders.live.values()];
  const enter = (terms = {}) => member.ask({ ...orderOf(world), ...terms }).answer.orderId as bigint;
  return { world, member, order: orderOf(world), atGateway, enter };
}

/** Hands the session messages that the simulated gateway never sends. Its own list was number 1. */
const hear = (member: Member, ...frames: Buffer[]) => member.core.received(Buffer.concat(frames), member.now);
const templateOf = (frame: Buffer) => frame.readUInt16LE(4);

describe('a replacement', () => {
  const ClearingFields = [{ accountNumber: 'A1', clientID: 'C1' }];

  test('needs only what changes, and keeps every other term, through a restart too', () => {
    const { world, member, order, enter } = rig({}, { startMillis: Date.UTC(2026, 5, 10, 8) });
    const fields = { sTPID: 4, ClearingFields, FreeTextSection: [{ freeText: 'note' }] };
    const orderId = enter({
      type: 'STOP_LIMIT',
      stopPrice: order.price * 2n,
      timeInForce: 'GTD',
      expiryDate: '2026-07-01',
      fields,
    });
    member.restart();
    world.run(20);
    member.ask({ kind: 'replace', orderId, fields: { ClearingFields: [{ accountNumber: 'A2' }] } });
    expect(member.ask({ kind: 'replace', orderId, quantity: 4n }).status).toBe('DONE');
    expect(member.sent('CancelReplace')[1].fields).toMatchObject({
      ...{ ...fields, ClearingFields: [{ accountNumber: 'A2', clientID: 'C1' }] },
      ...{ orderPx: order.price, orderQty: 4n, orderType: 4, timeInForce: 6, executionInstruction: 8 },
      OptionalFields: [{ stopPx: order.price * 2n, orderExpirationDate: 701, stopTriggeredTimeInForce: 6 }],
    });
    member.ask({ kind: 'replace', orderId, fields: { FreeTextSection: [], sTPID: null } });
    expect(member.sent('CancelReplace')[2].fields).toMatchObject({ FreeTextSection: [], sTPID: null });
  });

  test('does not undo another that is on its way, nor need the Ack of its order', () => {
    const { world, member, order } = rig();
    const originalClientOrderId = member.submit({ ...order, fields: { ClearingFields } });
    const { price } = orderOf(world, 'BUY', 31);
    member.submit({ kind: 'replace', originalClientOrderId, price });
    member.ask({ kind: 'replace', originalClientOrderId, quantity: 4n });
    expect(member.orders).toMatchObject([{ price, quantity: 4n, leavesQuantity: 4n, fields: { ClearingFields } }]);
  });

  test.each([
    [{ dark: true }, { dark: false }, 'dark'],
    [{}, { fields: { darkExecutionInstruction: 1 } }, 'dark'],
    [{}, { minimumQuantity: 2n }, 'minimumQuantity'],
    [{}, { fields: { accountType: 1 } }, 'accountType'],
  ])('of an order with %p is refused %p, which the exchange would ignore', (terms, change, name) => {
    const { member, enter, atGateway } = rig();
    const orderId = enter(terms);
    expect(() => member.submit({ kind: 'replace', orderId, ...change })).toThrow(RegExp(`${name}.* cannot be changed`));
    expect(member.ask({ kind: 'replace', orderId, ...terms, fields: { accountType: 2 } }).status).toBe('DONE');
    expect([member.ask({ kind: 'cancel', orderId }).status, atGateway()]).toEqual(['DONE', []]);
  });

  test("of another session's order needs all its terms, though its cancellation does not", () => {
    const { world, member, order, enter, atGateway } = rig();
    const orderId = enter({ timeInForce: 'GTC' });
    const heir = world.join({ logicalAccessId: 2 });
    expect(heir.ask({ kind: 'ownership', symbolIndex: order.symbolIndex, logicalAccessId: 1 }).answer.orders).toBe(1);
    expect(() => heir.submit({ kind: 'replace', orderId, quantity: 4n })).toThrow('give every one');
    expect(() => heir.submit({ ...heir.orders[0], kind: 'replace' })).toThrow('give every one');
    expect([heir.ask({ kind: 'cancel', orderId }).status, atGateway()]).toEqual(['DONE', []]);
    member.ask({ kind: 'status', orderId });
    expect(member.orders).toEqual([]);
  });
});

test('a request for an order that has just traded is rejected by the exchange, and one for no order at all is refused', () => {
  const { member, enter } = rig();
  const orderId = enter({ type: 'MARKET', price: undefined, quantity: 1n });
  const outcomes = [member.ask({ kind: 'cancel', orderId }), member.ask({ kind: 'replace', orderId, quantity: 2n })];
  expect([shown(outcomes, 'status errorCode'), member.orders]).toEqual([['REJECTED 2101', 'REJECTED 2101'], []]);
  expect(() => member.submit({ kind: 'cancel', orderId: 1n })).toThrow('knows no live order');
});

test('a stop that has triggered is named as a limit order, even by a copy from before', () => {
  const { world, member, order, enter, atGateway } = rig();
  const ask = world.simulation.listings[0].book.best('ASK').price;
  const stop = { ...order, type: 'STOP_LIMIT', stopPrice: ask } as const;
  const orderId = enter(stop);
  enter({ price: ask, quantity: 1n });
  expect(member.orders).toMatchObject([{ orderId, type: 'LIMIT', enteredAs: 'STOP_LIMIT' }]);
  expect(member.ask({ ...stop, kind: 'replace', orderId, quantity: 4n }).status).toBe('DONE');
  expect([member.ask({ ...stop, kind: 'cancel', orderId }).status, atGateway()]).toEqual(['DONE', []]);
  expect(member.sent('CancelRequest')).toMatchObject([{ fields: { orderType: 2 } }]);
});

test("a dark order's cancellation and status name its category", () => {
  const { member, enter, order } = rig();
  const [orderId, other] = [enter({ dark: true }), enter({ fields: { darkExecutionInstruction: 1 } })];
  const outcomes = [
    member.ask({ kind: 'status', orderId }),
    member.ask({ kind: 'cancel', orderId, fields: { orderCategory: 1 } }),
    member.ask({ kind: 'cancel', orderId }),
    member.ask({ ...order, kind: 'cancel', orderId: other }),
  ];
  expect(shown(outcomes, 'status')).toEqual(['DONE', 'REJECTED', 'DONE', 'DONE']);
});

test("an order's id is not used again by the requests that it is spread into, nor once it has traded", () => {
  const { world, member, order, enter } = rig();
  const named = { ...order, clientOrderId: 5n };
  const orderId = enter(named);
  member.ask({
    ...named,
    kind: 'replace',
    orderId,
    price: world.simulation.listings[0].book.best('ASK').price,
    quantity: 1n,
  });
  expect([member.orders, member.sent('CancelReplace')[0].fields['clientOrderID'] === 5n]).toEqual([[], false]);
  expect(() => member.submit(named)).toThrow('has traded');
});

test('two live orders may share an id, as at the exchange, and are then reached by their orderId alone', () => {
  const { member, enter } = rig();
  for (const quantity of [1n, 2n]) enter({ clientOrderId: 5n, quantity });
  const [first, second] = member.orders.map(({ orderId }) => orderId);
  expect(() => member.submit({ kind: 'cancel', originalClientOrderId: 5n })).toThrow('several live orders');
  expect(member.ask({ kind: 'cancel', orderId: first }).status).toBe('DONE');
  expect(member.orders).toMatchObject([{ orderId: second }]);
});

test('a mass cancel with no scope is one request for each book, lit and dark, with orders on their way too', () => {
  const { world, member, order, enter, atGateway } = rig();
  for (const terms of [{}, {}, { dark: true }, orderOf(world, 'SELL', 30, 3)]) enter(terms);
  member.submit(orderOf(world, 'BUY', 30, 1));
  member.ask({ kind: 'massCancel' });
  const [, second, , future] = world.simulation.listings.map(({ instrument }) => instrument.symbol);
  expect(
    shown(
      member.sent('MassCancel').map(({ fields }) => fields),
      'symbolIndex eMM orderCategory',
    ),
  ).toEqual([`${order.symbolIndex} 1 null`, `${order.symbolIndex} 1 2`, `${future} 1 null`, `${second} 1 null`]);
  expect([atGateway(), member.orders, member.submit({ kind: 'massCancel' })]).toEqual([[], [], undefined]);
});

test('an answer to an RFQ is cancelled under its own category, alone or with the rest', () => {
  const { member, enter, atGateway } = rig();
  const fields = { executionInstruction: 1 << 4, OptionalFields: [{ quoteReqID: 9n }] };
  const [orderId] = [enter({ fields }), enter({ fields })];
  expect(member.ask({ kind: 'cancel', orderId }).status).toBe('DONE');
  member.ask({ kind: 'massCancel' });
  expect([member.sent('CancelRequest'), atGateway()]).toMatchObject([[{ fields: { orderCategory: 4 } }], []]);
});

test("a mass cancel of an instrument reaches its other books, and another session's dark order", () => {
  const { member } = rig();
  hear(member, ack(2, 1, { eMM: 8 }), ack(3, 2, { ackType: 15, ackQualifiers: 1 }));
  member.ask({ kind: 'massCancel', symbolIndex: SYMBOL });
  const sent = member.sent('MassCancel').map(({ fields }) => fields);
  expect(shown(sent, 'eMM orderCategory')).toEqual(['1 null', '8 null', '1 2']);
});

describe("the next day's mass cancel with no scope reaches a GTC order", () => {
  const asReleased = (entry) => ({ ...entry, changes: undefined, since: undefined });
  const ways: Record<string, (member: Member, enter: () => bigint) => unknown> = {
    'that version 0.1 entered': (member, enter) => [enter(), (member.journal = member.journal.map(asReleased))],
    'that was learnt again after the journal was removed': (member, enter) => {
      enter();
      member.journal = [];
      member.restart();
    },
    'whose Ack never came': (member, enter) => {
      member.cable.deafClient = true;
      expect(enter).toThrow();
    },
  };

  test.each(Object.keys(ways))('%s', (way) => {
    const { world, member, enter, atGateway } = rig(
      {},
      { days: 2, durationSeconds: 1, startMillis: Date.UTC(2026, 5, 10, 8) },
    );
    ways[way](member, () => enter({ timeInForce: 'GTC' }));
    if (way.includes('removed')) world.run(20);
    const journal = [...member.journal];
    world.run(86_400_000);
    member.journal = journal;
    member.restart();
    member.restart();
    world.run(20);
    expect([member.orders, atGateway().length]).toEqual([[], 1]);
    expect([member.ask({ kind: 'massCancel' }).answer.orders, atGateway()]).toEqual([1, []]);
    expect(member.submit({ kind: 'massCancel' })).toBeUndefined();
  });
});

test('quotes are live orders, side by side', () => {
  const { world, member } = rig({ accountType: 6, liquidityProviderRole: 1 });
  const [{ symbolIndex, price: low }, { price: high }] = [orderOf(world), orderOf(world, 'SELL')];
  const quote = (...quotes) => member.ask({ kind: 'quotes', quotes }).answer.quotes;
  const sides = quote(
    { symbolIndex, bid: { price: low, quantity: 3n }, ask: { price: high, quantity: 4n } },
    { symbolIndex: 5, bid: { quantity: 0n } },
  );
  expect(shown(sides, 'side status')).toEqual(['BUY ACCEPTED', 'SELL ACCEPTED', 'BUY REJECTED', 'SELL REJECTED']);
  expect(shown(quote({ symbolIndex, bid: { quantity: 0n } }), 'status')).toEqual(['CANCELLED']);
  expect(member.orders).toMatchObject([{ side: 'SELL', price: high, leavesQuantity: 4n }]);
  expect(() => quote({ symbolIndex, bid: { price: high, quantity: 1n }, ask: { price: low, quantity: 1n } })).toThrow(
    'bid less',
  );
});

test("GTC and GTD orders outlive the day's logout, in the library as at the gateway, and GTD ends with its date", () => {
  const { world, member, enter, atGateway } = rig(
    {},
    { days: 2, durationSeconds: 1, startMillis: Date.UTC(2026, 5, 10, 8) },
  );
  enter();
  const lasting = [enter({ timeInForce: 'GTC' }), enter({ timeInForce: 'GTD', expiryDate: '2026-06-11' })];
  enter({ timeInForce: 'GTD', expiryDate: '2026-06-10' });
  world.run(86_400_000);
  member.restart();
  world.run(20);
  expect([shown(member.orders, 'orderId'), shown(atGateway(), 'orderId')]).toEqual([
    lasting.map(String),
    lasting.map(String),
  ]);
  expect(member.ask({ kind: 'cancel', orderId: lasting[0] }).status).toBe('DONE');
});

test('a GTD order that expires on a day when the program does not run is not listed afterwards', () => {
  const { world, member, enter, atGateway } = rig(
    {},
    { days: 3, durationSeconds: 1, startMillis: Date.UTC(2026, 5, 10, 8) },
  );
  const [, kept] = ['2026-06-11', '2026-06-12'].map((expiryDate) => enter({ timeInForce: 'GTD', expiryDate }));
  const journal = [...member.journal];
  world.run(2 * 86_400_000);
  member.journal = journal;
  member.restart();
  world.run(20);
  expect([shown(member.orders, 'orderId'), shown(atGateway(), 'orderId')]).toEqual([[`${kept}`], [`${kept}`]]);
});

test('a total-return fill has its spread and its price, and counts once', () => {
  const { member } = rig();
  const priced = (n, tradeType, evaluatedPrice) =>
    fill(n, 9, 0, { tradeType, OptionalFieldsDerivatives: [{ evaluatedPrice }] });
  hear(member, priced(2, 100, 8160), priced(3, 1, 8171), message('TradeBustNotification', 4, { executionID: 2 }));
  expect(shown(member.reports.slice(1, 3), 'kind price evaluatedPrice provisional')).toEqual([
    'FILLED 99 8160 true',
    'REPRICED 99 8171 false',
  ]);
  expect([...member.positions]).toEqual([[SYMBOL, 10n]]);
  hear(member, message('TradeBustNotification', 5, { executionID: 3 }));
  expect([...member.positions]).toEqual([]);
});

describe('a failover', () => {
  test('takes back the fills, cancellations and orders that it voids', () => {
    const { world, member, enter, atGateway } = rig();
    const orderId = enter({ cancelOnDisconnect: false });
    world.run(500);
    member.ask({ kind: 'cancel', orderId });
    enter({ cancelOnDisconnect: false });
    enter({ type: 'MARKET', price: undefined, quantity: 1n });
    expect([...member.positions.values()]).toEqual([1n]);
    world.simulation.gateway.failOver(200);
    world.run(2000);
    expect([shown(member.orders, 'orderId'), shown(atGateway(), 'orderId'), member.positions.size]).toEqual([
      [`${orderId}`],
      [`${orderId}`],
      0,
    ]);
  });

  test('whose list of books never came leaves the session in doubt', () => {
    const { member } = rig();
    hear(member, fill(2, 9, 0), message('SynchronizationTime', 3, { resynchronizationID: 8, lastBookInTime: 1n }));
    expect(member.notices.at(-1)).toEqual({ kind: 'IN_DOUBT' });
  });

  test('whose news comes behind the Heartbeat still makes a request in flight UNKNOWN', () => {
    const { world, member, order } = rig();
    const id = member.submit(order);
    member.cable.cut();
    world.run(2000);
    expect([member.core.phase, member.outcomes]).toEqual(['READY', []]);
    hear(member, message('SynchronizationTime', 2, { resynchronizationID: 1, lastBookInTime: 1n }));
    expect(member.outcomeOf(id)).toMatchObject({ status: 'UNKNOWN', reason: 'FAILOVER' });
  });

  test('after which the numbers are used again ends the session, and says why', () => {
    const { member, enter } = rig();
    enter();
    hear(member, fill(2, 9, 0));
    expect(member.ended).toMatchObject({
      code: 'RENUMBERED',
      message: expect.stringContaining('number 2 again, for a Fill'),
    });
  });
});

test('a resumeAfter that the gateway has not reached is refused, rather than left to hide what comes', () => {
  const { world, member } = rig();
  member.journal = [];
  member.restart({ resumeAfter: { day: member.reports[0].position.day, sequence: 10 } });
  world.run(6000);
  expect([member.ended, shown(member.notices, 'kind')]).toMatchObject([{ code: 'RENUMBERED' }, ['READY']]);
});

test.each(['onOutcome', 'onReport'])(
  'a rejected order that %s repeats is one order, wherever the program dies',
  (handler) => {
    for (let steps = 0; steps < 14; steps++) {
      const { world, member, order } = rig();
      const isRefusal = (news) => (news.status ?? news.kind) === 'REJECTED';
      let isOwed = false;
      member[handler] = (news) =>
        isRefusal(news) && (member.core.phase === 'READY' ? member.submit(order) : (isOwed = true));
      member.submit({ ...order, price: order.price + 1n });
      member.stepsLeft = steps;
      world.run(100);
      member.stepsLeft = Infinity;
      if (isOwed) member.ask(order);
      expect([
        steps,
        member.sent('NewOrder').length <= 2,
        member.crashes + member.sent('NewOrder').length >= 2,
      ]).toEqual([steps, true, true]);
    }
  },
);

test('a late answer still finds the terms of its order', () => {
  const { world, member, order } = rig({ answerMillis: 50 });
  const held: Buffer[] = [];
  member.cable.alter = (frame) => (templateOf(frame) === 3 && held.push(frame) ? [] : [frame]);
  const id = member.submit({ ...order, timeInForce: 'GTC' });
  world.run(100);
  const { fields } = decodeMessage(held[0]);
  hear(member, encodeMessage('Ack', fields));
  expect([member.outcomes, member.orders]).toMatchObject([
    [{ status: 'UNKNOWN' }],
    [{ clientOrderId: id, timeInForce: 'GTC' }],
  ]);
});
