/** What has not been heard of for this many days no longer exists. Euronext's longest break, at Easter, is five. */
export const KEPT_DAYS = 7;

/** The last day on which an event is kept. Days count from 1970; only standing data has an `expiry`. */
export function lastDayOf(tradingDay: number, expiry: number | null = null): number {
  // What the exchange still lists today exists today, whatever its date says.
  return Math.min(tradingDay + KEPT_DAYS, Math.max(expiry ?? Infinity, tradingDay));
}
