import { toExactJson } from '@tickbridge/events';
import { AMR, type Cells, COLUMNS, fileOf, type Kind, orderRows, quoteRow, read, tradeRow } from '../testing/files';

const nanos = (iso: string, rest = 0) => BigInt(Date.parse(iso)) * 1_000_000n + BigInt(rest);

// prettier-ignore
const FULL: Record<Kind, Cells> = {
  REF: {
    InstrumentID: AMR, OptionCategory: 'C', ExpiryDate: '20260619', DeliveryStartDate: '01.07.2026', DeliveryEndDate: '31.07.2026',
    StrategyLegsNumber: '', ...Object.fromEntries(COLUMNS.REF.filter((name) => /^Leg.*Side/.test(name)).map((name) => [name, '+'])),
  },
  SUM: { InstrumentID: AMR, OpenInterestDate: '20260603' },
  TRADE: tradeRow(1, { TradeCancellationFlag: 2, TradeCancellationTime: '08:40:15.764' }),
  BBO: quoteRow(1, { BestOffer: 7 }),
  FOB: orderRows('1 1 New Buy 10 5')[0],
};
// prettier-ignore
const OTHER: Cells = {
  ExpiryDate: '20260918', DeliveryStartDate: '02.07.2026', DeliveryEndDate: '30.07.2026', StrategyLegsNumber: 50, OpenInterestDate: '20260602',
  TradeForClearingId: 20, TradeDate: '20260603', TradeTime: '071742264974', TradingDay: '20260605', TradeCancellationFlag: 1,
  TradeCancellationTime: '08:40:15.765', BBOTimestamp: '20260604070000339', BBOType: 'I', SequenceDate: '03/06/2026',
  SequenceTimeUTC: '07:00:00:000000002', EMM: 'RFC', OrderEventType: 'Reload', OrderSide: 'Sell', OrderType: 'Market',
};

test.each(Object.keys(COLUMNS) as Kind[])(
  'a change in any column of %s changes the events, even an unknown one',
  (kind) => {
    const columns = [...COLUMNS[kind], 'AddedNextYear'];
    const base = { ...Object.fromEntries(columns.map((name) => [name, 111])), ...FULL[kind] };
    const eventsOf = (cells: Cells) => {
      const { all, faults } = read(fileOf(kind, [cells], undefined, columns));
      expect(faults).toEqual([]);
      return toExactJson(all);
    };
    const before = eventsOf(base);
    const other = (name: string) => OTHER[name] ?? (/^Leg.*Side/.test(name) ? '-' : 222);
    expect(columns.filter((name) => eventsOf({ ...base, [name]: other(name) }) === before)).toEqual([]);
  },
);

test('columns are found by the descriptor, in any order, and one may be absent', () => {
  const row = { InstrumentID: AMR, InstrumentName: 'BEL 20', ExpiryDate: '20260600', OptionCategory: 'F', LotSize: 10 };
  const columns = COLUMNS.REF.filter((name) => name !== 'InstrumentISIN').reverse();
  expect(read(fileOf('REF', [row], undefined, columns)).on('instruments')).toMatchObject([
    { amr: AMR, isin: null, name: 'BEL 20', kind: 'FUTURE', expiry: null, expiryMonth: '2026-06', multiplier: 10n },
  ]);
});

test('a strategy has its legs, and the case of its code matters', () => {
  // prettier-ignore
  const row = {
    RecordType: 'RS', InstrumentID: AMR, StrategyMarketCode: 'e', StrategyLegsNumber: 2, Leg1InstrumentID: 'AAA', Leg1Side: '+',
    Leg1Ratio: 1, Leg2InstrumentID: 'BBB', Leg2Side: '-', Leg2Ratio: 45, Leg2Price: '12.5',
  };
  const { on, faults } = read(fileOf('REF', [row, { ...row, StrategyLegsNumber: 3 }]));
  expect(on('instruments')).toMatchObject([
    {
      kind: 'STRATEGY',
      strategyType: 'CALENDAR_SPREAD_VS_UNDERLYING',
      legs: [
        { instrumentId: 'amr:AAA', side: 'BUY', ratio: 1, price: null },
        { instrumentId: 'amr:BBB', side: 'SELL', ratio: 45, price: 1_250_000_000n },
      ],
    },
  ]);
  expect(faults).toMatchObject([{ line: 4, column: { name: 'StrategyLegsNumber' } }]);
});

test('a cancelled trade is a NEW and then a CANCEL that names it', () => {
  const cells = { TradeCancellationFlag: 2, TradeCancellationTime: '08:40:15.764', TradeForClearingId: 18 };
  const [trade, cancel] = read(fileOf('TRADE', [tradeRow(7, cells)])).on('trades');
  const eventTime = nanos('2026-06-04T07:17:42.264Z', 973_000);
  expect(trade).toMatchObject({ action: 'NEW', emm: 7, category: 'OFF_BOOK', eventTime, index: 0, marketSequence: 7n });
  expect(cancel).toMatchObject({
    ...{ action: 'CANCEL', index: 1, price: trade.price, quantity: 7n, eventTime: nanos('2026-06-04T08:40:15.764Z') },
    ...{ originalTradeId: trade.tradeId, originalEventTime: eventTime },
  });
  expect(cancel.tradeId).not.toBe(trade.tradeId);
});

test.each([
  ['0.1', 10_000_000n, 8],
  ['-0.05', -5_000_000n, 8],
  ['1.123456789012', 1_123_456_789_012n, 12],
  ['9007199254740993.5', 90_071_992_547_409_935n, 1],
  ['8124.000000000000000000000', 812_400_000_000n, 8],
  ['8 123,5', 812_350_000_000n, 8],
])('the price %s is exact', (TradePrice, price, priceDecimals) => {
  expect(read(fileOf('TRADE', [tradeRow(1, { TradePrice })])).on('trades')).toMatchObject([{ price, priceDecimals }]);
});

test('an empty side has no price, a price of 0 may have a quantity, and implied prices are no BBO', () => {
  const rows = [
    quoteRow(1),
    quoteRow(2, { BestBid: 0, BestBidQty: '' }),
    quoteRow(3, { BBOType: 'I', BestOfferQty: 0 }),
  ];
  const { on } = read(fileOf('BBO', rows));
  expect(on('bbo')).toMatchObject([
    { bidPrice: -5_000_000n, bidQuantity: 1n, askPrice: 0n, askQuantity: 4n, bidOrders: null },
    { bidPrice: null, bidQuantity: 0n },
  ]);
  expect(on('prices')).toMatchObject([
    { action: 'SET', priceType: 'IMPLIED_BID', price: -5_000_000n, quantity: 3n },
    { action: 'CLEAR', priceType: 'IMPLIED_ASK', price: null },
  ]);
});

describe('across both clock changes', () => {
  const at = (SequenceDate: string, SequenceTimeUTC: string, SequenceTimeCET: string) => {
    const rows = orderRows(['1 1 New Buy 10 5', { SequenceDate, SequenceTimeUTC, SequenceTimeCET }]);
    const { on, faults } = read(fileOf('FOB', rows, SequenceDate.split('/').reverse().join('')));
    return on('depth')[0]?.eventTime ?? faults[0].reason;
  };

  test.each([
    ['29/03/2026', '', '01:59:59:000000007', '2026-03-29T00:59:59Z'],
    ['29/03/2026', '', '03:00:00:000000007', '2026-03-29T01:00:00Z'],
    ['25/10/2026', '', '01:59:59:000000007', '2026-10-24T23:59:59Z'],
    ['25/10/2026', '', '03:00:00:000000007', '2026-10-25T02:00:00Z'],
    ['25/10/2026', '00:30:00:000000007', '02:30:00:000000007', '2026-10-25T00:30:00Z'],
    ['25/10/2026', '01:30:00:000000007', '02:30:00:000000007', '2026-10-25T01:30:00Z'],
  ])('%s, UTC "%s", CET %s is %s', (date, utc, cet, iso) => expect(at(date, utc, cet)).toBe(nanos(iso, 7)));

  test('a local time that is not one instant is refused', () => {
    expect(at('25/10/2026', '', '02:30:00:000000000')).toContain('came twice');
    expect(at('29/03/2026', '', '02:30:00:000000000')).toContain('was skipped');
  });
});

describe('the full order book', () => {
  const rebuilt = (...rows: Parameters<typeof orderRows>) => {
    const { on, faults } = read(fileOf('FOB', orderRows(...rows)));
    const depth = on('depth').map(({ book, action, reason, levels, priceDecimals }) => {
      const real = (price: bigint | null) => (price === null ? 'market' : Number(price) / 10 ** (priceDecimals ?? 0));
      const shown = levels.map(({ side, price, quantity, orders }) => `${side} ${real(price)}x${quantity}/${orders}`);
      return [book === 'MAIN' ? null : book, action, reason, ...shown].filter(Boolean).join(' ');
    });
    const orders = on('orders').map(({ action, orderId, last }) => `${action} ${orderId ?? ''}${last ? '.' : ''}`);
    return { depth, orders, faults, notices: on('notices').map(({ orderId }) => orderId) };
  };

  test("an event's rows are one message, so the book is never seen crossed", () => {
    const id = '9223372036854775807';
    const { depth, orders } = rebuilt(
      ...['1 1 Reload Sell 10 5.0', '1 2 Reload Buy - 3'],
      ...[`2 ${id} New Buy 11 7`, '2 1 Fill Sell 10 0', `2 ${id} Fill Buy 11 2`],
    );
    expect(depth).toEqual(['IMAGE INITIAL BID marketx3/1 ASK 10x5/1', 'UPDATE BID 11x2/1 ASK 10x0/0']);
    expect(orders).toEqual(['CLEAR ', 'ADD 1', 'ADD 2.', `ADD ${id}`, 'DELETE 1', `MODIFY ${id}.`]);
  });

  test('requests for cross have their own book, and implied orders none', () => {
    const { depth, orders, notices } = rebuilt(
      ['1 1 New Cross 10 5', { EMM: 'RFC' }],
      ['2 2 New Sell 10 5', { EMM: 'RFC' }],
      ['3 3 New Buy 9 1', { OrderType: 'Post Trade Implied' }],
    );
    expect(depth).toEqual(['RFC IMAGE INITIAL', 'RFC UPDATE ASK 10x5/1', 'IMAGE INITIAL']);
    expect([orders, notices]).toEqual([['CLEAR .'], [1n, 2n, 3n]]);
  });

  test('a finer row changes the scale with an IMAGE', () => {
    expect(rebuilt('1 1 New Buy 10 5', '2 2 New Buy 10 0.5').depth).toEqual([
      'IMAGE INITIAL BID 10x5/1',
      'IMAGE SCALE BID 10x50/1',
      'UPDATE BID 10x55/2',
    ]);
  });

  test("a bad row makes its book STALE until that order's next row", () => {
    const result = rebuilt('1 1 New Buy 10 5', '2 1 Modify Bye 9 5', '3 2 New Sell 12 1', '4 1 Modify Buy 8 4');
    expect(result.depth.slice(1)).toEqual(['STALE INCONSISTENT', 'IMAGE RECOVERY BID 8x4/1 ASK 12x1/1']);
    expect(result.orders.slice(2)).toEqual(['STALE .', 'CLEAR ', 'ADD 1', 'ADD 2.']);
    expect(result.faults).toMatchObject([{ line: 4, column: { name: 'OrderSide', place: 12 } }]);
    expect(result.notices).toEqual([2n, 1n]);
  });

  test.each<[string, string | [string, Cells]]>([
    ['no instrument', ['2 2 New Buy 9 5', { InstrumentTradingSymbol: '' }]],
    ['a rounded id', '2 1.78053E+18 New Buy 9 5'],
    ['an id that is taken', '2 1 New Buy 9 5'],
    ['a total beyond 64 bits', '2 2 New Buy 10 9223372036854775807'],
  ])('a row with %s leaves the book STALE', (_, row) => {
    expect(rebuilt('1 1 New Buy 10 5', row, '3 2 Cancel Buy 9 0').depth.slice(1)).toEqual(['STALE INCONSISTENT']);
  });
});
