import type { FieldLayout, GroupLayout, MessageLayout, Scalar } from '@tickbridge/sbe';
import { MDG_SCHEMA } from '../wire/codec';
import { absent, FieldReader, plainName } from './values';

/** The field that a name is in a record's block, and in its group. */
export interface Meaning {
  readonly plain: string;
  readonly field: FieldReader | undefined;
  readonly groupField: FieldReader | undefined;
}

/** How one kind of record in a file becomes a message. */
export interface RecordShape {
  readonly message: MessageLayout;
  readonly group: GroupLayout;
  /** What each plain name means. */
  readonly meanings: ReadonlyMap<string, Meaning>;
  /** Every field of the message and of an entry, absent. */
  readonly blank: Readonly<Record<string, Scalar>>;
  readonly blankEntry: Readonly<Record<string, Scalar>>;
  /** The field that every entry of the group has. */
  readonly groupKey: string;
}

/** The names that the specification's tables use, where the template has another. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  iSINCode: ['ISIN'],
  underlyingISINCode: ['UnderlyingISIN'],
  priceDecimals: ['PriceIndexLevelDecimals'],
  ratioDecimals: ['RatioMultiplierDecimals'],
  tradingCurrency: ['Currency'],
  instUnitExp: ['InstrumentUnitExpression'],
  exerStyle: ['ExerciseStyle'],
  darkMinQuantity: ['DarkMinimumQuantity'],
  derivativesInstrumentTradingCode: ['AMR', 'AutomatedMarketReference'],
  legBuySell: ['LegBuyOrSell'],
};

function byPlainName(fields: readonly FieldLayout[]): Map<string, FieldReader> {
  const readers = fields.map((field, index) => new FieldReader(field, index));
  return new Map(
    readers.flatMap((reader) =>
      [reader.name, ...(OTHER_NAMES[reader.name] ?? [])].map((name) => [plainName(name), reader] as const),
    ),
  );
}

/** The spread gives it a fixed shape, which is quick to copy. */
function blankOf(fields: readonly FieldLayout[]): Record<string, Scalar> {
  return { ...Object.fromEntries(fields.map((field) => [field.name, absent(field)])) };
}

function shapeOf(messageName: string, groupKey: string): [string, RecordShape] {
  const message = MDG_SCHEMA.messages.find(({ name }) => name === messageName);
  if (message === undefined) throw new Error(`the layout has no ${messageName}`);
  const [group] = message.groups;
  const fields = byPlainName(message.fields);
  const symbolIndex = fields.get('symbolindex');
  if (messageName === 'ContractStandingData' && symbolIndex !== undefined)
    fields.set('contractsymbolindex', symbolIndex);
  const groupFields = byPlainName(group.fields);
  const meanings = [...fields.keys(), ...groupFields.keys()].map((plain): [string, Meaning] => [
    plain,
    { plain, field: fields.get(plain), groupField: groupFields.get(plain) },
  ]);
  return [
    plainName(`${messageName}Unitary`),
    {
      message,
      group,
      meanings: new Map(meanings),
      groupKey,
      blank: { ...blankOf(message.fields), [group.name]: null },
      blankEntry: blankOf(group.fields),
    },
  ];
}

/** By the plain name of the record's element. */
export const RECORD_SHAPES: ReadonlyMap<string, RecordShape> = new Map([
  shapeOf('StandingData', 'eMM'),
  shapeOf('ContractStandingData', 'eMM'),
  shapeOf('OutrightStandingData', 'eMM'),
  shapeOf('StrategyStandingData', 'legSymbolIndex'),
]);
