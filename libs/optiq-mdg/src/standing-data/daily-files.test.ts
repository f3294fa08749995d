import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { tickAt } from '@tickbridge/events';
import { ZipFile } from 'yazl';
import { Bench } from '../mapping/testing/bench';
import { newestFiles, openDailyFiles, readStandingData } from '.';

const root = mkdtempSync(join(tmpdir(), 'daily-files-'));
afterAll(() => rmSync(root, { recursive: true }));

function folderOf(files) {
  const folder = mkdtempSync(join(root, 'site (a)-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

function zipOf(files) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name);
  zip.end();
  return buffer(zip.outputStream);
}

const share = (symbol, decimals = 4, more = '') =>
  `<StandingDataUnitary><SymbolIndex>${symbol}</SymbolIndex><PriceDecimals>${decimals}</PriceDecimals>${more}` +
  '<Rep><EMM>5</EMM><TickSizeIndexID>9</TickSizeIndexID></Rep><Rep><EMM>1</EMM><TickSizeIndexID>1</TickSizeIndexID></Rep>' +
  '</StandingDataUnitary>';
const xml = (...records) => `<File>${records.join('')}</File>`;

async function load(source, bench = new Bench()) {
  const files = await openDailyFiles(await newestFiles([source]));
  bench.mapper.instruments.tickTables = files.ticks;
  for (const file of files.xml)
    for await (const message of readStandingData(file)) bench.mapper.map(message, bench.context({ source: 'file' }));
  return bench.take('instruments');
}

describe('a folder or a pattern', () => {
  const name = (segment, rest) => `OptiqMDG_Production_CashStandingDataFile_${segment}_${rest}`;
  const chosen = async (names, pattern = '') => {
    const folder = folderOf(Object.fromEntries(names.map((each) => [each, ''])));
    return (await newestFiles([join(folder, pattern)])).map((path) => basename(path));
  };
  const downloads = [
    name('Equities', '20260105.xml.gz'),
    name('Equities', '20251231.xml'),
    name('Equities', '20260106.xml.part'),
    name('Equities', '20260106.xml.md5'),
    `.${name('Equities', '20260107.xml')}`,
    name('Funds', '20260102.zip'),
    name('Funds', '20251230.zip'),
    'OptiqMDG_Production_TimetableFile_Equities_20260105.xml',
    'ticks-2025-04-01.csv',
    'ticks-2024-04-01.csv',
    'notes.csv',
  ];

  it("gives each segment's newest file, and nothing else that the folder holds", async () => {
    expect(await chosen(downloads)).toEqual([
      'ticks-2025-04-01.csv',
      name('Funds', '20260102.zip'),
      name('Equities', '20260105.xml.gz'),
    ]);
  });

  it('narrows the choice by a pattern', async () => {
    expect(await chosen(downloads, '*standingdata*_2025????.*')).toEqual([
      name('Funds', '20251230.zip'),
      name('Equities', '20251231.xml'),
    ]);
  });

  it("takes a site's own names, with a time of day or with no date", async () => {
    const names = ['cash_20260105_0600.xml', 'cash_20260105_1130.xml', 'cash.xml', 'p1.xml', 'p2.xml'];
    expect((await chosen(names)).sort()).toEqual(['cash_20260105_1130.xml', 'p1.xml', 'p2.xml']);
  });

  it('says so when it stands for nothing', async () => {
    await expect(chosen(['a.txt'])).rejects.toThrow(/: no XML or CSV file is in the folder$/);
    await expect(chosen(['a.xml'], 'b*')).rejects.toThrow(/b\*: no XML or CSV file matches it$/);
    await expect(chosen([], 'none/*.xml')).rejects.toThrow(/none\/\*.xml: no such file$/);
  });

  it('reads plain, gzipped and zipped files alike, and an archive as a folder', async () => {
    const folder = folderOf({
      'a_20260105.xml': xml(share(1)),
      'b_20260105.xml.gz': gzipSync(xml(share(2))),
      'c_20260105.zip': await zipOf({ 'c.xml': xml(share(3)) }),
      'd_20260105.zip': await zipOf({
        'x/d_20260104.xml': xml(share(9)),
        'x/d_20260105.xml': xml(share(4)),
        'x/ticks.csv': 'TickSizeIndexID,FromPrice,TickSize\n1,0,0.01',
        'readme.txt': 'Hello',
      }),
    });
    const instruments = await load(folder);
    expect(instruments.map(({ symbolIndex }) => symbolIndex).sort()).toEqual([1n, 2n, 3n, 4n]);
    expect(instruments.map((each) => tickAt(each, 1n))).toEqual([100n, 100n, 100n, 100n]);
  });

  it('names an archive that is cut short', async () => {
    const zip = await zipOf({ 'c.xml': xml(...Array.from({ length: 500 }, (_, at) => share(at))) });
    await expect(load(folderOf({ 'c.zip': zip.subarray(0, 400) }))).rejects.toThrow(/c.zip: c.xml.*ends early/);
  });
});

describe('tick tables', () => {
  const TABLE = 'TickSizeIndexID,FromPrice,TickSize\n1,0,0.0001\n1,0.995,0.025\n1,1000,0.5\n9,0,1\n';
  const ticksOf = async (table, record = share(1)) => {
    const instruments = await load(folderOf({ 'cash.xml': xml(record), 'ticks.csv': table }));
    return instruments.at(-1).ticks.map(({ fromPrice, tickSize }) => `${fromPrice}:${tickSize}`);
  };

  it.each([
    ['a clean file', TABLE],
    [
      'decimal commas',
      'Ticks 2026\r\n\r\ntick size;From price;TickSizeIndexID\r\n0,5;1.000,00;1\r\n1E-04;0;1\r\n0,025;0,995;1',
    ],
    ['two files joined', `\ufeff${TABLE}${TABLE}`],
  ])("gives the main mechanism's table from %s", async (_, table) => {
    expect(await ticksOf(table)).toEqual(['0:1', '9950:250', '10000000:5000']);
  });

  it('gives the steps that coarser decimals can hold', async () => {
    expect(await ticksOf(TABLE, share(1, 2))).toEqual(['0:1', '100:5', '100000:50']);
  });

  it('stays in pence for a share that is quoted in them', async () => {
    const pence =
      '<RatioDecimals>2</RatioDecimals><CurrencyCoefficient>1</CurrencyCoefficient><TradingCurrencyIndicator>1</TradingCurrencyIndicator>';
    expect(await ticksOf(TABLE, share(1, 4, pence))).toEqual(['0:1', '9950:250', '10000000:5000']);
  });

  it("hands a contract's table down, and never a share's with the same id", async () => {
    const contract =
      '<ContractStandingDataUnitary><SymbolIndex>7</SymbolIndex><PriceDecimals>2</PriceDecimals>' +
      '<Rep><EMM>1</EMM><TickSizeIndexID>1</TickSizeIndexID></Rep>' +
      '<OutrightStandingDataUnitary><SymbolIndex>8</SymbolIndex></OutrightStandingDataUnitary></ContractStandingDataUnitary>';
    expect(await ticksOf(TABLE, contract)).toEqual([]);
    const both = 'Market,TickSizeIndexID,FromPrice,TickSize\nDerivatives,1,0,0.5\ncash,1,0,0.01';
    expect(await ticksOf(both, contract)).toEqual(['0:50']);
  });

  it("applies to the feed's own standing data, and gives the tick at a price exactly", async () => {
    const bench = new Bench();
    await load(folderOf({ 'ticks.csv': `${TABLE}1,900719925474.0993,10\n` }), bench);
    bench.send('StandingData', { symbolIndex: 1, priceDecimals: 4, EMMPatternRep: [{ eMM: 1, tickSizeIndexID: 1 }] });
    bench.send('StandingData', { symbolIndex: 2, priceDecimals: 4, EMMPatternRep: [{ eMM: 1, tickSizeIndexID: 2 }] });
    const [known, unknown] = bench.events('instruments');
    const prices = [0n, 9949n, 9950n, -9950n, 2n ** 53n, 2n ** 53n + 1n];
    expect(prices.map((price) => tickAt(known, price))).toEqual([1n, 1n, 250n, 250n, 5000n, 100_000n]);
    expect(tickAt(unknown, 1n)).toBeNull();
    expect(() => tickAt(known, 1.5)).toThrow(/must be a bigint/);
  });

  it.each([
    ['Id,Price\n1,2', ': it is no tick table: no line names the columns TickSizeIndexID, FromPrice, TickSize'],
    [TABLE.split('\n')[0], ': it has no row below its header'],
    [`${TABLE}1,5,0,01`, ', line 6: it has more cells than the header'],
    [`${TABLE}1,5,0`, ', line 6: TickSize: "0" is not above 0'],
    [`${TABLE}1,5`, ', line 6: TickSize: "" is not a number'],
    [`${TABLE}1.5,5,1`, ', line 6: TickSizeIndexID: "1.5" is not a whole number'],
    [`${TABLE}1,"2,000",1`, ', line 6: FromPrice: "2,000" may be a fraction or thousands'],
    [`${TABLE}1,1000.0,1`, ', line 6: table 1 has another TickSize at this FromPrice on line 4'],
    [TABLE + Array.from({ length: 101 }, (_, at) => `2,${at},1\n`).join(''), ', line 106: table 2 has more than 100'],
    [TABLE.padEnd(5 << 20), ': it is longer than'],
  ])('refuses a faulty file: %#', async (table, message) => {
    await expect(ticksOf(table)).rejects.toThrow(`ticks.csv${message}`);
  });
});
