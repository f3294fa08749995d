import { readdir } from 'node:fs/promises';
import { completeUntil, listDays } from '@tickbridge/archive/reading';
import { PRIVATE_TOPICS, type Topic } from '@tickbridge/events';
import { ArchivedDay } from './archived-day';

/** The live feed's prefix and NextHistory's. Where both have an instrument's day, the first is read. */
const USUAL_PREFIXES = ['md', 'history'];

export interface Archive {
  directory: string;
  /** By default `md` and `history` together, or else the only one there. */
  prefix?: string;
}

/** The prefixes of an archive that a query reads. */
export class ArchiveFolder {
  private constructor(
    readonly directory: string,
    /** Each with its `completeUntil`, as it was before any file was listed. */
    private readonly prefixes: ReadonlyMap<string, bigint | null>,
  ) {}

  static async open({ directory, prefix }: Archive, topic: Topic): Promise<ArchiveFolder> {
    const entries = await readdir(directory, { withFileTypes: true }).catch((cause: Error) => {
      throw new Error(`cannot read the archive ${directory}: ${cause.message}`, { cause });
    });
    const isPrivate = (name: string): boolean => PRIVATE_TOPICS.some((each) => each.topic === name);
    const folders = entries.flatMap((entry) => {
      const parts = entry.isFile() ? null : /^([^.].*)\.([a-z-]+)$/.exec(entry.name);
      return parts === null ? [] : { prefix: parts[1], topic: parts[2] };
    });
    if (folders.length === 0) {
      throw new Error(
        `${directory} is no archive: it has no folder such as md.trades. Write one with --format parquet`,
      );
    }
    const alike = folders.filter((each) => isPrivate(each.topic) === isPrivate(topic));
    const present = [...new Set(alike.map((each) => each.prefix))];
    const chosen = (prefix === undefined ? USUAL_PREFIXES : [prefix]).filter((each) => present.includes(each));
    if (chosen.length === 0 && prefix === undefined && present.length === 1) chosen.push(...present);
    if (chosen.length === 0 && present.length === 0) throw new Error(`${directory} holds no ${topic}`);
    if (chosen.length === 0) throw new RangeError(`choose a prefix that ${directory} holds: ${present.join(', ')}`);
    const marks = await Promise.all(chosen.map(async (each) => [each, await completeUntil(directory, each)] as const));
    return new ArchiveFolder(directory, new Map(marks));
  }

  /** The trading days with any of these topics, in order. */
  async days(...topics: Topic[]): Promise<string[]> {
    const lists = [...this.prefixes.keys()].flatMap((prefix) =>
      topics.map((topic) => listDays(this.directory, prefix, topic)),
    );
    return [...new Set((await Promise.all(lists)).flat())].sort();
  }

  /** A day in each prefix. Close them after use. */
  sources(day: string): ArchivedDay[] {
    return [...this.prefixes].map(([prefix, until]) => new ArchivedDay(this.directory, prefix, day, until));
  }
}

export async function closeAll(sources: readonly ArchivedDay[]): Promise<void> {
  await Promise.all(sources.map((source) => source.close()));
}
