/** Multicast is sent only inside a network namespace that has nothing but loopback, so that none can leave. */
import { spawnSync } from 'node:child_process';
import {
  type ProgramOptions,
  type ProgramResult,
  type RunningProgram,
  spawnProgram,
  typeScriptCommand,
} from './program';
import { describeUnless } from './skip';

const SET_UP_THEN_RUN = [
  'PATH="$PATH:/usr/sbin:/sbin"',
  'ip link set lo up multicast on',
  'ip route add 239.255.0.0/16 dev lo src 127.0.0.1',
  'exec "$@"',
].join(' && ');

function unshareArgs(command: readonly string[]): string[] {
  const asRoot = process.getuid?.() === 0 ? [] : ['--user', '--map-root-user'];
  return [...asRoot, '--net', 'sh', '-c', SET_UP_THEN_RUN, 'namespace', ...command];
}

/** Why no namespace can be made here, or null if one can. */
export function namespaceObstacle(): string | null {
  const { error, status, stderr } = spawnSync('unshare', unshareArgs(['true']), { encoding: 'utf8' });
  if (status === 0) return null;
  return `no network namespace can be made (it takes Linux, unshare and ip): ${error?.message ?? stderr.trim()}`;
}

export function describeInNamespace(name: string, body: () => void): void {
  describeUnless(namespaceObstacle(), name, body);
}

/**
 * Starts a program, or a `.ts` script, in a new namespace. The run's shared servers cannot be reached from there:
 * a script starts its own with `startStack`, from a cache that is already filled (`fillCache`).
 */
export function spawnInNamespace(
  program: string,
  args: readonly string[] = [],
  options: ProgramOptions = {},
): RunningProgram {
  const command = program.endsWith('.ts') ? typeScriptCommand(program) : [program];
  const env = { TICKBRIDGE_TEST_SERVERS: undefined, ...options.env };
  return spawnProgram('unshare', unshareArgs([...command, ...args]), { ...options, env });
}

export function runInNamespace(
  program: string,
  args?: readonly string[],
  options?: ProgramOptions,
): Promise<ProgramResult> {
  return spawnInNamespace(program, args, options).result;
}
