import { AMR, fileOf, orderRows, quoteRow, read, tradeRow } from './testing/files';

const trades = [
  tradeRow(1),
  tradeRow(2, { TradeValueEuro: '1.125' }),
  tradeRow(3, { TradeForClearingId: 39, WholesaleTradeType: 1 }),
];
const orders = orderRows(
  '1 1 Reload Buy 10.5 5',
  '1 2 Reload Sell 11 5',
  '2 3 New Buy 11 2',
  '2 2 Fill Sell 11 3',
  '2 3 Fill Buy 11 0',
  '3 1 Cancel Buy 10.5 0',
);
const FILES = [
  fileOf('REF', [{ InstrumentID: AMR, InstrumentName: 'Société Générale €', DeliveryEndDate: '01.07.2026' }]),
  fileOf('SUM', [{ InstrumentID: AMR, Close: '4.08', VolatilityForValuation: '31.245' }]),
  fileOf('TRADE', trades),
  fileOf('BBO', [quoteRow(1), quoteRow(2)]),
  fileOf('FOB', orders),
];

test.each<[string, (text: string) => string | Buffer]>([
  ['a byte order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['no last line break', (text) => text.trimEnd()],
  ['Windows Latin-1', (text) => Buffer.from(text.replace('€', '\x80'), 'latin1')],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['commas', (text) => text.replaceAll(';', ',')],
  ['tabs', (text) => text.replaceAll(';', '\t')],
  ['quotes', (text) => text.replace(/[^;\n]+/g, '"$&"')],
  ['small letters', (text) => text.replace(/[^;\n]+/g, (cell) => (cell.includes('é') ? cell : cell.toLowerCase()))],
  ['spaces in names', (text) => text.replace(/^D;.*/m, (line) => line.replace(/([a-z])([A-Z])/g, '$1 $2'))],
  ['decimal commas', (text) => text.replace(/(;-?\d+)\.(\d+)(?=[;\n])/g, '$1,$2')],
  ['blank and title rows', (text) => `My export;;\n\n${text.replaceAll('\n', '\n;;;\n\n')}Checked on Friday\n`],
  ['padded rows', (text) => text.replaceAll('\n', ';;;;\n')],
  ['whole numbers as floats', (text) => text.replace(/(?<=;)\d{1,12}(?=[;\n])/g, '$&.0')],
  ['spaces around cells', (text) => text.replaceAll(';', ' ; ')],
  ['a dropped leading zero', (text) => text.replaceAll(';0717', ';717')],
])('a file saved with %s gives the same events', (_, resave) => {
  for (const file of FILES) {
    const { all, faults } = read(resave(file), { chunkBytes: 7 });
    expect(faults).toEqual([]);
    expect(all).toEqual(read(file).all);
    expect(all).not.toEqual([]);
  }
});

test('a column of remarks may fill the footer too, but the record types may not move', () => {
  const remarked = read(FILES[2].replace(/(?<!^H.*)\n/g, ';Checked\n').replace(/^F;.*;.*(?=;)/m, '$&;;'));
  expect(remarked.faults).toEqual([]);
  expect(remarked.on('trades').map(({ extras }) => extras.at(-1)?.value)).toEqual(['Checked', 'Checked', 'Checked']);
  const moved = read(FILES[2].replace(/^([DT]);(.*)/gm, '$2;$1'));
  expect(moved).toMatchObject({ all: [], faults: [{ line: 2, reason: expect.stringContaining('must be the first') }] });
});

test('an order file may have only a line of names, if its own name has the date', () => {
  const bare = FILES[4].split('\n').slice(1, -2).join('\n').slice('D;'.length).replaceAll(';', ',');
  expect(read(bare, { fileName: 'PAR_INDEX_01_20260604.csv' })).toMatchObject({ all: read(FILES[4]).all, faults: [] });
  expect(read(bare).faults).toMatchObject([{ reason: expect.stringContaining('has no date') }]);
});

test.each([
  [{ TradePrice: '1,234' }, 'TradePrice', 12, 'may be a fraction or thousands'],
  [{ TradePrice: 'n/a' }, 'TradePrice', 12, '"n/a" is not a number'],
  [{ TradeVolume: '' }, 'TradeVolume', 13, 'blank'],
  [{ TradeVolume: '-1' }, 'TradeVolume', 13, 'negative'],
  [{ TradeDate: '04/06/2026' }, 'TradeDate', 15, 'may be 2026-06-04 or 2026-04-06'],
  [{ TradeDate: '20260231' }, 'TradeDate', 15, 'not a date'],
  [{ TradeTime: '7.17423E+10' }, 'TradeTime', 16, 'a spreadsheet may have rounded it'],
  [{ RecordType: 'B' }, 'RecordType', 1, 'is not T'],
])('the bad row %j is named, and the rest goes on', (cells, name, place, reason) => {
  const { on, faults } = read(fileOf('TRADE', [tradeRow(1), tradeRow(2, cells), tradeRow(3)]));
  expect(faults).toEqual([{ kind: 'row', line: 4, column: { name, place }, reason: expect.stringContaining(reason) }]);
  expect(on('trades').map(({ sequence }) => sequence)).toEqual([1n, 3n]);
});

test('each day of a file has its own header and footer', () => {
  const cut = fileOf('BBO', [quoteRow(1)], '20260603').replace(/F;DER.*\n/, '');
  const { on, faults } = read(cut + FILES[3]);
  expect(on('bbo').map(({ tradingDay, sequence }) => `${tradingDay} ${sequence}`)).toEqual([
    '2026-06-03 1',
    '2026-06-04 1',
    '2026-06-04 2',
  ]);
  expect(faults).toMatchObject([{ reason: expect.stringMatching(/truncated: \w+_20260603 has no footer/) }]);
});

test.each([2, 3, 4])('file %i cut at any byte is a fault, and the whole file then completes it', (which) => {
  const file = FILES[which];
  const { all } = read(file);
  const bodyStart = file.indexOf('\n', file.indexOf('\nD;') + 1);
  for (let length = 0; length < file.lastIndexOf('\nF;') + 2; length += length < bodyStart - 20 ? 17 : 1) {
    const progress = new Map();
    const first = read(file.slice(0, length), { progress });
    expect(first.faults.map(({ kind }) => kind)).toContain('file');
    const second = read(file, { progress });
    expect([[...first.all, ...second.all], second.faults]).toEqual([all, []]);
    expect(read(file, { progress }).all).toEqual([]);
  }
});

test('a mended trade is published once, and a file with other rows is refused', () => {
  const progress = new Map();
  const load = (rows: typeof trades) => {
    const { on, faults } = read(fileOf('TRADE', rows), { progress });
    return [on('trades').map(({ sequence }) => Number(sequence)), faults.map(({ reason }) => reason.slice(0, 60))];
  };
  const broken = trades.with(1, tradeRow(2, { TradePrice: 'x' }));
  const refused = [[], [expect.stringContaining('its rows differ')]];
  expect(load(broken)).toEqual([[1, 3], ['"x" is not a number']]);
  expect(load(broken)).toEqual([[], ['"x" is not a number']]);
  expect(load(trades.toSpliced(1, 1))).toEqual(refused);
  expect(load(trades)).toEqual([[2], []]);
  expect(load(broken)[0]).toEqual([]);
  expect(load(trades)).toEqual([[], []]);
  expect(load([tradeRow(9), ...trades])).toEqual(refused);
});

test('a mended quote is not published after later ones', () => {
  const progress = new Map();
  read(fileOf('BBO', [quoteRow(1, { BestBid: 'x' }), quoteRow(2)]), { progress });
  expect(read(FILES[3], { progress })).toMatchObject({
    all: [],
    faults: [{ reason: expect.stringContaining('mended') }],
  });
});

test('a line without end stops the file', () => {
  expect(read('x'.repeat(1_200_000)).faults).toMatchObject([{ line: 1, reason: expect.stringContaining('longer') }]);
});

test('a mended row keeps its own cells, whatever chunks come after it', () => {
  const rows = Array.from({ length: 1500 }, (_, n) => tradeRow(n, { InstrumentId: `FUT${n}` }));
  const progress = new Map();
  read(fileOf('TRADE', rows.with(700, tradeRow(700, { TradePrice: 'x' }))), { progress });
  const mended = read(fileOf('TRADE', rows), { progress, chunkBytes: 4096 }).on('trades');
  expect(mended).toMatchObject([{ instrumentId: 'amr:FUT700', quantity: 700n, sequence: 701n }]);
});
