const TWO_32 = 0x1_0000_0000;
/** The high half of null, whose low half is 0. */
export const NULL_HIGH = -0x8000_0000;
/** These convert to and from a bigint without the temporaries that shifts would make. V8 inlines neither way on a `DataView`. */
const WHOLE = BigInt64Array.of(1n);
const HALVES = new Int32Array(WHOLE.buffer);
const LOW = HALVES.indexOf(1);
const HIGH = 1 - LOW;

/**
 * A mutable signed 64-bit integer in two 32-bit halves, so that the path from wire to Avro allocates nothing.
 * Both halves are kept as signed integers, which V8 stores unboxed. The lowest value, -2^63, means null, as in SBE.
 */
export class Int64 {
  high = NULL_HIGH;
  low = 0;

  static of(value: bigint | null): Int64 {
    return new Int64().setBigInt(value);
  }

  get isNull(): boolean {
    return this.high === NULL_HIGH && this.low === 0;
  }

  get isZero(): boolean {
    return (this.high | this.low) === 0;
  }

  set(high: number, low: number): this {
    this.high = high | 0;
    this.low = low | 0;
    return this;
  }

  setNull(): this {
    return this.set(NULL_HIGH, 0);
  }

  copy(other: Int64): this {
    return this.set(other.high, other.low);
  }

  setBigInt(value: bigint | null): this {
    if (value === null) return this.setNull();
    WHOLE[0] = value;
    return this.set(HALVES[HIGH], HALVES[LOW]);
  }

  /** Nanoseconds since 1970. The seconds are split so that no partial product passes 2^53. */
  setTime(seconds: number, nanos: number): this {
    const upper = Math.floor(seconds / 0x1_0000) * 1e9;
    const upperHigh = Math.floor(upper / 0x1_0000);
    const rest = (upper - upperHigh * 0x1_0000) * 0x1_0000 + (seconds & 0xffff) * 1e9 + nanos;
    return this.set(upperHigh + Math.floor(rest / TWO_32), rest);
  }

  subtract(other: Int64): this {
    const low = (this.low >>> 0) - (other.low >>> 0);
    return this.set(this.high - other.high - (low < 0 ? 1 : 0), low);
  }

  equals(other: Int64): boolean {
    return this.high === other.high && this.low === other.low;
  }

  /** Negative, zero or positive. Null is below every number. */
  compare(other: Int64): number {
    return this.high === other.high ? (this.low >>> 0) - (other.low >>> 0) : this.high - other.high;
  }

  toBigInt(): bigint | null {
    if (this.isNull) return null;
    HALVES[LOW] = this.low;
    HALVES[HIGH] = this.high;
    return WHOLE[0];
  }

  /** Of nanoseconds, rounded down exactly: 2^32 is 4,294 million and 967,296. */
  wholeMillis(): number {
    return this.high * 4294 + Math.floor((this.high * 967_296 + (this.low >>> 0)) / 1e6);
  }

  /** Rounded beyond 2^53: for timers and Kafka's millisecond timestamps, never for published values. */
  approximate(): number {
    return this.high * TWO_32 + (this.low >>> 0);
  }
}

/** What a writer takes for an Avro long: halves on the hot path, a bigint elsewhere. */
export type Long = Int64 | bigint;
