import type { InstrumentBody } from '@tickbridge/events';
import { inCurrencyUnits } from '../instruments';
import type { FieldsOf } from '../wire/codec';
import type { Referential } from '../wire/layouts';
import type { Extra, Reading } from './reading';

type Fields = FieldsOf<typeof Referential>;

const KINDS_BY_CATEGORY = { A: 'EQUITY', O: 'BOND', W: 'WARRANT', T: 'ETF', D: 'OTHER' } as const;
/** The stock types that say more than the category does. */
const STOCK_TYPES: [InstrumentBody['kind'], number[]][] = [
  ['INDEX', [68]],
  ['RIGHT', [35, 47, 48, 49, 54, 55]],
  ['FUND', [61, 62, 70, 242, 243, 244, 245, 246, 264, 265]],
  ['ETF', [263, 306, 307]],
];
const NOTATIONS: Readonly<Record<number, InstrumentBody['priceNotation']>> = {
  1: 'MONEY',
  2: 'PERCENT',
  3: 'PERCENT',
  8: 'MONEY',
  9: 'MONEY',
};

export function definitionOf(reading: Reading<Fields>): InstrumentBody & { extras: Extra[] } {
  const { symbolIndex, typeOfInstrument, typeOfUnitExp, strikePrice, nomMktPriceScaleCode } = reading.fields;
  const parValue =
    nomMktPriceScaleCode === null ? null : reading.given('nomMktPrice', 'nomMktPriceScaleCode', nomMktPriceScaleCode);
  if (parValue === null) reading.keep('nomMktPriceScaleCode');
  const tickSize = reading.given('fixPriceTick', 'fixPriceTickScaleCode');
  // Programs may read them from the extras.
  for (const name of ['fixPriceTick', 'fixPriceTickScaleCode'] as const) reading.keep(name);
  const body = {
    symbolIndex: BigInt(symbolIndex ?? 0),
    isin: reading.text('instrumentCode'),
    name: reading.text('instrumentName'),
    mnemonic: reading.text('mnemo'),
    tradingCode: reading.text('tradingCode'),
    mic: reading.text('mic'),
    listingMics: reading.text('micList')?.match(/[^\0 ]{1,4}/g) ?? [],
    currency: reading.text('tradingCurrency'),
    kind:
      STOCK_TYPES.find(([, types]) => types.includes(typeOfInstrument ?? 0))?.[0] ??
      reading.meaning('instrumentCategory', KINDS_BY_CATEGORY),
    cfi: reading.text('cfi'),
    tradingGroup: reading.text('instrumentGroupCode'),
    issuerCountry: reading.text('issuingCountryCode'),
    priceNotation: NOTATIONS[typeOfUnitExp ?? 0] ?? null,
    quantityNotation: reading.text('quantityNotation')?.trim(),
    amountDecimals: parValue === null ? null : nomMktPriceScaleCode,
    lotSize: reading.given('lotSize', 'lotSizeScaleCode', 0),
    parValue,
    outstanding: reading.count('numberInstrumentCirc') || null,
    previousClose: reading.given('lastAdjPrice', 'lastAdjPriceScaleCode'),
    strike: strikePrice ? reading.count('strikePrice') : null,
    strikeDecimals: strikePrice ? reading.take('strikeScaleCode') : null,
    strikeCurrency: reading.text('strikeCurrency'),
    underlyingIsin: reading.text('underlyingWarrantIsinCode') ?? reading.text('underlyingRepoIsinCode'),
    lastTradingDay: reading.day('repoExpiryDate'),
    changedDay: reading.day('eventDate'),
    ticks: tickSize === null ? [] : [{ fromPrice: 0n, tickSize }],
    extras: reading.extras(),
  };
  if (body.strikeDecimals !== null)
    body.strikeDecimals = inCurrencyUnits(body.strikeDecimals, body.extras, 'strikeCurrencyIndicator');
  return body;
}
