import { describeEnd, ended, spawnTethered } from './tether';

const KEPT_OUTPUT_CHARACTERS = 64 * 1024;
const TAIL_LINES = 25;

/** The last lines of a log, indented for an error message. */
export function tail(log: string): string {
  const lines = log.trimEnd().split('\n').slice(-TAIL_LINES);
  return lines.map((line) => `  | ${line}`).join('\n');
}

/** Progress of the set-up goes to standard error, since standard output may be data. */
export function announce(text: string): void {
  process.stderr.write(`${text}\n`);
}

/** Runs a tool quietly to its end. A failure names `purpose` and shows the end of what the tool said. */
export async function runTool(
  purpose: string,
  command: string,
  args: readonly string[],
  options: { cwd?: string; env?: NodeJS.ProcessEnv } = {},
): Promise<string> {
  const child = spawnTethered(command, args, options);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-KEPT_OUTPUT_CHARACTERS)));
  }
  const closed = new Promise((resolve) => child.once('close', resolve));
  const end = await ended(child);
  await closed;
  if (end !== 0) throw new Error(`Could not ${purpose}: ${command} ${describeEnd(end)}.\n${tail(output)}`);
  return output;
}
