import { isIPv4 } from 'node:net';
import { z } from 'zod';
import { nearest } from './nearest';

// Every scalar arrives as text, so that a password of digits stays text and a port from the environment is a number.
// No message here repeats the value, which may be a secret.

const MILLIS_PER_UNIT: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
/** Kafka allows 249 characters in a topic's name, and the ledger's holds both a prefix and a group. */
const MAX_NAME_LENGTH = 100;

/** A scalar that `read` turns into a value, or into undefined if it is not what is `expected`. */
export function scalar<T>(
  expected: string,
  read: (text: string) => T | undefined,
  likelyFix: (text: string) => string | undefined = () => undefined,
): z.ZodType<T> {
  return z.string({ error: `must be ${expected}` }).transform((text, context) => {
    const value = read(text.trim());
    if (value !== undefined) return value;
    const fix = likelyFix(text.trim());
    context.addIssue({ code: 'custom', message: `must be ${expected}${fix === undefined ? '' : `; ${fix}`}` });
    return z.NEVER;
  });
}

export const text = z.string({ error: 'must be text' }).min(1, 'must not be empty');

export const flag = scalar('true or false', (word) => {
  if (/^(true|yes|on)$/i.test(word)) return true;
  return /^(false|no|off)$/i.test(word) ? false : undefined;
});

export function integer(least: number, most: number): z.ZodType<number> {
  return scalar(`a whole number from ${least} to ${most}`, (digits) =>
    /^\d+$/.test(digits) && Number(digits) >= least && Number(digits) <= most ? Number(digits) : undefined,
  );
}

export function oneOf<const T extends string>(choices: readonly T[]): z.ZodType<T> {
  return scalar(
    choices.length === 1 ? choices[0] : `one of ${choices.join(', ')}`,
    (word) => choices.find((choice) => choice === word.toLowerCase()),
    (word) => nearest(word, choices)?.replace(/.+/, 'did you mean $&?'),
  );
}

/** Seconds, or a number with a unit, as whole milliseconds. NaN if it is neither. */
export function parseDuration(duration: string): number {
  const match = /^(\d+(?:\.\d+)?|\.\d+) ?(ms|s|m|h|d)?$/.exec(duration);
  return match === null ? NaN : Math.round(Number(match[1]) * MILLIS_PER_UNIT[match[2] ?? 's']);
}

export function duration(least: string, most: string): z.ZodType<number> {
  return scalar(
    `a time from ${least} to ${most}: seconds, or a number with ms, s, m, h or d`,
    (time) => {
      const millis = parseDuration(time);
      return millis >= parseDuration(least) && millis <= parseDuration(most) ? millis : undefined;
    },
    (time) =>
      /^\d+$/.test(time) && Number(time) >= parseDuration(least) && Number(time) <= parseDuration(most)
        ? `did you mean ${time}ms?`
        : undefined,
  );
}

export const ipv4 = scalar('an IPv4 address, such as 239.255.1.1', (address) =>
  isIPv4(address) ? address : undefined,
);

export const name = scalar(
  `up to ${MAX_NAME_LENGTH} letters, digits, dots, dashes and underscores`,
  (word) => (/^[\w-]+(\.[\w-]+)*$/.test(word) && word.length <= MAX_NAME_LENGTH ? word : undefined),
  // "md." would quietly publish to md..trades.
  (word) => (/^\.|\.\.|\.$/.test(word) ? 'remove the stray dot' : undefined),
);

const brokerList = scalar(
  'HOST:PORT, or several with commas between',
  (list) => {
    const brokers = list.split(',').map((broker) => broker.trim());
    const ports = brokers.map((broker) => Number(/^[\w.-]+:(\d+)$/.exec(broker)?.[1]));
    return ports.every((port) => port >= 1 && port <= 65_535) ? brokers : undefined;
  },
  (list) =>
    list.includes('://')
      ? 'leave out the protocol, which ssl and sasl decide'
      : list.includes(':')
        ? undefined
        : 'add the port, often :9092',
);

/** A list, where a lone item needs no brackets. */
export function listOf<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(item));
}

/** No interface's name has a comma, so `eth1, eth2` is a list that lacks its brackets. */
export const interfaceList = listOf(text).transform((items) => items.flatMap((item) => item.trim().split(/\s*,\s*/)));

export const brokers = listOf(brokerList)
  .transform((lists) => lists.flat())
  .refine((list) => list.length > 0, 'must name a broker');

/** An unescaped `/`, `?` or `#` in a password ends the host early, and messages would then quote the password. */
function hasBrokenCredentials(address: string): boolean {
  if (!URL.canParse(address)) return address.includes('@');
  const { username, password, pathname, search, hash } = new URL(address);
  try {
    decodeURIComponent(username + password);
  } catch {
    return true;
  }
  return `${pathname}${search.replace(/sentinelPassword=[^&]*/, '')}${hash}`.includes('@');
}

function url(...schemes: string[]): z.ZodType<string> {
  const starts = schemes.map((scheme) => `${scheme}://`);
  const isGood = (address: string): boolean =>
    starts.some((start) => address.startsWith(start)) && URL.canParse(address) && !hasBrokenCredentials(address);
  return scalar(
    `a URL that starts with ${starts.join(' or ')}`,
    (address) => (isGood(address) ? address : undefined),
    (address) => (hasBrokenCredentials(address) ? 'percent-encode its password, or give that its own key' : undefined),
  );
}

export const httpUrl = url('http', 'https');
export const redisUrl = url('redis', 'rediss');
