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
