import { decodeMessage, encodeMessage, OEG_SCHEMA, senderOf } from '@tickbridge/optiq-oeg';
import { GATEWAY_ERRORS as ERRORS } from '@tickbridge/simulator';
import { reportOf } from '../../libs/optiq-oeg/src/session/reports';
import { faultOf } from '../../libs/optiq-oeg/src/session/rules';
import { faultOfMessage } from '../../services/simulator/src/gateway/message-checks';
import { shown } from './captured-wire';
import { everyRequest } from './every-request';
import { orderOf, World } from './session-rig';

function rig(settings = {}) {
  const world = new World({ instruments: 6, startMillis: Date.UTC(2026, 5, 10, 8) });
  const member = world.join(settings);
  const order = orderOf(world);
  /** The new order's fields on the wire, with the first entries of its groups. */
  const wireOf = (terms: object) => {
    expect(member.ask({ ...order, ...terms })).toMatchObject({ status: 'DONE' });
    const { fields } = member.sent('NewOrder').at(-1);
    return { ...fields, ...fields['MiFIDShortcodes'][0], ...fields['OptionalFields'][0] };
  };
  return { world, member, order, wireOf };
}

const numbered = (sender: string) =>
  OEG_SCHEMA.messages.filter(({ templateId }) => templateId < 100 && senderOf(templateId) === sender);

test("each of the specification's 20 client messages is sent, in version 356, and answered", () => {
  const { world, member } = rig();
  const requests = everyRequest(world, member);
  expect(requests.map(([request]) => member.ask(request())).map((outcome) => outcome.answer?.kind ?? outcome)).toEqual(
    requests.map(([, kind]) => kind),
  );
  const sent = new Set(shown(member.cable.toGateway, 'name version'));
  // The template has one message more than the specification.
  expect(numbered('client').filter(({ name }) => !sent.has(`${name} 356`))).toMatchObject([
    { name: 'CollarBreachConfirmation' },
  ]);
  expect(
    shown(
      member.reports.filter(({ kind }) => kind === 'FILLED'),
      'emm side quantity',
    ),
  ).toEqual(['7 BUY 7', '7 SELL 7', '4 BUY 500', '4 SELL 500']);
});

test('each of the 27 gateway messages has a kind of report to itself', () => {
  const recall = { booksOf: () => null, reprices: () => false };
  const report = (name, fields = {}) =>
    reportOf(decodeMessage(encodeMessage(name, fields)), { day: 0, sequence: 1 }, recall);
  const kinds = numbered('gateway').map(({ name }) => report(name, { totalAffectedOrders: 0 }).kind);
  expect([kinds.length, new Set(kinds.filter(Boolean)).size]).toEqual([27, 27]);
  expect(report('UserNotification', { userStatus: 7 })).toMatchObject({ kind: 'USER_STATUS', status: 'Firm_Killed' });
});

test('a refusal is an outcome, whichever message carries it', () => {
  const { world, member } = rig();
  const outcomes = everyRequest(world, member)
    .slice(-5)
    .map(([request]) => request())
    .map(({ kind, fields }) => {
      const wrong =
        kind === 'NewWholesaleOrder'
          ? { WholesaleLegsRep: [{ ...fields['WholesaleLegsRep'][0], legSymbolIndex: 5 }] }
          : { symbolIndex: 5 };
      return member.ask({ kind, fields: { ...fields, ...wrong } } as never);
    });
  expect(shown(outcomes, 'status errorCode')).toEqual(Array(5).fill(`REJECTED ${ERRORS.unknownInstrument}`));
  expect(shown(member.reports.slice(1), 'kind').join()).toMatch(/^WHOLESALE,REJECTED(,DECLARATION_REJECTED){3}$/);
});

describe('MiFID II', () => {
  test.each([
    [{ accountType: 2 }, 'accountType 2 needs an investmentDecisionWithinFirmShortCode (specification §1.1.1)'],
    [{ accountType: 7 }, 'investmentDecisionWithinFirmShortCode'],
    [{ accountType: 1 }, 'accountType 1 needs a clientIdentificationShortCode'],
    [{ accountType: 4 }, 'clientIdentificationShortCode'],
    [{ accountType: 6, investmentDecisionWithinFirmShortCode: 5 }, 'needs a liquidityProviderRole'],
  ])('an order of a session with %j is refused unsent', (settings, text) => {
    const { member, order } = rig({ investmentDecisionWithinFirmShortCode: undefined, ...settings });
    expect(() => member.submit(order)).toThrow(text);
    expect(member.sent('NewOrder')).toEqual([]);
  });

  test("the session's codes reach the wire, and a request may give its own", () => {
    const { wireOf } = rig({
      accountType: 1,
      clientIdentificationShortCode: 9,
      liquidityProviderRole: 3,
      investmentDecisionWithinFirmShortCode: undefined,
    });
    const house = { investmentDecisionWithinFirmShortCode: 6, fields: { accountType: 2 } };
    const orders = [
      {},
      { clientIdentificationShortCode: 8, algorithmic: false },
      house,
      { ...house, fields: { accountType: 6 } },
      { fields: { accountType: 2, miFIDIndicators: 1 } },
    ].map(wireOf);
    expect(
      shown(orders, 'clientIdentificationShortcode investmentDecisionWFirmShortCode lPRole miFIDIndicators'),
    ).toEqual(['9 null null 4', '8 null null 0', 'null 6 null 6', 'null 6 3 6', '9 null null 1']);
  });
});

describe('terms', () => {
  test('a stop has a validity for after its trigger', () => {
    const { order, wireOf } = rig();
    const stop = { type: 'STOP_LIMIT', stopPrice: order.price * 2n };
    const orders = [stop, { ...stop, timeInForce: 'GTC' }, { ...stop, triggeredTimeInForce: 'IOC' }].map(wireOf);
    expect(shown(orders, 'stopTriggeredTimeInForce')).toEqual(['0', '1', '3']);
  });

  test('an order that outlives the day is kept on disconnect, unless it says otherwise', () => {
    const { wireOf } = rig();
    const orders = [
      {},
      { timeInForce: 'GTC' },
      { timeInForce: 'GTD', expiryDate: '2027-01-05' },
      { timeInForce: 'GTC', cancelOnDisconnect: true },
    ];
    expect(shown(orders.map(wireOf), 'executionInstruction orderExpirationDate')).toEqual([
      '0 undefined',
      '8 undefined',
      '8 105',
      '0 undefined',
    ]);
  });

  test('a peg has an offset, and a cross two sides that trade', () => {
    const { member, wireOf } = rig({ clientIdentificationShortCode: 9 });
    expect(wireOf({ type: 'PRIMARY_PEG', price: undefined, pegOffset: -2 })).toMatchObject({
      orderType: 5,
      pegOffset: -2,
    });
    const cross = wireOf({
      side: 'CROSS',
      fields: { ClearingFields: [{}, { accountTypeCross: 1, tradingCapacityCross: 3 }] },
    });
    expect(shown(cross['MiFIDShortcodes'], 'investmentDecisionWFirmShortCode')).toEqual(['5', 'null']);
    expect(shown(member.reports.slice(-2), 'kind side')).toEqual(['FILLED BUY', 'FILLED SELL']);
    expect([shown(member.orders, 'type'), member.positions.size]).toEqual([['PRIMARY_PEG'], 0]);
  });

  test.each([
    [{ timeInForce: 'GTD' }, 'a GTD order needs an expiryDate'],
    [{ timeInForce: 'GTD', expiryDate: '2026-06-09' }, 'must be 2026-06-10 or later, and before 2027-06-10'],
    [{ timeInForce: 'GTD', expiryDate: '2027-06-10' }, 'before 2027-06-10'],
    [{ expiryDate: '2026-06-11' }, 'not GTD has no expiryDate'],
    [{ type: 'STOP_LIMIT' }, 'needs a stopPrice'],
    [{ type: 'MID_POINT_PEG' }, 'a MID_POINT_PEG order has no price'],
    [{ side: 'CROSS' }, 'trading capacity 3'],
    [{ fields: { accountType: 3 } }, 'accountType cannot be 3'],
    [{ fields: { executionInstruction: 16 } }, 'needs a quoteReqID'],
  ])('%j is refused', (terms, text) => {
    const { member, order } = rig();
    expect(() => member.submit({ ...order, ...terms } as never)).toThrow(text);
  });
});

test("the library's table and the gateway's own reading agree on every message with a field taken away", () => {
  const { world, member, order } = rig({ clientIdentificationShortCode: 9 });
  for (const [request] of everyRequest(world, member)) member.ask(request());
  const stop = { type: 'STOP_LIMIT', stopPrice: order.price * 2n, timeInForce: 'GTD', expiryDate: '2026-07-01' };
  const provider = { liquidityProviderRole: 1, fields: { accountType: 6 } };
  for (const terms of [stop, provider, { type: 'ICEBERG', disclosedQuantity: 1n }, { fields: { accountType: 1 } }]) {
    member.ask({ ...order, ...terms } as never);
  }
  // The library itself always writes these, so its table need not ask for them.
  const OWN =
    `firmID clientOrderID executionWithinFirmShortCode securityReqID iOIID accountType tradingCapacity orderType
    timeInForce rFEAnswer MMSignIn.logicalAccessID MMSignIn.oEPartitionID Quotes.symbolIndex Quotes.eMM
    OwnershipRequest.symbolIndex OwnershipRequest.eMM CancelReplace.orderID CancelRequest.orderID OpenOrderRequest.orderID
    NewWholesaleOrder.price NewWholesaleOrder.quantity`.split(/\s+/);
  const differences = [];
  let refusals = 0;
  for (const message of member.cable.toGateway.filter(({ templateId }) => templateId < 100)) {
    const { name } = message;
    const blocksOf = (fields) => [fields, ...Object.values(fields).filter(Array.isArray).flat()];
    blocksOf(message.fields).forEach((block, at) => {
      for (const key of Object.keys(block).filter((key) => !Array.isArray(block[key]) && block[key] !== null)) {
        if (OWN.includes(key) || OWN.includes(`${name}.${key}`)) continue;
        const fields = structuredClone(message.fields);
        blocksOf(fields)[at][key] = null;
        const library = faultOf(name, fields as never, false) !== null;
        const gateway = faultOfMessage({ ...message, fields } as never) !== null;
        refusals += Number(gateway);
        // The gateway refuses a side of a quote in its Ack, and a set has no null on the wire.
        if (library !== gateway && !/^(bidPx|offerPx|targetCounterparties)$/.test(key))
          differences.push(`${name}.${key}`);
      }
    });
  }
  expect([differences, refusals > 100]).toEqual([[], true]);
});
