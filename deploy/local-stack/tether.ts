/**
 * Processes and directories that cannot outlive this process, even after `kill -9`. Each has a small shell beside it
 * that waits on a pipe from here: the kernel closes the pipe however we end.
 */
import { type ChildProcess, spawn, type StdioNull, type StdioPipe } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import type { Socket } from 'node:net';

type Output = StdioNull | StdioPipe | number;

export interface TetherOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  stdin?: Output;
  stdout?: Output;
  stderr?: Output;
}

/** The watcher stays in the program's process group, so the group's id cannot be reused before it is killed. */
const RUN_WATCHED = '(read -r _ <&3; kill -9 0) </dev/null >/dev/null 2>&1 & exec "$@" 3<&-';

/** The pause lets the directory's users die first; one that is slow to die gets two more tries. */
const REMOVE_AT_END = 'read -r _; for try in 1 2 3; do sleep 1; rm -rf -- "$1"; done';

const children = new Set<ChildProcess>();
const directories = new Set<ScratchDirectory>();

// Where we do get to run at the end, all is gone before we are, not a moment after.
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  for (const directory of directories) {
    try {
      directory.remove();
    } catch {
      // Something still writes there, so the sweeper takes over.
    }
  }
});

/**
 * Runs a program in a process group of its own, which is killed when the program or this process ends.
 * The child's pid is the program's, and a Ctrl-C at the terminal does not reach it.
 */
export function spawnTethered(command: string, args: readonly string[], options: TetherOptions = {}): ChildProcess {
  const { cwd, env, stdin = 'ignore', stdout = 'pipe', stderr = 'pipe' } = options;
  const child = spawn('/bin/sh', ['-c', RUN_WATCHED, 'tickbridge', command, ...args], {
    cwd,
    env,
    detached: true,
    stdio: [stdin, stdout, stderr, 'pipe'],
  });
  children.add(child);
  child.once('exit', () => {
    children.delete(child);
    child.stdio[3]?.destroy();
  });
  return child;
}

/** Resolves, once the child has ended, to its exit code or to the signal that ended it. */
export function ended(child: ChildProcess): Promise<number | NodeJS.Signals> {
  return new Promise((resolve, reject) => {
    const settle = (): void => resolve(child.signalCode ?? child.exitCode ?? 1);
    if (child.exitCode !== null || child.signalCode !== null) settle();
    else child.once('exit', settle).once('error', reject);
  });
}

export function describeEnd(end: number | NodeJS.Signals): string {
  return typeof end === 'number' ? `exited with status ${end}` : `was ended by ${end}`;
}

/** Asks a child to stop, kills it if it has not within the time given, and waits for its end. */
export async function terminate(child: ChildProcess, graceMillis: number): Promise<void> {
  const timer = setTimeout(() => child.kill('SIGKILL'), graceMillis);
  child.kill('SIGTERM');
  child.kill('SIGCONT');
  await ended(child).finally(() => clearTimeout(timer));
}

/** A new directory that is removed when this process ends, unless it is kept. */
export class ScratchDirectory {
  readonly path: string;
  private readonly sweeper: ChildProcess;

  constructor(pathPrefix: string) {
    this.path = mkdtempSync(pathPrefix);
    this.sweeper = spawn('/bin/sh', ['-c', REMOVE_AT_END, 'tickbridge', this.path], {
      cwd: '/',
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    this.sweeper.unref();
    (this.sweeper.stdin as Socket).unref();
    directories.add(this);
  }

  keep(): void {
    directories.delete(this);
    this.sweeper.kill('SIGKILL');
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
    this.keep();
  }
}
