import type { ListBody } from './generated/bodies';
import type { Long } from './int64';

const INT_MAX = 0x7fff_ffff;
const LONG_MIN = -(2n ** 63n);

/** For the wire's integers, none of which is too low for an int. */
export function fitsInt(value: number | null | undefined): boolean {
  return value == null || value <= INT_MAX;
}

/** The lowest long is left out, since it means null. */
export function fitsLong(value: Long | null | undefined): boolean {
  return typeof value !== 'bigint' || (BigInt.asIntN(64, value) === value && value !== LONG_MIN);
}

export function fitsEach<Item>(list: ListBody<Item> | undefined, fits: (item: Item) => boolean): boolean {
  for (let at = 0; list !== undefined && at < list.length; at++) if (!fits(list.at(at) as Item)) return false;
  return true;
}
