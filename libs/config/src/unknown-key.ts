import { z } from 'zod';
import type { KeyPath, Problem } from './config-error';
import { nearest } from './nearest';
import { configSchema } from './schema';
import { keysListedIn } from './section';

/** What other tools call our keys. */
const OUR_WORD_FOR = new Map(
  Object.entries({
    tls: 'ssl',
    user: 'username',
    pass: 'password',
    auth: 'sasl',
    sasl: 'auth',
    bootstrap: 'brokers',
    bootstrapservers: 'brokers',
    servers: 'brokers',
    address: 'group',
    ip: 'group',
    host: 'url',
    nic: 'interface',
  }),
);

/** Sections in which a slip of punctuation can turn a secret, or part of one, into a key. */
const HOLD_SECRETS = ['sasl', 'auth', 'ssl', 'redis', 'registry'];

/** Names an unknown key with its likely fix. `refusal` is the message of the section at `path`. */
export function unknownKey(path: KeyPath, key: string, refusal: string): Problem {
  const known = keysListedIn(refusal);
  const word = key.replace(/[^\w-].*/s, '');
  const ours = OUR_WORD_FOR.get(word.toLowerCase().replace(/[-_]/g, ''));
  const meant = nearest(word, known) ?? known.find((each) => each === ours);
  const fix = meant === undefined ? placeOf(word) : meant === word ? `write "${word}: "` : `did you mean ${meant}?`;
  return {
    path: [...path, key],
    cause: fix === undefined ? refusal : `unknown key; ${fix}`,
    hideKey: fix === undefined && HOLD_SECRETS.includes(String(path.at(-1))),
  };
}

/** A right key in the wrong place is usually a matter of indentation. */
function placeOf(key: string): string | undefined {
  const sections = Object.entries<z.core.$ZodType>(configSchema.shape);
  if (sections.some(([name]) => name === key)) return 'it belongs at the top level, with no indentation';
  const owners = sections.filter(([, schema]) => keysOf(schema).includes(key)).map(([name]) => name);
  return owners.length === 0 ? undefined : `it belongs directly under ${owners.join(' or ')}`;
}

function keysOf(schema: z.core.$ZodType): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return keysOf(schema.unwrap());
  return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
}
