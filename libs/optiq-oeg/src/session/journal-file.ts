import { closeSync, existsSync, fdatasyncSync, fsyncSync, openSync, readFileSync } from 'node:fs';
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { mkdir, open, rmdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { crc32 } from '@node-rs/crc32';
import { lockDirectory } from '@tickbridge/lock';
import { SessionError, START_AFRESH } from './notices';
import { type JournalEntry, SessionState } from './session-state';
import type { Position } from './settings';

/** After so many entries more than it began with, the file is replaced by the state that they add up to. */
export const COMPACT_AFTER = 50_000;
const HEADER = 'tickbridge order-entry journal 1\n';
/** It holds orders. */
const OWNER_ONLY = 0o600;

const checksumOf = (text: string): string => crc32(text).toString(16).padStart(8, '0');

function lineOf(entry: JournalEntry): string {
  const text = JSON.stringify(entry, (_, value) => (typeof value === 'bigint' ? { long: String(value) } : value));
  return `${checksumOf(text)} ${text}\n`;
}

function entryOf(line: string): JournalEntry | null {
  const text = line.slice(9);
  if (line.slice(0, 9) !== `${checksumOf(text)} `) return null;
  return JSON.parse(text, (_, value) => (typeof value?.long === 'string' ? BigInt(value.long) : value));
}

/** A session's state on disk, one checksummed entry a line. Writes are synchronous, since the order of events is all. */
export class JournalFile {
  state = new SessionState();
  private file: number | null = null;
  /** How many more entries it takes before it is compacted. */
  private room = 0;
  private closing: Promise<void> | null = null;

  private constructor(
    private readonly path: string,
    private readonly sync: boolean,
    private readonly unlock: () => Promise<void>,
  ) {}

  /** Without `sync`, the journal survives the process but not the machine. */
  static async open(name: string, sync: boolean): Promise<JournalFile> {
    const path = resolve(name);
    let journal: JournalFile | undefined;
    try {
      journal = new JournalFile(path, sync, await lock(`${path}.lock`));
      journal.state = journal.read();
      journal.compact();
      return journal;
    } catch (error) {
      await journal?.close();
      throw unusable(path, error);
    }
  }

  /** Of an entry that the state has already. */
  append(entry: JournalEntry): void {
    try {
      if (this.file === null) throw new Error('it is closed');
      if (this.room-- === 0) return this.compact();
      writeFileSync(this.file, lineOf(entry));
      // To lose any other entry only repeats a report, or an outcome on which no request has been sent.
      if (this.sync && entry.type === 'sent') fdatasyncSync(this.file);
    } catch (error) {
      throw unusable(this.path, error);
    }
  }

  /** Notes that the gateway has given up some of today's numbers. It is a file apart, so that it outlives the journal. */
  markRenumbered(): void {
    writeFileSync(`${this.path}.renumbered`, String(this.state.day));
  }

  /** Refuses to go on from a number that the gateway has given up, since it may have reached it again by now. */
  checkNumbering(today: number, resumeAfter?: Position): void {
    const mark = `${this.path}.renumbered`;
    const positions = [resumeAfter, { day: this.state.day, sequence: this.state.received }];
    const goesOn = positions.some((position) => position?.day === today && position.sequence > 0);
    if (goesOn && existsSync(mark) && Number(readFileSync(mark, 'utf8')) === today) {
      throw new SessionError('RENUMBERED', `the gateway has given up some of today's numbers: ${START_AFRESH}`);
    }
    rmSync(mark, { force: true });
  }

  /** It takes no more entries. */
  seal(): void {
    if (this.file !== null) closeSync(this.file);
    this.file = null;
  }

  close(): Promise<void> {
    this.seal();
    return (this.closing ??= this.unlock());
  }

  private read(): SessionState {
    const text = existsSync(this.path) ? readFileSync(this.path, 'utf8') : '';
    if (text === '') return new SessionState();
    if (!text.startsWith(HEADER)) throw new Error('it is some other file');
    // What follows the last newline was cut short by a crash, before anything was done on the strength of it.
    const lines = text.slice(HEADER.length).split('\n').slice(0, -1);
    return new SessionState(
      lines.map((line, at) => {
        const entry = entryOf(line);
        if (entry === null) throw new Error(`line ${at + 2} is damaged`);
        return entry;
      }),
    );
  }

  private compact(): void {
    const draft = `${this.path}.new`;
    const old = this.file;
    const file = (this.file = openSync(draft, 'w', OWNER_ONLY));
    if (old !== null) closeSync(old);
    const entries = this.state.entries();
    writeFileSync(file, HEADER + entries.map(lineOf).join(''));
    fdatasyncSync(file);
    renameSync(draft, this.path);
    const directory = openSync(dirname(this.path), 'r');
    try {
      fsyncSync(directory);
    } finally {
      closeSync(directory);
    }
    this.room = entries.length + COMPACT_AFTER;
  }
}

function unusable(path: string, error: unknown): SessionError {
  return new SessionError('JOURNAL', `the journal ${path} cannot be used: ${(error as Error).message}`);
}

/** Returns what unlocks it. */
async function lock(place: string): Promise<() => Promise<void>> {
  // Version 0.1 locks with a file that has its process id. In a container, the one that crashed had our own.
  if (statSync(place, { throwIfNoEntry: false })?.isFile()) {
    const holder = Number(readFileSync(place, 'utf8'));
    if (holder !== process.pid && isRunning(holder)) throw new Error(`process ${holder} holds ${place}`);
    rmSync(place);
  }
  if (!existsSync(place)) await mkdir(place);
  const handle = await open(place, 'r');
  const unlock = await lockDirectory(place, handle).catch((error: Error) => error);
  if (typeof unlock !== 'function') {
    await handle.close();
    throw unlock ?? new Error('another session has it open');
  }
  return async () => {
    await unlock();
    await Promise.allSettled([handle.close(), rmdir(place)]);
  };
}

function isRunning(pid: number): boolean {
  if (!Number.isInteger(pid) || pid <= 0) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
