import type { KeyPath, Problem } from './config-error';

export type Environment = Record<string, string | undefined>;

// Private-use characters stand in for the braces while YAML is parsed.
const OPEN = '\ue000';
const CLOSE = '\ue001';
const MASKED = new RegExp(`(\\$?)\\$${OPEN}([^${CLOSE}]*)${CLOSE}`, 'g');

/** Hides the braces of each `${NAME}`, which YAML would take for a mapping in `{ url: ${URL} }`. */
export function maskVariables(text: string): string {
  return text.replace(/\$\{([^{}\s"']*)\}/g, (_, name: string) => `$${OPEN}${name}${CLOSE}`);
}

/** Fills in variables after parsing, so that no value can change the file's structure or be expanded again. */
export function substitute(value: unknown, environment: Environment, problems: Problem[], path: KeyPath = []): unknown {
  const inner = (item: unknown, key: PropertyKey): unknown => substitute(item, environment, problems, [...path, key]);
  if (Array.isArray(value)) return value.map(inner);
  if (typeof value === 'object' && value !== null) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item, key)]));
  }
  if (typeof value !== 'string') return value;
  return value.replace(MASKED, (_, escape: string, name: string) => {
    if (escape !== '') return `\${${name}}`;
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      problems.push({ path, cause: 'a variable is written ${NAME}, and a literal ${ is written $${' });
    } else if (!Object.hasOwn(environment, name) || environment[name] === undefined) {
      problems.push({ path, cause: `the environment variable ${name} is not set` });
    }
    return environment[name] ?? '';
  });
}
