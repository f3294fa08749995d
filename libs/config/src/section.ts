import { z } from 'zod';

const UNKNOWN = 'unknown key; the keys here are ';

/** A mapping that refuses unknown keys, and lists the known ones. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape).join(', ');
  return z.strictObject(shape, {
    error: ({ code }) => (code === 'unrecognized_keys' ? UNKNOWN + keys : `must be a mapping with keys of ${keys}`),
  });
}

/** The keys that a section's refusal lists. zod's issue does not carry them, nor the schema that made it. */
export function keysListedIn(refusal: string): string[] {
  return refusal.startsWith(UNKNOWN) ? refusal.slice(UNKNOWN.length).split(', ') : [];
}
