import type { Directory, Servers } from '@tickbridge/pipeline';
import { DirectoryTarget } from './directory/directory-target';
import { type Capture, type Survey, survey } from './input/survey';
import { capturesLoaded, loadCaptures } from './load-captures';
import { loadTable, reasonToSkip } from './load-table';
import { directoryReadBack, kafkaReadBack } from './read-back';
import { finishWithdrawals } from './replace-days';
import { type BackfillResult, Run, type RunOptions } from './run';
import { ServerTarget } from './servers/server-target';
import type { OpenTarget } from './target';

export interface BackfillOptions extends RunOptions {
  /** Files, and directories to search. */
  paths: readonly string[];
  sink: Directory | Servers;
}

/** Files whose day cannot be told come last. */
const NO_DAY = Number.MAX_SAFE_INTEGER;

/** One file, or one day's captures. */
interface Job {
  readonly day: number;
  readonly rank: number;
  readonly name: string;
  readonly bytes: number;
  readonly files: number;
  skip(): 'alreadyLoaded' | 'outsideDates' | null;
  load(): Promise<void>;
}

/** Loads what no earlier run has, and resolves once it is delivered. Bad input is reported, not thrown. */
export async function backfill(options: BackfillOptions): Promise<BackfillResult> {
  const { paths, signal } = options;
  const found = await survey(paths, signal);
  // A mistyped name must not make topics or directories.
  if (found.tables.length + found.captures.length === 0) {
    const faults = [...found.faults, ...found.quiet.map((path) => `${path}: the capture has no datagram`)];
    throw new Error(faults.join('\n') || `${paths.join(', ')}: no NextHistory file was found`);
  }
  const { target, readBack } = await open(options);
  let run: Run;
  let booksOpen: boolean;
  try {
    run = new Run(target, await readBack(), options);
    await load(found, run);
    booksOpen = run.marks.booksOpen;
  } catch (error) {
    // The first error is the cause; one from closing would hide it.
    await Promise.allSettled([target.close(true)]);
    throw error;
  }
  await target.close(booksOpen);
  return run.result;
}

async function open({ sink, onWarning }: BackfillOptions): Promise<OpenTarget> {
  if (!('directory' in sink)) {
    return { target: await ServerTarget.open(sink, onWarning), readBack: () => kafkaReadBack(sink) };
  }
  if (sink.format === 'parquet') return (await import('./directory/archive-target')).openArchive(sink, onWarning);
  return { target: await DirectoryTarget.open(sink, onWarning), readBack: () => directoryReadBack(sink) };
}

async function load(found: Survey, run: Run): Promise<void> {
  for (const text of found.faults) run.fault(text);
  if (found.others.length > 0) {
    const more = found.others.length > 1 ? ` and ${found.others.length - 1} more` : '';
    run.options.onWarning?.(`passed over ${found.others[0]}${more}: not NextHistory data`);
  }
  for (const path of found.quiet) run.options.onWarning?.(`${path}: the capture has no datagram`);
  await finishWithdrawals(run);
  const jobs = jobsOf(found, run).map((job) => ({ job, bytes: job.skip() === null ? job.bytes : 0 }));
  run.totalBytes = jobs.reduce((sum, { bytes }) => sum + bytes, 0);
  for (const { job, bytes } of jobs) {
    if (run.stopped) return;
    // A copy of it may have been loaded since the count.
    const skipped = job.skip();
    if (skipped === null) {
      await run.laterDays.prepare(job.day === NO_DAY ? null : job.day);
      await job.load();
    } else run.result[skipped] += job.files;
    run.finishedBytes += bytes;
    if (run.target.congested) await run.target.drained();
  }
}

/** By day, standing data first, and the same whatever the files are called or where they lie. */
function jobsOf({ tables, captures }: Survey, run: Run): Job[] {
  const jobs = tables.map((table): Job => ({
    ...(table.first ?? { day: NO_DAY, rank: 0, name: table.content.label }),
    bytes: table.content.length,
    files: 1,
    skip: () => reasonToSkip(table, run),
    load: () => loadTable(table, run),
  }));
  const days = new Map<number, Capture[]>();
  for (const capture of captures) days.set(capture.day, [...(days.get(capture.day) ?? []), capture]);
  for (const [day, files] of days) {
    jobs.push({
      day,
      rank: Number.MAX_SAFE_INTEGER,
      name: '',
      bytes: files.reduce((sum, { content }) => sum + content.length, 0),
      files: files.length,
      skip: () => (!run.wants(day) ? 'outsideDates' : capturesLoaded(day, files, run) ? 'alreadyLoaded' : null),
      load: () => loadCaptures(day, files, run),
    });
  }
  const byName = (a: Job, b: Job): number => Number(a.name > b.name) - Number(a.name < b.name);
  return jobs.sort((a, b) => a.day - b.day || a.rank - b.rank || byName(a, b) || b.bytes - a.bytes);
}
