import type { Schema } from '@tickbridge/sbe';
import { OEG_SCHEMA } from './codec';
import { FrameShapes, INCOMPLETE } from './frame-shape';

const BUILT_IN = new FrameShapes(OEG_SCHEMA);
const NOTHING = Buffer.alloc(0);

/** Buffers are valid only during the call. `position` counts the stream's bytes. No handler may call the framer. */
export interface FramerOptions {
  /** One whole frame, for `decodeMessage`. Its template may be unknown, unless it is the first or follows a loss. */
  onFrame(frame: Buffer, position: number): void;
  /** Where a frame was due, there is none. A party to the session should close it; the framer seeks the next frame. */
  onFault?(fault: string): void;
  /** Bytes that are part of no whole frame. */
  onSkipped?(bytes: Buffer, position: number): void;
  /** The first byte may be in the middle of a frame. */
  midStream?: boolean;
  /** In place of the built-in layout. */
  schema?: Schema;
}

/** Cuts one direction of a connection into frames. It holds less than one frame, so under 64 KiB, between calls. */
export class StreamFramer {
  private readonly shapes: FrameShapes;
  private held = NOTHING;
  private heldLength = 0;
  /** Of the first byte held. */
  private position = 0;
  private state: 'first' | 'aligned' | 'seeking';

  constructor(private readonly options: FramerOptions) {
    this.shapes = options.schema === undefined ? BUILT_IN : new FrameShapes(options.schema);
    this.state = options.midStream ? 'seeking' : 'first';
  }

  push(chunk: Buffer): void {
    if (this.heldLength > 0) this.hold(chunk);
    const bytes = this.heldLength > 0 ? this.held.subarray(0, this.heldLength) : chunk;
    const used = this.scan(bytes, false);
    if (used === 0 && bytes !== chunk) return;
    this.heldLength = 0;
    this.hold(bytes.subarray(used));
  }

  /** The stream ends here, or goes on after `missing` bytes that will not come. Half a frame is skipped. */
  interrupt(missing = 0): void {
    this.scan(this.held.subarray(0, this.heldLength), true);
    this.held = NOTHING;
    this.heldLength = 0;
    this.position += missing;
    this.state = 'seeking';
  }

  /** Returns how many bytes were handed over or skipped. */
  private scan(bytes: Buffer, final: boolean): number {
    const { options, position } = this;
    let skippedFrom = 0;
    let at = 0;
    while (at < bytes.length) {
      const length = this.shapes.measure(bytes, at, this.state === 'aligned');
      if (length === INCOMPLETE && !final) break;
      if (typeof length === 'string' || length === INCOMPLETE) {
        if (typeof length === 'string' && this.state !== 'seeking') options.onFault?.(length);
        this.state = 'seeking';
        at++;
        continue;
      }
      if (skippedFrom < at) options.onSkipped?.(bytes.subarray(skippedFrom, at), position + skippedFrom);
      this.state = 'aligned';
      options.onFrame(bytes.subarray(at, at + length), position + at);
      skippedFrom = at += length;
    }
    if (skippedFrom < at) options.onSkipped?.(bytes.subarray(skippedFrom, at), position + skippedFrom);
    this.position += at;
    return at;
  }

  private hold(bytes: Buffer): void {
    const { held, heldLength } = this;
    if (heldLength + bytes.length > held.length) {
      this.held = Buffer.allocUnsafe(2 * (heldLength + bytes.length));
      held.copy(this.held, 0, 0, heldLength);
    }
    this.heldLength += bytes.copy(this.held, heldLength);
  }
}
