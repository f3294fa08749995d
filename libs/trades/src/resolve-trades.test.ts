import { isInDoubt, matchReports, resolveTrades, timesInDoubt } from '.';

let sequence = 0n;
const event = (action, time, more = {}) => ({
  ...{ instrumentId: 'optiq:1', emm: 1, channel: 1, epoch: 0, sequence: ++sequence, index: 0 },
  ...{ action, eventTime: BigInt(time), price: 1500n, priceDecimals: 2, quantity: 10n, quantityDecimals: 0 },
  ...more,
});
const trade = (action, time, more = {}) =>
  event(action, time, { tradeId: `t${time}`, originalTradeId: null, correction: null, ...more });
const report = (action, time, id, more = {}) =>
  event(action, time, { channel: 9, reportId: `${id}:${action}`, executionId: 'e', transactionId: id, ...more });
const window = (fromTime, untilTime, whole) => {
  const edge = { channel: 9, instrumentId: 'channel:9', fromTime, untilTime };
  const start = event('RETRANSMISSION_START', 99, edge);
  return whole ? [start, event('RETRANSMISSION_COMPLETE', 99, { ...edge, firstSequence: start.sequence })] : [start];
};
const fates = (trades, reports = [], doubts = []) =>
  resolveTrades(trades, reports, doubts)
    .trades.map(({ trade, fate }) => `${trade.eventTime}${fate[0]}`)
    .join(' ');
const alike = () => [trade('NEW', 1), trade('NEW', 2), trade('CANCEL', 3), trade('NEW', 4)];

describe('a cancellation', () => {
  it('that fits two trades marks both, and no later one', () => {
    expect(fates(alike())).toBe('1A 2A 4S');
    expect(resolveTrades(alike(), [], []).unplaced).toMatchObject([{ tradeId: 't3' }]);
  });

  it.each([
    ['a', '1C 2S 4S'],
    ['b', '1S 2C 4S'],
  ])('follows its report to trade %s, at whatever decimals', (id, expected) => {
    const text = { price: 15n, priceDecimals: 0 };
    expect(fates(alike(), [report('NEW', 1, 'a', text), report('NEW', 2, 'b'), report('CANCEL', 3, id)])).toBe(
      expected,
    );
  });

  it('is placed by its terms where they leave no choice', () => {
    expect(fates([trade('NEW', 1), trade('NEW', 2, { price: 150n }), trade('CANCEL', 3)])).toBe('1C 2S');
    expect(fates([trade('NEW', 1), trade('NEW', 2), trade('CANCEL', 3), trade('CANCEL', 4)])).toBe('1C 2C');
    expect(fates([trade('NEW', 1), trade('NEW', 1, { tradeId: 'x' }), trade('CANCEL', 3)])).toBe('1C 1S');
  });

  it('does not take a trade in place of one that was lost', () => {
    const heard = [trade('NEW', 2), trade('CANCEL', 3)];
    expect(fates(heard, [], [{ fromTime: null, untilTime: 1n }])).toBe('2A');
    expect(fates(heard, [report('NEW', 1, 'a'), report('NEW', 2, 'b'), report('CANCEL', 3, 'a')])).toBe('2S');
  });

  it('that was lost counts by its report, unless a retransmission voids that', () => {
    const reports = () => [report('NEW', 1, 'a'), report('CANCEL', 3, 'a')];
    expect(fates([trade('NEW', 1)], reports())).toBe('1C');
    expect(fates([trade('NEW', 1)], [...reports(), ...window(2n, 5n, true)])).toBe('1S');
    expect(fates([trade('NEW', 1)], [...reports(), ...window(2n, 5n, false)])).toBe('1A');
  });

  it('counts once if its report has another time', () => {
    const reports = [report('NEW', 1, 'a'), report('NEW', 2, 'b'), report('CANCEL', 5, 'a')];
    expect(fates(alike(), reports)).toBe('1A 2A 4S');
  });

  it('that is void leaves its trade standing, though a void trade on the same terms hid the correction', () => {
    const reports = [report('NEW', 1, 'a'), report('NEW', 2, 'b'), report('CANCEL', 3, 'a'), ...window(2n, 3n, true)];
    expect(fates(alike(), reports)).toBe('1S 4S');
  });

  it('is undone by a VOID, and replaced by a NAMED one', () => {
    const undo = trade('NEW', 9, { correction: 'VOID', originalTradeId: 't3' });
    expect(fates([...alike(), undo])).toBe('1S 2S 4S');
    const blank = trade('CANCEL', 3, { price: null, quantity: null });
    const named = trade('CANCEL', 3, { tradeId: 't3N', correction: 'NAMED', originalTradeId: 't1' });
    expect(resolveTrades([blank, trade('NEW', 1), named], [], [])).toMatchObject({
      trades: [{ fate: 'CANCELLED' }],
      unplaced: [],
    });
  });
});

test('a match tells missing trades from missing reports, and from those that a retransmission left out', () => {
  const reports = [report('NEW', 1, 'a'), report('NEW', 2, 'b'), report('NEW', 3, 'c'), ...window(2n, 5n, true)];
  reports.push(event('RESENT', 2, { channel: 9, resentReportId: 'b:NEW' }));
  const match = matchReports([trade('NEW', 1), trade('NEW', 7)], reports);
  expect([...match.pairs.values()]).toMatchObject([{ transactionId: 'a' }]);
  expect(match).toMatchObject({ unreported: [{ tradeId: 't7' }], unpublished: [{ transactionId: 'b' }], unsure: [] });
});

test('times stay in doubt after a gap or with no end of day, but not after a whole retransmission', () => {
  const feed = (channel, action, tradesInDoubt, fromTime, untilTime, state = 'LIVE') => ({
    ...{ channel, action, tradesInDoubt, fromTime, untilTime, state, subjectId: null, sendTime: 50n, sequence: 0n },
  });
  const doubts = timesInDoubt([
    feed(1, 'GAP', true, 10n, 20n),
    feed(2, 'TRADE_RETRANSMISSION_START', true, 30n, 40n),
    feed(2, 'TRADE_RETRANSMISSION_END', false, 30n, 40n),
    feed(1, 'END_OF_DAY', null, null, null, 'CLOSED'),
  ]);
  expect(doubts).toMatchObject([
    { channel: 1, action: 'GAP' },
    { channel: 2, action: 'UNFINISHED', fromTime: 50n, untilTime: null },
  ]);
  expect([9n, 10n, 20n, 35n, 50n].map((time) => isInDoubt(doubts, time, time))).toEqual([
    false,
    true,
    true,
    false,
    true,
  ]);
});
