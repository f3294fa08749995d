import type { Leaf } from './leaf';

const TWO_32 = 2 ** 32;
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const scratch = new DataView(new ArrayBuffer(8));

/** Replaces each of a leaf's ints with its place in the dictionary, and returns the least and the greatest. */
export function indexInts({ values, count, dictionary }: Leaf): [number, number] {
  let [least, greatest, last, place] = [values[0], values[0], 0, -1];
  for (let at = 0; at < count; at++) {
    if (values[at] !== last || place < 0) {
      scratch.setInt32(0, (last = values[at]), true);
      place = dictionary.placeOf(scratch, 0, 4);
      least = Math.min(least, last);
      greatest = Math.max(greatest, last);
    }
    values[at] = place;
  }
  return [least, greatest];
}

/** Fills a leaf of doubles from the exact integers and their decimals, which are their sibling or the event's own. */
export function fillScaled(leaf: Leaf, raw: Leaf, decimals: Leaf | undefined): void {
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
      else {
        scratch.setFloat64(0, nearest(raw.values[rawAt + 1], raw.values[rawAt], power), true);
        leaf.int(repetition, leaf.dictionary.placeOf(scratch, 0, 8));
      }
      rawAt += 2;
    }
  }
}

/** The double that the decimal's text would give. One division does so only where both its sides are exact. */
function nearest(high: number, low: number, power: number): number {
  const whole = high * TWO_32 + (low >>> 0);
  if (Math.abs(whole) <= Number.MAX_SAFE_INTEGER && power >= 0 && power < POWERS.length) return whole / POWERS[power];
  return Number(`${bigintOf(high, low)}e${-power}`);
}

export function bigintOf(high: number, low: number): bigint {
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
