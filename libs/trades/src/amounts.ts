/** The same text for numbers that differ only in where the point is. */
export function digitsOf(value: bigint | null): string {
  return `${value}`.replace(/0+$/, '');
}

/** The same text for the same number, at whatever decimals. */
export function exactly(value: bigint | null, decimals: number | null): string {
  const digits = digitsOf(value);
  return value === null || value === 0n ? digits : `${digits}e${`${value}`.length - digits.length - (decimals ?? 0)}`;
}
