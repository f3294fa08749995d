import { readdir } from 'node:fs/promises';
import { join } from 'node:path';

/** The key in each file's footer. Its value is JSON: `version`, `topic` and `tradingDay`. */
export const FOOTER_KEY = 'tickbridge.archive';
export const ARCHIVE_VERSION = 1;

const DAY_FOLDER = /^tradingDay=(\d{4}-\d\d-\d\d)$/;

/** Like every path here, it is relative to the archive's directory. */
export function dayFolder(prefix: string, topic: string, day: string): string {
  return join(`${prefix}.${topic}`, `tradingDay=${day}`);
}

/** What the writers of a prefix keep for themselves, out of every reader's way. */
export function workFolder(prefix: string): string {
  return `.${prefix}.archive`;
}

/** In order; none if there is no such folder. */
export function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).then(
    (names) => names.sort(),
    (error: NodeJS.ErrnoException) => (error.code === 'ENOENT' ? [] : Promise.reject(error)),
  );
}

/** A topic's days in order, as YYYY-MM-DD. */
export async function listDays(directory: string, prefix: string, topic: string): Promise<string[]> {
  const names = await namesIn(join(directory, `${prefix}.${topic}`));
  return names.flatMap((name) => DAY_FOLDER.exec(name)?.[1] ?? []);
}

/** The paths of a day's files. One may have been merged away by the time that it is opened: then list them again. */
export async function listFiles(directory: string, prefix: string, topic: string, day: string): Promise<string[]> {
  const folder = join(directory, dayFolder(prefix, topic, day));
  return (await namesIn(folder)).filter((name) => name.endsWith('.parquet')).map((name) => join(folder, name));
}
