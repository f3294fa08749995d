import type { Instant } from '@tickbridge/feed';

/** The longest record or block. A longer one means a damaged length, which must not decide how much we allocate. */
export const MAX_RECORD_BYTES = 16 * 1024 * 1024;

/** One captured packet, link header included. It is changed in place from packet to packet. */
export class Frame implements Instant {
  seconds = 0;
  nanos = 0;
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  /** A LINKTYPE_ number. */
  linkType = 0;
  /** False where the file gives no time: the frame then has the time of the one before it. */
  timed = true;
}

/** A capture format. */
export interface FrameParser {
  /** Set where the window starts with another file, as `cat` joins them. */
  readonly ended: boolean;
  /** Consumes the window up to the end of its next packet. False if more bytes are needed. */
  next(frame: Frame): boolean;
}

/** A file that cannot be read any further. The message follows the file's name. */
export class CaptureFault extends Error {
  constructor(
    readonly kind: 'unreadable' | 'empty' | 'not-a-capture' | 'cut-short' | 'damaged' | 'out-of-order',
    message: string,
  ) {
    super(message);
  }
}
