/** V8 inlines making a bigint from a typed array, but not from a `DataView`. */
const SIGNED = BigInt64Array.of(1n);
const UNSIGNED = new BigUint64Array(SIGNED.buffer);
const HALVES = new Int32Array(SIGNED.buffer);
const LOW = HALVES.indexOf(1);
const HIGH = 1 - LOW;

export function signedOf(high: number, low: number): bigint {
  HALVES[HIGH] = high;
  HALVES[LOW] = low;
  return SIGNED[0];
}

export function unsignedOf(high: number, low: number): bigint {
  HALVES[HIGH] = high;
  HALVES[LOW] = low;
  return UNSIGNED[0];
}
