import { resolve } from 'node:path';
import type { KeyPath, Problem } from './config-error';
import { readTextFile } from './text-file';

export type Environment = Record<string, string | undefined>;

/** Where `${NAME}` and `${file:PATH}` are looked up. */
export interface Surroundings {
  environment: Environment;
  folder: string;
}

const FILE = 'file:';

// Private-use characters stand in for the braces while YAML is parsed.
const OPEN = '\ue000';
const CLOSE = '\ue001';
const MASKED = new RegExp(`(\\$?)\\$${OPEN}([^${CLOSE}]*)${CLOSE}`, 'g');

/** Hides the braces of each `${NAME}`, which YAML would take for a mapping in `{ url: ${URL} }`. */
export function maskVariables(text: string): string {
  return text.replace(/\$\{(file:[^{}\n]*|[^{}\s"']*)\}/g, (_, name: string) => `$${OPEN}${name}${CLOSE}`);
}

/** Fills in variables after parsing, so that no value can change the file's structure or be expanded again. */
export function substitute(value: unknown, around: Surroundings, problems: Problem[], path: KeyPath = []): unknown {
  const inner = (item: unknown, key: PropertyKey): unknown => substitute(item, around, problems, [...path, key]);
  if (Array.isArray(value)) return value.map(inner);
  if (typeof value === 'object' && value !== null) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item, key)]));
  }
  if (typeof value !== 'string') return value;
  return value.replace(MASKED, (_, escape: string, name: string) => {
    if (escape !== '') return `\${${name}}`;
    try {
      return name.startsWith(FILE) ? fileValue(name.slice(FILE.length), around) : variableValue(name, around);
    } catch (error) {
      problems.push({ path, cause: (error as Error).message });
      return '';
    }
  });
}

function variableValue(name: string, { environment }: Surroundings): string {
  if (!/^[A-Za-z_]\w*$/.test(name)) {
    throw new Error('a variable is written ${NAME}, a file ${file:PATH}, and a literal ${ is written $${');
  }
  const value = Object.hasOwn(environment, name) ? environment[name] : undefined;
  if (value === undefined) throw new Error(`the environment variable ${name} is not set`);
  return value;
}

function fileValue(path: string, { folder }: Surroundings): string {
  const file = resolve(folder, path.trim());
  try {
    // The line end is the editor's or echo's, not the password's.
    return readTextFile(file).replace(/\n+$/, '');
  } catch (error) {
    throw new Error(`${file}: ${(error as Error).message}`, { cause: error });
  }
}
