/// <reference lib="es2024.sharedmemory" />
import type { Datagram, Instant } from '@tickbridge/feed';

/** Larger than any datagram, and small enough to stay in the processor's cache. */
export const BLOCK_BYTES = 256 * 1024;
/** A record's header is four 32-bit words. */
const RECORD = { length: 0, line: 1, seconds: 2, nanos: 3, words: 4 } as const;
/** The line of a record that holds only a time. */
export const TIME_MARK = -1;

/** Past the backlog, memory is kept ready for what this many ticks bring: 2.5 s, enough for 200 ms at ten times the rate. */
export const RESERVE = { ticks: 125, mostBlocks: 256, blocksATick: 2 } as const;

const ASLEEP = 0;
const DROPPED = 1;
const PRESSED = 2;
const BLOCKS = 3;
/** For each block: whether it is in use, how many of its words are written, and which block follows it. */
const BLOCK = { busy: 0, written: 1, next: 2, words: 3 } as const;
const NONE = -1;

/**
 * Datagrams from one thread to another, in order. It is a chain of blocks rather than a ring: the writer always takes
 * the lowest free one, so memory is touched only as far as the longest backlog has reached, and the `RESERVE`.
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

  /** Those in use below `end`, less the one that is being written. */
  protected fullBlocks(end: number): number {
    let busy = 0;
    for (let block = 0; block < end; block++) busy += Atomics.load(this.control, this.cell(BLOCK.busy, block));
    return busy - 1;
  }

  protected get word(): number {
    return this.block * (BLOCK_BYTES / 4) + this.place;
  }
}

export class QueueWriter extends QueueEnd {
  /** The blocks below this have been written to, so the kernel has given them memory. */
  private touched = 1;
  /** In this period of `prepare`, and in the last. */
  private readonly taken = { now: 0, before: 0 };
  private calls = 0;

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

  /** Call at each tick. It touches memory ahead of a burst, in which page faults would take most of the writer's time. */
  prepare(): void {
    const { taken, touched } = this;
    if (++this.calls % RESERVE.ticks === 0) [taken.before, taken.now] = [taken.now, 0];
    if (Atomics.load(this.control, PRESSED) === 1) return;
    const reserve = Math.min(Math.max(taken.now, taken.before), RESERVE.mostBlocks);
    const wanted = Math.min(this.fullBlocks(touched) + reserve, touched + RESERVE.blocksATick, this.blockCount);
    if (wanted <= touched) return;
    this.bytes.fill(0, touched * BLOCK_BYTES, wanted * BLOCK_BYTES);
    this.touched = wanted;
  }

  /** While the writer is pressed, the reader's `giveWay` waits. */
  setPressed(pressed: boolean): void {
    Atomics.store(this.control, PRESSED, pressed ? 1 : 0);
    if (!pressed) Atomics.notify(this.control, PRESSED);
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
      this.taken.now++;
      this.touched = Math.max(this.touched, block + 1);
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
    return this.fullBlocks(this.blockCount) * BLOCK_BYTES;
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

  /** Leaves the processor to a writer that is pressed, for so long at most, unless the queue is half full. True if it did. */
  giveWay(millis: number): boolean {
    const { control } = this;
    if (Atomics.load(control, PRESSED) === 0 || 2 * this.queuedBytes >= this.bytes.length) return false;
    return Atomics.wait(control, PRESSED, 1, millis) !== 'not-equal';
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
