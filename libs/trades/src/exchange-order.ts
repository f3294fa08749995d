import type { EventEnvelope } from '@tickbridge/events';

type Placed = Pick<EventEnvelope, 'channel' | 'epoch' | 'marketSequence' | 'eventTime'>;

/**
 * Compares two events of one book and day, from any topics. The exchange's numbers decide, since times have ties. An
 * event with no number, or from another channel, has only its time.
 */
export function exchangeOrder(a: Placed, b: Placed): number {
  if (a.channel !== b.channel || a.marketSequence === null || b.marketSequence === null)
    return Number(a.eventTime - b.eventTime);
  return a.epoch - b.epoch || Number(a.marketSequence - b.marketSequence);
}
