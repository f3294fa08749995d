import type { ChildProcess } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isFree } from './ports';
import { tail } from './run-tool';
import { describeEnd, ended, ScratchDirectory, spawnTethered, terminate } from './tether';

const START_DEADLINE_MILLIS = 180_000;
const SHUTDOWN_GRACE_MILLIS = 60_000;
const POLL_MILLIS = 100;

export interface ServerRecipe {
  name: string;
  address: string;
  port: number;
  /** Writes what the server needs into its new directory, and gives the command that runs it there. */
  prepare(directory: string): Promise<[command: string, ...args: string[]]>;
  answers(): Promise<boolean>;
}

/** One server on loopback, with its data and log in a temporary directory. Neither outlives this process. */
export class Server {
  readonly address: string;
  readonly port: number;
  /** Resolves, with the log's tail, if the server ends without being told to. */
  readonly died: Promise<Error>;
  private reportDeath: (error: Error) => void = () => undefined;
  private readonly scratch = new ScratchDirectory(join(tmpdir(), 'tickbridge-'));
  private readonly logPath = join(this.scratch.path, 'server.log');
  private command: [string, ...string[]] | undefined;
  private child: ChildProcess | undefined;
  private ending: Promise<unknown> = Promise.resolve();
  private stopped = false;

  private constructor(private readonly recipe: ServerRecipe) {
    this.address = recipe.address;
    this.port = recipe.port;
    this.died = new Promise((resolve) => (this.reportDeath = resolve));
  }

  static async start(recipe: ServerRecipe): Promise<Server> {
    const server = new Server(recipe);
    try {
      await server.restart();
    } catch (error) {
      await server.stop();
      throw error;
    }
    return server;
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  get directory(): string {
    return this.scratch.path;
  }

  log(): string {
    return readFileSync(this.logPath, 'utf8');
  }

  /** A crash: SIGKILL. The data stays, for `restart`. */
  kill(): Promise<void> {
    return this.end((child) => (child.kill('SIGKILL'), ended(child)));
  }

  /** An orderly shutdown: SIGTERM. The data stays, for `restart`. */
  shutDown(): Promise<void> {
    return this.end((child) => terminate(child, SHUTDOWN_GRACE_MILLIS));
  }

  /** Ends the server for good, and removes its data. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.kill();
    this.scratch.remove();
  }

  /** Starts the server on the same port and data, shutting it down first if it runs. Resolves once it answers. */
  async restart(): Promise<void> {
    const { name, port } = this.recipe;
    await this.shutDown();
    this.command ??= await this.recipe.prepare(this.directory);
    // Otherwise whatever holds the port would answer in the server's place.
    if (!(await isFree(port))) throw new Error(`${name} cannot start: port ${port} is taken.`);
    if (this.stopped) throw new Error(`${name} was stopped and its data removed: use kill() before restart().`);
    const [command, ...args] = this.command;
    const log = openSync(this.logPath, 'a');
    const child = spawnTethered(command, args, { cwd: this.directory, stdout: log, stderr: log });
    closeSync(log);
    this.child = child;
    let failure: Error | undefined;
    void ended(child)
      .then(describeEnd, (error: Error) => `could not be run (${error.message})`)
      .then((what) => {
        if (this.child !== child) return void (failure = new Error(`${name} was stopped while it started.`));
        failure = this.failure(what);
        this.reportDeath(failure);
      });
    const deadline = Date.now() + START_DEADLINE_MILLIS;
    while (!(await this.recipe.answers())) {
      if (failure) throw failure;
      if (Date.now() > deadline) throw this.failure(`did not answer within ${START_DEADLINE_MILLIS / 1000} s`);
      await sleep(POLL_MILLIS);
    }
  }

  /** Freezes the server with its connections open, as a long garbage collection or a dead link would. */
  pause(): void {
    this.child?.kill('SIGSTOP');
  }

  resume(): void {
    this.child?.kill('SIGCONT');
  }

  private async end(how: (child: ChildProcess) => Promise<unknown>): Promise<void> {
    const { child } = this;
    this.child = undefined;
    if (child) this.ending = how(child);
    await this.ending;
  }

  private failure(what: string): Error {
    return new Error(`${this.recipe.name} at ${this.address} ${what}. The end of its log:\n${tail(this.log())}`);
  }
}

/** Waits for servers that start together. If one fails, the others are stopped. */
export async function allStarted<T extends { stop(): Promise<void> }[]>(starting: {
  [K in keyof T]: Promise<T[K]>;
}): Promise<T> {
  const results = await Promise.allSettled(starting);
  const started = results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
  const failed = results.find((result) => result.status === 'rejected');
  if (!failed) return started as T;
  await Promise.all(started.map((server) => server.stop()));
  throw failed.reason;
}
