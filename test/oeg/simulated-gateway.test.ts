import { GATEWAY_ERRORS as ERRORS } from '@tickbridge/simulator';
import { shown } from './captured-wire';
import { Cable, orderOf, World } from './session-rig';

const LOGON = { logicalAccessID: 1, oEPartitionID: 1, lastMsgSeqNum: 0, queueingIndicator: 0 };
const names = (cable: Cable) => cable.toClient.map(({ name }) => name);

describe('the session rules', () => {
  test.each([
    [{ logicalAccessID: 17 }, 0, 1],
    [{ oEPartitionID: 2 }, 0, 1],
    [{}, 1, 2],
    [{ lastMsgSeqNum: 1 }, 0, 3],
    [{ logicalAccessID: 2 }, 0, 4],
    [{ queueingIndicator: 2 }, 0, 6],
  ])('a Logon with %j at endpoint %d is refused with %d', (change, endpoint, logonRejectCode) => {
    const world = new World();
    world.join({ logicalAccessId: 2 });
    const cable = new Cable(world, endpoint).say('Logon', { ...LOGON, ...change });
    world.run(10);
    expect([cable.toClient, cable.hungUp]).toMatchObject([[{ fields: { logonRejectCode } }], true]);
    expect(world.members[0].cable.hungUp).toBe(false);
  });

  test('anything but a Logon first, or nothing for too long, gets no answer', () => {
    const world = new World();
    const open = () => new Cable(world, 0);
    const cables = [open().say('NewOrder'), open().write(Buffer.from('GET / HTTP/1.1\r\n')), open()];
    world.run(10);
    expect(shown(cables, 'hungUp')).toEqual(['true', 'true', 'false']);
    world.run(5000);
    expect([cables[2].hungUp, cables.flatMap(names)]).toEqual([true, []]);
  });

  test('a silent client is asked, then dropped', () => {
    const world = new World();
    const cable = new Cable(world, 0).say('Logon', LOGON);
    world.run(9900);
    expect([names(cable).slice(2), cable.hungUp]).toEqual([['TestRequest'], false]);
    world.run(200);
    expect(cable.hungUp).toBe(true);
  });

  test('messages that it does not take are refused, and too many end the session', () => {
    const world = new World();
    const cable = new Cable(world, 0).say('Logon', LOGON).say('NewOrder', { clMsgSeqNum: 1 });
    for (let clMsgSeqNum = 2; clMsgSeqNum < 20; clMsgSeqNum++) cable.say('CollarBreachConfirmation', { clMsgSeqNum });
    world.run(10);
    expect(cable.toClient.slice(2, 4)).toMatchObject([
      { name: 'Reject', fields: { errorCode: ERRORS.missingField, rejectedMessageID: 1 } },
      { name: 'TechnicalReject', fields: { rejectedClientMessageSequenceNumber: 2, rejectedMessageID: 20 } },
    ]);
    expect(cable.toClient.slice(14)).toMatchObject([{ name: 'Logout', fields: { logOutReasonCode: 2 } }]);
  });

  test('a Logon with 0 gets the whole day, and one with null none of it', () => {
    const world = new World();
    const member = world.join();
    member.ask(orderOf(world));
    member.core.close(member.now);
    const resent = [0, null].map((lastMsgSeqNum) => {
      world.run(10);
      const cable = new Cable(world, 0).say('Logon', { ...LOGON, lastMsgSeqNum });
      cable.leave();
      world.run(10);
      return names(cable);
    });
    expect(resent).toEqual([['LogonAck', 'InstrumentSynchronizationList', 'Ack', 'Kill'], ['LogonAck']]);
  });
});

describe('the market', () => {
  test.each<[(price: bigint) => object, number]>([
    [() => ({ symbolIndex: 5 }), ERRORS.unknownInstrument],
    [() => ({ emm: 4 }), ERRORS.unknownInstrument],
    [(price) => ({ price: price + 1n }), ERRORS.price],
    [(price) => ({ price: price * 1000n }), ERRORS.price],
    [() => ({ quantity: 2n ** 40n }), ERRORS.quantity],
    [() => ({ timeInForce: 'AT_CLOSE' }), ERRORS.unsupportedTerms],
  ])('refuses order %#', (change, errorCode) => {
    const world = new World();
    const order = orderOf(world);
    expect(world.join().ask({ ...order, ...change(order.price) })).toMatchObject({ status: 'REJECTED', errorCode });
  });

  test('takes what an immediate order can get, and all or nothing of a fill-or-kill', () => {
    const world = new World();
    const member = world.join();
    const { book } = world.simulation.listings[0];
    const { price, quantity, orders } = book.best('ASK');
    const order = { ...orderOf(world), price, quantity: quantity + 1n };
    member.ask({ ...order, timeInForce: 'FOK' });
    member.ask({ ...order, timeInForce: 'IOC' });
    expect(shown(member.reports.slice(1), 'kind').join()).toBe(
      `ACCEPTED,CANCELLED,ACCEPTED,${'FILLED,'.repeat(orders)}CANCELLED`,
    );
    expect(member.reports.at(-2)).toMatchObject({ price, leavesQuantity: 1n });
    expect(book.levels().filter((level) => level.price === price)).toEqual([]);
  });

  test("fills both sides of a firm's trade with itself, and counts a replacement from the total", () => {
    const world = new World();
    const member = world.join();
    const order = orderOf(world, 'BUY', 0);
    const { orderId } = member.ask(order).answer;
    member.ask({ ...order, side: 'SELL', quantity: 4n });
    expect(shown(member.reports.slice(-2), 'side quantity leavesQuantity executionId')).toEqual([
      'BUY 4 6 1',
      'SELL 4 0 1',
    ]);
    expect(member.ask({ ...order, kind: 'replace', orderId, quantity: 4n }).errorCode).toBe(ERRORS.quantity);
    expect(member.ask({ ...order, kind: 'cancel', orderId, side: 'SELL' }).errorCode).toBe(ERRORS.unknownOrder);
    member.ask({ ...order, kind: 'replace', orderId, quantity: 5n });
    expect(world.simulation.listings[0].book.best('BID')).toMatchObject({ price: order.price, quantity: 1n });
  });

  test('lets what is left of a market order lapse when a call ends', () => {
    const world = new World({ durationSeconds: 1 });
    const member = world.join();
    while (world.simulation.listings[0].phase !== 'CALL') world.run(10);
    member.ask({ ...orderOf(world), type: 'MARKET', price: undefined, quantity: 10n ** 9n });
    world.run(5000);
    expect([member.reports.at(-1), member.orders]).toMatchObject([{ kind: 'CANCELLED', reason: 2 }, []]);
  });

  test('refuses, as the exchange does, what the library would not send', () => {
    const world = new World();
    const { symbolIndex, price } = orderOf(world);
    const sender = { firmID: 'F', clientOrderID: 1n, executionWithinFirmShortCode: 7 };
    const order = {
      ...sender,
      symbolIndex,
      eMM: 1,
      orderSide: 1,
      orderType: 2,
      timeInForce: 0,
      orderPx: price,
      orderQty: 1n,
    };
    const house = { ...order, tradingCapacity: 1, accountType: 2 };
    const signed = { ...house, MiFIDShortcodes: [{ investmentDecisionWFirmShortCode: 5 }] };
    const stop = { ...signed, orderType: 4, OptionalFields: [{ stopPx: price * 2n }] };
    const cable = new Cable(world, 0).say('Logon', LOGON).say('MassCancel', sender);
    for (const fields of [
      house,
      stop,
      { ...signed, timeInForce: 6 },
      { ...stop, orderType: 2 },
      { ...signed, accountType: 3 },
    ]) {
      cable.say('NewOrder', fields);
    }
    cable
      .say('NewOrder', signed)
      .say('NewOrder', signed)
      .say('CancelRequest', { ...order, origClientOrderID: 1n });
    world.run(10);
    const { missingField, inconsistent, invalidValue, usedId } = ERRORS;
    expect(cable.toClient.slice(2).map(({ fields }) => fields['errorCode'] ?? 'Ack')).toEqual([
      ...Array(4).fill(missingField),
      ...[inconsistent, invalidValue, 'Ack', 'Ack', usedId],
    ]);
  });

  test("ends the day's orders at the close, and keeps an earlier day's through a disconnection", () => {
    const world = new World({ days: 2, durationSeconds: 1 });
    const member = world.join();
    const order = { ...orderOf(world), cancelOnDisconnect: false };
    member.ask(order);
    const { orderId } = member.ask({ ...order, timeInForce: 'GTC' }).answer;
    world.run(2600);
    expect(member.reports.at(-1)).toMatchObject({ kind: 'CANCELLED', reason: 5 });
    expect(member.ask(order).errorCode).toBe(ERRORS.wrongPhase);
    world.run(86_400_000 - 2600);
    member.restart();
    world.run(20);
    member.ask({ ...orderOf(world), kind: 'replace', orderId, timeInForce: 'GTC' });
    member.cable.cut();
    expect(world.simulation.listings[0].book.orders().filter(({ owner }) => owner)).toMatchObject([{ owner: orderId }]);
  });
});
