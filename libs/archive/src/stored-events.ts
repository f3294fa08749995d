import { gunzipSync } from 'node:zlib';
import { type Events, formatDay, type Topic } from '@tickbridge/events';
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from 'hyparquet';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { listDays, listFiles } from './listing';

const READING = {
  compressors: { GZIP: (bytes: Uint8Array) => gunzipSync(bytes) },
  parsers: { ...DEFAULT_PARSERS, timestampFromNanoseconds: (nanos: bigint) => nanos, dateFromDays: formatDay },
};

/**
 * A topic's events whose offsets are from `first` to before `end`, as they were written: by day, and each instrument's
 * in order. It is for a writer that reads its own files back, so none may be merged meanwhile.
 */
export async function* storedEvents<T extends Topic>(
  { directory, prefix }: { directory: string; prefix: string },
  topic: T,
  first: bigint,
  end: bigint,
): AsyncIterable<Events[T]> {
  for (const tradingDay of first < end ? await listDays(directory, prefix, topic) : []) {
    for (const path of await listFiles(directory, prefix, topic, tradingDay)) {
      const file = await asyncBufferFromFile(path);
      const metadata = await parquetMetadataAsync(file, READING);
      let rowEnd = 0;
      for (const { num_rows, columns } of metadata.row_groups) {
        const rowStart = rowEnd;
        rowEnd += Number(num_rows);
        const offsets = columns.at(-1)?.meta_data?.statistics as { min_value: bigint; max_value: bigint };
        if (offsets.max_value < first || offsets.min_value >= end) continue;
        for (const row of await parquetReadObjects({ file, metadata, rowStart, rowEnd, ...READING })) {
          const { offset, ...event } = row;
          delete event['partition'];
          if (offset >= first && offset < end) yield { ...(exact(event) as Events[T]), tradingDay };
        }
      }
    }
  }
}

/** Puts each exact integer back in the place of its double. */
function exact(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(exact);
  if (typeof value !== 'object' || value === null) return value ?? null;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name.replace(/Raw$/, ''), exact(member)]));
}
