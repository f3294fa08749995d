import type { EventBatch } from './batch';
import { BatchCursor } from './frame';

/**
 * The header that a frame has in a spool's files, and in the checksums of backfill's marks: the value's length (u32),
 * the topic's number (u8) and the receive time in milliseconds (f64). Users have stored it, so it never changes.
 */
const STORED_FRAME = { length: 0, topic: 4, receiveMillis: 5, value: 13 } as const;

export function storedFrames(batch: Pick<EventBatch, 'bytes' | 'notes'>): Buffer {
  const stored = Buffer.allocUnsafe(batch.bytes.length);
  let at = 0;
  for (const event = new BatchCursor(batch); event.next();) {
    stored.writeUInt32LE(event.valueEnd - event.valueStart, at + STORED_FRAME.length);
    stored[at + STORED_FRAME.topic] = event.topic;
    stored.writeDoubleLE(event.receiveMillis, at + STORED_FRAME.receiveMillis);
    at += STORED_FRAME.value + batch.bytes.copy(stored, at + STORED_FRAME.value, event.valueStart, event.valueEnd);
  }
  return stored.subarray(0, at);
}

/** Null unless the frames fill the bytes exactly. */
export function storedValues(stored: Buffer): [topic: number, value: Buffer][] | null {
  const values: [number, Buffer][] = [];
  let at = 0;
  while (at + STORED_FRAME.value <= stored.length) {
    const end = at + STORED_FRAME.value + stored.readUInt32LE(at + STORED_FRAME.length);
    values.push([stored[at + STORED_FRAME.topic], stored.subarray(at + STORED_FRAME.value, end)]);
    at = end;
  }
  return at === stored.length ? values : null;
}
