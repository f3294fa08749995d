import { z } from 'zod';

const POWERS = ' KMGT';

/** Bytes, or a number with a unit such as MiB, Mi or MB. NaN if it is neither. */
function parseSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?(?:e\+?\d+)?) ?(?:([kKMGT])(i?))?B?$/.exec(text.trim());
  if (match === null) return NaN;
  const [, count, unit = ' ', binary] = match;
  return Math.round(Number(count) * (binary ? 1024 : 1000) ** POWERS.indexOf(unit.toUpperCase()));
}

export function size(least: string, most: string): z.ZodType<number> {
  const error = `must be a size from ${least} to ${most}: bytes, or a number with KiB, MiB, GiB, TiB, kB, MB, GB or TB`;
  return z
    .string({ error })
    .transform(parseSize)
    .refine((bytes) => bytes >= parseSize(least) && bytes <= parseSize(most), { error });
}
