/**
 * What the writers of a prefix agree on, with no lock, so on shared storage too. A commit is a numbered file, made by a
 * hard link, which only one writer can win. It holds the whole state, and the files that it removes and adds. Whoever
 * comes next finishes those steps, so a commit happens whole or not at all.
 */
import { randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ARCHIVE_VERSION, namesIn, workFolder } from './layout';
import { sync } from './new-file';

const COMMIT_NAME = /^commit-(\d+)\.json$/;
/** A writer that stalls for more commits than this may link a number that is long past. That has no effect. */
const COMMITS_KEPT = 64;
const NO_LINKS = ['EPERM', 'ENOTSUP', 'ENOSYS'];

/** Paths are relative to the archive's directory. */
export interface Change {
  remove: string[];
  add: [from: string, to: string][];
}

interface Commit extends Change {
  version: number;
  /** By writer, what it alone may write. */
  claims: Record<string, string[]>;
  /** How far each source has come. */
  marks: Record<string, string>;
}

/** Another process has claimed what this one was writing. */
export class TakenOver extends Error {}

const numbered = (number: number): string => String(number).padStart(10, '0');
const commitsIn = (work: string): string[] => namesIn(work).filter((name) => COMMIT_NAME.test(name));

export function lastCommit(directory: string, prefix: string): Commit & { number: number } {
  const work = join(directory, workFolder(prefix));
  const name = commitsIn(work).pop();
  if (name === undefined) return { number: 0, version: ARCHIVE_VERSION, claims: {}, marks: {}, remove: [], add: [] };
  const path = join(work, name);
  let commit: Commit;
  try {
    commit = JSON.parse(readFileSync(path, 'utf8')) as Commit;
  } catch (cause) {
    if (commitsIn(work).pop() !== name) return lastCommit(directory, prefix);
    throw new Error(`cannot read ${path}: ${(cause as Error).message}`, { cause });
  }
  if (commit.version !== ARCHIVE_VERSION) {
    throw new Error(`${path} is of archive format ${commit.version}, and this release knows ${ARCHIVE_VERSION}`);
  }
  return { ...commit, number: Number(COMMIT_NAME.exec(name)?.[1]) };
}

/** One writer's side of the log. */
export class CommitLog {
  /** A writer that starts after another's commit sorts after it. */
  readonly writer: string;
  /** Where it prepares files. */
  readonly staging: string;
  private readonly work: string;
  private claimed: string[] | null = null;

  constructor(
    private readonly directory: string,
    private readonly prefix: string,
  ) {
    this.work = join(directory, workFolder(prefix));
    this.writer = `${numbered(lastCommit(directory, prefix).number)}${randomBytes(3).toString('hex')}`;
    this.staging = join(workFolder(prefix), 'staging', this.writer);
  }

  /** Stops for good any writer that has one of these, and removes what it had prepared. Returns the marks. */
  claim(names: readonly string[]): Record<string, string> {
    const claimed = [...(this.claimed ?? []), ...names];
    const { marks } = this.append(({ claims }) => {
      const others = Object.entries(claims).filter(([, held]) => !held.some((name) => names.includes(name)));
      return { claims: { ...Object.fromEntries(others), [this.writer]: claimed } };
    });
    this.claimed = claimed;
    mkdirSync(join(this.directory, this.staging), { recursive: true });
    // A writer has a folder only after its claim, so the folders are listed first.
    const drafts = namesIn(this.work).flatMap((name) => /^draft-(\w+)$/.exec(name)?.[1] ?? []);
    const writers = namesIn(join(this.work, 'staging'));
    const { claims } = this.settle();
    for (const writer of writers.filter((each) => !(each in claims))) this.clear(writer);
    for (const writer of drafts.filter((each) => !(each in claims))) rmSync(this.draftOf(writer), { force: true });
    return marks;
  }

  commit(change: Change, changedMarks: ReadonlyMap<string, string | null>): void {
    for (const [from] of change.add) sync(join(this.directory, from));
    sync(join(this.directory, this.staging));
    this.append((last) => {
      const marks = Object.entries({ ...last.marks, ...Object.fromEntries(changedMarks) });
      return {
        ...change,
        marks: Object.fromEntries(marks.filter((mark): mark is [string, string] => mark[1] !== null)),
      };
    });
  }

  checkClaim({ claims }: Commit = lastCommit(this.directory, this.prefix)): void {
    if (this.claimed === null || this.writer in claims) return;
    throw new TakenOver(`another process has taken over writing ${this.prefix}.* to ${this.directory}`);
  }

  /** Gives up the claim, and whatever was not committed. */
  release(): void {
    this.settle();
    // First, since the disk may be full.
    this.clear(this.writer);
    this.append(({ claims }) => ({
      claims: Object.fromEntries(Object.entries(claims).filter(([writer]) => writer !== this.writer)),
    }));
  }

  private append(change: (last: Commit) => Partial<Commit>): Commit {
    const draft = this.draftOf(this.writer);
    for (;;) {
      mkdirSync(this.work, { recursive: true });
      const { number, ...last } = this.settle();
      this.checkClaim(last);
      const commit = { ...last, remove: [], add: [], ...change(last) };
      try {
        writeFileSync(draft, JSON.stringify(commit), { flush: true });
        linkSync(draft, join(this.work, `commit-${numbered(number + 1)}.json`));
      } catch (error) {
        const { code, syscall } = error as NodeJS.ErrnoException;
        // Another writer has won the number, or has taken the draft for a dead one's.
        if (code === 'EEXIST' || (code === 'ENOENT' && syscall === 'link')) continue;
        if (syscall === 'link' && NO_LINKS.includes(code ?? '')) {
          throw new Error('its file system has no hard links: write to a disk, and copy the files', { cause: error });
        }
        throw error;
      } finally {
        rmSync(draft, { force: true });
      }
      sync(this.work);
      if (this.settle().number > number + COMMITS_KEPT) throw new Error('it stalled in the middle of a commit');
      // Only the name of the one before still counts, and its marks may be large.
      writeFileSync(draft, '');
      renameSync(draft, join(this.work, `commit-${numbered(number)}.json`));
      for (const name of commitsIn(this.work).slice(0, -COMMITS_KEPT)) rmSync(join(this.work, name), { force: true });
      return commit;
    }
  }

  /** Finishes the last commit. What goes has gone before anything comes, so no row is ever there twice. */
  private settle(): ReturnType<typeof lastCommit> {
    const last = lastCommit(this.directory, this.prefix);
    const whole = (path: string): string => join(this.directory, path);
    for (const path of last.remove) rmSync(whole(path), { force: true });
    for (const [from, to] of last.add) {
      try {
        if (!existsSync(whole(from))) continue;
        mkdirSync(dirname(whole(to)), { recursive: true });
        renameSync(whole(from), whole(to));
      } catch (error) {
        if (existsSync(whole(from))) throw error;
      }
    }
    const folders = new Set([...last.remove, ...last.add.map(([, to]) => to)].map((path) => dirname(whole(path))));
    for (const folder of folders) if (existsSync(folder)) sync(folder);
    return last;
  }

  private clear(writer: string): void {
    rmSync(join(this.work, 'staging', writer), { recursive: true, force: true, maxRetries: 3 });
  }

  private draftOf(writer: string): string {
    return join(this.work, `draft-${writer}`);
  }
}
