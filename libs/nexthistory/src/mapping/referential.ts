import {
  type Decimal,
  formatDay,
  type InstrumentBody,
  scaled,
  STRATEGY_TYPES_BY_CODE,
  WRITERS,
} from '@tickbridge/events';
import { ValueFault } from '@tickbridge/files/csv';
import { need, oneOf, type Row } from '../records/row';
import { commonScale } from '../text/scale';
import { type FileFormat, MARKET_COLUMNS } from './mapper';
import { CENTRAL_ORDER_BOOK, type RowEmitter, subjectOf, USUAL_PRICE_DECIMALS } from './row-emitter';

const LEGS = Array.from({ length: 50 }, (_, at) => {
  const [id, side, ratio, price, number] = ['InstrumentID', 'Side', 'Ratio', 'Price', 'Number'].map(
    (part) => `Leg${at + 1}${part}`,
  );
  return { id, side, ratio, price, number };
});

type Codes<Field extends keyof InstrumentBody> = ReadonlyMap<string, NonNullable<InstrumentBody[Field]>>;

const codes = <const T>(table: Record<string, T>): ReadonlyMap<string, T> => new Map(Object.entries(table));

const LEG_SIDES = oneOf({ '+': 'BUY', '-': 'SELL' });
const KINDS: Codes<'kind'> = codes({ C: 'OPTION', P: 'OPTION', F: 'FUTURE', S: 'STRATEGY' });
const OPTION_TYPES: Codes<'optionType'> = codes({ C: 'CALL', P: 'PUT' });
const CONTRACT_TYPES: Codes<'contractType'> = codes({ F: 'FUTURE', O: 'OPTION' });
const EXERCISE_STYLES: Codes<'exerciseStyle'> = codes({ E: 'EUROPEAN', A: 'AMERICAN' });
const SETTLEMENT_METHODS: Codes<'settlementMethod'> = codes({ C: 'CASH', P: 'PHYSICAL' });
const UNDERLYING_TYPES: Codes<'underlyingType'> = codes({ F: 'FUTURE', S: 'STOCK', I: 'INDEX', X: 'EXCHANGE_RATE' });

// prettier-ignore
export const REF: FileFormat = {
  kind: 'REF',
  recordTypes: ['RO', 'RS'],
  telltales: ['ContractCurrency', 'InstrumentName', 'StrategyLegsNumber'],
  required: ['InstrumentID'],
  mapped: [
    'InstrumentID', 'InstrumentISIN', 'InstrumentName', 'MarketIdCode', 'ExchangeCode', 'InstrumentType',
    'InstrumentTradingSymbol', 'ContractCurrency', 'SettlementMethod', 'UnderlyingISIN', 'UnderlyingInstrumentType',
    'ExpiryDate', 'StrategyMarketCode', ...LEGS.flatMap(({ id, side, ratio, price }) => [id, side, ratio, price]),
  ],
  carried: {
    text: ['ExchangeName'],
    code: [
      ...MARKET_COLUMNS, 'ExerciseType', 'UnderlyingExchangeCode', 'UnderlyingInstrumentTradingSymbol', 'BDMInstrumentCode',
      'OptionCategory', 'IntradayCreation', 'UnderlyingSubtype', 'UnderlyingSubProduct', 'UnderlyingFurtherSubProduct',
      'ExpiryCycleType',
    ],
    number: [
      'NotionalTickValue', 'ExercisePrice', 'ActualExercisePrice', 'ExercisePriceDecimalLocator', 'ExercisePriceDenominator',
      'LotSize', 'StrategyLegsNumber', ...LEGS.map(({ number }) => number),
    ],
    date: ['DeliveryStartDate', 'DeliveryEndDate'],
  },
  mendable: true,
  open: (emitter) => ({ take: (row) => mapInstrument(row, emitter) }),
};

function mapInstrument(row: Row, emitter: RowEmitter): void {
  const id = need('InstrumentID', row.instrument('InstrumentID'));
  const contractType = named(CONTRACT_TYPES, row.code('InstrumentType'));
  const kind = row.recordType === 'RS' ? 'STRATEGY' : (named(KINDS, row.code('OptionCategory')) ?? contractType);
  const strike = kind === 'OPTION' ? row.decimal('ActualExercisePrice') : null;
  // The file's lot size is what a trade's value is multiplied by, not a step that quantities keep to.
  const multiplier = row.minor('LotSize', row.decimal);
  const legs = legsOf(row);
  const priceDecimals = commonScale(
    USUAL_PRICE_DECIMALS,
    legs.map(({ price }) => price),
  );
  const strategyTypeCode = row.text('StrategyMarketCode');
  const body: InstrumentBody = {
    amr: row.code('InstrumentID'),
    isin: row.code('InstrumentISIN'),
    name: row.text('InstrumentName'),
    mic: row.code('MarketIdCode'),
    currency: row.code('ContractCurrency'),
    kind,
    contractType,
    contractTypeCode: row.code('InstrumentType'),
    productCode: row.code('InstrumentTradingSymbol'),
    exchangeCode: row.code('ExchangeCode'),
    ...expiryOf(row),
    optionType: kind === 'OPTION' ? named(OPTION_TYPES, row.code('OptionCategory')) : null,
    exerciseStyle: named(EXERCISE_STYLES, row.code('ExerciseType')),
    strike: strike?.value,
    strikeDecimals: strike?.decimals,
    multiplier: multiplier?.value,
    multiplierDecimals: multiplier?.decimals,
    settlementMethod: named(SETTLEMENT_METHODS, row.code('SettlementMethod')),
    settlementMethodCode: row.code('SettlementMethod'),
    underlyingIsin: row.code('UnderlyingISIN'),
    underlyingType: named(UNDERLYING_TYPES, row.code('UnderlyingInstrumentType')),
    underlyingTypeCode: row.code('UnderlyingInstrumentType'),
    strategyType: named(STRATEGY_TYPES_BY_CODE, strategyTypeCode) as InstrumentBody['strategyType'],
    strategyTypeCode,
    legs: legs.map((leg) => ({ ...leg, price: scaled(leg.price, priceDecimals) })),
    extras: row.extras(),
  };
  const envelope = emitter.beginRow(row.number);
  emitter.emit(WRITERS.instruments, envelope, subjectOf(id, priceDecimals, 0), CENTRAL_ORDER_BOOK, body);
}

function named<T>(table: ReadonlyMap<string, T>, code: string | null): T | 'OTHER' | null {
  return code === null ? null : (table.get(code) ?? 'OTHER');
}

/** As on the feed, day 00 says that only the month is fixed. */
function expiryOf(row: Row): Pick<InstrumentBody, 'expiry' | 'expiryMonth'> {
  const text = row.text('ExpiryDate');
  if (text === null || /^0+$/.test(text)) return {};
  const [, year, month] = /^(\d{4})(0[1-9]|1[0-2])00$/.exec(text) ?? [];
  if (year !== undefined) return { expiryMonth: `${year}-${month}` };
  const expiry = need('ExpiryDate', row.date('ExpiryDate'));
  return { expiry, expiryMonth: formatDay(expiry).slice(0, 7) };
}

interface Leg {
  instrumentId: string;
  side: 'BUY' | 'SELL' | null;
  ratio: number | null;
  price: Decimal | null;
}

function legsOf(row: Row): Leg[] {
  const legs: Leg[] = [];
  for (const { id, side, ratio, price } of LEGS) {
    if ((row.text(id) ?? row.text(side) ?? row.text(ratio) ?? row.text(price)) === null) continue;
    const lots = row.integer(ratio);
    if (lots !== null && lots !== BigInt.asIntN(32, lots)) throw new ValueFault(`${lots} is too large`, ratio);
    legs.push({
      instrumentId: need(id, row.instrument(id)),
      side: row.cached(side, LEG_SIDES),
      ratio: lots === null ? null : Number(lots),
      price: row.decimal(price),
    });
  }
  const stated = row.minor('StrategyLegsNumber', row.integer);
  if (stated === null || stated === BigInt(legs.length)) return legs;
  throw new ValueFault(`it says ${stated}, but the row has ${legs.length} legs`, 'StrategyLegsNumber');
}
