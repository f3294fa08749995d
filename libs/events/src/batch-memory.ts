/** Node carves anything smaller from slabs of its own, and anything larger is rare. */
export const LENT_BYTES = { least: 4096, most: 1024 * 1024 } as const;
/** The most that lies unused. */
export const SPARE_BYTES = 32 * 1024 * 1024;
/** Eight sizes to each doubling, so a block is at most an eighth larger than its batch. */
const SIZE_BITS = 3;

/**
 * Memory for batches that is used again. V8 starts a full garbage collection for every 64 MB of buffers that outlive
 * the young generation, which on a full line is every two seconds. What is never given back is collected as usual.
 */
export class BatchMemory {
  spareBytes = 0;
  private readonly spare = new Map<number, ArrayBufferLike[]>();
  private readonly lent = new WeakSet<Buffer>();

  /** Its bytes have no set value. */
  take(length: number): Buffer {
    if (length < LENT_BYTES.least || length > LENT_BYTES.most) return Buffer.allocUnsafe(length);
    const step = 1 << (31 - Math.clz32(length) - SIZE_BITS);
    const size = Math.ceil(length / step) * step;
    const block = this.spare.get(size)?.pop();
    if (block !== undefined) this.spareBytes -= size;
    const bytes = Buffer.from(block ?? Buffer.allocUnsafeSlow(size).buffer, 0, length);
    this.lent.add(bytes);
    return bytes;
  }

  /** Nothing may read the bytes afterwards. It ignores all but the very buffers that `take` has lent, once each. */
  giveBack(bytes: Buffer): void {
    if (!this.lent.delete(bytes)) return;
    const { buffer: block } = bytes;
    const blocks = this.spare.get(block.byteLength);
    if (blocks === undefined) this.spare.set(block.byteLength, [block]);
    else blocks.push(block);
    this.spareBytes += block.byteLength;
    while (this.spareBytes > SPARE_BYTES) this.dropOne();
  }

  /** Of the size that takes most, so that sizes which are no longer asked for cannot crowd out the others. */
  private dropOne(): void {
    const [size, blocks] = [...this.spare].reduce((a, b) => (a[0] * a[1].length >= b[0] * b[1].length ? a : b));
    blocks.pop();
    this.spareBytes -= size;
  }
}
