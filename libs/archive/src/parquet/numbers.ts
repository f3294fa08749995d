import type { Leaf } from './leaf';

const TWO_32 = 2 ** 32;
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Replaces each of a leaf's ints with its place in the dictionary that this returns. */
export function intDictionary({ values, count }: Leaf): Int32Array {
  const places = new Map<number, number>();
  let [last, place] = [0, -1];
  for (let at = 0; at < count; at++) {
    if (values[at] !== last || place < 0) place = placeIn(places, (last = values[at]));
    values[at] = place;
  }
  return Int32Array.from(places.keys());
}

/**
 * Fills a leaf of doubles from the exact integers and their decimals, as places in the dictionary that this returns.
 * The decimals are the integers' sibling, or are the event's own.
 */
export function scaledDictionary(leaf: Leaf, raw: Leaf, decimals: Leaf | undefined): Float64Array {
  const places = new Map<number, number>();
  const isSibling = decimals?.depth === raw.depth;
  let [decimalsSlot, decimalsAt, rawAt] = [0, 0, 0];
  let power: number | null = null;
  for (let slot = 0; slot < raw.slots; slot++) {
    const repetition = raw.repetitions[slot];
    const definition = raw.definitions[slot];
    if (decimals !== undefined && (isSibling || repetition === 0)) {
      power = decimals.definitions[decimalsSlot++] === decimals.present ? decimals.values[decimalsAt++] : null;
    }
    if (definition < raw.present) leaf.slot(repetition, definition);
    else {
      if (power === null) leaf.slot(repetition, definition - 1);
      else leaf.int(repetition, placeIn(places, nearest(raw.values[rawAt + 1], raw.values[rawAt], power)));
      rawAt += 2;
    }
  }
  return Float64Array.from(places.keys());
}

function placeIn(places: Map<number, number>, value: number): number {
  return places.get(value) ?? places.set(value, places.size).size - 1;
}

/** The double that the decimal's text would give. One division does so only where both its sides are exact. */
function nearest(high: number, low: number, power: number): number {
  const whole = high * TWO_32 + (low >>> 0);
  if (Math.abs(whole) <= Number.MAX_SAFE_INTEGER && power >= 0 && power < POWERS.length) return whole / POWERS[power];
  return Number(`${bigintOf(high, low)}e${-power}`);
}

function bigintOf(high: number, low: number): bigint {
  return (BigInt(high) << 32n) | BigInt(low >>> 0);
}

/** The least and the greatest of a leaf's longs. */
export function longRange({ values, count }: Leaf): [bigint, bigint] {
  const isBelow = (a: number, b: number): boolean =>
    values[a + 1] === values[b + 1] ? values[a] >>> 0 < values[b] >>> 0 : values[a + 1] < values[b + 1];
  let [least, greatest] = [0, 0];
  for (let at = 2; at < 2 * count; at += 2) {
    if (isBelow(at, least)) least = at;
    else if (isBelow(greatest, at)) greatest = at;
  }
  return [bigintOf(values[least + 1], values[least]), bigintOf(values[greatest + 1], values[greatest])];
}
