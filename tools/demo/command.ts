import type { ChildProcess } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeEnd, ended, spawnTethered, tail, terminate } from '../../deploy/local-stack';
import { ROOT } from '../checkout';

/** Short, since the data that it might still flush is about to be removed. */
const STOP_GRACE_MILLIS = 3_000;

/** A `tickbridge` command that is meant to run until it is stopped, with its output in a file. */
export class RunningCommand {
  /** Resolves when it ends. */
  readonly died: Promise<Error>;
  private readonly logPath: string;
  private readonly child: ChildProcess;

  constructor(
    readonly name: string,
    args: readonly string[],
    directory: string,
  ) {
    this.logPath = join(directory, `${name}.log`);
    const log = openSync(this.logPath, 'a');
    const command = [join(ROOT, 'bin', 'tickbridge.js'), name, ...args];
    this.child = spawnTethered(process.execPath, command, { stdout: log, stderr: log });
    closeSync(log);
    this.died = ended(this.child).then((end) => this.failure(describeEnd(end)));
  }

  failure(what: string): Error {
    return new Error(`${this.name} ${what}. The end of its log:\n${tail(readFileSync(this.logPath, 'utf8'))}`);
  }

  stop(): Promise<void> {
    return terminate(this.child, STOP_GRACE_MILLIS);
  }
}
