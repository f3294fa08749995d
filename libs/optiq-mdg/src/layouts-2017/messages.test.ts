import { toExactJson, TOPIC_NAMES } from '@tickbridge/events';
import { everyField, frame2017, SPECIFIED } from '../testing/frames-2017';
import { AGAIN, DAY, ID, SYMBOL } from '../testing/rig';
import { message, Rig2017, TIME } from '../testing/rig-2017';
import { decodeMessage2017, frameFault2017 } from '../wire/codec-2017';
import { SCHEMA_2017 } from '../wire/layout-2017';

const CONTRACT = 500;
const heard = (...messages) => new Rig2017().open().send(2, ...messages);
const extras = (event) => Object.fromEntries(event.extras.map(({ name, value }) => [name, value]));
const contract = (mdsn) =>
  message('ContractStandingData', mdsn, {
    symbolIndex: CONTRACT,
    contractName: 'Blé de meunerie',
    contractType: 'O',
    priceDecimals: 3,
    quantityDecimals: 0,
    tickSizeDenominator: 100,
    tickSizeNumerator: 25,
  });
const outright = (mdsn) =>
  message('OutrightStandingData', mdsn, {
    contractSymbolIndex: CONTRACT,
    maturityDate: '20991200',
    optionType: 2,
    instrumentTradingCode: 'YOEBM991200160P',
    strikePrice: 160_000,
    OutrightRep: [{ eMM: 1 }, { eMM: 4 }],
  });
const status = (mdsn, entry) =>
  message('MarketStatusChange', mdsn, {
    MarketStates: [{ changeType: 0, symbolIndex: SYMBOL, eventTime: TIME + BigInt(mdsn), ...entry }],
  });
const report = (mdsn, fields = {}) =>
  message('FullTradeInformation', mdsn, {
    tradeType: 1,
    mifidExecutionID: '7'.padStart(52, '0'),
    mifidPrice: '27.56'.padStart(20, '0'),
    mifidQuantity: '300'.padStart(20, '0'),
    ...fields,
  });

test('there are 22 messages', () => {
  const ids = SCHEMA_2017.messages.map(({ templateId }) => templateId).sort();
  expect([ids.length, ids]).toEqual([22, SPECIFIED.map(({ id }) => id).sort()]);
});

describe.each(SPECIFIED.map((table) => [table.id, table.name, table]))('%i %s', (id, name, { block, group, entry }) => {
  const values = everyField(name);

  test.each([0, 5])("is read at the specification's offsets, with %i bytes appended", (appended) => {
    const frame = frame2017(name, values, { appended });
    expect(frameFault2017(frame, 0, 'auto')).toBeNull();
    expect(decodeMessage2017(frame, 0)).toEqual({ templateId: id, name, version: 1, fields: values });
  });

  test('is refused when a byte short', () => {
    const frame = frame2017(name, values).subarray(0, -1);
    frame.writeUInt16LE(frame.length);
    if (group === undefined) frame.writeUInt16LE(frame.length - 10, 2);
    expect(frameFault2017(frame, 0, 'auto')).toMatch(/too short|overrun/);
  });

  if ([1001, 1002, 1101, 1102, 1103, 2101, 2102].includes(id)) return;
  test('drops no field', () => {
    const published = (fields) => {
      const rig = heard(frame2017(name, fields));
      return toExactJson(TOPIC_NAMES.map((topic) => rig.events(topic)));
    };
    const changed = (from, { name, kind, size }) => ({
      ...from,
      [name]: kind === 't' ? '1'.repeat(size) : from[name] === 1 ? 0 : 1,
    });
    const before = published(values);
    const dropped = [
      ...block.filter((field) => published(changed(values, field)) === before),
      ...entry.filter((field) => published({ ...values, [group]: [changed(values[group][0], field)] }) === before),
    ];
    expect(dropped.map((field) => field.name)).toEqual([]);
  });
});

test('1101, 1102 and 1103 open the day at epoch 0, keep the channel alive, and close it', () => {
  const rig = new Rig2017().open();
  for (const packet of [2, 3, 4]) rig.wait(2000).send(packet, message('HealthStatus', 0));
  rig.send(5, message('EndOfDay', 0, { sessionTradingDay: DAY })).wait(9000);
  expect(rig.health().map(({ action, epoch }) => `${action} ${epoch}`)).toEqual(['START_OF_DAY 0', 'END_OF_DAY 0']);
  expect(rig.warnings).toEqual([]);
});

test('1007 is UTF-8, its strike has its price decimals, and EMM 254 is 99', () => {
  const fields = { fullInstrumentName: 'Crédit Général', priceDecimals: 4, strikePrice: 125_000, instUnitExp: 5 };
  const rig = heard(message('StandingData', 1, { ...fields, EMMPatternRep: [{ eMM: 254, fixPriceTick: 50 }] }));
  const [event] = rig.events('instruments');
  expect(event).toMatchObject({ instrumentId: ID, name: 'Crédit Général', strike: 125_000n, strikeDecimals: 4 });
  expect(event).toMatchObject({ priceNotation: 'PERCENT', markets: [{ emm: 99 }] });
  expect(extras(event)).toMatchObject({ 'markets[0].fixPriceTick': '50' });
  expect(event.ticks).toEqual([{ fromPrice: 0n, tickSize: 50n }]);
});

test('1014 takes its terms from 1013, and 1012 has decimals of its own', () => {
  const legs = [{ legSymbolIndex: SYMBOL, legRatio: 2, legBuySell: 'S' }];
  const strategy = { symbolIndex: 7, priceDecimals: 5, strategyCode: 'E', StrategyStandingDatarep1: legs };
  const price = { Prices: [{ priceType: 2, symbolIndex: 7, price: -15 }] };
  const rig = heard(
    contract(1),
    outright(2),
    message('StrategyStandingData', 3, strategy),
    message('PriceUpdate', 4, price),
  );
  expect(rig.events('instruments')).toMatchObject([
    { kind: 'CONTRACT', name: 'Blé de meunerie' },
    {
      kind: 'OPTION',
      optionType: 'PUT',
      ticks: [{ fromPrice: 0n, tickSize: 250n }],
      amr: 'YOEBM991200160P',
      strikeDecimals: 3,
      expiry: null,
      expiryMonth: '2099-12',
    },
    { kind: 'STRATEGY', strategyType: 'CALENDAR_SPREAD', legs: [{ instrumentId: ID, side: 'SELL', ratio: 2 }] },
  ]);
  expect(rig.events('prices')).toMatchObject([{ price: -15n, priceDecimals: 5, priceType: 'DAILY_SETTLEMENT' }]);
});

test('1005 has its own bits, periods and reasons', () => {
  const rig = heard(status(1, { instrumentState: 6, tradingMode: 0b1001, tradingPeriod: 5, statusReason: 19 }));
  expect(rig.events('status')).toMatchObject([
    { state: 'HALTED', qualifiers: ['CALL_BBO_ONLY', 'SUSPENDED'], period: 'STANDARD', reason: 'UNDERLYING' },
  ]);
});

test('an outright leaves its contract while it is halted, and follows it again afterwards', () => {
  const ofContract = (mdsn, instrumentState) => status(mdsn, { symbolIndex: CONTRACT, instrumentState });
  const own = (mdsn, instrumentState) => status(mdsn, { instrumentState });
  const rig = heard(
    contract(1),
    outright(2),
    ofContract(3, 3),
    own(4, 6),
    ofContract(5, 5),
    own(6, 5),
    ofContract(7, 2),
  );
  const states = rig.events('status').filter(({ instrumentId }) => instrumentId === ID);
  expect(states.map(({ state }) => state)).toEqual(['CALL', 'HALTED', 'CONTINUOUS', 'CLOSED']);
});

test('1006 counts seconds from midnight', () => {
  const Timetables = [{ phaseTime: 7 * 3600 + 5, instrumentState: 5, tradingMode: 2 }, { phaseTime: 86_400 }];
  const [event] = heard(message('Timetable', 1, { symbolIndex: null, patternID: 11, Timetables })).events('timetables');
  const startTime = BigInt(Date.parse('2023-08-03T07:00:05Z')) * 1_000_000n;
  expect(event).toMatchObject({
    patternId: 11,
    phases: [{ startTime, state: 'CONTINUOUS', qualifiers: ['TRADING_AT_LAST'] }, { startTime: null }],
  });
});

test('1003 has provisional settlements and a new last price', () => {
  const Prices = [1, 3, 5, 11].map((priceType) => ({ priceType, symbolIndex: SYMBOL, price: 5 }));
  const events = heard(message('PriceUpdate', 1, { Prices })).events('prices');
  expect(events.map(({ priceType }) => priceType).join(' ')).toBe(
    'PROVISIONAL_DAILY_SETTLEMENT PROVISIONAL_MARKET_CLOSE_SETTLEMENT PROVISIONAL_EXPIRY_SETTLEMENT NEW_LAST',
  );
});

test('1004 is a report and never a trade, even of a wholesale one', () => {
  const rig = heard(
    report(1, { eMM: 4, tradeType: 2, tradeQualifier: 8 }),
    report(2, { tradeType: 21 }),
    report(3, { tradeType: 23 }),
  );
  expect(rig.events('trade-reports')).toMatchObject([
    { emm: 4, tradeType: 'LARGE_IN_SCALE', price: 2756n, priceDecimals: 2, aggressor: 'BUY', tradeId: null },
    { tradeType: 'SYSTEMATIC_INTERNALISER' },
    { tradeType: 'VALUATION' },
  ]);
  expect(rig.trades()).toEqual([]);
});

test("1104 and 1105 void one instrument's window, and a resent report is not doubled", () => {
  const window = { ...AGAIN, retransmissionStartTime: TIME, retransmissionEndTime: TIME + 5n };
  const rig = heard(
    report(1),
    message('TradeRetransmissionStart', 2, window),
    report(3, AGAIN),
    message('TradeRetransmissionEnd', 4, window),
  );
  const times = { fromTime: TIME, untilTime: TIME + 5n };
  const reports = rig.events('trade-reports');
  expect(reports).toMatchObject([
    { action: 'NEW' },
    { action: 'RETRANSMISSION_START', instrumentId: ID, emm: 1, ...times },
    { action: 'RESENT', resentReportId: reports[0].reportId },
    { action: 'RETRANSMISSION_END', instrumentId: ID, ...times },
    { action: 'RETRANSMISSION_COMPLETE', instrumentId: ID, count: 1, ...times },
  ]);
  expect(rig.health().slice(1)).toMatchObject([
    { action: 'TRADE_RETRANSMISSION_START', subjectId: ID, tradesInDoubt: true, ...times },
    { action: 'TRADE_RETRANSMISSION_END', subjectId: ID },
  ]);
});

test('2009, between 2101 and 2102, gives the figures that real time has not given since in 1009', () => {
  const NewStats = [{ statsUpdateType: 20, statsUpdateValue: 70 }];
  const rig = new Rig2017().send(9, message('Statistics', 50, { NewStats })).wait(300);
  const figures = { dailyHigh: 12, dailyLow: -3, offExchangeCumulQty: 60, variationLastPrice: -1, tradeCount: 4 };
  rig.snapshot(50, message('SnapshotStatistics', 50, { ...AGAIN, ...figures }));
  expect(rig.events('statistics').map((event) => event.figures.map((f) => `${f.statistic} ${f.value}`))).toEqual([
    ['OFF_EXCHANGE_VOLUME 70'],
    ['HIGH 12', 'LOW -3', 'CHANGE_FROM_REFERENCE -1', 'TRADE_COUNT 4'],
  ]);
});

test('1008 and 1011 are indices, under EMM 99', () => {
  const rig = heard(
    message('RealTimeIndex', 1, { eMM: 254, indexLevel: 512_345, indexLevelType: 2 }),
    message('IndexSummary', 2, { eMM: 254, highLevel: 513_000 }),
  );
  expect(rig.events('indices')).toMatchObject([
    { emm: 99, kind: 'LEVEL', level: 512_345n, levelType: 'REAL_TIME' },
    { emm: 99, kind: 'SUMMARY', highLevel: 513_000n },
  ]);
});

test('1010 is mail, part by part', () => {
  const mail = { symbolIndex: null, messageNumber: 2, numberOfMessages: 3, priorityIndicator: 1 };
  const rig = heard(
    message('ExchangeAnnouncement', 1, { ...mail, messageTitle: 'Avis', messageContent: 'Reprise à 10 h' }),
  );
  const [event] = rig.events('notices');
  expect(event).toMatchObject({
    instrumentId: 'channel:10089',
    noticeType: 'MAIL',
    title: 'Avis',
    text: 'Reprise à 10 h',
  });
  expect(extras(event)).toEqual({ messageNumber: '2', numberOfMessages: '3', priorityIndicator: '1' });
});
