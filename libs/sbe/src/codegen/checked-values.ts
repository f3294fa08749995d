/** What generated encoders call on each value, so that none is cut or rounded on its way to the wire. */
import { inspect } from 'node:util';

function refuse(place: string, value: unknown, wanted: string): never {
  throw new RangeError(`${place}: ${inspect(value, { depth: 0, maxArrayLength: 0 })} is not ${wanted}`);
}

export function checkedNumber(value: unknown, min: number, max: number, place: string): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  return refuse(place, value, `a whole number from ${min} to ${max}`);
}

export function checkedBigInt(value: unknown, min: bigint, max: bigint, place: string): bigint {
  const exact = Number.isSafeInteger(value) ? BigInt(value as number) : value;
  if (typeof exact === 'bigint' && exact >= min && exact <= max) return exact;
  return refuse(place, value, `an exact whole number from ${min} to ${max}`);
}

export function checkedCharacter(value: unknown, place: string): number {
  if (typeof value === 'string' && value.length === 1 && value.charCodeAt(0) <= 0xff) return value.charCodeAt(0);
  return refuse(place, value, 'one Latin-1 character');
}

export function checkedText(value: unknown, size: number, place: string): string {
  // Left all NULs, an empty text would be read back as null.
  if (typeof value === 'string' && Buffer.byteLength(value) <= size) return value === '' ? ' ' : value;
  return refuse(place, value, `text of at most ${size} bytes`);
}

export function checkedEntries(value: unknown, max: number, place: string): unknown[] {
  if (Array.isArray(value) && value.length <= max) return value;
  return refuse(place, value, `a list of at most ${max} entries`);
}

export function allocateFrame(length: number, max: number, place: string): Buffer {
  if (length > max) throw new RangeError(`${place}: ${length} bytes do not fit a frame of at most ${max}`);
  // Unlike Buffer.alloc, this takes small buffers from a pool.
  return Buffer.allocUnsafe(length).fill(0);
}
