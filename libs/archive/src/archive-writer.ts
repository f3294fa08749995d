import { existsSync, rmdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { formatDay, MILLIS_PER_DAY, parseDay, type TopicInfo } from '@tickbridge/events';
import { type Change, CommitLog, lastCommit } from './commit-log';
import { EventSchema } from './event-schema';
import { dayFolder, daysOf, namesIn, workFolder } from './layout';
import { Table, TableFiles } from './parquet/table-file';
import { BUFFER_BYTES, type Chains, RowBuffer } from './row-buffer';
import { mergeRuns, type Schemas, writeRun } from './runs';

/** More runs than this are merged in steps. */
const MOST_OPEN_RUNS = 200;
/** A day before today is finished once its topic has had nothing of it for this long. */
const QUIET_MILLIS = 15 * 60_000;
const TRADING_TOPICS = ['trades', 'executions'];

/** What a day's files came from, and what their names start with. Only a replay replaces the days that it writes. */
export type Source = 'kafka' | 'backfill' | 'tap' | 'replay';

export interface WriterOptions {
  readonly directory: string;
  readonly prefix: string;
  readonly source: Source;
  readonly topics: readonly TopicInfo[];
  /** The partitions that it alone writes, if the source is Kafka. */
  readonly partitions?: readonly number[];
  /** Stops a replay before its end. */
  readonly signal?: AbortSignal;
  onWarning?(text: string): void;
}

/** The directory holds what this writer must not add to. */
export class ArchiveConflict extends Error {}

/** One topic's day that is not finished. */
interface OpenDay {
  readonly topic: TopicInfo;
  readonly day: number;
  /** What is in the buffer, and the runs that are not committed. */
  readonly chains: Chains;
  readonly schemas: Schemas;
  staged: string[];
  lastSchema: EventSchema | null;
  activeAt: number;
}

/**
 * Writes events into the layout. Nothing shows before a commit. An open day gets a small file from each commit, and its
 * runs are kept; finishing it merges the runs into large files, in place of the small ones.
 */
export class ArchiveWriter {
  /** The source's, as committed when it opened. */
  readonly marks: ReadonlyMap<string, string>;
  private readonly log: CommitLog;
  private readonly buffer = new RowBuffer();
  /** By topic number, and by day. */
  private readonly open: Map<number, OpenDay>[] = [];
  private readonly tables = new Map<string, Table>();
  /** The runs of an open day are filed under one claim of their writer. Whoever has that claim finishes them. */
  private readonly claims: string[];
  private readonly days = new Set<number>();
  private names = 0;

  constructor(private readonly options: WriterOptions) {
    const { directory, prefix, source, topics, partitions } = options;
    this.refuseLostMarks();
    this.claims = source === 'replay' ? [] : (partitions?.map((each) => `${source}-${each}`) ?? [source]);
    this.log = new CommitLog(directory, prefix);
    const marks = Object.entries(this.log.claim(this.claims)).filter(([key]) => key.startsWith(`${source}:`));
    this.marks = new Map(marks.map(([key, value]) => [key.slice(source.length + 1), value]));
    for (const topic of topics) {
      this.open[topic.number] = new Map();
      const days = this.claims.flatMap((claim) => namesIn(join(directory, this.runsFolder(claim, topic))));
      for (const day of new Set(days)) this.openDay(topic, parseDay(day));
    }
  }

  /** The event is `bytes` from `start` to `end`. `partition` is -1 if it is not from Kafka. */
  add(
    schema: EventSchema,
    day: number,
    bytes: Buffer,
    start: number,
    end: number,
    partition: number,
    offset: number,
  ): void {
    const open = this.open[schema.topic.number].get(day) ?? this.openDay(schema.topic, day);
    if (!this.buffer.hasRoomFor(end - start)) {
      this.spill();
      if (!this.buffer.hasRoomFor(end - start)) throw new Error(`an event is larger than ${BUFFER_BYTES} bytes`);
    }
    if (open.lastSchema !== schema) open.schemas.set((open.lastSchema = schema).fingerprint, schema.text);
    this.buffer.add(open.chains, schema.fingerprint, bytes, start, end, partition, offset);
  }

  /**
   * Shows all that was added, and keeps the marks with it. `finish` says which days get their large files. Nothing may
   * be added meanwhile, and after a failure the writer can only be closed.
   */
  async commit(
    marks: ReadonlyMap<string, string | null>,
    finish: 'all' | 'past' | 'quiet' | 'none',
    signal?: AbortSignal,
  ): Promise<void> {
    const { directory, source } = this.options;
    this.spill();
    const remove = source === 'replay' ? [...this.days].flatMap((day) => this.replaced(day)) : [];
    const change: Change = { remove, add: [] };
    const now = Date.now();
    const finished: OpenDay[] = [];
    for (const open of this.openDays()) {
      if (open.staged.length > 0) open.activeAt = now;
      const isPast = open.day < Math.floor(now / MILLIS_PER_DAY);
      const isQuiet = now - open.activeAt >= QUIET_MILLIS;
      if ({ all: true, past: isPast, quiet: isPast && isQuiet, none: false }[finish]) {
        await this.finishDay(open, change, signal);
        finished.push(open);
      } else if (open.staged.length > 0) await this.showStaged(open, change, signal);
    }
    if (change.add.length + marks.size === 0) return this.log.checkClaim();
    this.log.commit(change, new Map([...marks].map(([key, value]) => [`${source}:${key}`, value])));
    for (const open of this.openDays()) for (const path of open.staged.splice(0)) this.discard(path);
    for (const { topic, day } of finished) {
      this.open[topic.number].delete(day);
      for (const claim of this.claims) removeIfEmpty(join(directory, this.runsFolder(claim, topic), formatDay(day)));
    }
  }

  /** Throws `TakenOver` if that is so, which also explains any other failure. */
  checkClaim(): void {
    this.log.checkClaim();
  }

  /** Drops what is not committed. The next writer does whatever this fails to. */
  close(): void {
    try {
      this.log.release();
    } catch {
      // The disk is full, or it was taken over.
    }
  }

  private openDays(): OpenDay[] {
    return this.open.flatMap((days) => [...days.values()]);
  }

  private openDay(topic: TopicInfo, day: number): OpenDay {
    if (!topic.compacted) this.refuseOtherSource(day);
    if (!this.days.has(day)) this.beginDay(day);
    const open = {
      topic,
      day,
      chains: new Map(),
      schemas: new Map(),
      staged: [],
      lastSchema: null,
      activeAt: Date.now(),
    };
    this.open[topic.number].set(day, open);
    return open;
  }

  private beginDay(day: number): void {
    this.days.add(day);
    if (this.options.source === 'replay') this.log.claim([`replay-${formatDay(day)}`]);
  }

  /**
   * Two sources would give a day's events twice, under offsets that say nothing of each other. Standing data may repeat,
   * and Kafka keeps some from every day there has been.
   */
  private refuseOtherSource(day: number): void {
    const { directory, topics } = this.options;
    const expiring = topics.filter(({ compacted }) => !compacted);
    const foreign = this.filesOf(formatDay(day), expiring).find((path) => !this.isOwn(path));
    if (foreign === undefined) return;
    throw new ArchiveConflict(
      `${join(directory, foreign)} is from another source: use another directory or prefix, or remove that day`,
    );
  }

  /** An earlier replay's files of a day, unless ours are dropped: a capture often starts in the evening before its day. */
  private replaced(day: number): string[] {
    const { directory, topics, signal, onWarning } = this.options;
    const date = formatDay(day);
    const earlier = this.filesOf(date).filter((path) => this.isOwn(path));
    if (earlier.length === 0) return [];
    const trading = topics.filter(({ topic }) => TRADING_TOPICS.includes(topic));
    const isLess = this.filesOf(date, trading).length > 0 && !trading.some(({ number }) => this.open[number].has(day));
    if (!isLess && !signal?.aborted) {
      onWarning?.(`this replaces an earlier replay of ${date} in ${directory}`);
      return earlier;
    }
    const why = signal?.aborted ? 'was stopped' : 'has no trade of that day';
    onWarning?.(`the earlier replay of ${date} in ${directory} is kept, since this one ${why}`);
    for (const { number } of topics) this.open[number].delete(day);
    return [];
  }

  private isOwn(path: string): boolean {
    return basename(path).startsWith(`${this.options.source}-`);
  }

  private filesOf(day: string, topics = this.options.topics): string[] {
    const { directory, prefix } = this.options;
    return topics.flatMap(({ topic }) => {
      const folder = dayFolder(prefix, topic, day);
      return namesIn(join(directory, folder)).flatMap((name) => (name.endsWith('.parquet') ? join(folder, name) : []));
    });
  }

  /** Without its marks, a source would start again and add every event a second time. */
  private refuseLostMarks(): void {
    const { directory, prefix, source, topics } = this.options;
    const hasMarks = (): boolean =>
      Object.keys(lastCommit(directory, prefix).marks).some((key) => key.startsWith(`${source}:`));
    if (source === 'replay' || hasMarks()) return;
    const days = new Set(topics.flatMap(({ topic }) => daysOf(namesIn(join(directory, `${prefix}.${topic}`)))));
    const own = [...days].flatMap((day) => this.filesOf(day)).find((path) => this.isOwn(path));
    if (own === undefined || hasMarks()) return;
    throw new ArchiveConflict(
      `${join(directory, workFolder(prefix))} is lost, so what ${own} holds is unknown: restore it, or use a new directory`,
    );
  }

  private spill(): void {
    for (const open of this.openDays()) {
      if (open.chains.size === 0) continue;
      const path = this.newPath();
      writeRun(join(this.options.directory, path), open.schemas, this.buffer.blocksOf(open.chains));
      open.staged.push(path);
      open.chains.clear();
    }
    this.buffer.clear();
  }

  /** A small file and its runs share the start of their names. */
  private async showStaged(open: OpenDay, change: Change, signal?: AbortSignal): Promise<void> {
    const part = await this.writeFiles(open, open.staged, change, signal);
    const folder = join(this.runsFolder(this.claims[0], open.topic), formatDay(open.day));
    for (const path of open.staged) change.add.push([path, join(folder, `${part}_${basename(path)}.run`)]);
  }

  private async finishDay(open: OpenDay, change: Change, signal?: AbortSignal): Promise<void> {
    const day = formatDay(open.day);
    const runs = this.claims
      .map((claim) => join(this.runsFolder(claim, open.topic), day))
      .flatMap((folder) => namesIn(join(this.options.directory, folder)).map((name) => join(folder, name)))
      .sort((a, b) => (basename(a) < basename(b) ? -1 : 1));
    const parts = new Set(runs.map(partOf));
    const small = this.filesOf(day, [open.topic]).filter((path) => parts.has(partOf(path)));
    // The small files go last, so that the day is without them for as short a time as can be.
    change.remove = [...runs, ...change.remove, ...small];
    await this.writeFiles(open, [...runs, ...open.staged], change, signal);
  }

  /** Returns what the files' names start with. */
  private async writeFiles(open: OpenDay, runs: string[], change: Change, signal?: AbortSignal): Promise<string> {
    const { directory, prefix, source } = this.options;
    const whole = (paths: string[]): string[] => paths.map((path) => join(directory, path));
    const label = { topic: open.topic.topic, tradingDay: formatDay(open.day) };
    const part = `${source}-${this.log.writer}-${basename(this.newPath())}`;
    const steps: string[] = [];
    let left = runs;
    for (let at = 0; left.length > MOST_OPEN_RUNS; at = at + 2 < left.length ? at + 1 : 0) {
      const path = this.newPath();
      steps.push(path);
      const some = whole(left.slice(at, at + MOST_OPEN_RUNS));
      await mergeRuns(some, (schemas, blocks) => writeRun(join(directory, path), schemas, blocks));
      left = left.toSpliced(at, MOST_OPEN_RUNS, path);
      await nextTurn(undefined, { signal });
    }
    let count = 0;
    const nextPath = (): string => {
      const path = this.newPath();
      const name = `${part}_${String(count++).padStart(4, '0')}.parquet`;
      change.add.push([path, join(dayFolder(prefix, label.topic, label.tradingDay), name)]);
      return join(directory, path);
    };
    await mergeRuns(whole(left), async (schemas, blocks) => {
      const files = new TableFiles(this.tableOf(open.topic, schemas), label, nextPath);
      try {
        for (const { bytes, view, start, end } of blocks) {
          if (files.add(bytes, view, start, end)) await nextTurn(undefined, { signal });
        }
        files.finish();
      } finally {
        files.close();
      }
    });
    for (const path of steps) this.discard(path);
    return part;
  }

  /** Kept, since its code is compiled, and is quick only once it has run for a while. */
  private tableOf(topic: TopicInfo, written: Schemas): Table {
    const { fingerprint, text } = new EventSchema(topic);
    const schemas = new Map([[fingerprint, text], ...written]);
    const key = [...schemas.keys()].join();
    const table = this.tables.get(key) ?? new Table(schemas);
    this.tables.set(key, table);
    return table;
  }

  private runsFolder(claim: string, { topic }: TopicInfo): string {
    return join(workFolder(this.options.prefix), 'runs', claim, topic);
  }

  private newPath(): string {
    return join(this.log.staging, String(this.names++).padStart(8, '0'));
  }

  private discard(path: string): void {
    rmSync(join(this.options.directory, path), { force: true });
  }
}

const partOf = (path: string): string => basename(path).split('_')[0];

function removeIfEmpty(folder: string): void {
  if (existsSync(folder) && namesIn(folder).length === 0) rmdirSync(folder);
}
