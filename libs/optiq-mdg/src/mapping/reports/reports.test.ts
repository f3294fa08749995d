import { DayMemory } from '@tickbridge/market';
import { updateTrade } from '../codes/trade-types';
import { type Arrival, Bench, TODAY } from '../testing/bench';

const REPORT = {
  symbolIndex: 1,
  eMM: 1,
  eventTime: 100n,
  rebroadcastIndicator: 0,
  tradeType: 1,
  mifidExecutionID: 'A',
  mifidPrice: '000027.5600000000000',
  mifidQuantity: '00000000000000000500',
  mifidPriceNotation: 'MONE',
};
const WHOLESALE = { eMM: 4, tradeType: 2 };
const REPEAT = { rebroadcastIndicator: 1 };
const SNAPSHOT = { source: 'snapshot' } as const;

let bench: Bench;
beforeEach(() => void (bench = new Bench()));

const report = (more: object = {}, arrival: Arrival = {}) =>
  bench.send('FullTradeInformation', { ...REPORT, ...more }, arrival);
const actions = () => bench.take('trade-reports').map(({ action }) => action);
const edge = (technicalNotificationType: number) =>
  bench.send('TechnicalNotification', {
    technicalNotificationType,
    retransmissionStartTime: 100n,
    retransmissionEndTime: 200n,
  });

describe('a report', () => {
  test("is exact, at the instrument's decimals where they hold it, and is no trade", () => {
    report({
      tradeQualifier: 0b100,
      mMTAlgorithmicIndicator: 'ALGO',
      mMTBenchmarkIndicator: '-',
      miFIDNotionalAmount: '13780.00',
    });
    bench.send('StandingData', { symbolIndex: 1, priceDecimals: 4, quantityDecimals: 0 });
    report({ mifidExecutionID: 'B', tradeQualifier: 0b1000 });
    report({ mifidExecutionID: 'C', mifidPrice: '27.560001' });
    report({ mifidExecutionID: 'D', mifidPrice: 'PNDG', mifidQuantity: '99999999999999999999' });
    expect(bench.events('trade-reports')).toMatchObject([
      {
        executionId: 'A',
        price: 2756n,
        priceDecimals: 2,
        quantity: 500n,
        notional: 13_780n,
        aggressor: 'SELL',
        flags: ['ALGO'],
        tradeId: null,
      },
      { price: 275_600n, priceDecimals: 4, aggressor: 'BUY', priceNotation: 'MONEY' },
      { price: 27_560_001n, priceDecimals: 6, aggressor: 'UNKNOWN' },
      { price: null, priceText: 'PNDG', quantity: null, quantityText: '99999999999999999999' },
    ]);
    expect(bench.events('trades')).toEqual([]);
  });

  test('is published once, across snapshots, late packets, channels and a change of decimals', () => {
    report(REPEAT, SNAPSHOT);
    bench.send('StandingData', { symbolIndex: 1, priceDecimals: 4, quantityDecimals: 2 });
    for (const arrival of [{}, { source: 'late' }, { channel: 2 }] as const) report({}, arrival);
    report({ ...REPEAT, mifidPrice: '27.56' }, SNAPSHOT);
    expect(actions()).toEqual(['NEW']);
  });

  test('is another if its day, instrument, mechanism or type is', () => {
    for (const more of [{}, { symbolIndex: 2 }, { eMM: 5 }, { tradeType: 24 }]) report(more);
    report({}, { day: TODAY + 1 });
    expect(new Set(bench.events('trade-reports').map(({ reportId }) => reportId)).size).toBe(5);
    expect(actions()).toEqual(['NEW', 'NEW', 'NEW', 'CANCEL', 'NEW']);
  });

  test('that comes again with another price is an amendment, once', () => {
    report();
    report({ mifidPrice: '28' });
    report({ mifidPrice: '28' }, SNAPSHOT);
    expect(actions()).toEqual(['NEW', 'AMEND']);
  });

  test('is still published if a channel that is kept off the topic heard it first', () => {
    report(WHOLESALE, { publish: [] });
    report(WHOLESALE, { channel: 2, publish: ['trades'] });
    report(WHOLESALE, { channel: 3 });
    expect(bench.all.map(({ topic, event }) => `${topic} ${event.channel}`)).toEqual(['trades 2', 'trade-reports 3']);
  });
});

describe('a retransmission', () => {
  test('lets a consumer tell the reports that stand from those that are void, and doubles none', () => {
    const times = { before: 99n, first: 100n, lost: 150n, last: 200n, after: 201n };
    for (const [mifidExecutionID, eventTime] of Object.entries(times))
      report({ ...WHOLESALE, mifidExecutionID, eventTime });
    edge(10);
    report({ ...WHOLESALE, ...REPEAT, mifidExecutionID: 'first', eventTime: 100n });
    report({ ...WHOLESALE, ...REPEAT, mifidExecutionID: 'unheard', eventTime: 170n });
    edge(11);

    const book = new Map<string | null, { id: string | null; time: bigint; valid: boolean }>();
    for (const { action, reportId, resentReportId, executionId, eventTime, fromTime, untilTime } of bench.events(
      'trade-reports',
    )) {
      if (action === 'NEW') book.set(reportId, { id: executionId, time: eventTime, valid: true });
      for (const [id, row] of book) {
        if (action === 'RETRANSMISSION_START' && row.time >= (fromTime ?? 0n) && row.time <= (untilTime ?? 0n))
          row.valid = false;
        if (action === 'RESENT' && id === resentReportId) row.valid = true;
      }
    }
    expect([...book.values()].filter(({ valid }) => valid).map(({ id }) => id)).toEqual([
      'before',
      'first',
      'after',
      'unheard',
    ]);
    expect(bench.events('trade-reports').filter(({ executionId }) => executionId === 'first')).toHaveLength(1);
    expect(bench.events('trades')).toHaveLength(6);
    expect(bench.relayed).toMatchObject([
      { action: 'TRADE_RETRANSMISSION_START', fromTime: 100n, untilTime: 200n },
      { action: 'TRADE_RETRANSMISSION_END', fromTime: 100n, untilTime: 200n },
    ]);
  });

  test('confirms a report even if its start was lost, and a snapshot confirms nothing', () => {
    report();
    report(REPEAT, SNAPSHOT);
    report(REPEAT);
    expect(actions()).toEqual(['NEW', 'RESENT']);
  });
});

describe('a wholesale trade', () => {
  test('is a trade once, and its cancellation names it', () => {
    report(WHOLESALE);
    report({ ...WHOLESALE, ...REPEAT }, SNAPSHOT);
    report({ eMM: 4, tradeType: 24, eventTime: 300n });
    report({ eMM: 4, tradeType: 24, eventTime: 300n, ...REPEAT }, SNAPSHOT);
    const tradeId = '2026-06-04:optiq:1:4:A';
    expect(bench.events('trades')).toMatchObject([
      {
        action: 'NEW',
        emm: 4,
        tradeId,
        price: 2756n,
        priceDecimals: 2,
        quantity: 500n,
        category: 'OFF_BOOK',
        tradeType: 'LARGE_IN_SCALE',
      },
      {
        action: 'CANCEL',
        tradeId: `${tradeId}:cancel`,
        originalTradeId: tradeId,
        originalEventTime: 100n,
        eventTime: 300n,
        price: 2756n,
      },
    ]);
  });

  test('that was never heard leaves its cancellation unlinked', () => {
    expect(report({ eMM: 4, tradeType: 24 }).events('trades')).toMatchObject([
      { action: 'CANCEL', originalTradeId: null, originalEventTime: null },
    ]);
  });

  test('is known in the Block segment by standing data, or by its type alone', () => {
    bench.send('StandingData', { symbolIndex: 2, optiqSegment: 14 });
    report({ symbolIndex: 2 });
    report({ symbolIndex: 3, tradeType: 107 });
    report({ symbolIndex: 3, tradeType: 24 });
    expect(bench.events('trades').map(({ instrumentId, action }) => `${instrumentId} ${action}`)).toEqual([
      'optiq:2 NEW',
      'optiq:3 NEW',
      'optiq:3 CANCEL',
    ]);
    const { mapper } = bench;
    expect([
      mapper.wholesale.includes(2, 1, updateTrade(24)),
      mapper.wholesale.includes(3, 1, updateTrade(109)),
      mapper.wholesale.includes(1, 4, updateTrade(27)),
      mapper.wholesale.includes(1, 7, updateTrade(56)),
    ]).toEqual([true, true, true, false]);
  });

  test.each([
    ['a request for cross, which the book channel carries', { eMM: 7, tradeType: 30 }, 'NEW'],
    ['a NAV trade restated in money', { ...WHOLESALE, tradeQualifier: 1 << 6 }, 'RESTATE'],
    ['the full details of an earlier trade', { ...WHOLESALE, mMTPostTradeDeferral: 'FULV' }, 'RESTATE'],
    ['a summary report', { ...WHOLESALE, transactionType: 15 }, 'SUMMARY'],
    ['a total', { eMM: 4, tradeType: 36 }, 'SUMMARY'],
  ])('is not %s', (_, fields, action) => {
    expect(report(fields).events('trades')).toEqual([]);
    expect(actions()).toEqual([action]);
  });

  test('is not doubled by its final price', () => {
    report({ eMM: 4, tradeType: 101, evaluatedPrice: 5n });
    report({ eMM: 4, tradeType: 42, evaluatedPrice: 6n });
    expect(bench.events('trades')).toHaveLength(1);
    expect(actions()).toEqual(['NEW', 'RESTATE']);
  });

  test("as a package is one trade of its contract, and its legs are the report's", () => {
    bench
      .send('ContractStandingData', { symbolIndex: 1, priceDecimals: 2 })
      .send('OutrightStandingData', { symbolIndex: 11, contractSymbolIndex: 1 });
    const PackageComponents = [{ legSymbolIndex: 11, legRatio: 2, legLastPx: 150n, legLastQty: 250n }];
    const structure = { eMM: 4, contractSymbolIndex: 1, mifidExecutionID: 'A', strategyCode: 'B', PackageComponents };
    for (const arrival of [{}, SNAPSHOT]) {
      bench.send('LISPackageStructure', structure, arrival);
      report({ eMM: 4, tradeType: 4 }, arrival);
    }
    expect(bench.events('trades')).toMatchObject([{ instrumentId: 'optiq:1', tradeType: 'LARGE_IN_SCALE_PACKAGE' }]);
    expect(bench.events('trade-reports')).toMatchObject([
      {
        action: 'PACKAGE',
        executionId: 'A',
        strategyType: 'BUTTERFLY',
        legs: [{ instrumentId: 'optiq:11', price: 150n, priceDecimals: 2, quantity: 250n }],
      },
      { action: 'NEW', executionId: 'A' },
    ]);
  });

  test('that a lagging replica has read from Kafka is held when its own message comes, and only then', () => {
    const earlier = report(WHOLESALE).events('trade-reports');
    bench = new Bench();
    for (const action of ['NEW', 'RESENT'] as const)
      bench.mapper.learnReport({ ...earlier[0], action, sequence: BigInt(action === 'RESENT') });
    expect(report(WHOLESALE, { channel: 10_002 }).all).toEqual([]);
    for (let heard = 0; heard < 2; heard++) report(WHOLESALE);
    expect(bench.events('trade-reports')).toEqual(earlier);
    expect(bench.events('trades')).toMatchObject([{ tradeId: earlier[0].tradeId }]);
  });

  test('from an earlier run is not published again, and can be cancelled', () => {
    const earlier = report(WHOLESALE).events('trade-reports');
    bench = new Bench();
    for (const event of earlier) bench.mapper.learnReport(event);
    expect(report({ ...WHOLESALE, ...REPEAT }, SNAPSHOT).all).toEqual([]);
    expect(report({ eMM: 4, tradeType: 24 }).events('trades')).toMatchObject([
      { originalTradeId: earlier[0].tradeId, originalEventTime: 100n },
    ]);
  });
});

test('a NAV trade and its restatement under one key and type are both published', () => {
  report({ eMM: 8, tradeType: 37, tradeQualifier: 1 << 5, mifidPriceNotation: null });
  report({ eMM: 8, tradeType: 37, tradeQualifier: 1 << 6, mifidPriceNotation: null });
  expect(bench.events('trade-reports')).toMatchObject([
    { action: 'NEW', priceNotation: 'BASIS_POINTS' },
    { action: 'RESTATE', priceNotation: 'MONEY' },
  ]);
});

test('a published trade can be amended twice', () => {
  const trade = {
    eMM: 6,
    mifidInstrumentIdType: 'ISIN',
    mifidInstrumentID: 'XS1',
    miFIDTransactionID: 'T',
    efficientMMTNegotiationIndicator: '6',
  };
  for (const arrival of [{}, SNAPSHOT]) {
    [...'-CACA'].forEach((flag, step) => {
      const fields = {
        ...trade,
        eventTime: BigInt(step),
        tradeType: flag === 'C' ? 24 : 32,
        efficientMMTModificationIndicator: flag,
      };
      bench.send('APAFullTradeInformation', fields, arrival);
    });
  }
  expect(bench.events('trade-reports')[0]).toMatchObject({
    instrumentId: 'apa:XS1',
    isin: 'XS1',
    waivers: ['ILQD', 'SIZE'],
  });
  expect(actions()).toEqual(['NEW', 'CANCEL', 'AMEND', 'CANCEL', 'AMEND']);
});

test("each morning's repeat of a bond's last trade is not a new report", () => {
  const trade = { symbolIndex: 1, miFIDTransactionID: 'T', eventTime: BigInt(TODAY) * 86_400_000_000_000n, price: 5n };
  for (let day = TODAY; day < TODAY + 5; day++) bench.send('BFTrade', trade, { day });
  expect(actions()).toEqual(['NEW']);
});

test('the memory of reports keeps its latest keys, and two days', () => {
  const memory = new DayMemory<number>(10);
  for (let key = 0; key < 95; key++) {
    memory.set(1, `${key}`, key);
    expect(memory.size).toBeLessThan(20);
    expect(memory.get(`${Math.max(key - 9, 0)}`)).toBeDefined();
  }
  expect(memory.get('0')).toBeUndefined();
  memory.set(2, 'b', 0);
  expect(memory.get('94')).toBe(94);
  memory.set(3, 'c', 0);
  expect([memory.get('94'), memory.size]).toEqual([undefined, 2]);
});
