/** A standing-data file that cannot be read. The message names the file, the place and the cause. */
export class StandingDataError extends Error {
  override readonly name = 'StandingDataError';
}

/** What is wrong, from code that does not know which file it reads, and may not know the line. */
export class Fault extends Error {
  constructor(
    cause: string,
    readonly line?: number,
  ) {
    super(cause);
  }
}

const LONGEST_QUOTE = 40;

export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

export function placed(path: string, { line, message }: { line?: number; message: string }): string {
  return `${path}${line === undefined ? '' : `, line ${line}`}: ${message}`;
}
