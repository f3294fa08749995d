import { EMPTY_BATCH, type EventBatch } from './batch';
import { EventLog } from './event-log';
import { BatchCursor } from './frame';
import type { Note } from './notes';

/** A batch that loses nothing is returned as it is. */
export function filterEvents(batch: EventBatch, keeps: (event: BatchCursor) => boolean): EventBatch {
  const kept: number[] = [];
  const notes: Note[] = [];
  let size = 0;
  let count = 0;
  for (const event = new BatchCursor(batch); event.next();) {
    if (!keeps(event)) continue;
    if (kept.at(-1) === event.frameStart) kept[kept.length - 1] = event.valueEnd;
    else kept.push(event.frameStart, event.valueEnd);
    const { note } = event;
    if (note !== null) notes.push(note.event === count ? note : { ...note, event: count });
    size += event.valueEnd - event.frameStart;
    count++;
  }
  if (count === batch.count) return batch;
  // Here and below, not from Node's shared pool, where a few kept bytes would hold on to a whole slab.
  const bytes = Buffer.allocUnsafeSlow(size);
  for (let at = 0, to = 0; at < kept.length; at += 2) to += batch.bytes.copy(bytes, to, kept[at], kept[at + 1]);
  return { ...batch, bytes, count, notes };
}

/** A copy of the one event, which names no packet. */
export function batchOfEvent({ bytes, frameStart, valueEnd, note }: BatchCursor): EventBatch {
  const frame = Buffer.allocUnsafeSlow(valueEnd - frameStart);
  bytes.copy(frame, 0, frameStart, valueEnd);
  return {
    bytes: frame,
    count: 1,
    packets: EMPTY_BATCH.packets,
    notes: note ? [{ ...note, event: 0 }] : undefined,
  };
}

/** Their events and packets, in order. */
export function joinBatches(batches: readonly EventBatch[]): EventBatch {
  const notes: Note[] = [];
  let count = 0;
  for (const batch of batches) {
    for (const note of batch.notes ?? []) notes.push({ ...note, event: count + note.event });
    count += batch.count;
  }
  const bytes = Buffer.concat(batches.map((batch) => batch.bytes));
  return { bytes, count, packets: batches.flatMap(({ packets }) => packets), notes };
}

/** All that `write` appends, as one batch. */
export function batchFrom(write: (log: EventLog) => void): EventBatch {
  let batch = EMPTY_BATCH;
  const log = new EventLog((whole) => (batch = whole), 512);
  write(log);
  log.flush();
  return batch;
}
