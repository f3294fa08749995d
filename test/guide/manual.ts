import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { cliCommand } from '../support/cli';
import { PROJECT_ROOT } from '../support/root';

export const read = (path: string) => readFileSync(join(PROJECT_ROOT, path), 'utf8');

/** The code blocks of one language on a page of docs/. */
export function blocksOf(page: string, language = 'sh'): string[] {
  const blocks = read(`docs/${page}`).matchAll(new RegExp(`^\`{3}${language}\n([^]*?)^\`{3}$`, 'gm'));
  return [...blocks].map(([, code]) => code);
}

/** Puts a `tickbridge` command in a directory, and gives a PATH that finds it. */
export function pathWithCommand(directory: string): string {
  const command = cliCommand().map((word) => `'${word}'`);
  writeFileSync(join(directory, 'tickbridge'), `#!/bin/sh\nexec ${command.join(' ')} "$@"\n`, { mode: 0o755 });
  return [directory, process.env.PATH].join(delimiter);
}
