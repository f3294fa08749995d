import { CommanderError } from 'commander';
import { createProgram } from './program';
import { UsageError } from './usage-error';

const EXIT = { done: 0, failed: 1, usage: 2 } as const;

/** A reader that has seen enough, as `head` does, is no failure. */
function onOutputError(error: NodeJS.ErrnoException): void {
  if (error.code === 'EPIPE') process.exit(EXIT.done);
  process.stderr.write(`tickbridge: cannot write to standard output: ${error.message}\n`);
  process.exit(EXIT.failed);
}

function report(error: unknown): number {
  // Commander has already said what is wrong.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  const text = error instanceof Error ? (process.env.TICKBRIDGE_DEBUG ? error.stack : error.message) : undefined;
  process.stderr.write(`tickbridge: ${text || String(error)}\n`);
  return error instanceof UsageError ? EXIT.usage : EXIT.failed;
}

async function main(): Promise<void> {
  process.stdout.on('error', onOutputError);
  // Losing the reader of the log must not stop the data.
  process.stderr.on('error', () => undefined);
  try {
    await createProgram().parseAsync();
  } catch (error) {
    process.exitCode = report(error);
    // A failed command may leave connections that retry for ever, so exit once the output has gone.
    process.stdout.write('', () => process.stderr.write('', () => process.exit()));
  }
}

void main();
