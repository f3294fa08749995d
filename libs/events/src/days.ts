export const MILLIS_PER_DAY = 86_400_000;

const MOST_REMEMBERED = 20_000;

/** A `Date` takes a microsecond, and a market has few different days. */
function remembering<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value !== undefined) return value;
    if (known.size >= MOST_REMEMBERED) known.clear();
    known.set(key, (value = compute(key)));
    return value;
  };
}

/** Days since 1970 as YYYY-MM-DD. */
export const formatDay = remembering((day: number) => new Date(day * MILLIS_PER_DAY).toISOString().split('T')[0]);

const dayOf = remembering((text: string): number => {
  const day = Date.parse(`${text}T00:00:00Z`) / MILLIS_PER_DAY;
  return Number.isInteger(day) && formatDay(day) === text ? day : NaN;
});

/** YYYY-MM-DD as days since 1970; NaN for anything else. */
export function parseDay(text: string): number {
  // Ten characters, or thirteen for a year past 9999.
  return text.length > 13 ? NaN : dayOf(text);
}
