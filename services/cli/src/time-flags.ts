import { NANOS_PER_MILLI, parseDuration, parseTime } from '@tickbridge/events';
import { UsageError } from './usage-error';

/** A flag's time, or a length of time before now. */
export function timeOf(flag: string, text: string): bigint {
  const ago = parseDuration(text);
  try {
    return ago === null ? parseTime(text) : BigInt(Date.now()) * NANOS_PER_MILLI - ago;
  } catch (error) {
    throw new UsageError(`${flag}: ${(error as Error).message}`);
  }
}

/** The times of two flags, of which the second is not included. */
export function spanOf(flags: Record<string, string | undefined>): (bigint | undefined)[] {
  const [from, to] = Object.entries(flags).map(([flag, text]) => (text === undefined ? text : timeOf(flag, text)));
  if (from === undefined || to === undefined || from < to) return [from, to];
  const [first, second] = Object.keys(flags);
  throw new UsageError(`${second} must be later than ${first}: its own time is left out, and a date is its midnight`);
}
