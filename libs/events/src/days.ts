export const MILLIS_PER_DAY = 86_400_000;

/** Days since 1970 as YYYY-MM-DD. */
export function formatDay(day: number): string {
  return new Date(day * MILLIS_PER_DAY).toISOString().split('T')[0];
}

/** YYYY-MM-DD as days since 1970; NaN for anything else. */
export function parseDay(text: string): number {
  const day = Date.parse(`${text}T00:00:00Z`) / MILLIS_PER_DAY;
  return Number.isInteger(day) && formatDay(day) === text ? day : NaN;
}
