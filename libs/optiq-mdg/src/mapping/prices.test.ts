import { Bench } from './testing/bench';

test('a clear withdraws the collars that its own channel and mechanism gave, once', () => {
  const bench = new Bench().update({ updateType: 14, price: 11n }).update({ updateType: 63, price: 5n });
  expect(bench.take('prices')).toMatchObject([
    { action: 'SET', priceType: 'DYNAMIC_COLLAR_HIGH', price: 11n },
    { action: 'SET', priceType: 'STATIC_COLLAR_LOW', price: 5n },
  ]);
  expect(bench.update({ updateType: 254 }, { channel: 2 }).update({ updateType: 254 }, {}, 4).all).toEqual([]);
  expect(bench.update({ updateType: 254 }).update({ updateType: 254 }).take('prices')).toMatchObject([
    { action: 'CLEAR', priceType: 'DYNAMIC_COLLAR_HIGH', price: null },
    { action: 'CLEAR', priceType: 'STATIC_COLLAR_LOW', price: null },
  ]);
});

test('a factor is not a price', () => {
  expect(new Bench().update({ updateType: 92, price: 3n }).events('prices')).toMatchObject([
    { price: null, factor: 3n },
  ]);
});

test('an execution summary is a notice with its resting side, late or not', () => {
  expect(new Bench().update({ updateType: 90, price: 7n, quantity: 2n }, { source: 'late' }).all).toMatchObject([
    { topic: 'notices', event: { noticeType: 'EXECUTION_SUMMARY', side: 'BID', price: 7n, quantity: 2n } },
  ]);
});

test('each piece of state is asked about by itself, and is not published if it is no news', () => {
  const old = { news: false };
  const quote = { mifidInstrumentID: 'X', quoteUpdateType: 1 };
  const bench = new Bench()
    .update({ updateType: 14 }, old)
    .update({ updateType: 7 }, old)
    .send('PriceUpdate', { eMM: 1, Prices: [14, 33].map((priceType) => ({ symbolIndex: 1, priceType })) }, old)
    .send('BFNAV', { symbolIndex: 1 }, old)
    .send('APAQuotes', { ...quote, lEICode: 'A' }, old)
    .send('APAQuotes', { ...quote, lEICode: 'B' }, old)
    .send('APAQuotes', { ...quote, lEICode: 'B', quoteUpdateType: 6 }, old)
    .send('Statistics', { symbolIndex: 1, NewStats: [{ statsUpdateType: 7 }, { statsUpdateType: 6 }] }, old)
    .send('RealTimeIndex', { symbolIndex: 1, indexLevelType: 2 }, old)
    .send('IndexSummary', { symbolIndex: 1 }, old)
    .send('BFInstrumentSuspension', { symbolIndex: 1 }, old);
  expect(bench.all).toEqual([]);
  expect(new Set(bench.asked).size).toBe(13);
});

test('each statistic and percentage has the decimals of its kind', () => {
  const bench = new Bench()
    .send('StandingData', { symbolIndex: 1, priceDecimals: 4, quantityDecimals: 1, ratioDecimals: 2 })
    .send('Statistics', {
      symbolIndex: 1,
      NewStats: [5, 23, 18, 16, 99].map((statsUpdateType) => ({ statsUpdateType, statsUpdateValue: -8n })),
    })
    .send('RealTimeIndex', {
      symbolIndex: 1,
      eMM: 99,
      indexLevel: 81_000_000n,
      prctVarfromPrevClose: -125n,
      indexLevelType: 2,
    });
  expect(
    bench.events('statistics')[0].figures.map(({ statistic, value, decimals }) => [statistic, value, decimals]),
  ).toEqual([
    ['HIGH', -8n, 4],
    ['VOLUME', -8n, 1],
    ['CHANGE_FROM_CLOSE', -8n, 2],
    ['TRADE_COUNT', -8n, 0],
    ['OTHER', -8n, null],
  ]);
  expect(bench.events('indices')).toMatchObject([
    { emm: 99, level: 81_000_000n, priceDecimals: 4, changeFromClose: -125n, ratioDecimals: 2 },
  ]);
});

test("a firm's quote brings its own decimals", () => {
  const quote = {
    mifidInstrumentIdType: 'ISIN',
    mifidInstrumentID: 'XS1',
    lEICode: 'LEI',
    mifidPrice: '099.250',
    mifidQuantity: '1000',
  };
  const bench = new Bench()
    .send('APAQuotes', { ...quote, quoteUpdateType: 2 })
    .send('APAQuotes', { ...quote, quoteUpdateType: 6 });
  expect(bench.events('prices')).toMatchObject([
    {
      instrumentId: 'apa:XS1',
      action: 'SET',
      priceType: 'QUOTE_ASK',
      firmId: 'LEI',
      price: 9925n,
      priceDecimals: 2,
      quantity: 1000n,
      quantityDecimals: 0,
    },
    { action: 'CLEAR', priceType: 'QUOTE_ASK' },
  ]);
});
