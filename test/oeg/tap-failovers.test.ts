import { encodeMessage } from '@tickbridge/optiq-oeg';
import { openTap, shown, tapped, Wire } from './captured-wire';
import { ack, engineTime, fill, kill, message, RESENT, SYMBOL } from './gateway-messages';

const list = (n: number) =>
  message('InstrumentSynchronizationList', n, {
    resynchronizationID: 3,
    InstrumentSynchronizationSection: [SYMBOL, 21, 22].map((symbolIndex) => ({ symbolIndex, eMM: 1 })),
  });
const failover = (n: number, valid: number) =>
  message('SynchronizationTime', n, { resynchronizationID: 3, lastBookInTime: engineTime(valid) });
const bust = (n: number, executionID: number, fields = {}) =>
  message('TradeBustNotification', n, { executionID, lastTradedPx: 99, lastShares: 10, ...fields });
const priced = (n: number, tradeType: number, evaluatedPrice: number) =>
  fill(n, 9, 0, { tradeType, OptionalFieldsDerivatives: [{ evaluatedPrice }] });

function after(...frames: Buffer[]) {
  const wire = new Wire();
  wire.logOn().send(...frames);
  return tapped(wire.packets).executions;
}
const corrections = (executions, names = 'action orderId side quantity leavesQuantity') =>
  shown(
    executions.filter(({ templateId }) => templateId === 51),
    names,
  );

test('a void bust gives the fill back, a void Kill the order, and a void order is cancelled', () => {
  const executions = after(
    list(1),
    ack(2, 1),
    fill(3, 1, 90),
    bust(4, 3),
    kill(5, 1),
    ack(6, 2),
    ack(7, 3),
    kill(8, 3),
    failover(9, 3),
    kill(10, 1),
  );
  expect(corrections(executions)).toEqual(['FILLED 1 BID 10 null', 'RESTATED 1 BID 100 90', 'CANCELLED 2 BID 100 0']);
  expect(executions.at(-1)).toMatchObject({ action: 'CANCELLED', clientOrderId: 101n });
});

test('a void replacement gives the old terms back', () => {
  const executions = after(list(1), ack(2, 1), ack(3, 1, { ackType: 1, orderPx: 98, orderQty: 50 }), failover(4, 2));
  expect(corrections(executions, 'action price quantity leavesQuantity')).toEqual(['RESTATED 99 100 100']);
});

test("a strategy's void fill is busted only in the legs that stood", () => {
  const StrategyFields = [21, 22].map((legInstrumentID, at) => ({
    legInstrumentID,
    legSide: at + 1,
    legLastQty: 10,
    executionID: 8,
  }));
  const executions = after(list(1), fill(2, 1, 0, { StrategyFields }), bust(3, 8, { symbolIndex: 21 }), failover(4, 1));
  expect(executions[2]).toMatchObject({ action: 'BUSTED', legs: [{ instrumentId: 'optiq:22' }] });
});

test('a fill that comes late is void all the same, and a failover that comes late voids nothing behind it', () => {
  const resent = (seen: Buffer[], late: Buffer) => {
    const wire = new Wire();
    wire
      .logOn()
      .send(...seen)
      .close();
    wire.logOn().send(late);
    return corrections(tapped(wire.packets).executions, 'action executionId');
  };
  expect(resent([list(1), failover(3, 1), fill(4, 1, 0)], fill(2, 1, 90))).toEqual(['BUSTED 2']);
  expect(resent([list(1), fill(2, 1, 90), fill(4, 1, 0)], failover(3, 1))).toEqual(['BUSTED 2']);
});

describe('a tap that started late', () => {
  test.each([
    ['had no list', (wire: Wire) => wire.logOn({ last: 1 })],
    ['joined midway', (wire: Wire) => [wire.logOn(), wire.packets.splice(0)][0] as ReturnType<Wire['logOn']>],
  ])('and %s marks each later fill and order as in doubt, once', (_, connect) => {
    const wire = new Wire();
    connect(wire).send(fill(2, 1, 90), fill(3, 1, 80), failover(4, 2), failover(5, 2));
    expect(corrections(tapped(wire.packets).executions, 'action orderId executionId')).toEqual([
      'IN_DOUBT 1 3',
      'IN_DOUBT 1 null',
    ]);
  });

  test('finds the fills that an earlier run published', () => {
    const wire = new Wire();
    wire
      .logOn()
      .send(list(1), ack(2, 1), fill(3, 1, 90), fill(4, 1, 80))
      .close();
    const { executions, marks } = tapped(wire.packets.splice(0));
    const { tap, take, content } = openTap({ marks });
    for (const event of executions) tap.tap.restore(event);
    wire.logOn({ last: 4 }).send(list(5), bust(6, 3), failover(7, 3));
    take(wire.packets);
    expect(shown(content().executions, 'action executionId side')).toEqual([
      'BUSTED 3 BID',
      'FILLED 3 BID',
      'BUSTED 4 BID',
      'RESTATED null BID',
    ]);
  });
});

test('numbers that the gateway uses again begin a new epoch, and each message is still published once', () => {
  const wire = new Wire();
  const again = (n: number, fields = {}) => fill(n, 2, 0, { executionID: 50 + n, ...fields });
  wire
    .logOn()
    .send(ack(1, 1), fill(2, 1, 90), fill(3, 1, 80))
    .close();
  wire.logOn({ last: 3 }).send(again(2), again(3), again(4)).close();
  wire
    .logOn()
    .send(ack(1, 1, RESENT), again(2, RESENT), again(3, { ...RESENT, tradeQualifier: 1 }), again(4, RESENT), again(5));
  const { executions, counts, marks } = tapped(wire.packets);
  expect(shown(executions.slice(1), 'epoch marketSequence executionId')).toEqual([
    '0 2 2',
    '0 3 3',
    '1 2 52',
    '1 3 53',
    '1 4 54',
    '1 5 55',
  ]);
  expect([counts.gaps, tapped(wire.packets, { marks }).executions]).toEqual([0, []]);
});

describe('a total-return fill', () => {
  const TERMS = 'action price evaluatedPrice provisional executionId provisionalExecutionId';

  test('has its spread and its price, and counts once', () => {
    expect(shown(after(priced(1, 100, 8160), priced(2, 1, 8171), bust(3, 1), bust(4, 2)), TERMS)).toEqual([
      'FILLED 99 8160 true 1 null',
      'REPRICED 99 8171 false 2 1',
      'BUSTED 99 null null 2 null',
    ]);
  });

  test('counts once too if the provisional one is busted first', () => {
    expect(shown(after(priced(1, 100, 8160), bust(2, 1), priced(3, 1, 8171)), 'action')).toEqual([
      'FILLED',
      'BUSTED',
      'FILLED',
    ]);
  });

  test('goes back to its provisional price if the final one is void', () => {
    expect(corrections(after(list(1), priced(2, 100, 8160), priced(3, 1, 8171), failover(4, 2)), TERMS)).toEqual([
      'REPRICED 99 8160 true 2 null',
    ]);
  });
});

test("an iceberg's replacement is known by its original id, its request, or the day in its order's id", () => {
  const wire = new Wire();
  const turned = (n: number, fields = {}) => ack(n, n, { ackType: 14, ...fields });
  const ofDay = (day: number) => (7n << 24n) | BigInt((1 << 16) | day);
  wire
    .logOn()
    .request(encodeMessage('CancelReplace', { clientOrderID: 102, orderType: 10 }))
    .send(
      turned(1, { origClientOrderID: 5 }),
      turned(2),
      turned(3, { orderID: ofDay(19_571) }),
      turned(4, { orderID: ofDay(19_572) }),
    );
  expect(shown(tapped(wire.packets).executions, 'action clientOrderId leavesQuantity')).toEqual([
    'REPLACED 5 null',
    'REPLACED null null',
    'REPLACED null null',
    'ACCEPTED 104 100',
  ]);
});
