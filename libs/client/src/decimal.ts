/**
 * `value / 10^decimals` as exact text, with every decimal place. Where the decimals are not known it is the bare
 * integer, never a guess. A null value, such as a market order's price, stays null.
 */
export function formatDecimal(value: bigint, decimals: number | null): string;
export function formatDecimal(value: bigint | null, decimals: number | null): string | null;
export function formatDecimal(value: bigint | null, decimals: number | null): string | null {
  if (value === null) return null;
  if (decimals === null) return value.toString();
  if (!Number.isInteger(decimals)) throw new RangeError(`decimals must be a whole number, not ${decimals}`);
  if (decimals <= 0) return (value * 10n ** BigInt(-decimals)).toString();
  const digits = (value < 0n ? -value : value).toString().padStart(decimals + 1, '0');
  return `${value < 0n ? '-' : ''}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}
