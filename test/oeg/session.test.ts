import { encodeMessage } from '@tickbridge/optiq-oeg';
import { isVoidedBy, type ResynchronizationReport } from '@tickbridge/optiq-oeg/session';
import { GATEWAY_ERRORS, type SimulationOptions } from '@tickbridge/simulator';
import { MAX_QUEUED } from '../../libs/optiq-oeg/src/session/request-desk';
import { shown } from './captured-wire';
import { orderOf, World } from './session-rig';

function rig(settings = {}, gateway: SimulationOptions['gateway'] = {}) {
  const world = new World({ gateway });
  const member = world.join(settings);
  const inBook = () => world.simulation.listings.flatMap(({ book }) => book.orders()).filter(({ owner }) => owner);
  return { world, member, order: orderOf(world), inBook };
}

const templateOf = (frame: Buffer) => frame.readUInt16LE(4);
const [ACK, HEARTBEAT] = [3, 106];

describe('requests', () => {
  test('an order is accepted, cut in place, moved, asked after and cancelled', () => {
    const { member, order, inBook } = rig();
    const { status, answer, clientOrderId } = member.ask(order);
    expect([status, answer]).toMatchObject([
      'DONE',
      { kind: 'ACCEPTED', side: 'BUY', price: order.price, clientOrderId },
    ]);
    const { orderId, publicOrderId } = answer;
    const cut = member.ask({ ...order, kind: 'replace', orderId, quantity: 4n });
    expect(cut.answer).toMatchObject({ kind: 'REPLACED', publicOrderId, quantity: 4n });
    expect(member.ask({ ...order, kind: 'replace', orderId, quantity: 4n }).status).toBe('DONE');
    const moved = member.ask({ ...order, kind: 'replace', originalClientOrderId: clientOrderId, quantity: 20n });
    expect(moved.answer.publicOrderId).toBeGreaterThan(publicOrderId);
    expect(inBook()).toMatchObject([{ id: moved.answer.publicOrderId, quantity: 20n }]);
    expect(member.ask({ ...order, kind: 'status', orderId }).answer).toMatchObject({ kind: 'RESTATED', quantity: 20n });
    expect(member.ask({ ...order, kind: 'cancel', orderId }).answer).toMatchObject({ kind: 'CANCELLED', reason: 1 });
    expect(member.ask({ ...order, kind: 'cancel', orderId })).toMatchObject({ status: 'REJECTED', errorCode: 2101 });
    expect(inBook()).toEqual([]);
  });

  test("a mass cancel is answered by its total, not its Kills, and takes only its side of the firm's orders", () => {
    const { world, member, order, inBook } = rig();
    const [colleague, stranger] = [world.join({ logicalAccessId: 2 }), world.join({ logicalAccessId: 3, firmId: 'X' })];
    for (const each of [member, colleague, stranger]) each.ask(order);
    member.ask(orderOf(world, 'SELL'));
    expect(member.ask({ kind: 'massCancel', side: 'BUY' }).answer).toMatchObject({ kind: 'MASS_CANCELLED', orders: 2 });
    expect(colleague.reports.at(-1).kind).toBe('CANCELLED');
    expect(shown(inBook(), 'side')).toEqual(['BID', 'ASK']);
  });

  test('the terms reach the wire under the codes of the template', () => {
    const { member, order } = rig({ version: 356 });
    const fields = { accountType: 1, executionInstruction: 1, ClearingFields: [{ accountNumber: 'A1' }] };
    const terms = { type: 'STOP_LIMIT', stopPrice: 2n ** 53n + 1n, timeInForce: 'GTC', side: 'SELL' } as const;
    member.ask({ ...order, ...terms, clientIdentificationShortCode: 3, clientOrderId: -5n, fields });
    expect(member.sent('NewOrder')).toMatchObject([
      {
        version: 356,
        fields: {
          ...{ clMsgSeqNum: 1, firmID: 'FIRM0042', clientOrderID: -5n, eMM: 1, orderSide: 2, orderType: 4 },
          ...{ timeInForce: 1, orderQty: 10n, executionWithinFirmShortCode: 7, tradingCapacity: 1, accountType: 1 },
          executionInstruction: 0b1001,
          OptionalFields: [{ stopPx: 2n ** 53n + 1n }],
          ClearingFields: [{ accountNumber: 'A1' }],
        },
      },
    ]);
  });

  test("a cancellation takes its own fields, and passes over its order's", () => {
    const { member, order } = rig();
    const fields = { clientIdentificationShortcode: 9, ClearingFields: [{ accountNumber: 'A1' }] };
    member.ask({ ...order, kind: 'cancel', orderId: 1n, fields });
    expect(member.sent('CancelRequest')).toMatchObject([{ fields: { orderID: 1n, clientIdentificationShortcode: 9 } }]);
  });

  test.each([
    [{ price: undefined }, 'a LIMIT order needs a price'],
    [{ type: 'MARKET' }, 'a MARKET order has no price'],
    [{ price: 309.05 }, 'price: Invalid input: expected bigint'],
    [{ price: -(2n ** 63n) }, 'price: Too small'],
    [{ quantity: 0n }, 'quantity: Too small'],
    [{ side: 'BID' }, 'side: Invalid option'],
    [{ timeinforce: 'IOC' }, 'timeinforce'],
    [{ kind: 'cancel' }, 'give one of orderId and originalClientOrderId'],
    [{ kind: 'massCancel' }, 'price'],
    [{ fields: { orderQty: 5n } }, "fields.orderQty is set from the request's own terms"],
    [{ fields: { ClearingFields: [{ account: 'A' }] } }, 'no field ClearingFields.account'],
    [{ fields: { sTPID: 70_000 } }, 'sTPID'],
    [{ clientOrderId: 9n }, 'has no outcome yet'],
  ])('%p is refused before anything is sent', (change, text) => {
    const { member, order } = rig();
    member.submit({ ...order, clientOrderId: 9n });
    expect(() => member.submit({ ...order, ...change } as never)).toThrow(text);
    expect(member.cable.toGateway.filter(({ templateId }) => templateId < 100)).toHaveLength(1);
  });
});

describe('the rate', () => {
  test('is kept in every second, and in order; orders that wait too long lapse, but no cancellation does', () => {
    const { world, member, order } = rig({ rate: 10, maxQueueMillis: 2500 }, { rate: 10 });
    for (let count = 0; count < 35; count++) member.submit(order);
    member.submit({ kind: 'massCancel' });
    world.run(5000);
    const times = member.sent('NewOrder').map(({ fields }) => fields['sendingTime']);
    expect(times.slice(10).filter((time, at) => time - times[at] < 1_000_000_000n)).toEqual([]);
    expect(shown(member.outcomes, 'status reason')).toEqual([
      ...Array(30).fill('DONE undefined'),
      ...Array(5).fill('NOT_SENT WAITED_TOO_LONG'),
      'DONE undefined',
    ]);
  });

  test('has a queue with a limit, which a disconnection empties unsent', () => {
    const { world, member, order } = rig({ rate: 1 });
    for (let count = 0; count < MAX_QUEUED + 2; count++) member.submit(order);
    expect(shown(member.outcomes, 'status reason')).toEqual(['NOT_SENT QUEUE_FULL']);
    member.cable.cut();
    expect(member.outcomeOf(member.submit(order))).toMatchObject({ status: 'NOT_SENT', reason: 'NOT_READY' });
    world.run(6000);
    expect([member.sent('NewOrder').length, member.outcomes.length]).toEqual([1, MAX_QUEUED + 3]);
  });

  test("set above the gateway's, gives refusals, or queued answers if asked", () => {
    for (const queueAtGateway of [false, true]) {
      const { world, member, order } = rig({ queueAtGateway }, { rate: 2 });
      const ids = [1, 2, 3].map(() => member.submit(order));
      world.run(1000);
      expect(ids.map((id) => member.outcomeOf(id))).toMatchObject([
        { answer: { queued: false } },
        { answer: { queued: false } },
        queueAtGateway
          ? { answer: { queued: true } }
          : { status: 'REJECTED', technical: true, errorCode: GATEWAY_ERRORS.overRate },
      ]);
    }
  });

  test('a flood ends in a Logout, after which it does not come back', () => {
    const { world, member, order } = rig({}, { rate: 2 });
    for (let count = 0; count < 30; count++) member.submit(order);
    world.run(5000);
    expect([member.ended, member.cables.length]).toMatchObject([{ code: 'LOGGED_OUT', reason: 3 }, 1]);
  });
});

describe('a request that is cut off', () => {
  test('on its way in is NOT_RECEIVED, and is sent again only when the caller says', () => {
    const { world, member, order, inBook } = rig();
    const id = member.submit(order);
    member.cable.cut();
    world.run(60_000);
    expect([member.outcomeOf(id).status, member.sent('NewOrder').length, inBook()]).toEqual(['NOT_RECEIVED', 1, []]);
    expect(member.ask(member.outcomeOf(id).request).status).toBe('DONE');
    expect(member.sent('NewOrder')).toMatchObject([1, 2].map((clMsgSeqNum) => ({ fields: { clMsgSeqNum } })));
  });

  test.each(['reconnection', 'restart'])('on its way back gets its answer after the %s', (how) => {
    const { world, member, order, inBook } = rig();
    member.cable.deafClient = true;
    const [plain, kept] = [member.submit(order), member.submit({ ...order, cancelOnDisconnect: false })];
    world.run(10);
    if (how === 'restart') member.restart();
    else member.cable.cut();
    world.run(1000);
    expect(shown(member.outcomes, 'clientOrderId status')).toEqual([`${plain} DONE`, `${kept} DONE`]);
    expect(member.sent('Logon').at(-1).fields).toMatchObject({ lastMsgSeqNum: 1 });
    expect(member.reports.at(-1)).toMatchObject({
      onDisconnect: true,
      orderId: member.outcomeOf(plain).answer.orderId,
    });
    expect(inBook()).toMatchObject([{ owner: member.outcomeOf(kept).answer.orderId }]);
  });

  test("in the gateway's queue is UNKNOWN", () => {
    const { world, member, order } = rig({ queueAtGateway: true }, { rate: 1 });
    const [, id] = [member.submit(order), member.submit(order)];
    world.run(10);
    member.cable.cut();
    world.run(11_000);
    expect(member.outcomeOf(id)).toMatchObject({ status: 'UNKNOWN', reason: 'NO_ANSWER' });
    expect(member.sent('NewOrder')).toHaveLength(2);
  });

  test('is UNKNOWN if the gateway has forgotten a request that it answered', () => {
    const { world, member, order } = rig();
    member.ask(order);
    const id = member.submit(order);
    const forgetful = encodeMessage('LogonAck', { lastClMsgSeqNum: 0 });
    member.onCable = (cable) => (cable.alter = (frame) => [templateOf(frame) === 101 ? forgetful : frame]);
    member.cable.cut();
    world.run(1000);
    expect(member.outcomeOf(id)).toMatchObject({ status: 'UNKNOWN', reason: 'FAILOVER' });
  });

  test('is UNKNOWN after a failover, even through a crash between the news of that and the end of the resend', () => {
    const { world, member, order } = rig();
    const id = member.submit(order);
    member.onCable = (cable) => (cable.alter = (frame) => (templateOf(frame) === HEARTBEAT ? [] : [frame]));
    world.simulation.gateway.failOver();
    world.run(1000);
    expect([member.reports.at(-1).kind, member.outcomes]).toEqual(['RESYNCHRONIZED', []]);
    member.onCable = undefined;
    member.restart();
    world.run(1000);
    expect(member.outcomeOf(id)).toMatchObject({ status: 'UNKNOWN', reason: 'FAILOVER' });
  });

  test('yesterday is UNKNOWN, and the numbers start again', () => {
    const world = new World({ days: 2, durationSeconds: 1, gateway: { heartbeatSeconds: 3600 } });
    const member = world.join();
    member.cable.deafGateway = true;
    const id = member.submit(orderOf(world));
    world.run(86_400_000);
    expect(member.ended).toMatchObject({ code: 'LOGGED_OUT', reason: 1 });
    member.restart();
    world.run(20);
    expect(member.outcomeOf(id)).toMatchObject({ status: 'UNKNOWN', reason: 'DAY_OVER' });
    expect(member.ask(orderOf(world)).answer.position).toEqual({
      day: member.reports[0].position.day + 1,
      sequence: 2,
    });
    expect(member.sent('NewOrder').at(-1).fields).toMatchObject({ clMsgSeqNum: 1 });
  });
});

describe('the connection', () => {
  test('lives through a quiet minute, even if the gateway has a shorter delay than was set', () => {
    for (const heartbeatSeconds of [5, 1]) {
      const { world, member } = rig({}, { heartbeatSeconds });
      world.run(60_000);
      expect(shown(member.notices, 'kind')).toEqual(['READY']);
      expect(member.cable.toClient.some(({ name }) => name === 'TestRequest')).toBe(heartbeatSeconds === 1);
    }
  });

  test('that falls silent is asked once, then given up', () => {
    const { world, member } = rig();
    const { cable } = member;
    cable.deafClient = true;
    world.run(12_000);
    expect([member.sent('TestRequest').length, member.notices.length]).toEqual([2, 1]);
    world.run(3000);
    expect(member.notices[1]).toMatchObject({ cause: expect.stringContaining('TestRequest'), wasLoggedOn: true });
    expect([cable.hungUp, member.core.phase]).toEqual([true, 'READY']);
  });

  test('that the gateway still holds is waited out', () => {
    const { world, member } = rig({ gateways: [{ host: '127.0.0.1', port: 1 }] });
    member.cable.deafGateway = true;
    member.restart();
    world.run(20_000);
    expect(member.notices[1]).toMatchObject({ cause: expect.stringContaining('already_logged_on') });
    expect([member.core.phase, member.cables.length]).toEqual(['READY', 8]);
  });

  test('moves to the other gateway, and tells what a failover voids, by a list from before a restart', () => {
    const { world, member, order } = rig();
    const { answer } = member.ask(order);
    member.restart();
    world.run(20);
    const id = member.submit(order);
    world.simulation.gateway.failOver();
    world.run(2000);
    expect(member.notices.at(-1)).toMatchObject({ kind: 'READY', gateway: { port: 2 } });
    expect(member.outcomeOf(id)).toMatchObject({ status: 'UNKNOWN', reason: 'FAILOVER' });
    const failover = member.reports.at(-1) as ResynchronizationReport;
    const later = { ...answer, time: failover.validUntil + 1n };
    expect([answer, later, { ...later, symbolIndex: 5 }].map((each) => isVoidedBy(each, failover))).toEqual([
      false,
      true,
      false,
    ]);
    expect(isVoidedBy(later, { ...failover, books: null })).toBeNull();
  });

  test.each<[string, (frame: Buffer) => Buffer[], number]>([
    ['repeats a message', (frame) => [frame, frame], 1],
    ['skips a message', () => [], 2],
    ['sends what is no message', (frame) => [Buffer.alloc(20, 0xff), frame], 2],
  ])('to a gateway that %s gives each report once', (_, alter, connections) => {
    const { world, member, order } = rig();
    member.cable.alter = (frame) => (frame.length > 14 && frame.readUInt32LE(10) === 2 ? alter(frame) : [frame]);
    for (let count = 0; count < 2; count++) member.submit({ ...order, cancelOnDisconnect: false });
    world.run(1000);
    expect(member.reports.map(({ position }) => position.sequence)).toEqual([1, 2, 3]);
    expect([shown(member.outcomes, 'status'), member.cables.length]).toEqual([['DONE', 'DONE'], connections]);
  });

  test('tells of a message that is skipped twice, and passes over a template to come', () => {
    const { world, member, order } = rig();
    member.onCable = (cable) =>
      (cable.alter = (frame) => {
        const sequence = templateOf(frame) === ACK ? frame.readUInt32LE(10) : 0;
        const newer = Buffer.from(frame);
        newer.writeUInt16LE(99, 4);
        return sequence === 2 ? [] : [sequence === 4 ? newer : frame];
      });
    member.onCable(member.cable);
    for (let count = 0; count < 4; count++) member.submit({ ...order, cancelOnDisconnect: false });
    world.run(1000);
    expect(member.notices.slice(2)).toMatchObject([
      { kind: 'GAP', firstMissing: 2, lastMissing: 2 },
      { kind: 'UNKNOWN_MESSAGE', templateId: 99 },
      { kind: 'READY' },
    ]);
    expect(member.reports.map(({ position }) => position.sequence)).toEqual([1, 3, 5]);
  });

  test('is not tried again after a refusal that will not pass', () => {
    expect(rig({ logicalAccessId: 999 }).member.ended).toMatchObject({ code: 'LOGON_REJECTED', reason: 1 });
    const { world, member } = rig();
    member.journal.push({ type: 'received', sequence: 40, changes: [] });
    member.restart();
    world.run(5000);
    expect([member.ended.message, member.cables.length]).toEqual([expect.stringContaining('is 1, and ours 40'), 2]);
    expect(() => member.restart({ logicalAccessId: 2 })).toThrow('that of session 1:1, not of 2:1');
  });

  test("is not made again on the next day with this day's numbers", () => {
    const world = new World({ startMillis: Date.UTC(2026, 0, 5, 23, 59, 50) });
    const member = world.join();
    world.run(10_000);
    member.cable.cut();
    world.run(1000);
    expect([member.ended, member.cables.length]).toMatchObject([{ code: 'DAY_OVER' }, 1]);
  });

  test('closes once the answers that are owed have come', () => {
    const { world, member, order, inBook } = rig({ rate: 1 });
    const ids = [member.submit(order), member.submit(order)];
    member.core.close(member.now);
    world.run(10);
    expect(ids.map((id) => member.outcomeOf(id).status)).toEqual(['DONE', 'NOT_SENT']);
    expect([member.ended, member.sent('Logout').length, inBook()]).toEqual([null, 1, []]);
  });
});

test("reports go on from the caller's own position, behind the journal or ahead of it", () => {
  const { world, member, order } = rig();
  const kept = { ...order, cancelOnDisconnect: false };
  const [first, second] = [member.ask(kept), member.ask(kept)];
  member.restart({ resumeAfter: first.answer.position });
  world.run(20);
  const third = member.ask(kept);
  // A crash after the caller has stored the report, and before the journal has.
  member.journal.pop();
  member.restart({ resumeAfter: third.answer.position });
  world.run(20);
  expect(member.reports.map(({ position }) => position.sequence)).toEqual([1, 2, 3, 3, 4]);
  expect(member.outcomes).toEqual([first, second, third, third]);
});
