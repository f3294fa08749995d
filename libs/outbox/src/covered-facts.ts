import { AvroReader, type BatchCursor, Envelope, TOPICS } from '@tickbridge/events';
import type { PublishedRanges } from './published-ranges';

const IS_FACT = TOPICS.map(({ nature }) => nature === 'fact');

/** Recognises the facts that the ranges say are in Kafka already. The handler's own events are never repeats. */
export function coveredFacts(ranges: PublishedRanges): (event: BatchCursor) => boolean {
  if (ranges.isEmpty) return () => false;
  const reader = new AvroReader();
  const envelope = new Envelope();
  return (event) => {
    if (!IS_FACT[event.topic]) return false;
    const { origin, channel, tradingDay, epoch } = envelope.readAfterKey(reader.reset(event.bytes, event.keyEnd));
    return origin === 'FEED' && ranges.holds(channel, tradingDay, epoch, envelope.packet);
  };
}
