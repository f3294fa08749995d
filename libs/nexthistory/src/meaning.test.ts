import { AMR, type Cells, fileOf, type Kind, orderRows, quoteRow, read, tradeRow } from './testing/files';

const nanos = (iso: string) => BigInt(Date.parse(iso)) * 1_000_000n;
const pricesOf = (...texts: string[]) => {
  const { on, faults } = read(
    fileOf(
      'TRADE',
      texts.map((TradePrice, n) => tradeRow(n + 1, { TradePrice })),
    ),
  );
  return [
    ...on('trades').map(({ price }) => Number(price) / 1e8),
    ...faults.map(({ line, reason }) => `${line} ${reason}`),
  ];
};

describe('a second file for a day', () => {
  const again = (first: string, second: string) => {
    const progress = new Map();
    read(first, { progress });
    const { all, faults } = read(second, { progress });
    return [...all, ...faults.map(({ reason }) => reason)];
  };
  const [order] = orderRows('1 1 New Buy 8160 9');

  test.each<[Kind, Cells, Cells]>([
    ['TRADE', tradeRow(1, { TradePrice: '81.605' }), { TradePrice: '8160.5' }],
    ['TRADE', tradeRow(1, { TradePrice: '0.5' }), { TradePrice: '0.05' }],
    ['TRADE', tradeRow(6), { TradeVolume: 600 }],
    ['TRADE', tradeRow(1), { InstrumentId: AMR.replace(/F$/, 'S') }],
    ['BBO', quoteRow(1, { BestBid: '2.5' }), { BestBid: '-2.5' }],
    ['BBO', quoteRow(1, { BestBidQty: 0 }), { BestBidQty: '' }],
    ['SUM', { InstrumentID: AMR, Close: 7 }, { Close: '', Settlement: 7 }],
    ['REF', { InstrumentID: AMR, StrategyMarketCode: 'e' }, { StrategyMarketCode: 'E' }],
    ['FOB', order, { OrderSide: 'Sell' }],
  ])('is noticed if it differs: %s %#', (kind, row, change) => {
    const said = again(fileOf(kind, [row]), fileOf(kind, [{ ...row, ...change }]));
    expect(said).toEqual([expect.stringContaining('load it with --replace')]);
  });

  test('is the same file if it was only saved anew, or made again on a later date', () => {
    const file = fileOf('TRADE', [tradeRow(1), tradeRow(20)]);
    const resaved = tradeRow(1, {
      TradePrice: '4508,50',
      TradeVolume: '1,0',
      TradeTime: '71742264973',
      TradeDate: '2026-06-04',
    });
    const rows = [resaved, tradeRow(20, { TradePrice: '"4508,5"' })];
    expect(again(file, fileOf('TRADE', rows).replaceAll('\n', ';\r\n'))).toEqual([]);
    expect(again(file, file.replaceAll('_20260604', '_20260608'))).toEqual([]);
  });

  test('is another day if its rows say so, even under the same name', () => {
    const [progress, next] = [new Map(), { TradeDate: '20260605', TradingDay: '20260605' }];
    const trades = [{}, next].flatMap((cells) =>
      read(fileOf('TRADE', [tradeRow(1, cells)], '20260605'), { progress }).on('trades'),
    );
    expect(trades.map(({ tradingDay }) => tradingDay)).toEqual(['2026-06-04', '2026-06-05']);
    expect(trades[0].tradeId).not.toBe(trades[1].tradeId);
  });
});

describe('the trading day', () => {
  test.each<[Kind, Cells]>([
    ['TRADE', tradeRow(1, { TradingDay: '' })],
    ['BBO', quoteRow(1)],
    ['FOB', orderRows('1 1 New Buy 8160 9')[0]],
  ])('of %s is that of its rows, not the date in its name', (kind, row) => {
    const { all, faults } = read(fileOf(kind, [row], '20260605'));
    expect([new Set(all.map(([, { tradingDay }]) => tradingDay)), faults]).toEqual([new Set(['2026-06-04']), []]);
  });

  test.each([
    ['20260604', '2026-06-04 22:41:07', '2026-06-04'],
    ['20260604', '2026-06-05 01:10:00', '2026-06-04'],
    ['20260605', '2026-06-05 01:10:00', '2026-06-04'],
    ['20260605', '05/06/2026 01:10', '2026-06-04'],
    ['20260605', '6/5/2026 12:10:00 AM', '2026-06-04'],
    ['20260604', '6/4/2026 10:41:07 PM', '2026-06-04'],
    ['20260606', '2026-06-06 14:00:00', '2026-06-05'],
    ['20260608', '2026-06-08 05:00:00', '2026-06-05'],
  ])('of SUM and REF named %s, and made at %s, is %s', (date, made, tradingDay) => {
    for (const kind of ['SUM', 'REF'] as const) {
      const file = fileOf(kind, [{ InstrumentID: AMR }], date).replaceAll('2026-06-04 22:41:07', made);
      expect(read(file).all).toMatchObject([[expect.anything(), { tradingDay }]]);
    }
  });

  test("of an evening trade may be the next, whose own file's trades have other identities", () => {
    const cancelled = { TradingDay: '20260605', TradeCancellationFlag: 2 };
    const files = [
      fileOf('TRADE', [tradeRow(1, { ...cancelled, TradeTime: '190000000000', SessionId: 3 })]),
      fileOf('TRADE', [tradeRow(1, { ...cancelled, TradeDate: '20260605' })], '20260605'),
    ];
    const { on, faults } = read(files.join(''));
    const identities = on('trades').map(({ tradingDay, sequence, index }) => `${tradingDay} ${sequence} ${index}`);
    expect([new Set(identities).size, faults]).toEqual([4, []]);
  });
});

describe('nothing is known before its time', () => {
  test('the close and the settlement come at the end of the day', () => {
    const { all } = read(fileOf('SUM', [{ InstrumentID: AMR, Close: 4, Settlement: 5 }]));
    expect(all.map(([, { eventTime }]) => eventTime)).toEqual(Array(3).fill(nanos('2026-06-05T00:00:00Z') - 1n));
  });

  const at = (n: number, time: string, cancelled?: string) =>
    tradeRow(n, {
      TradeTime: `${time}000500`,
      TradeCancellationFlag: cancelled ? 2 : 1,
      TradeCancellationTime: cancelled ?? '',
    });
  const rows = [
    at(1, '080000', '10:30:00.000'),
    at(2, '090000', '09:30:00.000'),
    at(3, '100000', '07:00:00.000'),
    at(4, '110000', '11:00:00.000'),
    at(5, '120000'),
  ];
  const file = fileOf('TRADE', rows);

  test('a CANCEL stands among the trades at its own time, which is never before its trade', () => {
    const trades = read(file).on('trades');
    expect(trades.map(({ action, quantity }) => `${action[0]}${quantity}`).join(' ')).toBe(
      'N1 N2 C2 N3 C1 N4 C4 N5 C3',
    );
    const times = trades.map(({ eventTime }) => eventTime);
    expect(times).toEqual(times.toSorted((a, b) => Number(a - b)));
    expect(trades.at(-1)).toMatchObject({ eventTime: nanos('2026-06-05T07:00:00Z'), marketSequence: null });
  });

  test('a CANCEL that waited as its file broke off, or whose row was mended, comes once', () => {
    const ids = (...files: string[]) => {
      const progress = new Map();
      return files.flatMap((each) => read(each, { progress }).on('trades')).map(({ tradeId }) => tradeId);
    };
    for (let lines = 2; lines < 8; lines++) {
      const cut = (text: string) => `${text.split('\n').slice(0, lines).join('\n')}\n`;
      expect(ids(cut(file), cut(file), file, file)).toEqual(ids(file));
      for (const bad of rows.keys()) {
        const broken = fileOf('TRADE', rows.with(bad, { ...rows[bad], TradePrice: 'x' }));
        expect(ids(cut(broken), cut(file), file).sort()).toEqual(ids(file).sort());
        expect(ids(broken, cut(file), file).sort()).toEqual(ids(file).sort());
      }
    }
  });
});

test.each([
  [
    ['8.124', '8.123,5'],
    [8124, 8123.5],
  ],
  [
    ['8,124', '8,123.5'],
    [8124, 8123.5],
  ],
  [
    ['8,124', '8,5'],
    [8.124, 8.5],
  ],
  [
    ['8.124', '8.5'],
    [8.124, 8.5],
  ],
  [
    ['8.124', '1.234.567'],
    [8124, 1_234_567],
  ],
  [
    ['8.124', '8,5'],
    [8.5, expect.stringMatching(/^3 .*may be a fraction or thousands/)],
  ],
  [
    ['4,5', '4.25', '4.75'],
    [4.25, 4.75, expect.stringMatching(/^3 .*which have decimal points/)],
  ],
  [
    ['4,5', '4,25', '4.75'],
    [4.5, 4.25, expect.stringMatching(/^5 .*which have decimal commas/)],
  ],
  [
    ['2.7E-01', '5e-05', '8.1235E+03', '-2.7E-01'],
    [0.27, 0.00005, 8123.5, -0.27],
  ],
  [['8.12E+03'], [expect.stringContaining('a spreadsheet may have rounded it')]],
])('a file has one number format: %j', (texts, expected) => expect(pricesOf(...texts)).toEqual(expected));

test('the number that shows the format may come last', () => {
  expect(pricesOf(...Array(2000).fill('8.124'), '8.123,5').slice(-2)).toEqual([8124, 8123.5]);
});

test.each<[Kind, Cells, string, string, number]>([
  ['TRADE', tradeRow(1), 'TradingEventNumber', 'A27', 0],
  ['BBO', quoteRow(1), 'TradingEventNumber', '1E5', 0],
  ['FOB', orderRows('1 1 New Buy 8160 9')[0], 'SequenceNumber', 'A1', 0],
  ['TRADE', tradeRow(1), 'TradeValueEuro', '#####', 1],
  ['TRADE', tradeRow(1), 'TradeForClearingId', '44X', 1],
  ['TRADE', tradeRow(1), 'TradingDay', 'today', 1],
  ['TRADE', tradeRow(1, { TradeCancellationFlag: 2 }), 'TradeCancellationTime', '37:53.7', 1],
  ['FOB', orderRows('1 1 New Buy 8160 9')[0], 'TradePrice', 'n/a', 1],
  ['SUM', { InstrumentID: AMR, Settlement: 5 }, 'Volatility', 'NaN', 1],
  ['SUM', { InstrumentID: AMR, OpenInterest: 5 }, 'OpenInterestDate', '0', 1],
  ['REF', { InstrumentID: AMR }, 'LotSize', 'ten', 1],
  ['REF', { InstrumentID: AMR }, 'DeliveryEndDate', '31.02.2026', 1],
])('%s keeps its row, and the text, where a minor cell is odd: %#', (kind, row, name, value, warnings) => {
  const { all, faults } = read(fileOf(kind, [{ ...row, [name]: value }]));
  expect(all.map(([topic]) => topic)).toEqual(read(fileOf(kind, [row])).all.map(([topic]) => topic));
  expect(all.flatMap(([, event]) => ('extras' in event ? event.extras : []))).toContainEqual({ name, value });
  expect(faults.slice(0, 1)).toMatchObject(Array(warnings).fill({ kind: 'warning', line: 3, column: { name } }));
  if (warnings === 0) expect(all[0][1].marketSequence).toBeNull();
});

test('an unknown order event gives the order whole, with a warning', () => {
  const { on, faults } = read(
    fileOf('FOB', orderRows('1 1 New Buy 8160 9', '2 1 Expire Buy 8160 0', '3 2 Trigger Sell 8162 5')),
  );
  expect(on('orders').map(({ action }) => action)).toEqual(['CLEAR', 'ADD', 'DELETE', 'ADD']);
  expect(on('depth').map(({ action }) => action)).toEqual(['IMAGE', 'UPDATE', 'UPDATE']);
  expect(faults).toMatchObject([4, 5].map((line) => ({ kind: 'warning', line, column: { name: 'OrderEventType' } })));
});

test('a quote with a quantity and no price is not taken in silence', () => {
  const { on, faults } = read(fileOf('BBO', [quoteRow(7, { BestBid: '' })]));
  expect(on('bbo')).toMatchObject([{ bidPrice: null, bidQuantity: 7n }]);
  expect(faults).toMatchObject([{ kind: 'warning', column: { name: 'BestBid' } }]);
});
