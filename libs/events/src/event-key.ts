import { Piece } from './piece';

/** Where a record's key lies. A `BatchCursor` is one. */
export interface KeySpan {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly keyStart: number;
  readonly keyEnd: number;
}

const scratch = Buffer.alloc(64);
const scratchView = new DataView(scratch.buffer);

/** An instrument's id, with its bytes at hand if they are few, as nearly all are. Its owner extends it, to spare a wait for memory. */
export class EventKey extends Piece {
  constructor(readonly id: string) {
    super();
    this.take(scratchView, 0, scratch.write(id));
  }

  isAt({ bytes, view, keyStart, keyEnd }: KeySpan): boolean {
    return this.size > 0 ? this.matches(view, keyStart, keyEnd) : bytes.toString('utf8', keyStart, keyEnd) === this.id;
  }
}

export function spanOf(id: string): KeySpan {
  const bytes = Buffer.from(id);
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), keyStart: 0, keyEnd: bytes.length };
}

/** A signed 32-bit hash of a key and a number, for tables in memory. */
export function hashOfKey({ bytes, view, keyStart, keyEnd }: KeySpan, salt: number): number {
  let hash = Math.imul(salt, 0x9e37_79b1);
  let at = keyStart;
  for (; at + 4 <= keyEnd; at += 4) hash = stir(hash ^ view.getInt32(at, true));
  for (; at < keyEnd; at++) hash = stir(hash ^ bytes[at]);
  return hash;
}

function stir(word: number): number {
  const product = Math.imul(word, 0x85eb_ca6b);
  return product ^ (product >>> 15);
}
