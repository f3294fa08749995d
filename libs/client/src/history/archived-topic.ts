import { listFiles, type NetChanges } from '@tickbridge/archive/reading';
import { ALL_TOPICS, type Events, type Topic } from '@tickbridge/events';
import { ArchiveFile, type Bounds, type Group } from './archive-file';
import { ColumnCache } from './column-cache';
import { type Fields, fieldsOf } from './stored-column';
import type { Span } from './times';

/** A writer's commit may move a file between our listing it and opening it. */
const OPEN_TRIES = 10;

/** An event with its place in Kafka. Where no Kafka was, `partition` is null and `offset` counts the topic's events. */
export type Archived<Event> = Event & { partition: number | null; offset: bigint };

/** One instrument's rows in one row group. */
interface Slice {
  readonly group: Group;
  readonly start: number;
  readonly end: number;
  readonly offsets: Bounds<bigint>;
}

/** Some of an instrument's events, in order. */
export interface Page<Event> {
  /** None is earlier. Null if that is not known. */
  readonly earliest: bigint | null;
  /** With `fields`, the events may have only those. */
  read(fields?: readonly (keyof Archived<Event> & string)[]): Promise<Archived<Event>[]>;
  /** One field that every release has, without the cost of an object for each event. */
  column<Field extends keyof Event & string>(field: Field): Promise<Event[Field][]>;
  /** What they come to, if they are all depth UPDATEs and the archive says. */
  netChanges(): Promise<NetChanges | null>;
}

/** One day of one topic, read an instrument at a time. */
export class ArchivedTopic<T extends Topic> {
  private readonly groups: Group[];
  /** What a file that lacks a field is taken to say. */
  private readonly defaults: Map<string, unknown>;
  private readonly columns: ColumnCache;
  /** Where each id's rows start and end, in the groups that have been looked into. */
  private readonly runs = new Map<Group, Map<string, Bounds<number>>>();
  private groupsById: Map<string, Group[]> | null = null;

  private constructor(
    fields: Fields,
    day: string,
    private readonly files: ArchiveFile[],
  ) {
    this.groups = files.flatMap((file) => file.groups());
    this.defaults = new Map([...fields].map(([name, { blank }]) => [name, blank]));
    this.defaults.set('tradingDay', day).set('partition', null).set('offset', null);
    this.columns = new ColumnCache(files.length * this.defaults.size);
  }

  static async open<T extends Topic>(
    directory: string,
    prefix: string,
    topic: T,
    day: string,
  ): Promise<ArchivedTopic<T>> {
    const fields = fieldsOf(ALL_TOPICS.find((each) => each.topic === topic)?.schema);
    for (let tries = 1; ; tries++) {
      const files: ArchiveFile[] = [];
      try {
        for (const path of await listFiles(directory, prefix, topic, day))
          files.push(await ArchiveFile.open(path, fields));
        return new ArchivedTopic<T>(fields, day, files);
      } catch (error) {
        await Promise.all(files.map((file) => file.close()));
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || tries === OPEN_TRIES) throw error;
      }
    }
  }

  mayReach(span: Span): boolean {
    return this.groups.some((group) => mayReach(group, span));
  }

  /** Every key, in order. */
  async ids(): Promise<string[]> {
    if (this.groupsById === null) {
      const byId = new Map<string, Group[]>();
      for (const group of this.groups) {
        for (const id of (await this.runsIn(group)).keys())
          if (byId.get(id)?.push(group) === undefined) byId.set(id, [group]);
      }
      this.groupsById = byId;
    }
    return [...this.groupsById.keys()].sort();
  }

  /** The keys of the events that have one of these values in one of these fields. */
  async idsWith(fields: readonly (keyof Events[T] & string)[], values: readonly unknown[]): Promise<string[]> {
    const found = new Set<string>();
    for (const group of this.groups) {
      for (const field of fields) {
        const column = await group.column(field);
        if (!column.some((value) => values.includes(value))) continue;
        for (const [id, run] of await this.runsIn(group))
          if (column.slice(...run).some((value) => values.includes(value))) found.add(id);
      }
    }
    return [...found].sort();
  }

  /** An instrument's events in the order in which they were published. Those outside `span` may be left out. */
  async pages(id: string, span: Span = {}): Promise<Page<Events[T]>[]> {
    const slices: Slice[] = [];
    for (const group of this.groupsById === null ? this.groups : (this.groupsById.get(id) ?? [])) {
      const slice = mayReach(group, span) ? await this.sliceOf(group, id) : null;
      if (slice !== null) slices.push(slice);
    }
    // Slices whose offsets interleave make one page.
    const runs: Slice[][] = [];
    let reached = -1n;
    for (const slice of slices.sort((a, b) => Number(a.offsets[0] - b.offsets[0]))) {
      if (slice.offsets[0] > reached) runs.push([]);
      runs[runs.length - 1].push(slice);
      if (slice.offsets[1] > reached) reached = slice.offsets[1];
    }
    return runs.map((run) => ({
      earliest: run.length === 1 ? (run[0].group.times?.[0] ?? null) : null,
      read: (fields) => this.read(run, fields === undefined || run.length > 1 ? [...this.defaults.keys()] : fields),
      column: async <Field extends keyof Events[T] & string>(field: Field) =>
        run.length > 1
          ? (await this.read(run, [field, 'offset'])).map((event) => event[field])
          : ((await run[0].group.column(field, run[0].start, run[0].end)) as Events[T][Field][]),
      netChanges: async () => (run.length > 1 ? null : run[0].group.netChanges()),
    }));
  }

  async all(id: string, fields?: readonly (keyof Archived<Events[T]> & string)[]): Promise<Archived<Events[T]>[]> {
    const read = [];
    for (const page of await this.pages(id)) read.push(await page.read(fields));
    return read.flat(1) as Archived<Events[T]>[];
  }

  /** How many events an instrument has, without reading them. */
  async count(id: string): Promise<number> {
    let count = 0;
    for (const group of this.groupsById === null ? this.groups : (this.groupsById.get(id) ?? [])) {
      const [start, end] = (await this.runsIn(group)).get(id) ?? [0, 0];
      count += end - start;
    }
    return count;
  }

  async close(): Promise<void> {
    await Promise.all(this.files.map((file) => file.close()));
  }

  private async sliceOf(group: Group, id: string): Promise<Slice | null> {
    const { ids, offsets } = group;
    if (ids !== null && (id < ids[0] || id > ids[1])) return null;
    if (ids?.[0] === id && ids[1] === id && offsets !== null) return { group, start: 0, end: group.rows, offsets };
    const [start, end] = (await this.runsIn(group)).get(id) ?? [];
    if (start === undefined || end === undefined) return null;
    const own = (await this.columns.read(group, 'offset', start, end)) as bigint[];
    return { group, start, end, offsets: [own[0], own[own.length - 1]] };
  }

  private async runsIn(group: Group): Promise<Map<string, Bounds<number>>> {
    const runs = this.runs.get(group) ?? new Map<string, Bounds<number>>();
    if (runs.size > 0) return runs;
    const ids = (await group.column('instrumentId')) as string[];
    for (let start = 0, end = 0; start < ids.length; start = end) {
      while (ids[end] === ids[start]) end++;
      runs.set(ids[start], [start, end]);
    }
    this.runs.set(group, runs);
    return runs;
  }

  private async read(run: readonly Slice[], fields: readonly string[]): Promise<Archived<Events[T]>[]> {
    const shape = Object.fromEntries(fields.map((field) => [field, this.defaults.get(field)]));
    const events: Record<string, unknown>[] = [];
    for (const { group, start, end } of run) {
      const first = events.length;
      for (let row = start; row < end; row++) events.push({ ...shape });
      for (const field of fields) {
        const values = await this.columns.read(group, field, start, end);
        for (let at = 0; at < values.length; at++) if (values[at] != null) events[first + at][field] = values[at];
      }
    }
    const read = events as unknown as Archived<Events[T]>[];
    return run.length > 1 ? read.sort((a, b) => Number(a.offset - b.offset)) : read;
  }
}

function mayReach({ times }: Group, { from, to }: Span): boolean {
  return times === null || ((from === undefined || from <= times[1]) && (to === undefined || times[0] < to));
}
