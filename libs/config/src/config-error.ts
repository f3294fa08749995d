export type KeyPath = readonly PropertyKey[];

export interface Problem {
  path: KeyPath;
  /** Never holds a value that may be a secret. */
  cause: string;
  /** The last key of the path may be part of a secret. */
  hideKey?: boolean;
}

/** A config that cannot be used. Each line of the message gives the file, line, key and cause of one problem. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';
}

/** As in `channels[0].lines[1].port`. */
export function formatPath(path: KeyPath): string {
  return path.map((key, at) => (typeof key === 'number' ? `[${key}]` : (at > 0 ? '.' : '') + String(key))).join('');
}
