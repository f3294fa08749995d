import { once } from 'node:events';
import type { Writable } from 'node:stream';

/** One write a line would cost more than the decoding. */
export const CHUNK_CHARACTERS = 64 * 1024;

/** Gathers lines into large writes. If its user waits on `room`, it holds about two chunks however slow the reader. */
export class LineOutput {
  private pending = '';
  private scheduled = false;

  constructor(private readonly stream: Writable) {}

  add(line: string): void {
    this.pending += `${line}\n`;
    if (this.pending.length >= CHUNK_CHARACTERS) return this.flush();
    if (this.scheduled) return;
    // This runs as soon as the input has to be waited for, so a live capture on a pipe shows each line at once.
    this.scheduled = true;
    setImmediate(() => {
      this.scheduled = false;
      this.flush();
    });
  }

  /** A promise only if the reader is behind. */
  room(): Promise<void> | undefined {
    return this.stream.writableNeedDrain ? once(this.stream, 'drain').then(() => undefined) : undefined;
  }

  flush(): void {
    if (this.pending !== '') this.stream.write(this.pending);
    this.pending = '';
  }
}
