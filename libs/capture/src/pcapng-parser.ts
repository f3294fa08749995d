import type { ByteWindow } from './byte-window';
import { PCAPNG_MAGIC, startsCapture } from './file-starts';
import { CaptureFault, type Frame, type FrameParser, MAX_RECORD_BYTES } from './frame';
import { PcapngInterface } from './pcapng-interface';

/** In one section. */
export const MAX_INTERFACES = 4096;

const BLOCK = {
  section: PCAPNG_MAGIC.section,
  interface: 1,
  obsoletePacket: 2,
  simplePacket: 3,
  enhancedPacket: 6,
} as const;
/** The type and the length before the body, and the length again after it. */
const BLOCK_OVERHEAD = 12;
const PACKET_FIELDS = 20;

/** pcapng. Each section has its own byte order and interfaces; blocks that hold no packet are skipped. */
export class PcapngParser implements FrameParser {
  ended = false;
  private little = true;
  private interfaces: PcapngInterface[] = [];

  private constructor(private readonly window: ByteWindow) {}

  /** Null unless the window's first four bytes are pcapng's. */
  static recognise(window: ByteWindow): PcapngParser | null {
    return window.view.getUint32(window.start) === BLOCK.section ? new PcapngParser(window) : null;
  }

  next(frame: Frame): boolean {
    const { window } = this;
    const { view } = window;
    while (window.length >= BLOCK_OVERHEAD) {
      const at = window.start;
      const type = view.getUint32(at, this.little);
      if (type === BLOCK.section) this.readByteOrder(at + 8);
      else if (startsCapture(window)) {
        this.ended = true;
        return false;
      }
      const length = view.getUint32(at + 4, this.little);
      if (length < BLOCK_OVERHEAD || length % 4 !== 0 || length > MAX_RECORD_BYTES) {
        throw damaged(`a block claims ${length} bytes, not a multiple of 4 from 12 to ${MAX_RECORD_BYTES}`);
      }
      if (window.length < length) return false;
      if (view.getUint32(at + length - 4, this.little) !== length) throw damaged("a block's two lengths differ");
      const isPacket = this.readBlock(type, at + 8, at + length - 4, frame);
      window.start += length;
      if (isPacket) return true;
    }
    return false;
  }

  private readByteOrder(at: number): void {
    const { view } = this.window;
    this.little = view.getUint32(at, true) === PCAPNG_MAGIC.byteOrder;
    if (view.getUint32(at, this.little) !== PCAPNG_MAGIC.byteOrder) throw damaged('a section has no byte-order mark');
  }

  private readBlock(type: number, start: number, end: number, frame: Frame): boolean {
    const { view } = this.window;
    const { little } = this;
    switch (type) {
      case BLOCK.enhancedPacket:
      case BLOCK.obsoletePacket: {
        requireBytes(end - start, PACKET_FIELDS);
        const source = this.interfaceOf(
          type === BLOCK.enhancedPacket ? view.getUint32(start, little) : view.getUint16(start, little),
        );
        const length = view.getUint32(start + 12, little);
        requireBytes(end - start, PACKET_FIELDS + length);
        source.stamp(frame, view.getUint32(start + 4, little), view.getUint32(start + 8, little));
        this.fill(frame, source, start + PACKET_FIELDS, length, true);
        return true;
      }
      case BLOCK.simplePacket: {
        requireBytes(end - start, 4);
        const source = this.interfaceOf(0);
        const length = Math.min(view.getUint32(start, little), source.snapLength || Infinity, end - start - 4);
        this.fill(frame, source, start + 4, length, false);
        return true;
      }
      case BLOCK.interface:
        requireBytes(end - start, 8);
        if (this.interfaces.length === MAX_INTERFACES) throw damaged(`a section has over ${MAX_INTERFACES} interfaces`);
        this.interfaces.push(new PcapngInterface(view, start, end, little));
        return false;
      case BLOCK.section: {
        requireBytes(end - start, 16);
        const major = view.getUint16(start + 4, little);
        if (major !== 1) throw damaged(`a section is pcapng version ${major}, and only version 1 is known`);
        this.interfaces = [];
        return false;
      }
      default:
        return false;
    }
  }

  private interfaceOf(id: number): PcapngInterface {
    if (id >= this.interfaces.length) throw damaged(`a packet names interface ${id}, which is not described`);
    return this.interfaces[id];
  }

  private fill(frame: Frame, source: PcapngInterface, start: number, length: number, timed: boolean): void {
    frame.linkType = source.linkType;
    frame.bytes = this.window.bytes;
    frame.start = start;
    frame.end = start + length;
    frame.timed = timed;
  }
}

function requireBytes(present: number, needed: number): void {
  if (present < needed) throw damaged('a block is shorter than its content');
}

function damaged(why: string): CaptureFault {
  return new CaptureFault('damaged', why);
}
