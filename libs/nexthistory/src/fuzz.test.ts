import fc from 'fast-check';
import type { DepthEvent } from '@tickbridge/events';
import { AMR, fileOf, orderRows, quoteRow, read, tradeRow } from './testing/files';

jest.setTimeout(600_000);

/** FUZZ_SEED and FUZZ_RUNS give other and longer runs. A failure prints its seed. */
const runs = (usual: number) => ({
  seed: Number(process.env.FUZZ_SEED ?? 7),
  numRuns: Number(process.env.FUZZ_RUNS ?? usual),
});

const FILES = [
  fileOf('REF', [
    { InstrumentID: AMR, InstrumentName: 'Société €', ExpiryDate: '20260619', Leg1InstrumentID: AMR, Leg1Side: '+' },
  ]),
  fileOf('SUM', [
    { InstrumentID: AMR, Close: '4.08', Settlement: '4.1', OpenInterest: 7, OpenInterestDate: '20260603' },
  ]),
  fileOf('TRADE', [tradeRow(1), tradeRow(2, { TradeCancellationFlag: 2, TradeCancellationTime: '08:40:15.764' })]),
  fileOf('BBO', [quoteRow(1), quoteRow(2, { BBOType: 'I' })]),
  fileOf(
    'FOB',
    orderRows(
      '1 1 Reload Buy 10.5 5',
      '1 2 Reload Sell 11 5',
      '2 3 New Buy - 2',
      '2 2 Fill Sell 11 3',
      '2 3 Fill Buy - 0',
    ),
  ),
];

const awkward = fc.constantFrom(
  '',
  ';',
  '\n',
  '\r',
  '"',
  ',',
  '.',
  '-',
  '\0',
  'é',
  '\ufeff',
  'F;',
  '9'.repeat(19),
  '.000000000001',
);

test('no damage makes the reader throw, or publish anything on a second reading', () => {
  const insert = fc.oneof(
    awkward.map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 6 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(900), fc.nat(12), insert), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(fc.constantFrom(...FILES), edits, fc.integer({ min: 1, max: 999 }), (original, changes, chunkBytes) => {
      let file = Buffer.from(original);
      for (const [fromEnd, length, bytes] of changes) {
        const at = Math.max(0, file.length - fromEnd);
        file = Buffer.concat([file.subarray(0, at), bytes, file.subarray(at + length)]);
      }
      const progress = new Map();
      read(file, { progress });
      expect(read(file, { progress, chunkBytes }).all).toEqual([]);
    }),
    runs(1000),
  );
});

test('a trade has the exact price of its text, read in place or through quotes, or is reported', () => {
  const number = fc.stringMatching(/^-?[0-9]{1,20}(\.[0-9]{1,20})?$/);
  fc.assert(
    fc.property(fc.oneof(number, fc.stringMatching(/^[-.0-9e x]{1,6}$/)), (text) => {
      const [plain, quoted] = [text, `"${text}"`].map((TradePrice) =>
        read(fileOf('TRADE', [tradeRow(1, { TradePrice })])),
      );
      expect(quoted.all).toEqual(plain.all);
      const [trade] = plain.on('trades');
      expect(plain.faults).toHaveLength(trade === undefined ? 1 : 0);
      if (trade === undefined) return expect(text).not.toMatch(/^-?\d{1,9}(\.\d{1,9})?$/);
      const [whole, fraction = ''] = text.trim().split('.');
      expect((trade.price ?? 0n) * 10n ** BigInt(20 - (trade.priceDecimals ?? 0))).toBe(
        BigInt(whole + fraction.padEnd(20, '0')),
      );
    }),
    runs(500),
  );
});

test('with any rows spoilt, a book is either STALE or that of the unspoilt file', () => {
  const spoilt = fc.oneof(
    { weight: 12, arbitrary: fc.constant('') },
    fc.constantFrom('OrderPrice', 'OrderSize', 'OrderId', 'EMM', 'OrderSide'),
  );
  const step = fc.record({
    id: fc.nat(4),
    price: fc.constantFrom('1', '2', '3.000000001'),
    size: fc.nat(3),
    joins: fc.boolean(),
    spoilt,
  });
  fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 25, size: 'max' }), (steps) => {
      const resting = new Map<number, (typeof steps)[number]>();
      const truths: Record<string, bigint>[] = [];
      let event = 0;
      const rows = steps.map((each): [string, Record<string, string>] => {
        const { id, price, size, joins } = each;
        const type = resting.has(id) ? 'Modify' : 'New';
        if (size === 0) resting.delete(id);
        else resting.set(id, each);
        const truth: Record<string, bigint> = {};
        for (const order of resting.values()) {
          const key = `${order.id % 2 ? 'BID' : 'ASK'} ${Math.round(Number(order.price) * 1e9)}`;
          truth[key] = (truth[key] ?? 0n) + BigInt(order.size);
        }
        truths.push(truth);
        return [
          `${joins ? event : ++event} ${id} ${type} ${id % 2 ? 'Buy' : 'Sell'} ${price} ${size}`,
          each.spoilt ? { [each.spoilt]: 'x' } : {},
        ];
      });
      const { on, faults } = read(fileOf('FOB', orderRows(...rows)));
      expect(faults).toHaveLength(steps.filter((each) => each.spoilt).length);
      const book = new Map<string, bigint>();
      const depth = on('depth');
      for (const each of depth) {
        fold(book, each);
        if (each.action !== 'STALE') expect(Object.fromEntries(book)).toEqual(truths[Number(each.sequence) - 1]);
      }
      const last = depth.at(-1);
      if (last !== undefined && last.action !== 'STALE') expect(Object.fromEntries(book)).toEqual(truths.at(-1));
      else expect(faults).not.toEqual([]);
    }),
    runs(300),
  );
});

function fold(book: Map<string, bigint>, { action, levels, priceDecimals }: DepthEvent) {
  if (action !== 'UPDATE') book.clear();
  for (const { side, price, quantity } of levels) {
    const key = `${side} ${(price ?? 0n) * 10n ** BigInt(9 - (priceDecimals ?? 0))}`;
    if (quantity === 0n) book.delete(key);
    else book.set(key, quantity);
  }
}
