export type CodeTable<Name> = Readonly<Record<number | string, NonNullable<Name> | undefined>>;

type Code = number | string | null;

export function lookUp<Name>(table: CodeTable<Name>, code: Code): NonNullable<Name> | null {
  return code !== null && Object.hasOwn(table, code) ? (table[code] ?? null) : null;
}

/** Null for no code, and OTHER for one that the table lacks. */
export function nameOf<Name>(table: CodeTable<Name>, code: Code): NonNullable<Name> | 'OTHER' | null {
  return code === null ? null : (lookUp(table, code) ?? 'OTHER');
}

/** The names of the bits that are set, with one OTHER for all that the table lacks. */
export function namesOfBits(table: CodeTable<string>, bits: number | bigint | null): string[] {
  const names: string[] = [];
  if (!bits) return names;
  const digits = bits.toString(2);
  for (let bit = 0; bit < digits.length; bit++) {
    const name = digits[digits.length - 1 - bit] === '1' ? (table[bit] ?? 'OTHER') : null;
    if (name !== null && !names.includes(name)) names.push(name);
  }
  return names;
}
