import { InstrumentRecord } from '@tickbridge/market';
import { MORNING, order, Rig, SYMBOL, trade, UNIT } from '../testing/rig';
import * as wire from '../wire';

const at = (hour: number, minute = 0) => BigInt(Date.UTC(2010, 5, 16, hour, minute)) * 1_000_000n;
const scales = (layout) =>
  Object.fromEntries(Object.keys(layout.at).flatMap((name) => (/scaleCode$/i.test(name) ? [[name, 2]] : [])));
const message = (name: string, fields = {}) =>
  wire.encodeMessage(wire[name], { symbolIndex: SYMBOL, ...scales(wire[name]), ...fields });
const figures = (...all) => ({
  figures: expect.arrayContaining(
    all.map(([statistic, value, decimals]) => expect.objectContaining({ statistic, value, decimals })),
  ),
});
const priced = (...all) => all.map(([priceType, units]) => ({ priceType, price: units * UNIT }));
const eventsOf = (...messages: Buffer[]) => new Rig().reset().send(...messages);

const CASES: [string, object, string, object[]][] = [
  [
    'WeightedAverageSpread',
    { buyingPrice: 100, sellingPrice: 200 },
    'prices',
    [{ bidPrice: UNIT, askPrice: 2n * UNIT }],
  ],
  [
    'TradeCreation',
    { price: 300, volume: 4, tradCond3: '1' },
    'trades',
    [{ price: 3n * UNIT, quantity: 4n, aggressor: 'UNKNOWN', tradeType: 'GUARANTEED_CROSS' }],
  ],
  [
    'TradeCreation',
    { price: 15, priceScaleCode: 10, tradeOrigin: 'O' },
    'trades',
    [{ price: 15n, priceDecimals: 10, category: 'OFF_BOOK' }],
  ],
  [
    'TradeFullInformation',
    { price: 300, cumulativeQuantity: 9, variationLastPrice: -5 },
    'statistics',
    [figures(['LAST', 300n, 2], ['VOLUME', 9n, 0], ['CHANGE_FROM_REFERENCE', -5n, 2])],
  ],
  ['PriceUpdate', { typeOfPrice: 34, price: 300 }, 'prices', priced(['ADJUSTED_CLOSING', 3n])],
  ['PriceUpdate', { typeOfPrice: 33, price: 300 }, 'statistics', [figures(['LAST', 300n, 2])]],
  ['PriceUpdate', { typeOfPrice: 33, price: 0 }, 'statistics', [figures(['LAST', null, 2])]],
  [
    'TcsTrade',
    {
      price: 300,
      volume: 4,
      tradeCancelIndicator: '0',
      tradeType: 'E',
      dateOriginalDecl: '20100616',
      timeOriginalDecl: '093000',
    },
    'trade-reports',
    [{ action: 'NEW', tradeType: 'VWAP', price: 3n * UNIT, quantity: 4n, tradeTime: at(9, 30) }],
  ],
  ['TcsTrade', { tradeCancelIndicator: '1' }, 'trade-reports', [{ action: 'CANCEL' }]],
  [
    'TcsTrade',
    { tcsSubtypeCode: 'R', tradeCancelIndicator: '0', volume: 4 },
    'trade-reports',
    [{ action: 'NEW', quantity: 4n }],
  ],
  ['TcsTrade', { tcsSubtypeCode: 'R' }, 'trade-reports', [{ action: 'SUMMARY' }]],
  [
    'TradePublication',
    { tradeActionIndicator: '1', venue: 'SI', quantity: 4 },
    'trade-reports',
    [{ action: 'NEW', tradingMode: 'SYSTEMATIC_INTERNALISER', quantity: 4n }],
  ],
  ['TradePublication', { tradeActionIndicator: '0' }, 'trade-reports', [{ action: 'CANCEL' }]],
  ['SettlementPrice', { price: 300 }, 'prices', priced(['DAILY_SETTLEMENT', 3n])],
  [
    'AuctionSummary',
    { firstPrice: 100, lastPrice: 200 },
    'statistics',
    [figures(['OPEN', 100n, 2], ['LAST', 200n, 2])],
  ],
  ['NoticeOfInterest', { interestIndicator: '1' }, 'notices', [{ noticeTypeCode: 246, instrumentId: 'utp:7' }]],
  [
    'VwapClosingPrice',
    { closingPriceRule: 2, closingPrice: 300, adjustedClosingPrice: 200 },
    'prices',
    priced(['CLOSING', 3n], ['ADJUSTED_CLOSING', 2n]),
  ],
  [
    'StockStateChange',
    { instrumentState: 'H', haltReason: 'M', orderEntryRejection: 'N', progOpeningTime: '101500' },
    'status',
    [{ state: 'HALTED', reason: 'MARKET_OPERATIONS', orderEntry: 'ALL', scheduledEventTime: at(10, 15) }],
  ],
  ['InterbankRate', { euroInterbRate: 300, currency: 'USD' }, 'prices', [{ price: 3n * UNIT, currency: 'USD' }]],
  [
    'ClassStateChange',
    { instrumentGroupCode: 'F1', classState: 'COCA' },
    'status',
    [{ instrumentId: 'channel:104', state: 'CALL' }],
  ],
  ['ClassStateChange', { instrumentGroupState: 'Z' }, 'status', [{ state: 'HALTED' }]],
  ['Mail', { title: 'Hé', text: 'one@two' }, 'notices', [{ noticeType: 'MAIL', title: 'Hé', text: 'one\ntwo' }]],
  ['IndicativeMatchingPrice', { price: 300, volume: 4 }, 'prices', [{ action: 'SET', price: 3n * UNIT, quantity: 4n }]],
  ['IndicativeMatchingPrice', { price: 0 }, 'prices', [{ action: 'CLEAR', price: null }]],
  [
    'MarketImbalance',
    { totalImbalance: 4, marketImbalance: -3 },
    'prices',
    [{ imbalanceQuantity: 4n, extras: expect.arrayContaining([{ name: 'marketImbalance', value: '-3' }]) }],
  ],
  [
    'OutOfSessionLimits',
    { minPriceTrades: 200, maxPriceTrades: 300, minPriceBlockTrades: 100, maxPriceBlockTrades: 400 },
    'prices',
    priced(
      ['OUT_OF_SESSION_LOW', 2n],
      ['OUT_OF_SESSION_HIGH', 3n],
      ['OUT_OF_SESSION_BLOCK_LOW', 1n],
      ['OUT_OF_SESSION_BLOCK_HIGH', 4n],
    ),
  ],
  ['TcsStateChange', { changeTradingCycle: 'C' }, 'status', [{ state: null }]],
  [
    'Collars',
    { collarType: 'S', lowCollar: 100, highCollar: 30, highScaleCode: 1 },
    'prices',
    priced(['STATIC_COLLAR_LOW', 1n], ['STATIC_COLLAR_HIGH', 3n]),
  ],
  [
    'SessionTimetable',
    {
      instrumentGroupCode: 'F1',
      timeOpening1: '070000',
      timeClosing1: '153000',
      timeOpening2: '153500',
      timeClosing2: '153500',
    },
    'timetables',
    [
      {
        tradingGroup: 'F1',
        phases: [
          { state: 'UNCROSSING', startTime: at(7) },
          { state: 'CONTINUOUS', startTime: at(7) },
          { state: 'CLOSED', startTime: at(15, 30) },
          { state: 'UNCROSSING', startTime: at(15, 35) },
          { state: 'CLOSED', startTime: at(15, 35) },
        ],
      },
    ],
  ],
  ['DisplayBidAsk', { side: 3, price: 300 }, 'prices', priced(['QUOTE_ASK', 3n])],
  [
    'DailySummary',
    { closePrice: 300, capitalAmount: 2n ** 62n + 1n },
    'statistics',
    [figures(['CLOSE', 300n, 2], ['TURNOVER', 2n ** 62n + 1n, 2])],
  ],
  [
    'RealTimeIndex',
    { indexLevel: 300, indexLevelCode: '2', variationFromPreviousDaysPrice: -100 },
    'indices',
    [{ level: 3n * UNIT, levelType: 'REAL_TIME', changeFromClose: -UNIT }],
  ],
  [
    'IndexSummary',
    { highLevel: 300, highTime: 36_000_000 },
    'indices',
    [{ kind: 'SUMMARY', highLevel: 3n * UNIT, highTime: at(10), lowLevel: null }],
  ],
  [
    'IndexComposition',
    { previousClose: 300, mnemo: 'ZA' },
    'indices',
    [{ level: 3n * UNIT, extras: expect.arrayContaining([{ name: 'mnemo', value: 'ZA' }]) }],
  ],
  [
    'MarketActivitySummary',
    { nbTrades: 4 },
    'statistics',
    [{ instrumentId: 'channel:104', ...figures(['TRADE_COUNT', 4n, 0]) }],
  ],
  [
    'Referential',
    {
      instrumentCode: 'ZZ0000000001',
      mnemo: 'ZA',
      instrumentCategory: 'O',
      typeOfUnitExp: 2,
      lotSize: 500n,
      lastAdjPrice: 300,
      fixPriceTick: 5,
    },
    'instruments',
    [
      {
        instrumentId: 'utp:7',
        isin: 'ZZ0000000001',
        mnemonic: 'ZA',
        kind: 'BOND',
        priceNotation: 'PERCENT',
        lotSize: 5n,
        previousClose: 3n * UNIT,
        ticks: [{ fromPrice: 0n, tickSize: UNIT / 20n }],
      },
    ],
  ],
  ['StartReferential', {}, 'feed', [{ action: 'START_OF_DAY' }, { detail: 'start of referential' }]],
  ['EndReferential', {}, 'feed', [{ action: 'START_OF_DAY' }, { detail: 'end of referential' }]],
];

it.each(CASES)('%s is mapped (%#)', (name, fields, topic, events) => {
  const rig = eventsOf(message(name, fields));
  expect(rig.on(topic)).toMatchObject(events);
  expect(rig.on('trades').length > 0).toBe(name === 'TradeCreation');
});

const BOOKS_AND_TRADES = [
  'Quotes',
  'OrderUpdate',
  'RetransmissionDelimiter',
  'StartRefresh',
  'EndRefresh',
  'TradeCancellation',
];

it('has a case for every message that the tests of books and recovery do not take', () => {
  const names = (all: string[]) => [...new Set(all)].sort();
  expect(names([...CASES.map(([name]) => name), ...BOOKS_AND_TRADES])).toEqual(
    names([...wire.MESSAGES.values()].map(({ name }) => name)),
  );
});

it.each([...new Set(CASES.map(([name]) => name))].filter((name) => !/TradeCreation|(Start|End)Ref/.test(name)))(
  'no field of %s is dropped',
  (name) => {
    const layout = wire[name];
    const fields = Object.keys(layout.at).filter((field) => !field.startsWith('filler'));
    const blank = layout.decode(Buffer.alloc(layout.size), 0, layout.size);
    const valueOf = (field: string, digit: number) =>
      blank[field] === null ? `${digit}` : typeof blank[field] === 'bigint' ? BigInt(digit) : digit;
    const base = Object.fromEntries(fields.map((field) => [field, valueOf(field, 1)]));
    const output = (changed = {}) =>
      JSON.stringify(eventsOf(wire.encodeMessage(layout, { ...base, ...changed })).all(), (_, value) =>
        typeof value === 'bigint' ? `${value}` : value,
      );
    const unchanged = output();
    expect(fields.filter((field) => output({ [field]: valueOf(field, 2) }) === unchanged)).toEqual([]);
  },
);

it("an instrument's state is the stricter of its own and its class's", () => {
  const ofClass = (classState: string) => message('ClassStateChange', { instrumentGroupCode: 'F1', classState });
  const own = (instrumentState: string) => message('StockStateChange', { instrumentState });
  const rig = eventsOf(
    ofClass('COCO'),
    message('Referential', { instrumentGroupCode: 'F1' }),
    own('H'),
    ofClass('CLCA'),
    own(' '),
    own('A'),
    ofClass('LAMO'),
  );
  const states = rig.on('status').flatMap(({ instrumentId, state }) => (instrumentId === 'utp:7' ? state : []));
  expect(states).toEqual(['CONTINUOUS', 'HALTED', 'HALTED', 'CALL', 'CALL', 'CLOSED']);
});

it('a 505 changes nothing by a field that is "not applicable"', () => {
  const silent = { instrumentState: '0', haltReason: '0', orderEntryRejection: '0', periodSide: '0' };
  const halt = { instrumentState: 'H', haltReason: 'M', orderEntryRejection: 'Y', periodSide: 'A' };
  const changes = [halt, silent, { ...silent, orderEntryRejection: 'N' }, { ...silent, instrumentTradingStatus: 'R' }];
  const halted = { state: 'HALTED', reason: 'MARKET_OPERATIONS', orderEntry: 'NONE', tradingSide: 'BID_ONLY' };
  expect(eventsOf(...changes.map((fields) => message('StockStateChange', fields))).on('status')).toMatchObject([
    halted,
    halted,
    { ...halted, orderEntry: 'ALL' },
    { state: null, reason: null },
  ]);
});

describe('a price in pence', () => {
  const inPence = (more = {}) => message('Referential', { currencyCoef: 1, tradingCurrencyIndicator: 1, ...more });
  const pounds = { price: 1565n * UNIT, priceDecimals: 11 };

  it('reads as pounds, on every topic', () => {
    const fill = { price: 1565, priceScaleCode: 0 };
    const strike = { strikePrice: 1500, strikeScaleCode: 0, strikeCurrencyIndicator: 1 };
    const rig = eventsOf(inPence(strike), trade(1, fill), order('A', 1, 'B', 1565));
    rig.send(message('TradeFullInformation', fill), message('SettlementPrice', fill));
    for (const topic of ['trades', 'orders', 'prices']) expect(rig.on(topic).at(-1)).toMatchObject(pounds);
    expect(rig.on('statistics')).toMatchObject([figures(['LAST', 1565n, 2])]);
    expect(rig.on('instruments')).toMatchObject([{ priceDecimals: 11, strike: 1500n, strikeDecimals: 2 }]);
  });

  it('is said again where its book came before its standing data, which may be from Kafka', () => {
    const rig = eventsOf(order('A', 1, 'B', 1565));
    rig.feed.learnInstrument(InstrumentRecord.of(eventsOf(inPence()).on('instruments')[0]));
    expect(rig.on('depth').at(-1)).toMatchObject({ action: 'IMAGE', priceDecimals: 11 });
    expect(rig.on('orders').at(-1)).toMatchObject(pounds);
  });

  it.each([
    [{ tradingCurrencyIndicator: 0 }, 9],
    [{ currencyCoef: 5 }, null],
  ])('with %j has the decimals %s', (fields, priceDecimals) =>
    expect(eventsOf(inPence(fields), trade(1)).on('trades')).toMatchObject([{ priceDecimals }]),
  );
});

it.each(['TcsTrade', 'TradePublication'])('a %s is known by its id, wherever it comes', (name) => {
  const report = (tcsTradeId: string, cancels = false) =>
    message(name, { tcsTradeId, tradeCancelIndicator: cancels ? '1' : '0', tradeActionIndicator: cancels ? '0' : '1' });
  const rig = eventsOf(report('T1')).wait(500).reset().send(report('T2'), report('T1'), report('T1', true));
  const reports = rig.on('trade-reports');
  expect(reports.map(({ action, executionId }) => `${action} ${executionId}`)).toEqual([
    'NEW T1',
    'NEW T2',
    'CANCEL T1',
  ]);
  expect(eventsOf(report('T2')).on('trade-reports')[0].reportId).toBe(reports[1].reportId);
});

it.each([
  ['classState NEW', message('ClassStateChange', { classState: 'NEW' })],
  ['typeOfPrice 99', message('PriceUpdate', { typeOfPrice: 99 })],
  ['collarType X', message('Collars', { collarType: 'X' })],
  ['tradCond3 9', trade(1, { tradCond3: '9' })],
  ['orderType Q', order('A', 1, 'B', 10, 5, { orderType: 'Q' })],
  ['actionType Z', order('Z', 1)],
])('the unknown code %s is counted, and logged once', (name, bytes) => {
  const rig = eventsOf(bytes);
  expect(rig.feed.status()).toMatchObject([{ unknownCodes: 1, problems: [{ kind: 'UNKNOWN_CODES' }] }]);
  expect(rig.send(bytes).warnings.filter((text) => text.includes(name))).toHaveLength(1);
});

it('steps by the size on the wire: over new fields, a shorter message and an unknown type', () => {
  const resized = (bytes: Buffer, size: number) => {
    const copy = Buffer.concat([bytes], size);
    copy.writeUInt16BE(size - 2);
    return copy;
  };
  const collars = resized(message('Collars', { collarType: 'S', lowCollar: 100 }), 32);
  const rig = eventsOf(resized(trade(1), 60), collars, Buffer.from('00040309ffff', 'hex'), trade(2));
  expect(rig.on('trades').map(({ sequence }) => sequence % 65_536n)).toEqual([0n, 3n]);
  expect(rig.on('prices')[0]).toMatchObject({ price: UNIT, sendTime: BigInt(MORNING + 2) * 1_000_000n });
  expect(rig.feed.status()).toMatchObject([{ unknownMessages: 1 }]);
});
