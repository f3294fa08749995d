import type { ByteWindow } from './byte-window';
import { PCAP_MAGIC, startsCapture } from './file-starts';
import { CaptureFault, type Frame, type FrameParser, MAX_RECORD_BYTES } from './frame';

export const PCAP = { fileHeader: 24, recordHeader: 16, ...PCAP_MAGIC } as const;

/** Classic pcap: microseconds or nanoseconds, in either byte order. */
export class PcapParser implements FrameParser {
  ended = false;
  private linkType = -1;

  private constructor(
    private readonly window: ByteWindow,
    private readonly little: boolean,
    private readonly nanosPerTick: number,
  ) {}

  /** Null unless the window's first four bytes are pcap's. */
  static recognise(window: ByteWindow): PcapParser | null {
    for (const little of [true, false]) {
      const magic = window.view.getUint32(window.start, little);
      if (magic === PCAP.microMagic) return new PcapParser(window, little, 1000);
      if (magic === PCAP.nanoMagic) return new PcapParser(window, little, 1);
    }
    return null;
  }

  next(frame: Frame): boolean {
    const { window, little } = this;
    const { view } = window;
    if (this.linkType < 0) {
      if (window.length < PCAP.fileHeader) return false;
      // The upper bits describe a frame check sequence, which the IP and UDP lengths already leave out.
      this.linkType = view.getUint32(window.start + 20, little) & 0xffff;
      window.start += PCAP.fileHeader;
    }
    if (window.length < PCAP.recordHeader) return false;
    const at = window.start;
    this.ended = startsCapture(window);
    if (this.ended) return false;
    const length = view.getUint32(at + 8, little);
    if (length > MAX_RECORD_BYTES) {
      throw new CaptureFault('damaged', `a record claims ${length} bytes, and the limit is ${MAX_RECORD_BYTES}`);
    }
    if (window.length < PCAP.recordHeader + length) return false;
    frame.seconds = view.getUint32(at, little);
    frame.nanos = view.getUint32(at + 4, little) * this.nanosPerTick;
    // Some capture cards round the fraction up to a whole second without carrying it.
    if (frame.nanos >= 1e9) {
      frame.seconds += Math.floor(frame.nanos / 1e9);
      frame.nanos %= 1e9;
    }
    frame.linkType = this.linkType;
    frame.bytes = window.bytes;
    frame.start = at + PCAP.recordHeader;
    frame.end = window.start = frame.start + length;
    return true;
  }
}
