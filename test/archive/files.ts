import { gunzipSync } from 'node:zlib';
import { listDays, listFiles, storedEvents } from '@tickbridge/archive';
import { asyncBufferFromFile, parquetReadObjects } from 'hyparquet';

export async function filesOf(directory: string, prefix: string, topic: string) {
  const days = await listDays(directory, prefix, topic);
  return (await Promise.all(days.map((day) => listFiles(directory, prefix, topic, day)))).flat();
}

export async function rowsOf(directory: string, prefix: string, topic: string, columns?: string[]) {
  const compressors = { GZIP: (bytes) => gunzipSync(bytes) };
  const read = async (path) => parquetReadObjects({ file: await asyncBufferFromFile(path), columns, compressors });
  return (await Promise.all((await filesOf(directory, prefix, topic)).map(read))).flat();
}

export async function eventsOf(directory: string, prefix: string, topic) {
  const events = [];
  for await (const event of storedEvents({ directory, prefix }, topic, 0n, 2n ** 62n)) events.push(event);
  return events;
}

/** Keeps the order of each instrument's day. */
export function byInstrument<T extends { tradingDay: string; instrumentId: string }>(events: T[]): T[] {
  const keyOf = ({ tradingDay, instrumentId }: T) => tradingDay + instrumentId;
  return events.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
}
