import type { Schema } from '@tickbridge/sbe';
import { StreamFramer } from './stream-framer';

/** Room for the longest frame on each side of a hole. With more, the oldest fragments go. */
export const MAX_FRAGMENT_BYTES = 128 * 1024;
export const MAX_FRAGMENTS = 1024;

interface Fragment {
  position: number;
  bytes: Buffer;
}

/** The pieces of frames around a stream's holes, kept in case the missing bytes come after all. No two overlap. */
export class PartialFrames {
  private fragments: Fragment[] = [];
  private size = 0;

  constructor(private readonly schema?: Schema) {}

  keep(bytes: Buffer, position: number): void {
    this.fragments.push({ position, bytes: Buffer.from(bytes) });
    this.size += bytes.length;
    while (this.size > MAX_FRAGMENT_BYTES || this.fragments.length > MAX_FRAGMENTS)
      this.size -= this.fragments.shift()?.bytes.length ?? 0;
  }

  /** Hands over the frames that these late bytes make whole. */
  mend(bytes: Buffer, position: number, onFrame: (frame: Buffer) => void): void {
    const late = { position, bytes };
    const sorted = [...this.fragments, late].sort((a, b) => a.position - b.position);
    const adjoinsNext = (at: number): boolean =>
      sorted[at].position + sorted[at].bytes.length === sorted[at + 1].position;
    let first = sorted.indexOf(late);
    let last = first;
    while (first > 0 && adjoinsNext(first - 1)) first--;
    while (last + 1 < sorted.length && adjoinsNext(last)) last++;
    const run = sorted.splice(first, last + 1 - first);
    const joined = Buffer.concat(run.map((fragment) => fragment.bytes));
    this.fragments = sorted;
    this.size -= joined.length - bytes.length;
    const onSkipped = (skipped: Buffer, offset: number): void => this.keep(skipped, run[0].position + offset);
    const framer = new StreamFramer({ schema: this.schema, midStream: true, onFrame, onSkipped });
    framer.push(joined);
    framer.interrupt();
  }
}
