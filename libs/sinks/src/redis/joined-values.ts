/** Enough for nearly every chunk's values. */
const BUFFER_BYTES = 1024 * 1024;
const KEPT_BUFFERS = 16;
/** Fewer bytes than this are not worth holding a buffer for. */
const LEAST_BYTES = 16 * 1024;

/** Joins values in buffers that are used again. Every 64 MB of fresh ones would cost a full garbage collection. */
export class JoinedValues {
  private readonly free: Buffer[] = [];

  /** The bytes hold until `use` resolves, or for ever if it rejects: a command that has timed out may yet be sent. */
  async lend<T>(values: readonly Buffer[], use: (joined: Buffer) => Promise<T>): Promise<T> {
    const size = values.reduce((sum, { length }) => sum + length, 0);
    if (size < LEAST_BYTES || size > BUFFER_BYTES) return use(Buffer.concat(values, size));
    const buffer = this.free.pop() ?? Buffer.allocUnsafeSlow(BUFFER_BYTES);
    let at = 0;
    for (const value of values) {
      buffer.set(value, at);
      at += value.length;
    }
    const result = await use(buffer.subarray(0, size));
    if (this.free.length < KEPT_BUFFERS) this.free.push(buffer);
    return result;
  }
}
