import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type HistoryKind, readHistory } from '@tickbridge/client';
import { naming } from '@tickbridge/files';
import { counted } from '../counted';
import { CHUNK_CHARACTERS } from '../decode/line-output';
import { withStopSignal } from '../stop-signal';
import { spanOf } from '../time-flags';
import { UsageError } from '../usage-error';
import { blamingUsage } from './blaming-usage';
import { type Output, outputsOf, type Row } from './columns';
import { writeParquet } from './parquet-format';
import { csv, jsonl, table } from './text-formats';

export interface HistoryFlags {
  archive: string;
  instrument?: string[];
  emm?: number;
  day?: string;
  from?: string;
  to?: string;
  interval?: string;
  out?: string;
  format?: keyof typeof FORMATS;
  prefix?: string;
}

const FORMATS = { table, csv, jsonl };
const WRITERS: Record<string, typeof writeParquet | undefined> = {
  '.parquet': writeParquet,
  '.csv': (path, outputs, rows) => writeLines(csv(outputs, rows), createWriteStream(path)),
  '.jsonl': (path, outputs, rows) => writeLines(jsonl(outputs, rows), createWriteStream(path)),
};

export function writeHistory(kind: string, flags: HistoryFlags): Promise<void> {
  const { archive: directory, prefix, instrument: instruments, emm, day, interval, out } = flags;
  const [from, to] = spanOf({ '--from': flags.from, '--to': flags.to });
  const tally = { rows: 0, inDoubt: 0, ambiguous: 0, stale: 0 };
  return blamingUsage(async () => {
    const found = readHistory({ directory, prefix }, kind as HistoryKind, {
      instruments,
      emm,
      day,
      from,
      to,
      interval,
    });
    async function* rows(signal?: AbortSignal): AsyncIterable<Row> {
      for await (const row of found as AsyncIterable<Row>) {
        if (signal?.aborted) throw new Error(`stopped before ${out} was written`);
        tally.rows++;
        if (row.inDoubt === true) tally.inDoubt++;
        if (row.ambiguous === true) tally.ambiguous++;
        if (row.state === 'STALE') tally.stale++;
        yield row;
      }
    }
    const outputs = outputsOf(kind as HistoryKind);
    const format = flags.format ?? (process.stdout.isTTY ? 'table' : 'jsonl');
    if (out !== undefined) await withStopSignal((signal) => writeFile(out, outputs, rows(signal)));
    else await writeLines(FORMATS[format](outputs, rows()), process.stdout);
    if (out === undefined && format === 'table' && tally.rows > 0) return;
    const marks = Object.entries({ 'in doubt': tally.inDoubt, ambiguous: tally.ambiguous, STALE: tally.stale });
    const said = marks.flatMap(([mark, count]) => (count > 0 ? `${count.toLocaleString('en-US')} ${mark}` : []));
    process.stderr.write(`${[counted(tally.rows, 'row'), ...said].join(', ')}\n`);
  });
}

/** The file appears whole, or not at all. */
export async function writeFile(path: string, outputs: readonly Output[], rows: AsyncIterable<Row>): Promise<void> {
  const write = WRITERS[extname(path).toLowerCase()];
  if (write === undefined) throw new UsageError(`--out must end in one of ${Object.keys(WRITERS).join(', ')}`);
  const part = join(dirname(path), `.${basename(path)}.${process.pid}.part`);
  try {
    await write(part, outputs, rows);
    await rename(part, path);
  } catch (error) {
    await rm(part, { force: true }).catch(() => undefined);
    if ('syscall' in (error as Error)) await naming(path, Promise.reject(error));
    throw error;
  }
}

export function writeLines(lines: AsyncIterable<string>, stream: Writable): Promise<void> {
  async function* chunks(): AsyncIterable<string> {
    let chunk = '';
    for await (const line of lines) {
      if ((chunk += `${line}\n`).length < CHUNK_CHARACTERS) continue;
      yield chunk;
      chunk = '';
    }
    yield chunk;
  }
  return pipeline(chunks, stream, { end: stream !== process.stdout });
}
