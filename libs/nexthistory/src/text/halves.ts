import { endianness } from 'node:os';
import { Int64 } from '@tickbridge/events';

const whole = new BigInt64Array(1);
const parts = new Int32Array(whole.buffer);
const [LOW, HIGH] = endianness() === 'LE' ? [0, 1] : [1, 0];

/** As `Int64.setBigInt`, without the four bigints that its shifts make: this runs several times for every row. */
export function halvesOf(value: bigint | null, into = new Int64()): Int64 {
  if (value === null) return into.setNull();
  whole[0] = value;
  return into.set(parts[HIGH], parts[LOW]);
}

/** As `BigInt` of a safe integer, without its call into the runtime. */
export function bigintOf(value: number): bigint {
  parts[HIGH] = Math.floor(value / 2 ** 32);
  parts[LOW] = value | 0;
  return whole[0];
}
