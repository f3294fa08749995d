import { AvroReader } from './avro-reader';
import type { Events, Topic } from './generated/events';
import { READERS } from './generated/readers';

const reader = new AvroReader();

/** Reads a value in this release's schema, without the Confluent header. It throws unless that accounts for every byte. */
export function decodeEvent<T extends Topic>(topic: T, bytes: Buffer, start = 0, end = bytes.length): Events[T] {
  const event = READERS[topic](reader.reset(bytes, start));
  if (reader.position !== end)
    throw new RangeError(reader.position > end ? 'it ends too soon' : 'it has bytes to spare');
  return event;
}
