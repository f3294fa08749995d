import type { EventEnvelope } from 'tickbridge/client';

/** Compares two events of one book and channel, from any topics. `eventTime` cannot: it has ties, and can fall. */
export function exchangeOrder(a: EventEnvelope, b: EventEnvelope): number {
  const bySequence = Number((a.marketSequence ?? -1n) - (b.marketSequence ?? -1n));
  return a.tradingDay.localeCompare(b.tradingDay) || a.epoch - b.epoch || bySequence;
}
