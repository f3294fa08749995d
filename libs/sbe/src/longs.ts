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

/** Writes 64 bits, signed or not. `Buffer`'s own methods make several bigints on the way. */
export function writeLong(bytes: Buffer, value: bigint, at: number): void {
  UNSIGNED[0] = value;
  bytes.writeInt32LE(HALVES[LOW], at);
  bytes.writeInt32LE(HALVES[HIGH], at + 4);
}
