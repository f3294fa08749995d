import { z } from 'zod';

/** A mapping that refuses unknown keys, and lists the known ones. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape).join(', ');
  return z.strictObject(shape, {
    error: ({ code }) =>
      code === 'unrecognized_keys'
        ? `unknown key; the keys here are ${keys}`
        : `must be a mapping with keys of ${keys}`,
  });
}
