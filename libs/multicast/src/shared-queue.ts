/// <reference lib="es2024.sharedmemory" />
import type { Datagram, Instant, LineId } from '@tickbridge/feed';

/** Larger than any datagram, and small enough to stay in the processor's cache. */
export const BLOCK_BYTES = 256 * 1024;
/** A record's header is four 32-bit words. */
const RECORD = { length: 0, line: 1, seconds: 2, nanos: 3, words: 4 } as const;
/** The line of a record that holds only a time. */
export const TIME_MARK = -1;

const LINES_PER_CHANNEL = 256;

export function lineNumber({ channel, line }: LineId): number {
  return channel * LINES_PER_CHANNEL + line;
}

const ASLEEP = 0;
const DROPPED = 1;
const BLOCKS = 2;
/** For each block: whether it is in use, how many of its words are written, and which block follows it. */
const BLOCK = { busy: 0, written: 1, next: 2, words: 3 } as const;
const NONE = -1;

/**
 * Datagrams from one thread to another, in order. It is a chain of blocks rather than a ring: the writer always takes
 * the lowest free one, so memory is touched only as far as the longest backlog has reached.
 */
export interface QueueMemory {
  control: SharedArrayBuffer;
  blocks: SharedArrayBuffer;
}

export function allocateQueue(bytes: number): QueueMemory {
  const count = Math.max(2, Math.floor(bytes / BLOCK_BYTES));
  const control = new SharedArrayBuffer(4 * (BLOCKS + count * BLOCK.words));
  new Int32Array(control).set([1, 0, NONE], BLOCKS);
  return { control, blocks: new SharedArrayBuffer(count * BLOCK_BYTES) };
}

/** A record is padded to eight bytes: V8 copies into shared memory a byte at a time unless both sides are so aligned. */
function wordsOf(payloadBytes: number): number {
  return RECORD.words + 2 * ((payloadBytes + 7) >> 3);
}

class QueueEnd {
  protected readonly control: Int32Array;
  protected readonly words: Int32Array;
  protected readonly bytes: Buffer;
  protected readonly blockCount: number;
  protected block = 0;
  /** In words, from the block's start. */
  protected place = 0;

  constructor({ control, blocks }: QueueMemory) {
    this.control = new Int32Array(control);
    this.words = new Int32Array(blocks);
    this.bytes = Buffer.from(blocks);
    this.blockCount = blocks.byteLength / BLOCK_BYTES;
  }

  protected cell(field: number, block = this.block): number {
    return BLOCKS + block * BLOCK.words + field;
  }

  protected get word(): number {
    return this.block * (BLOCK_BYTES / 4) + this.place;
  }
}

export class QueueWriter extends QueueEnd {
  /** A datagram that finds the queue full is counted and dropped, as the kernel would. */
  write(line: number, { seconds, nanos }: Instant, payload: Uint8Array): void {
    const { control, words } = this;
    const size = wordsOf(payload.length);
    if (this.place + size > BLOCK_BYTES / 4 && !this.takeBlock()) {
      if (line !== TIME_MARK) Atomics.add(control, DROPPED, 1);
      return;
    }
    const at = this.word;
    words[at + RECORD.length] = payload.length;
    words[at + RECORD.line] = line;
    words[at + RECORD.seconds] = seconds;
    words[at + RECORD.nanos] = nanos;
    this.bytes.set(payload, 4 * (at + RECORD.words));
    Atomics.store(control, this.cell(BLOCK.written), (this.place += size));
    if (Atomics.compareExchange(control, ASLEEP, 1, 0) === 1) Atomics.notify(control, ASLEEP);
  }

  private takeBlock(): boolean {
    const { control } = this;
    for (let block = 0; block < this.blockCount; block++) {
      if (Atomics.compareExchange(control, this.cell(BLOCK.busy, block), 0, 1) !== 0) continue;
      Atomics.store(control, this.cell(BLOCK.written, block), 0);
      Atomics.store(control, this.cell(BLOCK.next, block), NONE);
      Atomics.store(control, this.cell(BLOCK.next), block);
      this.block = block;
      this.place = 0;
      return true;
    }
    return false;
  }
}

export class QueueReader extends QueueEnd {
  /** The record last read. Its bytes are the queue's own, and hold until the next call of any method. */
  readonly datagram: Datagram = { seconds: 0, nanos: 0, bytes: this.bytes, start: 0, end: 0, address: 0, port: 0 };
  line = TIME_MARK;
  /** How far the block is known to be written. */
  private written = 0;

  get dropped(): number {
    return Atomics.load(this.control, DROPPED) >>> 0;
  }

  /** To within a block. */
  get queuedBytes(): number {
    let busy = 0;
    for (let block = 0; block < this.blockCount; block++)
      busy += Atomics.load(this.control, this.cell(BLOCK.busy, block));
    return (busy - 1) * BLOCK_BYTES;
  }

  read(): boolean {
    if (!this.hasMore()) return false;
    const { words, datagram, word } = this;
    const length = words[word + RECORD.length];
    this.line = words[word + RECORD.line];
    datagram.seconds = words[word + RECORD.seconds] >>> 0;
    datagram.nanos = words[word + RECORD.nanos];
    datagram.start = 4 * (word + RECORD.words);
    datagram.end = datagram.start + length;
    this.place += wordsOf(length);
    return true;
  }

  /** Null if there is something to read already. Otherwise it resolves at the next write. */
  whenWritten(): Promise<unknown> | null {
    Atomics.store(this.control, ASLEEP, 1);
    const wait = this.hasMore() ? null : Atomics.waitAsync(this.control, ASLEEP, 1);
    if (wait?.async) return wait.value;
    Atomics.store(this.control, ASLEEP, 0);
    return null;
  }

  private hasMore(): boolean {
    const { control } = this;
    while (this.place === this.written) {
      // In this order: once a block has a successor, its length is final.
      const next = Atomics.load(control, this.cell(BLOCK.next));
      this.written = Atomics.load(control, this.cell(BLOCK.written));
      if (this.place < this.written) break;
      if (next === NONE) return false;
      Atomics.store(control, this.cell(BLOCK.busy), 0);
      this.block = next;
      this.place = this.written = 0;
    }
    return true;
  }
}
