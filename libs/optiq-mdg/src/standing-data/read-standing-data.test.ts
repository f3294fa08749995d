import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parseDay } from '@tickbridge/events';
import fc from 'fast-check';
import { Bench } from '../mapping/testing/bench';
import type { MdgMessage } from '../wire';
import { readStandingData, StandingDataError } from './index';

const directory = mkdtempSync(join(tmpdir(), 'standing-data-'));
const path = join(directory, 'data.xml');
afterAll(() => rmSync(directory, { recursive: true }));

const NAME = 'Société Générale & Œuvre €';
const FILE = `<?xml version="1.0" encoding="UTF-8"?>
<File><Data>
  <StandingDataUnitary>
    <SymbolIndex>1110</SymbolIndex>
    <FullInstrumentName>Société Générale &amp; Œuvre €</FullInstrumentName>
    <PriceDecimals>4</PriceDecimals>
    <NumberInstrumentCirculating>9007199254740993</NumberInstrumentCirculating>
    <Underlying><ISINCode>XX0000000000</ISINCode></Underlying>
    <ISINCode>FR0000130809</ISINCode>
    <Mnemonic/><Unheard>of</Unheard>
    <LotSize>5</LotSize>
    <Patterns>
      <EMMPatternRep><LotSize>1</LotSize><EMM>1</EMM></EMMPatternRep>
      <EMMPatternRep><EMM>5</EMM></EMMPatternRep>
    </Patterns>
  </StandingDataUnitary>
  <ContractStandingDataUnitary>
    <Outrights><OutrightStandingDataUnitary>
      <SymbolIndex>101</SymbolIndex><MaturityDate>20260600</MaturityDate><EMM>1</EMM><EMM>4</EMM>
    </OutrightStandingDataUnitary></Outrights>
    <StrategyStandingDataUnitary>
      <SymbolIndex>102</SymbolIndex><EMM>1</EMM>
      <StrategyStandingDatarep><LegSymbolIndex>101</LegSymbolIndex><LegRatio>1</LegRatio><LegBuySell>B</LegBuySell></StrategyStandingDatarep>
      <StrategyStandingDatarep><LegSymbolIndex>103</LegSymbolIndex><LegRatio>2</LegRatio><LegBuySell>Sell</LegBuySell></StrategyStandingDatarep>
    </StrategyStandingDataUnitary>
    <SymbolIndex>100</SymbolIndex><PriceDecimals>2</PriceDecimals>
  </ContractStandingDataUnitary>
</Data></File>
`;

async function read(content: string | Buffer, into: MdgMessage[] = []): Promise<MdgMessage[]> {
  writeFileSync(path, content);
  for await (const message of readStandingData(path)) into.push(message);
  return into;
}

const cash = (inner: string) =>
  `<F>\n<StandingDataUnitary><SymbolIndex>1</SymbolIndex>\n${inner}</StandingDataUnitary></F>`;
const valueOf = async (name: string, text: string) =>
  ((await read(cash(`<${name}>${text}</${name}>`)))[0].fields as never)[name];
const windows1252 = (text: string) => Buffer.from(text.replaceAll('Œ', '\x8c').replaceAll('€', '\x80'), 'latin1');

test('cash and derivatives become messages, each contract before its instruments', async () => {
  expect(await read(FILE)).toMatchObject([
    {
      name: 'StandingData',
      fields: {
        symbolIndex: 1110,
        fullInstrumentName: NAME,
        iSINCode: 'FR0000130809',
        priceDecimals: 4,
        quantityDecimals: null,
        mnemonic: null,
        numberInstrumentCirculating: 9_007_199_254_740_993n,
        lotSize: 5n,
        EMMPatternRep: [
          { eMM: 1, lotSize: 1n },
          { eMM: 5, lotSize: null },
        ],
      },
    },
    { name: 'ContractStandingData', fields: { symbolIndex: 100, priceDecimals: 2, ContractEMMProperties: [] } },
    {
      name: 'OutrightStandingData',
      fields: { contractSymbolIndex: 100, maturityDate: '20260600', OutrightRep: [{ eMM: 1 }, { eMM: 4 }] },
    },
    {
      name: 'StrategyStandingData',
      fields: {
        contractSymbolIndex: 100,
        eMM: 1,
        StrategyStandingDatarep1: [
          { legSymbolIndex: 101, legRatio: 1, legBuySell: 'B' },
          { legSymbolIndex: 103, legRatio: 2, legBuySell: 'S' },
        ],
      },
    },
  ]);
});

test.each<[string, string | Buffer]>([
  ['gzip', gzipSync(FILE)],
  ['a byte order mark', `\ufeff${FILE}`],
  ['UTF-16LE', Buffer.from(`\ufeff${FILE}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${FILE}`, 'utf16le').swap16()],
  ['UTF-16 with no mark, gzipped', gzipSync(Buffer.from(FILE, 'utf16le'))],
  ['Windows-1252 that claims to be UTF-8', windows1252(FILE)],
  ['Latin-1, declared', windows1252(FILE.replace('UTF-8', 'ISO-8859-1'))],
  ['UTF-8 that claims to be Latin-1', FILE.replace('UTF-8', 'ISO-8859-1')],
  ['CRLF and blank lines first', `\n\n${FILE}`.replaceAll('\n', '\r\n')],
  ['upper case', FILE.replace(/<\/?\w+/g, (tag) => tag.toUpperCase())],
  ['namespace prefixes', FILE.replace(/<(\/?)(\w+)/g, '<$1e:$2')],
  [
    'attributes',
    FILE.replace(
      /<StandingDataUnitary>\s*<SymbolIndex>1110<\/SymbolIndex>/,
      '<StandingDataUnitary symbol_index="1110">',
    ),
  ],
  ['CDATA, comments and padding', FILE.replace('>1110<', '>\n 1<!-- c --><![CDATA[110]]> <')],
  ['no-break spaces and a wrapped name', FILE.replace('Société Générale ', 'Société\u00a0Générale\n      ')],
])('%s gives the same', async (_, content) => {
  expect(await read(content)).toEqual(await read(FILE));
});

test('a character that straddles two chunks survives', async () => {
  for (const padding of [0, 1, 2]) {
    const record = `<StandingDataUnitary><SymbolIndex>1</SymbolIndex><InstrumentName>${'€'.repeat(900)}</InstrumentName></StandingDataUnitary>`;
    const messages = await read(`<F>${' '.repeat(padding)}${record.repeat(60)}</F>`);
    expect(messages.map(({ fields }) => (fields as never)['instrumentName'])).toEqual(Array(60).fill('€'.repeat(900)));
  }
});

test.each([
  '20623',
  '20260619',
  '2026-06-19',
  '2026/6/19',
  '2026-06-19T00:00:00+02:00',
  '2026-06-19 17:30',
  '2026-06-19Z',
  '20260619-17:30:00',
  '19/06/2026',
  '19.06.2026',
  '6/19/2026 12:00:00 AM',
  '19 June 2026',
  '19-Jun-2026',
  '19JUN2026',
  'Jun 19, 2026',
])('the date %s', async (text) => {
  expect(await valueOf('instrumentEventDate', text)).toBe(parseDay('2026-06-19'));
  expect(await valueOf('maturityDate', text)).toBe('20260619');
});

test.each([
  ['maturityDate', '2026-06', '20260600'],
  ['maturityDate', '00000000', null],
  ['dateOfLastTrade', '65535', null],
  ['priceDecimals', '04.0', 4],
  ['priceDecimals', '255', null],
  ['strikePrice', '-5', -5n],
  ['darkEligibility', 'True', 1],
  ['optiqSegment', 'Fixed Income', 3],
  ['optiqSegment', '77', 77],
  ['mnemonic', 'NULL', 'NULL'],
])('%s of %s', async (name, text, value) => {
  expect(await valueOf(name, text)).toBe(value);
});

test.each<[string | Buffer, string]>([
  [cash('<PriceDecimals>four</PriceDecimals>'), ', line 3: <PriceDecimals>: "four" is not a whole number'],
  [cash('<PriceDecimals>300</PriceDecimals>'), ', line 3: <PriceDecimals>: "300" is outside 0 to 255'],
  [cash('<CurrencyCoefficient>0.01</CurrencyCoefficient>'), ', line 3: <CurrencyCoefficient>: "0.01" is not'],
  [cash('<SymbolIndex>2</SymbolIndex>'), ', line 3: <SymbolIndex> is "2" here but "1" on line 2'],
  [cash('<MIC>XPAR</Mic>'), ', line 3: in <'],
  [
    '\n<F>\n<StandingDataUnitary><MIC>X</MIC></StandingDataUnitary></F>',
    ', line 3: <StandingDataUnitary> has no <SymbolIndex>',
  ],
  ['<TickSizes><Tick/></TickSizes>', ': it holds no instrument: <TickSizes>'],
  [' \n', ': it is empty'],
  ['ISIN;Name\n', ', line 1: it is not XML'],
  ['<?xml version="1.0" encoding="martian"?><F/>', ': its encoding, martian, is not known'],
  [gzipSync(FILE).subarray(0, 200), ': the gzip stream ends early'],
  ['<a>'.repeat(100), ', line 1: in <a>: elements are nested more than 64 deep'],
  [`<a>${'x'.repeat(2_000_000)}</a>`, ', line 1: in <a>: more than 1048576 characters with no tag'],
  [cash('<MIC>X</MIC>'.repeat(10_001)), ', line 2: <StandingDataUnitary> has more than 10000 values'],
  ['<!DOCTYPE F [<!ENTITY a "b">]><F>&a;</F>', ', line 1: in <F>: not well-formed XML: undefined entity'],
])('fault %#', async (content, message) => {
  await expect(read(content)).rejects.toThrow(path + message);
});

test.each([
  [
    cash('<StrikePrice>45.00</StrikePrice>'),
    ', line 3: <StrikePrice>: "45.00" is not a whole number in plain digits: prices and amounts are integers',
  ],
  [cash('<DarkMinQuantity>1.000</DarkMinQuantity>'), ', line 3: <DarkMinQuantity>: "1.000" is not a whole number'],
  [
    cash('<MaturityDate>01/02/2026</MaturityDate>'),
    ', line 3: <MaturityDate>: "01/02/2026" could have its day or its month first',
  ],
  [cash('<MaturityDate>2026-02-30</MaturityDate>'), ', line 3: <MaturityDate>: "2026-02-30" is not a date'],
  [cash('<OptiqSegment>Shares</OptiqSegment>'), ', line 3: <OptiqSegment>: "Shares" is not a known code'],
  [cash('<PoolFactor>0.85</PoolFactor>'), ', line 3: <PoolFactor>: "0.85" is not a whole number'],
  [cash('<MIC>XPAR</MIC><MIC>XAMS</MIC>'), ', line 3: <MIC> is "XAMS" here but "XPAR" on line 3'],
])('an odd value in a minor field is left out, with a warning: %#', async (content, message) => {
  const [plain] = await read(cash(''));
  const [warnings, messages] = [[], []];
  writeFileSync(path, content);
  for await (const record of readStandingData(path, (text) => warnings.push(text))) messages.push(record);
  expect([messages, warnings]).toEqual([[plain], [expect.stringContaining(path + message)]]);
});

test('a missing file and a directory are named', async () => {
  const first = (name: string) => readStandingData(name)[Symbol.asyncIterator]().next();
  await expect(first(`${path}.gone`)).rejects.toThrow(`${path}.gone: no such file`);
  await expect(first(directory)).rejects.toThrow(`${directory}: it is a directory`);
});

test('a file cut short gives its whole records first', async () => {
  const messages: MdgMessage[] = [];
  await expect(read(FILE.slice(0, FILE.indexOf('<Outrights>')), messages)).rejects.toThrow(
    'line 18: the file is cut short: <ContractStandingDataUnitary> from line 17 is not closed',
  );
  expect(messages).toHaveLength(1);
});

test('damage gives messages that map, or an error that names the file', async () => {
  const pieces = FILE.split(/(?=<)|(?<=>)/);
  const place = fc.nat(pieces.length - 1);
  const junk = fc.oneof(
    place.map((at) => pieces[at]),
    fc.string({ unit: 'binary', maxLength: 6 }),
    fc.bigInt().map(String),
  );
  const outcomes = { read: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(place, junk), { minLength: 1, maxLength: 3 }),
      fc.option(fc.nat(), { freq: 2 }),
      fc.boolean(),
      async (edits, flip, gzip) => {
        const damaged = [...pieces];
        for (const [at, text] of edits) damaged[at] = text;
        const bytes = gzip ? gzipSync(damaged.join('')) : Buffer.from(damaged.join(''));
        if (flip !== null) bytes[flip % bytes.length] ^= 1 << (flip % 8);
        const messages: MdgMessage[] = [];
        const error = await read(bytes, messages).then(
          () => null,
          (reason: unknown) => reason,
        );
        outcomes[error === null ? 'read' : 'refused']++;
        if (error !== null) expect(error).toBeInstanceOf(StandingDataError);
        const bench = new Bench();
        for (const message of messages) bench.mapper.map(message, bench.context({ source: 'file' }));
        expect(bench.all.length).toBeGreaterThanOrEqual(messages.length);
      },
    ),
    { seed: 9007, numRuns: 800 },
  );
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(15);
}, 120_000);

test('a file with more instruments than the limit is refused by name, after those that fit', async () => {
  writeFileSync(
    path,
    `<File>${[1, 2, 3].map((each) => `<StandingDataUnitary SymbolIndex="${each}"/>`).join('')}</File>`,
  );
  const messages: MdgMessage[] = [];
  const reading = async () => {
    for await (const message of readStandingData(path, undefined, 2)) messages.push(message);
  };
  await expect(reading()).rejects.toThrow(`${path}: it holds more instruments than the 2 that one process keeps`);
  expect(messages).toHaveLength(2);
});
