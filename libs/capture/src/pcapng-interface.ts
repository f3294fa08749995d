import type { Frame } from './frame';
import { CaptureFault } from './frame';

const OPTION = { end: 0, resolution: 9, offset: 14 } as const;
/** The last second whose nanoseconds fit a signed 64-bit integer, in the year 2262. */
const LAST_SECOND = 9_223_372_035;

/** An interface description block: the link type and the clock of the packets that name it. */
export class PcapngInterface {
  readonly linkType: number;
  /** 0 for no limit. */
  readonly snapLength: number;
  private readonly ticksPerSecond: bigint = 1_000_000n;
  private readonly offsetSeconds: number = 0;
  /** `ticksPerSecond` where a tick is a whole number of nanoseconds, and otherwise 0. */
  private readonly plainTicks: number;

  /** Reads the block's body. */
  constructor(view: DataView, start: number, end: number, little: boolean) {
    this.linkType = view.getUint16(start, little);
    this.snapLength = view.getUint32(start + 4, little);
    for (let at = start + 8; at + 4 <= end;) {
      const code = view.getUint16(at, little);
      const length = view.getUint16(at + 2, little);
      if (code === OPTION.end) break;
      at += 4;
      if (at + length > end) throw new CaptureFault('damaged', "an interface's option is longer than its block");
      if (code === OPTION.resolution && length === 1) {
        const resolution = view.getUint8(at);
        this.ticksPerSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
      }
      if (code === OPTION.offset && length === 8) this.offsetSeconds = Number(view.getBigInt64(at, little));
      at += (length + 3) & ~3;
    }
    this.plainTicks = 1_000_000_000n % this.ticksPerSecond === 0n ? Number(this.ticksPerSecond) : 0;
  }

  /** Sets the frame's time from the unsigned halves of a count of ticks. */
  stamp(frame: Frame, high: number, low: number): void {
    const divisor = this.plainTicks;
    if (divisor === 0) {
      const ticks = (BigInt(high) << 32n) | BigInt(low);
      frame.seconds = Number(ticks / this.ticksPerSecond);
      frame.nanos = Number(((ticks % this.ticksPerSecond) * 1_000_000_000n) / this.ticksPerSecond);
    } else {
      // Long division, 16 bits at a time, stays exact in doubles and allocates nothing.
      const top = Math.floor(high / divisor);
      const middleTicks = (high - top * divisor) * 0x1_0000 + (low >>> 16);
      const middle = Math.floor(middleTicks / divisor);
      const bottomTicks = (middleTicks - middle * divisor) * 0x1_0000 + (low & 0xffff);
      const bottom = Math.floor(bottomTicks / divisor);
      frame.seconds = (top * 0x1_0000 + middle) * 0x1_0000 + bottom;
      frame.nanos = (bottomTicks - bottom * divisor) * (1e9 / divisor);
    }
    frame.seconds += this.offsetSeconds;
    if (frame.seconds < 0 || frame.seconds > LAST_SECOND) {
      throw new CaptureFault('damaged', "a packet's time is outside the years 1970 to 2262");
    }
  }
}
