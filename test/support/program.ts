import type { ChildProcess } from 'node:child_process';
import { spawnTethered } from '../../deploy/local-stack/tether';
import { PROJECT_ROOT } from './root';

export interface ProgramOptions {
  cwd?: string;
  /** Added to this process's environment; `undefined` removes a variable. */
  env?: NodeJS.ProcessEnv;
  input?: string | Buffer;
}

export interface ProgramResult {
  /** Null if a signal ended it. */
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

export type RunningProgram = ChildProcess & {
  /** What it has written so far. */
  output: { stdout: string; stderr: string };
  result: Promise<ProgramResult>;
};

/** Starts a program that cannot outlive the test, and collects what it writes. */
export function spawnProgram(command: string, args: readonly string[], options: ProgramOptions = {}): RunningProgram {
  const child = spawnTethered(command, args, {
    cwd: options.cwd ?? PROJECT_ROOT,
    env: { ...process.env, FORCE_COLOR: undefined, ...options.env },
    stdin: options.input === undefined ? 'ignore' : 'pipe',
  });
  // A program may rightly end before it has read its input.
  child.stdin?.on('error', () => undefined).end(options.input);
  const output = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text: string) => (output.stderr += text));
  const result = new Promise<ProgramResult>((resolve, reject) => {
    child.once('error', reject).once('close', (code, signal) => resolve({ code, signal, ...output }));
  });
  return Object.assign(child, { output, result });
}

export function runProgram(command: string, args: readonly string[], options?: ProgramOptions): Promise<ProgramResult> {
  return spawnProgram(command, args, options).result;
}

/** The standard output of a program that must succeed. */
export async function outputOf(command: string, args: readonly string[], options?: ProgramOptions): Promise<string> {
  const { code, signal, stdout, stderr } = await runProgram(command, args, options);
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${code ?? signal}:\n${stdout}\n${stderr}`);
  return stdout;
}

/** The command line that runs a TypeScript file in one process, from any directory. */
export function typeScriptCommand(file: string): [string, ...string[]] {
  return [process.execPath, '--require', `${PROJECT_ROOT}/tools/load-typescript.js`, file];
}
