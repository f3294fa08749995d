import { closeSync, existsSync, fdatasyncSync, fsyncSync, openSync, readFileSync } from 'node:fs';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { crc32 } from '@node-rs/crc32';
import { SessionError } from './notices';
import { type JournalEntry, SessionState } from './session-state';

/** After so many entries, the file is replaced by the state that they add up to. */
export const COMPACT_AFTER = 50_000;
const HEADER = 'tickbridge order-entry journal 1\n';
/** It holds orders. */
const OWNER_ONLY = 0o600;

const held = new Set<string>();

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
  readonly state: SessionState;
  private readonly path: string;
  private file: number | null = null;
  private appended = 0;

  /** Without `sync`, the journal survives the process but not the machine. */
  constructor(
    path: string,
    private readonly sync: boolean,
  ) {
    this.path = resolve(path);
    this.attempt(() => this.lock());
    try {
      this.state = this.attempt(() => this.read());
      this.attempt(() => this.compact());
    } catch (error) {
      this.release();
      throw error;
    }
  }

  append(entry: JournalEntry): void {
    this.attempt(() => {
      if (this.file === null) throw new Error('it is closed');
      const file = this.appended++ < COMPACT_AFTER ? this.file : this.compact();
      writeFileSync(file, lineOf(entry));
      // To lose any other entry only repeats a report or an outcome.
      if (this.sync && entry.type === 'sent') fdatasyncSync(file);
    });
  }

  close(): void {
    if (this.file !== null) this.release();
  }

  private release(): void {
    if (this.file !== null) closeSync(this.file);
    this.file = null;
    held.delete(this.path);
    rmSync(`${this.path}.lock`, { force: true });
  }

  private attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw new SessionError('JOURNAL', `the journal ${this.path} cannot be used: ${(error as Error).message}`);
    }
  }

  private lock(): void {
    const lock = `${this.path}.lock`;
    if (held.has(this.path)) throw new Error('this process has it open');
    if (existsSync(lock)) {
      const holder = Number(readFileSync(lock, 'utf8'));
      // In a container, the process that crashed had our own id.
      if (holder !== process.pid && isRunning(holder)) throw new Error(`process ${holder} holds ${lock}`);
      rmSync(lock);
    }
    writeFileSync(lock, String(process.pid), { flag: 'wx' });
    held.add(this.path);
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

  private compact(): number {
    const draft = `${this.path}.new`;
    const old = this.file;
    const file = (this.file = openSync(draft, 'w', OWNER_ONLY));
    if (old !== null) closeSync(old);
    writeFileSync(file, HEADER + this.state.entries().map(lineOf).join(''));
    fdatasyncSync(file);
    renameSync(draft, this.path);
    const directory = openSync(dirname(this.path), 'r');
    try {
      fsyncSync(directory);
    } finally {
      closeSync(directory);
    }
    this.appended = 0;
    return file;
  }
}

function isRunning(pid: number): boolean {
  if (!Number.isInteger(pid) || pid <= 0) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
