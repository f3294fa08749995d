import { type FieldLayout, PRIMITIVES, type Scalar } from '@tickbridge/sbe';
import { MDG_SCHEMA } from '../wire/codec';
import { readDay, readMaturity } from './dates';
import { Fault, quoted } from './errors';

const DAY_FIELD = /Date$|^dateOf|^underlyingExpiry$/;
const FLAG_FIELD = /^(darkEligibility|liquidInstrumentIndicator|mIFIDIILiquidFlag)$/;
const FLAGS = new Map(Object.entries({ true: 1, yes: 1, y: 1, false: 0, no: 0, n: 0 }));
/** Most values are one, and it means the same in a field of any type, a day's included. */
const SMALL_NUMBER = /^[1-9]\d{0,3}$/;
const NO_VALUE = /^(null|n\/a|-)$/i;

/** An element's or a code's name, without what people vary: case, punctuation and a namespace prefix. */
export function plainName(name: string): string {
  return name
    .slice(name.lastIndexOf(':') + 1)
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '');
}

/** Reads an element's text as the value that the feed would carry in one field. Neighbouring records share most values. */
export class FieldReader {
  readonly name: string;
  private lastText = '';
  private lastValue: Scalar;

  constructor(
    readonly layout: FieldLayout,
    /** Its place among the fields of its block. */
    readonly index: number,
  ) {
    this.name = layout.name;
    this.lastValue = absent(layout);
  }

  read(text: string): Scalar {
    if (text === this.lastText) return this.lastValue;
    this.lastValue = readValue(this.layout, text);
    this.lastText = text;
    return this.lastValue;
  }
}

function readValue(field: FieldLayout, text: string): Scalar {
  if (field.kind === 'text' && field.name !== 'maturityDate') return text;
  if (field.kind !== 'text' && field.kind !== 'set' && field.primitive !== 'char' && SMALL_NUMBER.test(text))
    return inRange(field, BigInt(Number(text)), text);
  if (NO_VALUE.test(text)) return absent(field);
  if (field.kind === 'text') return readMaturity(text);
  if (field.primitive === 'char') return text.length === 1 ? text : codeNamed(field, text);
  if (DAY_FIELD.test(field.name)) return text === String(field.nullValue) ? null : readDay(text);
  if (field.kind === 'set' && text.length === field.size * 8 && /^[01]+$/.test(text))
    return inRange(field, BigInt(`0b${text}`), text);
  if (FLAG_FIELD.test(field.name) || field.name === 'anonymous') {
    const flag = FLAGS.get(text.toLowerCase());
    if (flag !== undefined) return flag;
  }
  if (field.kind === 'enum' && /^[a-z]/i.test(text)) return Number(codeNamed(field, text));
  return readInteger(field, text);
}

export function absent({ kind, size }: FieldLayout): Scalar {
  return kind !== 'set' ? null : size === 8 ? 0n : 0;
}

/** In a price or an amount, even `.0` shows that the writer did not scale it, and to guess would be wrong by powers of ten. */
function readInteger(field: FieldLayout, text: string): Scalar {
  const digits = (field.size === 8 ? /^[+-]?\d{1,40}$/ : /^[+-]?\d{1,40}(?=(\.0{1,2})?$)/).exec(text)?.[0];
  if (digits !== undefined) return inRange(field, BigInt(digits), text);
  const hint =
    field.size === 8 && /^[+-]?\d*[.,]\d+$/.test(text)
      ? ": prices and amounts are integers, scaled by the instrument's decimals"
      : '';
  throw new Fault(`${quoted(text)} is not a whole number in plain digits${hint}`);
}

function inRange(field: FieldLayout, value: bigint, text: string): Scalar {
  const { min, max } = PRIMITIVES[field.primitive];
  if (value < min || value > max) throw new Fault(`${quoted(text)} is outside ${min} to ${max}`);
  if (value === field.nullValue) return null;
  return field.size === 8 ? value : Number(value);
}

function codeNamed(field: FieldLayout, text: string): string {
  const codes = Object.entries(MDG_SCHEMA.enums[field.type] ?? {});
  const code = codes.find(([, name]) => plainName(name) === plainName(text))?.[0];
  if (code === undefined)
    throw new Fault(`${quoted(text)} is not a known code: write one of ${codes.map(([known]) => known).join(', ')}`);
  return code;
}
