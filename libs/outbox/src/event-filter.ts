import { ALL_TOPICS, AvroReader, BatchCursor, Envelope, type EventBatch, WRITERS } from '@tickbridge/events';

/** By topic. Standing data is state, but nothing would publish it again, so it is kept as long as facts are. */
export const OUTLASTS_STATE: readonly boolean[] = ALL_TOPICS.map(
  ({ nature, compacted }) => nature === 'fact' || compacted,
);

/** A batch that loses nothing is returned as it is. */
export function filterEvents(batch: EventBatch, keeps: (event: BatchCursor) => boolean): EventBatch {
  const kept: number[] = [];
  let size = 0;
  let count = 0;
  for (const event = new BatchCursor(batch); event.next();) {
    if (!keeps(event)) continue;
    if (kept.at(-1) === event.frameStart) kept[kept.length - 1] = event.valueEnd;
    else kept.push(event.frameStart, event.valueEnd);
    size += event.valueEnd - event.frameStart;
    count++;
  }
  if (count === batch.count) return batch;
  // Not from Node's shared pool, where a few kept bytes would hold on to a whole slab.
  const bytes = Buffer.allocUnsafeSlow(size);
  for (let at = 0, to = 0; at < kept.length; at += 2) to += batch.bytes.copy(bytes, to, kept[at], kept[at + 1]);
  return { ...batch, bytes, count };
}

export function factsOf(batch: EventBatch): EventBatch {
  return filterEvents(batch, ({ topic }) => OUTLASTS_STATE[topic]);
}

const reader = new AvroReader();
const envelope = new Envelope();

/** What is still worth publishing after a takeover. An old heartbeat would vouch for books that have gone with it. */
export function inheritanceOf(batch: EventBatch): EventBatch {
  return filterEvents(batch, (event) => {
    if (event.topic !== WRITERS.feed.number) return OUTLASTS_STATE[event.topic];
    envelope.readAfterKey(reader.reset(event.bytes, event.keyEnd));
    return reader.string() !== 'HEARTBEAT';
  });
}
