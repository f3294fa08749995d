import { AvroReader } from '@tickbridge/events';
import { type Block, BLOCK_BYTES, ROW, rowBytesOf } from './runs';

/** It holds the largest event that Kafka takes. */
export const BUFFER_BYTES = 32 * 2 ** 20;

/** By instrument, where its first and last rows are. */
export type Chains = Map<string, { first: number; last: number }>;

/** Events on their way to a run. The word before each row says where its instrument's next row is. */
export class RowBuffer {
  private readonly bytes = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  private readonly view = new DataView(this.bytes.buffer);
  private readonly words = new Int32Array(this.bytes.buffer);
  private readonly reader = new AvroReader();
  private used = 0;

  hasRoomFor(length: number): boolean {
    return this.used + 4 + rowBytesOf(length) <= BUFFER_BYTES;
  }

  add(
    chains: Chains,
    schema: number,
    value: Buffer,
    start: number,
    end: number,
    partition: number,
    offset: number,
  ): void {
    const { view } = this;
    const at = this.used + 4;
    this.used = at + rowBytesOf(end - start);
    // Copying a part costs an object. The few bytes before a Kafka record's Avro land where the header then goes.
    if (start <= ROW.value && end === value.length) this.bytes.set(value, at + ROW.value - start);
    else value.copy(this.bytes, at + ROW.value, start, end);
    view.setInt32(at + ROW.length, end - start, true);
    view.setInt32(at + ROW.schema, schema, true);
    view.setInt32(at + ROW.partition, partition, true);
    view.setFloat64(at + ROW.offset, offset, true);
    const key = this.reader.reset(value, start).string();
    const chain = chains.get(key);
    if (chain === undefined) chains.set(key, { first: at, last: at });
    else chain.last = this.words[(chain.last >> 2) - 1] = at;
  }

  /** In a run's order. A block is good until the next. */
  *blocksOf(chains: Chains): Iterable<Omit<Block, 'view'>> {
    const { words } = this;
    const sorted = [...chains].map(([key, chain]) => ({ key: Buffer.from(key).toString('latin1'), ...chain }));
    sorted.sort((a, b) => (a.key < b.key ? -1 : 1));
    let block = new Int32Array(BLOCK_BYTES);
    let bytes = Buffer.from(block.buffer);
    for (const { key, first, last } of sorted) {
      for (let at = first, filled = 0; ; at = words[(at >> 2) - 1]) {
        const count = rowBytesOf(this.view.getInt32(at + ROW.length, true)) >> 2;
        if (filled + count > block.length) {
          const full = block;
          (block = new Int32Array(BLOCK_BYTES + count)).set(full.subarray(0, filled));
          bytes = Buffer.from(block.buffer);
        }
        for (let from = at >> 2, end = from + count; from < end;) block[filled++] = words[from++];
        if (at !== last && 4 * filled < BLOCK_BYTES) continue;
        yield { key, bytes, start: 0, end: 4 * filled };
        if (at === last) break;
        filled = 0;
      }
    }
  }

  clear(): void {
    this.used = 0;
  }
}
