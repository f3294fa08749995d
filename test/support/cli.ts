import { join } from 'node:path';
import {
  type ProgramOptions,
  type ProgramResult,
  type RunningProgram,
  spawnProgram,
  typeScriptCommand,
} from './program';
import { PROJECT_ROOT } from './root';

/** The command line of `tickbridge`: the build, on TICKBRIDGE_NODE if that is set, or the source if TICKBRIDGE_FROM_SOURCE is 1. */
export function cliCommand(): [string, ...string[]] {
  return process.env.TICKBRIDGE_FROM_SOURCE === '1'
    ? typeScriptCommand(join(PROJECT_ROOT, 'services/cli/src/main.ts'))
    : [process.env.TICKBRIDGE_NODE ?? process.execPath, join(PROJECT_ROOT, 'bin/tickbridge.js')];
}

export function spawnCli(args: readonly string[], options?: ProgramOptions): RunningProgram {
  const [command, ...first] = cliCommand();
  return spawnProgram(command, [...first, ...args], options);
}

export function runCli(args: readonly string[], options?: ProgramOptions): Promise<ProgramResult> {
  return spawnCli(args, options).result;
}
