/** A token's half that has this value is continued in further bytes. */
const CONTINUED = 15;
const LEAST_MATCH = 4;
/** Copies go a word at a time, so they may read and write this much past their end. */
const OVERRUN = 3;

/**
 * Unpacks raw LZ4 blocks, each into the same buffer. For blocks of a packet's size it is several times quicker than
 * lz4-napi, whose cost is the call and a new buffer. The tests hold it to that library's answers.
 */
export class Lz4Unpacker {
  readonly bytes: Buffer;
  readonly view: DataView;

  constructor(private readonly limit: number) {
    this.bytes = Buffer.alloc(limit + OVERRUN);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  /** How many of `bytes` it filled. Null if the block is damaged, or unpacks to more than the limit. */
  unpack(block: DataView, start: number, end: number): number | null {
    const { view, limit } = this;
    let from = start;
    let to = 0;
    while (from < end) {
      const token = block.getUint8(from++);
      let literals = token >> 4;
      for (let more = literals === CONTINUED; more;) {
        if (from === end) return null;
        const byte = block.getUint8(from++);
        literals += byte;
        more = byte === 0xff;
      }
      if (literals > end - from || literals > limit - to) return null;
      copy(block, from, view, to, literals, from + literals + OVERRUN <= end);
      from += literals;
      to += literals;
      // The last sequence of a block has no match.
      if (from === end) return to;
      if (end - from < 2) return null;
      const distance = block.getUint16(from, true);
      from += 2;
      let length = (token & CONTINUED) + LEAST_MATCH;
      for (let more = (token & CONTINUED) === CONTINUED; more;) {
        if (from === end) return null;
        const byte = block.getUint8(from++);
        length += byte;
        more = byte === 0xff;
      }
      if (distance === 0 || distance > to || length > limit - to) return null;
      // A nearer match repeats bytes that it has only just written.
      copy(view, to - distance, view, to, length, distance >= 4);
      to += length;
    }
    return null;
  }
}

function copy(source: DataView, from: number, target: DataView, to: number, length: number, inWords: boolean): void {
  if (inWords) for (let at = 0; at < length; at += 4) target.setInt32(to + at, source.getInt32(from + at, true), true);
  else for (let at = 0; at < length; at++) target.setUint8(to + at, source.getUint8(from + at));
}
