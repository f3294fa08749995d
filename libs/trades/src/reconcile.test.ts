import { ExchangeFigures, isReconciled, reconcileInstrument, timesInDoubt } from '.';

const SECOND = 1_000_000_000n;
let sequence = 0n;
const event = (action, time, more = {}) => ({
  ...{ instrumentId: 'optiq:1', emm: 1, channel: 1, epoch: 0, sequence: ++sequence, index: 0 },
  ...{ action, eventTime: BigInt(time) * SECOND, price: 1500n, priceDecimals: 2, quantity: 10n, quantityDecimals: 0 },
  ...{ tradeType: 'CONVENTIONAL', ...more },
});
const trade = (time, more = {}) =>
  event('NEW', time, { tradeId: `t${time}`, category: 'LIT', originalTradeId: null, correction: null, ...more });
const report = (time, more = {}) => event('NEW', time, { channel: 9, reportId: `r${time}`, ...more });
const figuresAt = (time, values) =>
  new ExchangeFigures().add({
    eventTime: BigInt(time) * SECOND,
    figures: Object.entries(values).map(([statistic, value]) => ({ statistic, value, decimals: 0, day: null })),
  });
const reconcile = (trades, reports, figures?, until?) =>
  reconcileInstrument({ instrumentId: 'optiq:1', trades, reports, figures }, until);
const oursOf = (trades, figures, isTrading?) => figures.check(trades, isTrading).map(({ ours }) => ours);

test('what is on one side only is listed, and a doubled trade is one too', () => {
  const result = reconcile(
    [trade(1), trade(1), trade(2)],
    [report(1), report(3), report(4, { tradeType: 'VALUATION' })],
  );
  expect(result).toMatchObject({
    matched: 1,
    onlyTrades: [{ tradeId: 't1' }, { tradeId: 't2' }],
    onlyReports: [{ reportId: 'r3' }],
  });
  expect(isReconciled(result)).toBe(false);
  expect(isReconciled(reconcile([trade(1), trade(5)], [report(1), report(6)], undefined, 5n * SECOND))).toBe(true);
});

test('a trade that a retransmission left out differs until it is undone', () => {
  const edge = { channel: 9, instrumentId: 'channel:9', fromTime: 0n, untilTime: 9n * SECOND };
  const reports = [report(1), event('RETRANSMISSION_START', 9, edge)];
  expect(reconcile([trade(1)], reports).voidTrades).toHaveLength(1);
  const undoing = trade(9, { action: 'CANCEL', correction: 'VOID', originalTradeId: 't1' });
  expect(isReconciled(reconcile([trade(1), undoing], reports))).toBe(true);
});

describe("the exchange's figures", () => {
  const three = () => figuresAt(10, { TRADE_COUNT: 3n, AUCTION_VOLUME: 10n, CONTINUOUS_VOLUME: 20n });

  it('show a trade that both topics lack, or have twice', () => {
    const result = reconcile([trade(1), trade(2)], [report(1), report(2)], three());
    expect(result.figures).toMatchObject([
      { statistic: 'TRADE_COUNT', exchange: 3n, ours: 2n },
      { statistic: 'ON_BOOK_VOLUME', exchange: 30n, ours: 20n },
    ]);
    expect(isReconciled(result)).toBe(false);
    expect(oursOf([trade(1), trade(2), trade(3), trade(3)], three())).toEqual([4n, 40n]);
  });

  it('agree whether or not a kind of trade counts, but not with a part of one', () => {
    const cancel = trade(4, { action: 'CANCEL', category: 'OTHER', quantity: 7n });
    const dark = [5, 6].map((time) => trade(time, { category: 'DARK', quantity: 5n }));
    expect(oursOf([trade(1), trade(2), trade(3), cancel, ...dark, trade(11)], three())).toEqual([3n, 30n]);
    expect(oursOf([trade(1), trade(2), dark[0]], three())).toEqual([3n, 25n]);
  });

  it('may lag only while trading goes on', () => {
    const trades = [trade(1), trade(2), trade(3), trade(9)];
    expect([oursOf(trades, three(), true), oursOf(trades, three())]).toEqual([
      [3n, 30n],
      [4n, 40n],
    ]);
  });
});

test('a FILLED clears the doubt that it repeats, and no other', () => {
  const feed = (action, more) => ({
    ...{ channel: 1, epoch: 0, action, state: 'LIVE', sequence: 70n << 16n, sendTime: 50n, subjectId: null },
    ...{ tradesInDoubt: action === 'GAP', firstPacket: null, lastPacket: null, fromTime: null, untilTime: null },
    ...more,
  });
  const [a, b] = [5n, 9n].map((at) => ({ firstPacket: at, lastPacket: at, fromTime: 1n, untilTime: 20n }));
  const events = [feed('FILLED', { ...a, state: 'CLOSED' }), feed('GAP', a), feed('GAP', b)];
  expect(timesInDoubt(events)).toMatchObject([b, { action: 'UNFINISHED', firstPacket: 71n, lastPacket: null }]);
  expect(timesInDoubt([...events, feed('FILLED', { firstPacket: 71n, lastPacket: 99n })])).toMatchObject([b]);
});
