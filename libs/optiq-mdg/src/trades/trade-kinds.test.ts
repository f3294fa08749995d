import { currentIds } from '@tickbridge/events';
import { encodeMessage } from '../wire';
import { Day } from './testing/day';
import { AGAIN, BOOKS, REPORTS, SHARE } from './testing/exchange';

const FILL = { at: 10, quantity: 10 };
const BLOCK = { ...FILL, emm: 4 };

let day: Day;
beforeEach(() => void (day = new Day()));
const report = (fill, more = {}) => day.send(REPORTS, day.exchange.report(fill, more));
const trade = (fill, updateType) => day.send(BOOKS, day.exchange.trade(fill, updateType));
const actions = () => day.rig.events('trade-reports').map(({ action }) => action);
const notices = () => day.rig.events('notices').map(({ noticeType }) => noticeType);

describe('the Trade Unique Identifier', () => {
  test('tells apart the fills of one execution, and their cancellations', () => {
    for (const [tradeUniqueIdentifier, quantity] of [
      ['1', 10],
      ['2', 10],
      ['3', 25],
      ['2', 10],
    ])
      report({ ...BLOCK, id: 'X', quantity }, { tradeUniqueIdentifier });
    report({ ...BLOCK, id: 'X', cancel: true }, { tradeUniqueIdentifier: '2' });
    const trades = day.rig.events('trades');
    expect(actions()).toEqual(['NEW', 'NEW', 'NEW', 'CANCEL']);
    expect(trades.map(({ originalTradeId }) => originalTradeId)).toEqual([null, null, null, trades[1].tradeId]);
  });

  test('was not in the ids of the first release, whose reports and trades are still known', () => {
    const [current] = report(BLOCK).rig.events('trade-reports');
    const stored = { ...current, reportId: '2023-08-03:optiq:7:4:10:2:NEW', tradeId: '2023-08-03:optiq:7:4:10' };
    const { reportId, tradeId } = current;
    for (const each of [stored, current]) expect(currentIds(each)).toMatchObject({ reportId, tradeId });

    day = new Day();
    day.rig.feed.learnReport(stored);
    report(BLOCK, AGAIN);
    report({ ...BLOCK, cancel: true });
    expect(day.rig.events('trade-reports')).toMatchObject([{ resentReportId: stored.reportId }, { action: 'CANCEL' }]);
    expect(day.rig.events('trades')).toMatchObject([{ action: 'CANCEL', originalTradeId: stored.tradeId }]);
  });

  test("so a standby of the first release's leader cancels a trade by the id that was published, not by its own", () => {
    const [heard] = report(BLOCK).rig.events('trade-reports');
    const stored = { ...heard, reportId: '2023-08-03:optiq:7:4:10:2:NEW', tradeId: '2023-08-03:optiq:7:4:10' };
    day.rig.forget().feed.learnReport(stored);
    report({ ...BLOCK, cancel: true });
    expect(day.rig.events('trades')).toMatchObject([{ action: 'CANCEL', originalTradeId: stored.tradeId }]);
  });
});

test.each([46, 47, 48, 49, 50])(
  "Oslo's trade type %i, which no short trade has, is a trade that can be cancelled",
  (tradeType) => {
    report({ ...FILL, emm: 5 }, { tradeType });
    report({ ...FILL, emm: 5, cancel: true });
    const trades = day.rig.events('trades');
    expect(trades).toMatchObject([
      { action: 'NEW', category: 'OFF_BOOK', tradeTypeCode: tradeType, emm: 5 },
      { action: 'CANCEL', originalTradeId: trades[0].tradeId },
    ]);
  },
);

describe("a provisional trade's final price", () => {
  test.each([
    [100, 24],
    [108, 37],
  ])('is a notice where it comes as a second short trade (%i, %i)', (provisional, final) => {
    trade(FILL, provisional);
    trade({ at: 900, quantity: 10, price: 70_000 }, final);
    trade({ at: 901, quantity: 11 }, final);
    expect([day.trades(), notices()]).toEqual([['NEW 10', 'NEW 11'], ['FINAL_PRICE']]);
  });

  test('comes once for each trade, whether that was heard, read back or both', () => {
    const stored = [1, 2]
      .map((at) => report({ ...FILL, at, id: `${at}` }, { tradeType: 100 }))
      .at(-1)
      .rig.events('trade-reports');
    day = new Day();
    for (const at of [2, 3]) trade({ ...FILL, at }, 100);
    for (const each of stored) day.rig.feed.corrections.overhear(each);
    day.rig.forget();
    for (const at of [900, 901, 902, 903]) trade({ ...FILL, at }, 24);
    expect([day.trades(), notices()]).toEqual([['NEW 10'], Array(3).fill('FINAL_PRICE')]);
  });

  test('is the trade, if the provisional one has been cancelled first', () => {
    trade(FILL, 100);
    trade({ ...FILL, at: 900, cancel: true });
    expect(trade({ ...FILL, at: 900 }, 24).trades()).toEqual(['NEW 10', 'CANCEL 10', 'NEW 10']);
  });

  test('is known to a process that has only the report, and is not a trade that follows an execution summary', () => {
    const [stored] = report(FILL, { tradeType: 100 }).rig.events('trade-reports');
    day = new Day();
    day.rig.feed.corrections.overhear(stored);
    trade(FILL, 97);
    expect(trade(FILL, 24).trades()).toEqual(['NEW 10']);
    expect(trade(FILL, 24).trades()).toEqual(['NEW 10']);
  });

  test('restates a wholesale trade, even under another identifier', () => {
    report(BLOCK, { tradeType: 101, evaluatedPrice: 5n });
    report(BLOCK, { tradeType: 42, evaluatedPrice: 6n, tradeUniqueIdentifier: 'other' });
    expect([day.trades(), actions()]).toEqual([['NEW 10'], ['NEW', 'RESTATE']]);
  });
});

test('an execution summary gives no aggressor to the trade of a later event', () => {
  trade({ at: 1, quantity: 10 }, 90);
  trade({ at: 1, quantity: 4 }, 24);
  trade({ at: 2, quantity: 6 }, 24);
  expect(day.rig.trades()).toEqual(['1050x4 SELL', '1050x6 UNKNOWN']);
});

describe('a code', () => {
  const update = (updateType, version, eMM = 1) =>
    encodeMessage(
      'MarketUpdate',
      { mDSeqNum: 1n, eMM, Updates: [{ updateType, symbolIndex: SHARE, price: 1n, quantity: 2n }] },
      version,
    );
  const asVersion = (frame, version) => (frame.writeUInt16LE(version, 8), frame);
  const counted = () => day.rig.feed.status().find(({ id }) => id === BOOKS).unknownCodes;

  test('of template 369 is known, and its update type 112 is a trade', () => {
    const athens = [...'QWX'].map((exchangeCode) =>
      encodeMessage('ContractStandingData', { symbolIndex: 1, exchangeCode }),
    );
    day.send(BOOKS, asVersion(update(112), 369), ...athens);
    expect(day.rig.events('trades')).toMatchObject([
      { tradeType: 'LARGE_IN_SCALE_PACKAGE', tradeTypeCode: 112, category: 'OFF_BOOK' },
    ]);
    expect([counted(), day.rig.warnings]).toEqual([0, []]);
  });

  test.each([
    ['updateType 113', () => update(113)],
    ['eMM 77', () => update(24, undefined, 77)],
    ['schema version 370', () => asVersion(update(24), 370)],
    ['tradeType 200', () => day.exchange.report(FILL, { tradeType: 200 })],
    ['priceType 200', () => encodeMessage('PriceUpdate', { Prices: [{ symbolIndex: SHARE, priceType: 200 }] })],
    [
      'bookState 200',
      () => encodeMessage('MarketStatusChange', { MarketStates: [{ symbolIndex: SHARE, bookState: 200 }] }),
    ],
    [
      'actionType 200',
      () => encodeMessage('OrderUpdate', { eMM: 1, Orders: [{ symbolIndex: SHARE, actionType: 200 }] }),
    ],
  ])('that is not known, as %s, is logged once and counted each time', (name, make) => {
    day.send(BOOKS, make()).send(BOOKS, make());
    expect([counted(), day.rig.warnings.filter((text) => text.includes(name)).length]).toEqual([2, 1]);
  });
});
