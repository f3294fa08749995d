import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { lastCommit } from './commit-log';
import { dayFolder, daysOf, namesIn } from './layout';

/** A topic's days in order, as YYYY-MM-DD. */
export async function listDays(directory: string, prefix: string, topic: string): Promise<string[]> {
  const topicFolder = `${prefix}.${topic}`;
  const coming = lastCommit(directory, prefix)
    .add.filter(([from, to]) => dirname(dirname(to)) === topicFolder && existsSync(join(directory, from)))
    .map(([, to]) => basename(dirname(to)));
  return [...new Set(daysOf([...coming, ...namesIn(join(directory, topicFolder))]))].sort();
}

/**
 * The paths of the files that hold each of a day's rows once, even in the middle of a commit. One may have moved or been
 * merged away by the time that it is opened: then list them again.
 */
export async function listFiles(directory: string, prefix: string, topic: string, day: string): Promise<string[]> {
  const folder = dayFolder(prefix, topic, day);
  for (;;) {
    const { number, remove, add } = lastCommit(directory, prefix);
    const coming = add.filter(([from, to]) => dirname(to) === folder && existsSync(join(directory, from)));
    const leftOut = new Set([...remove, ...coming.map(([, to]) => to)]);
    const there = namesIn(join(directory, folder))
      .filter((name) => /^[^._].*\.parquet$/.test(name))
      .map((name) => join(folder, name))
      .filter((path) => !leftOut.has(path));
    if (lastCommit(directory, prefix).number !== number) continue;
    return [...there, ...coming.map(([from]) => from)].map((path) => join(directory, path));
  }
}
