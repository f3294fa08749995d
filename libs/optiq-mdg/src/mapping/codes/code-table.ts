import { type CodeListener, compileCodeChecker } from '@tickbridge/sbe';
import { MDG_SCHEMA } from '../../wire/codec';
import type { MdgMessage } from '../../wire/generated/messages';

export type CodeTable<Name> = Readonly<Record<number | string, NonNullable<Name> | undefined>>;

type Code = number | string | null;

export function lookUp<Name>(table: CodeTable<Name>, code: Code): NonNullable<Name> | null {
  if (typeof code === 'number') return table[code] ?? null;
  return code !== null && Object.hasOwn(table, code) ? (table[code] ?? null) : null;
}

/** Null for no code, and OTHER for one that the table lacks. */
export function nameOf<Name>(table: CodeTable<Name>, code: Code): NonNullable<Name> | 'OTHER' | null {
  return code === null ? null : (lookUp(table, code) ?? 'OTHER');
}

/** The names of the bits that are set, with one OTHER for all that the table lacks. */
export function namesOfBits(table: CodeTable<string>, bits: number | bigint | null): string[] {
  const names: string[] = [];
  if (typeof bits === 'bigint') {
    addNames(names, table, Number(BigInt.asIntN(32, bits)), 0);
    addNames(names, table, Number(BigInt.asIntN(32, bits >> 32n)), 32);
  } else if (bits !== null) addNames(names, table, bits, 0);
  return names;
}

function addNames(names: string[], table: CodeTable<string>, word: number, firstBit: number): void {
  for (let left = word | 0; left !== 0; left &= left - 1) {
    const name = table[firstBit + 31 - Math.clz32(left & -left)] ?? 'OTHER';
    if (!names.includes(name)) names.push(name);
  }
}

/** The newest schema version that is understood. Those after the built-in template's add only `LATER_CODES`. */
export const NEWEST_VERSION = 369;
const LATER_CODES: CodeTable<string[]> = { MarketDataUpdateType_enum: ['112'], ExchangeCode_enum: ['Q', 'W', 'X'] };

const CHECKERS = new Map(
  MDG_SCHEMA.messages.map((message) => [
    message.templateId,
    compileCodeChecker(message, (type) => [...Object.keys(MDG_SCHEMA.enums[type]), ...(LATER_CODES[type] ?? [])]),
  ]),
);

/** For the messages that are read in place: by its byte, 1 for each code of an enumeration and for its null. */
export function knownBytes(type: string): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, code) => Number(code === 0xff || code in MDG_SCHEMA.enums[type]));
}

/** Reports each code in the message that the exchange's template does not list. */
export function checkCodes({ templateId, fields }: MdgMessage, listener: CodeListener): void {
  CHECKERS.get(templateId)?.(fields, listener);
}
