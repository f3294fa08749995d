import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { FileContent, FileFault, whyUnreadable, zipEntriesOf } from '@tickbridge/files';
import { TickTables } from '../mapping/instruments/tick-tables';
import { placed, StandingDataError } from './errors';

/** A file, or one in a zip archive. */
export interface DailyFile {
  readonly name: string;
  content(): FileContent;
}

const WILDCARD = /[*?]/;
/** Downloads that are under way, and checksums, end otherwise. */
const ENDINGS = /(\.(xml|csv|zip|gz|zst|lz4))+$/i;
const TICK_TABLE = /\.csv(\.(zip|gz|zst|lz4))?$/i;
const EXCHANGES_NAME = /standing.?data/i;
/** With the time of day that may follow it. */
const DATE = /(?<!\d)(20\d\d)[-_.]?(0[1-9]|1[0-2])[-_.]?(0[1-9]|[12]\d|3[01])((?:[-_T]?\d{4}(?:\d\d)?)?)(?!\d)/;

export function isTickTable(path: string): boolean {
  return TICK_TABLE.test(path);
}

/** What files, folders and patterns stand for now: of a folder or a pattern, each segment's newest file. */
export async function newestFiles(sources: readonly string[]): Promise<string[]> {
  const paths: string[] = [];
  for (const source of sources) {
    const found = await filesOf(source).catch((error: unknown) => {
      throw error instanceof StandingDataError ? error : new StandingDataError(`${source}: ${whyUnreadable(error)}`);
    });
    paths.push(...found);
  }
  return paths;
}

/** Reads the tick tables among the files, and gives the XML files that remain, in order. */
export async function openDailyFiles(paths: readonly string[]): Promise<{ ticks: TickTables; xml: DailyFile[] }> {
  const files: DailyFile[] = [];
  for (const path of paths) {
    const found = await contentsOf(path).catch((error: unknown) => {
      throw new StandingDataError(placed(path, error instanceof FileFault ? error : { message: whyUnreadable(error) }));
    });
    files.push(...found);
  }
  const ticks = new TickTables();
  for (const file of files)
    if (isTickTable(file.name)) await (await import('./read-tick-tables')).readTickTables(file, ticks);
  return { ticks, xml: files.filter(({ name }) => !isTickTable(name)) };
}

export function plainFile(path: string): DailyFile {
  return { name: path, content: () => new FileContent(path) };
}

async function filesOf(source: string): Promise<string[]> {
  const found = await stat(source).catch((error: unknown) => {
    if (WILDCARD.test(basename(source))) return null;
    throw error;
  });
  if (found?.isDirectory() === false) return [source];
  const folder = found === null ? dirname(source) : source;
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.flatMap((entry) => (entry.isDirectory() ? [] : entry.name)).filter(isDataFile);
  const pattern = basename(source).replace(/[^\w]/g, (sign) => ({ '*': '.*', '?': '.' })[sign] ?? `\\${sign}`);
  const wanted = found === null ? names.filter((name) => new RegExp(`^${pattern}$`, 'i').test(name)) : ofUse(names);
  if (wanted.length > 0) return newestOf(wanted).map((name) => join(folder, name));
  throw new StandingDataError(`${source}: no XML or CSV file ${found === null ? 'matches it' : 'is in the folder'}`);
}

/** An archive is read as a folder is. */
async function contentsOf(path: string): Promise<DailyFile[]> {
  const entries = (await stat(path)).isFile() ? await zipEntriesOf(path) : null;
  if (entries === null) return [plainFile(path)];
  const names = entries.map(({ name }) => name);
  const wanted = names.length === 1 ? names : newestOf(ofUse(names.filter(isDataFile)));
  if (wanted.length === 0) throw new FileFault('unreadable', 'the archive holds no XML or CSV file');
  return wanted.map((name) => ({
    name: `${path}: ${name}`,
    content: () => new FileContent(path, undefined, entries[names.indexOf(name)]),
  }));
}

function isDataFile(name: string): boolean {
  return ENDINGS.test(name) && !/^[.~]/.test(name);
}

/** The exchange's downloads include timetables and templates, which are XML too. */
function ofUse(names: readonly string[]): string[] {
  const xml = names.filter((name) => !isTickTable(name));
  const named = xml.filter((name) => EXCHANGES_NAME.test(name));
  return [...(named.length > 0 ? named : xml), ...names.filter((name) => isTickTable(name) && /tick/i.test(name))];
}

/** Names that differ only in their date and their packing are one segment's. The oldest segment comes first. */
function newestOf(names: readonly string[]): string[] {
  const dateOf = (name: string): string => DATE.exec(name)?.[0].replace(/\D/g, '') ?? '';
  const order = (a: string, b: string): number => Number(a > b) - Number(a < b);
  const newest = new Map<string, string>();
  for (const name of names.toSorted((a, b) => order(dateOf(a), dateOf(b)) || order(b, a))) {
    const words = name.replace(ENDINGS, '').replace(new RegExp(DATE, 'g'), '');
    const segment = `${isTickTable(name)} ${words.replace(/[-_. ]/g, '').toLowerCase()}`;
    newest.delete(segment);
    newest.set(segment, name);
  }
  return [...newest.values()];
}
