import { Bench, TODAY } from '../testing/bench';

const CONTRACT = {
  symbolIndex: 100,
  contractName: 'CAC 40 Option',
  contractType: 'O',
  priceDecimals: 2,
  quantityDecimals: 0,
  ratioDecimals: 4,
  instUnitExp: 1,
  mIC: 'XMON',
  tradingCurrency: 'EUR',
  lotMultiplier: 100_000n,
  ContractEMMProperties: [{ eMM: 1, tickSizeIndexID: 7, lotSize: 1n, strategyAuthorized: 0b10010n | (1n << 50n) }],
};
const OUTRIGHT = {
  symbolIndex: 101,
  contractSymbolIndex: 100,
  derivativesInstrumentType: 1,
  strikePrice: 810_000n,
  maturityDate: '20260619',
  derivativesInstrumentTradingCode: 'JOPXA 26061908100P',
  OutrightRep: [{ eMM: 1 }, { eMM: 4 }],
};
const STRATEGY = {
  symbolIndex: 102,
  contractSymbolIndex: 100,
  eMM: 1,
  strategyCode: 'E',
  maturityDate: '20260600',
  StrategyStandingDatarep1: [
    { legSymbolIndex: 101, legRatio: 1, legBuySell: 'B' },
    { legSymbolIndex: 103, legRatio: 2, legBuySell: 'S' },
  ],
};
const compacted = (bench: Bench) =>
  Object.fromEntries(bench.events('instruments').map((event) => [event.instrumentId, event]));

test('a cash instrument is one record with all its mechanisms, and sets the scale', () => {
  const bench = new Bench().send('StandingData', {
    symbolIndex: 4_000_000_000,
    optiqSegment: 2,
    cFI: 'CEOGLS',
    instrumentName: 'AMUNDI',
    fullInstrumentName: 'Amundi Européen',
    mnemonic: 'ABCDE',
    longMnemonic: 'ABCDEF',
    mICList: 'XPARXAMS',
    priceDecimals: 4,
    quantityDecimals: 0,
    EMMPatternRep: [
      { eMM: 8, instUnitExp: 3 },
      { eMM: 1, instUnitExp: 1, lotSize: 10n },
    ],
  });
  expect(bench.events('instruments')).toMatchObject([
    {
      instrumentId: 'optiq:4000000000',
      symbolIndex: 4_000_000_000n,
      emm: 1,
      kind: 'ETF',
      name: 'Amundi Européen',
      mnemonic: 'ABCDEF',
      listingMics: ['XPAR', 'XAMS'],
      priceDecimals: 4,
      lotSize: 10n,
      markets: [
        { emm: 8, priceNotation: 'BASIS_POINTS' },
        { emm: 1, priceNotation: 'MONEY' },
      ],
    },
  ]);
  expect(bench.subject(4_000_000_000)).toMatchObject({ priceDecimals: 4, quantityDecimals: 0, priceNotation: 'MONEY' });
  expect(bench.mapper.catalogue.priceNotation(4_000_000_000, 8)).toBe('BASIS_POINTS');
});

test.each([
  [2, 'PERCENT'],
  [4, 'PERCENT'],
  [5, 'PERCENT'],
  [6, 'PERCENT'],
  [3, 'BASIS_POINTS'],
  [7, 'YIELD'],
  [9, 'MONEY'],
  [77, null],
  [null, null],
])('unit %s is %s', (instUnitExp, notation) => {
  expect(
    new Bench().send('StandingData', { symbolIndex: 1, instUnitExp, EMMPatternRep: [{ eMM: 1 }] }).subject(1)
      .priceNotation,
  ).toBe(notation);
});

test('an Irish bond has its own decimals', () => {
  const bench = new Bench().send('BFInstrumentReference', {
    symbolIndex: 9,
    priceIndexLevelDecimals: 6,
    quantityDecimals: 2,
    miFIDPriceNotation: 'PERC',
  });
  expect(bench.subject(9)).toMatchObject({ priceDecimals: 6, quantityDecimals: 2, priceNotation: 'PERCENT' });
});

test('derivatives end the same whether their contract comes first or last', () => {
  const first = new Bench()
    .send('ContractStandingData', CONTRACT)
    .send('OutrightStandingData', OUTRIGHT)
    .send('StrategyStandingData', STRATEGY);
  const last = new Bench().send('OutrightStandingData', OUTRIGHT).send('StrategyStandingData', STRATEGY);
  expect(last.events('instruments')).toMatchObject([
    { priceDecimals: null, strikeDecimals: null },
    { priceDecimals: null },
  ]);
  last.send('ContractStandingData', CONTRACT);

  expect(compacted(last)).toEqual(compacted(first));
  expect(last.subject(102)).toMatchObject({ priceDecimals: 2, quantityDecimals: 0, priceNotation: 'MONEY' });
  expect(compacted(last)).toMatchObject({
    'optiq:100': {
      kind: 'CONTRACT',
      markets: [{ strategyTypes: ['BUTTERFLY', 'CALENDAR_SPREAD', 'INTER_CONTRACT_RATIO'] }],
    },
    'optiq:101': {
      kind: 'OPTION',
      optionType: 'PUT',
      amr: 'JOPXA 26061908100P',
      name: 'CAC 40 Option',
      currency: 'EUR',
      expiry: '2026-06-19',
      strike: 810_000n,
      strikeDecimals: 2,
      multiplier: 100_000n,
      multiplierDecimals: 4,
      markets: [{ emm: 1, tickTableId: 7 }, { emm: 4 }],
    },
    'optiq:102': {
      kind: 'STRATEGY',
      expiry: null,
      expiryMonth: '2026-06',
      legs: [
        { instrumentId: 'optiq:101', side: 'BUY', ratio: 1 },
        { instrumentId: 'optiq:103', side: 'SELL', ratio: 2 },
      ],
    },
  });
});

test('a contract publishes its instruments again only if it changes them', () => {
  const bench = new Bench().send('ContractStandingData', CONTRACT).send('OutrightStandingData', OUTRIGHT);
  bench.take('instruments');
  expect(bench.send('ContractStandingData', CONTRACT).take('instruments')).toHaveLength(1);
  expect(bench.send('ContractStandingData', { ...CONTRACT, priceDecimals: 3 }).take('instruments')).toMatchObject([
    { instrumentId: 'optiq:100' },
    { instrumentId: 'optiq:101', priceDecimals: 3, strikeDecimals: 3 },
  ]);
});

test("an outright's adjusted trading unit wins over its contract's multiplier", () => {
  const bench = new Bench()
    .send('ContractStandingData', CONTRACT)
    .send('OutrightStandingData', { ...OUTRIGHT, tradingUnit: 103n });
  expect(compacted(bench)['optiq:101']).toMatchObject({ multiplier: 103n, multiplierDecimals: 0 });
});

test('a strategy announced for two mechanisms has both in its last record', () => {
  const bench = new Bench()
    .send('StrategyStandingData', { ...STRATEGY, eMM: 7 })
    .send('StrategyStandingData', STRATEGY);
  expect(compacted(bench)['optiq:102'].markets.map(({ emm }) => emm)).toEqual([1, 7]);
});

test("a contract's underlying neither replaces the share's record nor its decimals", () => {
  const underlying = { symbolIndex: 5, contractType: 'U', priceDecimals: 2 };
  const bench = new Bench().send('ContractStandingData', underlying);
  expect(bench.subject(5).priceDecimals).toBe(2);
  bench.send('StandingData', { symbolIndex: 5, priceDecimals: 4 }).send('ContractStandingData', underlying);
  expect(bench.subject(5).priceDecimals).toBe(4);
  expect(compacted(bench)).toMatchObject({ 'optiq:5': { priceDecimals: 4 }, 'underlying:5': { kind: 'UNDERLYING' } });
});

test('late standing data counts, unless a later edition has come', () => {
  const edition = (mDSeqNum: bigint, priceDecimals: number) => ({ symbolIndex: 1, mDSeqNum, priceDecimals });
  const bench = new Bench().send('StandingData', edition(5n, 1), { source: 'late' });
  bench.send('StandingData', edition(9n, 3)).send('StandingData', edition(7n, 2), { source: 'late' });
  bench.send('StandingData', edition(11n, 4), { source: 'late' });
  bench.send('StandingData', edition(20n, 5), { source: 'snapshot', news: false });
  bench.send('StandingData', edition(2n, 6), { source: 'late', day: TODAY + 1 });
  expect(bench.events('instruments').map(({ priceDecimals }) => priceDecimals)).toEqual([1, 3, 4, 6]);
});

test('an instrument of the publication service has a key of its own', () => {
  const bench = new Bench()
    .send('APAStandingData', { mifidInstrumentIdType: 'ISIN', mifidInstrumentID: 'XS0000000001' })
    .send('APAStandingData', { mifidInstrumentIdType: 'OTHR', mifidInstrumentID: 'XS0000000001' });
  expect(bench.events('instruments')).toMatchObject([
    { instrumentId: 'apa:XS0000000001', isin: 'XS0000000001' },
    { instrumentId: 'apa:OTHR:XS0000000001', isin: null },
  ]);
});

describe('records read back from the topic', () => {
  const records = () =>
    new Bench().send('OutrightStandingData', OUTRIGHT).send('ContractStandingData', CONTRACT).events('instruments');

  test('give decimals, to instruments created later too, and publish nothing', () => {
    const bench = new Bench();
    for (const event of records()) bench.learn(event);
    expect(bench.all).toEqual([]);
    expect(bench.subject(101).priceDecimals).toBe(2);
    expect(bench.send('StrategyStandingData', STRATEGY).take('instruments')).toMatchObject([
      { priceDecimals: 2, mic: 'XMON' },
    ]);
    expect(bench.send('ContractStandingData', CONTRACT, { day: TODAY + 1 }).take('instruments')).toHaveLength(1);
  });

  test('are completed by a contract that comes later', () => {
    const bench = new Bench();
    bench.learn(records()[0]);
    expect(bench.send('ContractStandingData', CONTRACT).events('instruments')[1]).toEqual(records()[2]);
  });

  test('never undo what the feed has said since', () => {
    const bench = new Bench()
      .send('StandingData', { symbolIndex: 1, priceDecimals: 2 })
      .send('StandingData', { symbolIndex: 1, priceDecimals: 3 });
    bench.learn(bench.events('instruments')[0]);
    expect(bench.subject(1).priceDecimals).toBe(3);
  });
});

describe('an instrument quoted in pence', () => {
  const PENCE = {
    symbolIndex: 7,
    priceDecimals: 2,
    strikePriceDecimals: 1,
    ratioDecimals: 2,
    tradingCurrency: 'GBP',
    currencyCoefficient: 1,
    tradingCurrencyIndicator: 1,
  };

  test.each([
    [{}, 4, 1],
    [{ strikeCurrencyIndicator: 1 }, 4, 3],
    [{ tradingCurrencyIndicator: 0 }, 2, 1],
    [{ currencyCoefficient: 100, ratioDecimals: 4 }, 4, 1],
    [{ currencyCoefficient: 5 }, null, 1],
    [{ ratioDecimals: null }, null, 1],
  ])('with %j has its prices in pounds', (more, priceDecimals, strikeDecimals) => {
    const bench = new Bench().send('StandingData', { ...PENCE, ...more });
    expect(bench.events('instruments')).toMatchObject([{ priceDecimals, strikeDecimals }]);
    expect(bench.subject(7).priceDecimals).toBe(priceDecimals);
  });

  test('is converted once, whether the record that is read back has been or not', () => {
    const [event] = new Bench().send('StandingData', PENCE).events('instruments');
    const extras = event.extras.filter(({ name }) => name !== 'wirePriceDecimals');
    for (const record of [event, { ...event, priceDecimals: 2, extras }]) {
      const bench = new Bench();
      bench.learn(record);
      expect(bench.subject(7).priceDecimals).toBe(4);
    }
  });
});
