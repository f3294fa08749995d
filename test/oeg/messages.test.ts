import { encodeMessage, OEG_SCHEMA, senderOf } from '@tickbridge/optiq-oeg';
import { shown, tapped, Wire } from './captured-wire';
import { ack, engineTime, fill, kill, message } from './gateway-messages';

function after(frames: Buffer[], options = {}) {
  const wire = new Wire();
  const connection = wire.logOn();
  for (const frame of frames) connection.send(frame);
  return tapped(wire.packets, options);
}

const TERMS = 'action clientOrderId publicOrderId side price quantity leavesQuantity';
const terms = (...frames: Buffer[]) => shown(after(frames).executions, TERMS);
const reject = (n: number, fields: object) => message('Reject', n, { errorCode: 2101, ...fields });
const bust = (n: number, fields: object) =>
  message('TradeBustNotification', n, { lastTradedPx: 99, lastShares: 10, ...fields });

test("an order's life", () => {
  expect(
    terms(
      ack(1, 1),
      fill(2, 1, 90),
      ack(3, 1, { ackType: 1, clientOrderID: 7, orderPriority: 600, orderPx: 98, orderQty: 150 }),
      ack(4, 1, { ackType: 5, clientOrderID: null, orderPriority: 601, orderPx: 98, orderQty: 150 }),
      reject(5, { rejectedMessageID: 6, clientOrderID: 8, orderID: 1 }),
      kill(6, 1, 5),
      kill(7, 1),
    ),
  ).toEqual([
    'ACCEPTED 101 501 BID 99 100 100',
    'FILLED 101 501 BID 99 10 90',
    'REPLACED 101 600 BID 98 150 140',
    'RESTATED 101 601 BID 98 150 140',
    'REJECTED 101 601 BID null null 140',
    'EXPIRED 101 601 BID 98 140 0',
    'CANCELLED null null null null null 0',
  ]);
});

test('an iceberg turned limit is accepted once, and an Ack of no order gives no execution', () => {
  const orderless = [7, 8, 9, 10, 11, 12, 13, 21, 26].map((ackType, at) => ack(3 + at, 2, { ackType }));
  expect(terms(ack(1, 1, { ackType: 14 }), ack(2, 1, { ackType: 14, orderQty: 60 }), ...orderless)).toEqual([
    'ACCEPTED 101 501 BID 99 100 100',
    'REPLACED 101 501 BID 99 60 60',
  ]);
});

test('a refused NewOrder and a collar breach leave nothing', () => {
  const collar = reject(3, { orderID: 1, rejectedMessageID: 6, CollarFields: [{ collarRejType: 1 }] });
  expect(terms(reject(1, { rejectedMessageID: 1, clientOrderID: -5 }), ack(2, 1), collar)).toEqual([
    'REJECTED -5 null null null null 0',
    'ACCEPTED 101 501 BID 99 100 100',
    'REJECTED 101 501 BID null null 0',
  ]);
});

test('one order id on two instruments is two orders', () => {
  const other = { symbolIndex: 7, orderSide: 2, clientOrderID: 9 };
  expect(terms(ack(1, 1), ack(2, 1, other), kill(3, 1))[2]).toBe('CANCELLED 101 501 BID 99 100 0');
});

test("a mass cancel is its Kills, on each owner's session", () => {
  const wire = new Wire();
  const [first, second] = [wire.logOn(), wire.logOn({ access: 2002 })];
  first.send(ack(1, 1), ack(2, 2, { orderSide: 2 }));
  second.request(encodeMessage('MassCancel', { clMsgSeqNum: 1 }));
  second.send(message('MassCancelAck', 1, { totalAffectedOrders: -1 }));
  first.send(kill(3, 1));
  second.send(kill(2, 2), message('MassCancelAck', 3, { totalAffectedOrders: 2 }));
  const { executions, counts } = tapped(wire.packets);
  expect(shown(executions.slice(2), `logicalAccessId ${TERMS}`)).toEqual([
    '1001 CANCELLED 101 501 BID 99 100 0',
    '2002 CANCELLED 102 502 ASK 99 100 0',
  ]);
  expect(counts.gaps).toBe(0);
});

test('quotes give an event for each entry and side', () => {
  const quotes = (n: number, ...entries: object[]) =>
    message('QuoteAck', n, {
      clientOrderID: 70 + n,
      QuoteAcks: entries.map((own) => ({ symbolIndex: 5, eMM: 4, ...own })),
    });
  const { executions } = after([
    quotes(
      1,
      { bidOrderID: 1, offerOrderID: 2, buyRevisionFlag: 0, sellRevisionFlag: 0 },
      { symbolIndex: 6, offerErrorCode: 2001 },
    ),
    fill(2, 2, 5, { symbolIndex: 5, eMM: 4, orderSide: 2 }),
    quotes(3, { bidOrderID: 1, offerOrderID: 2, buyRevisionFlag: 2, sellRevisionFlag: 1, bidErrorCode: 0 }),
  ]);
  expect(
    shown(executions, 'sequence instrumentId emm action actionCode errorCode side clientOrderId leavesQuantity'),
  ).toEqual([
    '1000 optiq:5 4 ACCEPTED 0 null BID 71 null',
    '1001 optiq:5 4 ACCEPTED 0 null ASK 71 null',
    '1002 optiq:6 4 REJECTED null 2001 ASK null null',
    '2000 optiq:5 4 FILLED 1 null ASK 71 5',
    '3000 optiq:5 4 CANCELLED 2 null BID 71 0',
    '3001 optiq:5 4 REPLACED 1 null ASK 71 null',
  ]);
});

test('a strategy fills once, with its legs, and is busted leg by leg', () => {
  const StrategyFields = [
    { legInstrumentID: 21, legSide: 1, legLastPx: 150, legLastQty: 10, executionID: 8, tradeUniqueIdentifier: 'L1' },
    { legInstrumentID: 22, legSide: 2, legLastPx: 51, legLastQty: 10, executionID: 8 },
  ];
  const parent = { executionID: 8, parentExecID: 2, parentSymbolIndex: 1110 };
  const { executions } = after([
    ack(1, 1),
    fill(2, 1, 0, { StrategyFields }),
    bust(3, { symbolIndex: 22, ...parent }),
    bust(4, { symbolIndex: 21, ...parent }),
  ]);
  expect(shown(executions[1].legs, 'instrumentId side price quantity executionId tradeId')).toEqual([
    'optiq:21 BID 150 10 8 L1',
    'optiq:22 ASK 51 10 8 null',
  ]);
  expect(
    shown(executions.slice(2), 'action instrumentId side clientOrderId parentInstrumentId parentExecutionId'),
  ).toEqual(['BUSTED optiq:22 ASK 101 optiq:1110 2', 'BUSTED optiq:21 BID 101 optiq:1110 2']);
});

test("a firm's trade with itself is busted side by side", () => {
  const trade = { executionID: 9 };
  const fills = [fill(1, 1, 0, trade), fill(2, 2, 0, { ...trade, orderSide: 2 })];
  const { executions } = after([...fills, bust(3, trade), bust(4, trade), bust(5, trade)]);
  expect(shown(executions.slice(2), 'orderId side leavesQuantity')).toEqual([
    '1 BID null',
    '2 ASK null',
    'null null null',
  ]);
});

test('a failover voids the later fills of its instruments, and what is known of their orders', () => {
  const { executions, sessions } = after([
    message('InstrumentSynchronizationList', 1, {
      resynchronizationID: 3,
      InstrumentSynchronizationSection: [{ symbolIndex: 1110, eMM: 1 }],
    }),
    ack(2, 1),
    fill(3, 1, 90),
    fill(4, 1, 80),
    fill(5, 1, 70),
    fill(6, 1, 60),
    fill(7, 1, 5, { symbolIndex: 7 }),
    bust(8, { executionID: 5 }),
    message('SynchronizationTime', 9, { resynchronizationID: 3, lastBookInTime: engineTime(3) }),
    kill(10, 1),
  ]);
  expect(shown(executions.slice(-4), `sequence templateId executionId firmId ${TERMS}`)).toEqual([
    '9000 51 4 FIRM0042 BUSTED 101 501 BID 99 10 null',
    '9001 51 6 FIRM0042 BUSTED 101 501 BID 99 10 null',
    '9002 51 null null RESTATED 101 501 BID 99 100 90',
    '10000 5 null FIRM0042 CANCELLED 101 null BID null null 0',
  ]);
  expect(sessions[2]).toMatchObject({
    action: 'RESYNCHRONIZED',
    instrumentIds: ['optiq:1110'],
    validUntil: engineTime(3),
  });
});

test('a cleared book keeps only the ids and sides of its orders', () => {
  const { executions, sessions } = after([ack(1, 1), message('ClearBook', 2), kill(3, 1)]);
  expect(shown(executions, TERMS)[1]).toBe('CANCELLED 101 null BID null null 0');
  expect(shown(sessions, 'action instrumentIds')[1]).toBe('CLEARED optiq:1110');
});

test('declarations have a topic of their own', () => {
  const own = { declarationID: 44, clientOrderID: 5, operationType: 1 };
  const notice = { ...own, side: 3, price: 12, quantity: 3, tradeUniqueIdentifier: 'D1' };
  const { declarations, executions } = after([
    message('DeclarationEntryAck', 1, own),
    ...[1, 7, 5, 99].map((declarationStatus, at) =>
      message('DeclarationNotice', 2 + at, { ...notice, declarationStatus }),
    ),
    message('DeclarationEntryReject', 6, { ...own, errorCode: 9, rejectedMessageID: 40 }),
  ]);
  expect(
    shown(declarations, 'action actionCode declarationId requestId side price quantity tradeId errorCode'),
  ).toEqual([
    'ACCEPTED null 44 5 null null null null null',
    'AWAITING_COUNTERPARTY 1 44 5 CROSS 12 3 D1 null',
    'FILLED 7 44 5 CROSS 12 3 D1 null',
    'CANCELLED 5 44 5 CROSS 12 3 D1 null',
    'OTHER 99 44 5 CROSS 12 3 D1 null',
    'REJECTED 40 null 5 null null null null 9',
  ]);
  expect(executions).toEqual([]);
});

test('each of the 27 gateway messages gives an event, and none of them OTHER', () => {
  const names = OEG_SCHEMA.messages.filter(({ templateId }) => templateId < 100 && senderOf(templateId) === 'gateway');
  const { executions, sessions, declarations } = after(
    names.map(({ name }, at) => message(name, at + 1, { declarationStatus: 1 })),
  );
  const told = [...executions, ...sessions, ...declarations].filter(({ action }) => action !== 'OTHER');
  expect(names).toHaveLength(27);
  expect(names.filter(({ templateId }) => !told.some((event) => event.templateId === templateId))).toEqual([]);
});

test('the kill switch, a mass cancel and a wholesale order say what happened', () => {
  const legs = [{ legSymbolIndex: 21, legBidOrderID: 1, legOfferOrderID: 2 }];
  const frames = [
    message('UserNotification', 1, { userStatus: 3, executionWithinFirmShortCode: 32 }),
    message('MassCancelAck', 2, { clientOrderID: 5, totalAffectedOrders: 2 }),
    message('WholesaleOrderAck', 3, { responseType: 1, errorCode: 2001 }),
    message('WholesaleOrderAck', 4, { responseType: 0, lISTransactionID: 8, WholesaleAckLegsRep: legs }),
  ];
  const { sessions, executions } = after(frames);
  expect(shown(sessions.slice(1), 'action actionName requestId orders errorCode traderShortCode')).toEqual([
    'USER_STATUS Trader_Algo_Killed null null null null',
    'MASS_CANCEL null 5 2 null null',
    'REJECTED null null null 2001 null',
  ]);
  expect(shown(executions, 'action instrumentId emm side transactionId')).toEqual([
    'ACCEPTED optiq:21 4 BID 8',
    'ACCEPTED optiq:21 4 ASK 8',
  ]);
  expect(after(frames, { identifiers: true }).sessions[1].traderShortCode).toBe(32);
});

test("a session's own events", () => {
  const wire = new Wire();
  const logout = encodeMessage('Logout', { logOutReasonCode: 3 });
  wire
    .logOn()
    .send(encodeMessage('TechnicalReject', { errorCode: 2085, rejectedClientMessageSequenceNumber: 12 }))
    .send(reject(1, { symbolIndex: null, clientOrderID: 6 }))
    .send(logout)
    .request(logout)
    .close()
    .close(4);
  wire
    .connect()
    .request(encodeMessage('Logon', { logicalAccessID: 5, oEPartitionID: 1 }))
    .send(encodeMessage('LogonReject', { logonRejectCode: 4 }));
  expect(
    shown(
      tapped(wire.packets).sessions,
      'instrumentId client gateway action actionCode errorCode requestId clientSequence',
    ),
  ).toEqual([
    '1001:10 192.0.2.1:40001 192.0.2.2:7000 LOGGED_ON null null null null',
    '1001:10 192.0.2.1:40001 192.0.2.2:7000 REJECTED null 2085 null 12',
    '1001:10 192.0.2.1:40001 192.0.2.2:7000 REJECTED null 2101 6 null',
    '1001:10 192.0.2.1:40001 192.0.2.2:7000 LOGGED_OUT 3 null null null',
    '1001:10 192.0.2.1:40001 192.0.2.2:7000 DISCONNECTED null null null null',
    '5:1 192.0.2.1:40002 192.0.2.2:7000 LOGON_REJECTED 4 null null null',
  ]);
});

test("latencies are differences of the exchange's times, and null without them", () => {
  const { executions } = after([ack(1, 1), fill(2, 1, 0)]);
  expect(shown(executions, 'toEngineLatency engineLatency fromEngineLatency roundTripLatency')).toEqual([
    '2000 3000 4000 20000',
    'null null 4000 null',
  ]);
});

test('short codes are published only when asked for', () => {
  const frames = [
    ack(1, 1, { MiFIDFields: [{ clientIdentificationShortCode: 31, executionWithinFirmShortCode: 32 }] }),
  ];
  expect(shown(after(frames).executions, 'clientShortCode traderShortCode')).toEqual(['null null']);
  expect(shown(after(frames, { identifiers: true }).executions, 'clientShortCode traderShortCode')).toEqual(['31 32']);
});

test('a value that no long holds is null, and a template to come is no gap', () => {
  const unknown = kill(2, 9);
  unknown.writeUInt16LE(999, 4);
  const { executions, counts } = after([ack(1, 1, { orderQty: 2n ** 63n }), unknown, kill(3, 1)]);
  expect(shown(executions, 'quantity price')).toEqual(['null 99', 'null 99']);
  expect(counts).toMatchObject({ gaps: 0, unknownMessages: 1 });
});
