import { readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The key in each file's footer. Its value is JSON: `version`, `topic`, `tradingDay` and any `netChanges`. */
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
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw error;
  }
}

/** The days of these folders, as YYYY-MM-DD. */
export function daysOf(folderNames: readonly string[]): string[] {
  return folderNames.flatMap((name) => DAY_FOLDER.exec(name)?.[1] ?? []);
}
