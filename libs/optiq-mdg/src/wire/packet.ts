import { Int64 } from '@tickbridge/events';
import type { Instant } from '@tickbridge/feed';
import type { VenuePacket } from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import { frameFault, MDG_SCHEMA } from './codec';
import { FIRST_CURRENT_VERSION, frameFault2017, type Layouts } from './codec-2017';
import { StartOfDay } from './generated/offsets';
import { SCHEMA_2017 } from './layout-2017';
import { Lz4Unpacker } from './lz4-block';

export const HEADER = { sendTime: 0, sequence: 8, flags: 12, channel: 14, body: 16 } as const;
export const COMPRESSED_FLAG = 1;
/** The most that a compressed body unpacks to. */
export const MAX_UNPACKED_BYTES = 8192;
/** What a kept packet takes besides its body. */
const OBJECT_BYTES = 400;

const NO_BYTES = Buffer.alloc(0);
const NO_VIEW = new DataView(new ArrayBuffer(0));

/** One MDG packet. The header is read first, so that a repeat is dropped without being unpacked. */
export class Packet implements VenuePacket<Packet> {
  readonly sendTime = new Int64();
  readonly receiveTime = new Int64();
  sendMillis = 0;
  sequence = 0;
  flags = 0;
  channel = 0;
  line = 0;
  restarts = 0;
  namedDay: number | null = null;
  /** Whether it has the 2017 layouts. Known once it is open. */
  of2017 = false;
  /** Once it is open, the frames lie in `bytes` from `start` to `end`. `view` has the same offsets. Only `keep` makes them outlast the next packet. */
  bytes: Buffer = NO_BYTES;
  view: DataView = NO_VIEW;
  start = 0;
  end = 0;
  private fault: string | null | undefined;
  private source: Buffer = NO_BYTES;
  private sourceView: DataView = NO_VIEW;
  private unpacker: Lz4Unpacker | null = null;

  /** The schema versions below this are read as the 2017 layouts. */
  private readonly firstCurrentVersion: number;

  constructor(private readonly layouts: Layouts = 'auto') {
    this.firstCurrentVersion = layouts === 'auto' ? FIRST_CURRENT_VERSION : layouts === '2017' ? 0x1_0000 : 0;
  }

  get morningRestarts(): number {
    return this.of2017 ? 1 : 0;
  }

  get footprint(): number {
    return this.end - this.start + OBJECT_BYTES;
  }

  /** False if the bytes are too few to be a packet. */
  readHeader(bytes: Buffer, start: number, end: number, received?: Instant): boolean {
    if (end - start < HEADER.body) return false;
    if (received !== undefined) this.receiveTime.setTime(received.seconds, received.nanos);
    if (bytes !== this.source) {
      this.source = bytes;
      this.sourceView = viewOf(bytes);
    }
    const view = this.sourceView;
    const flags = view.getUint16(start + HEADER.flags, true);
    this.sendTime.set(view.getInt32(start + HEADER.sendTime + 4, true), view.getInt32(start + HEADER.sendTime, true));
    this.sendMillis = this.sendTime.approximate() / 1e6;
    const low = view.getUint32(start + HEADER.sequence, true);
    const high = (flags >> 4) & 7;
    // V8 would keep even a product of 0 as a float, and so all that is worked out from it.
    this.sequence = high === 0 ? low : high * 0x1_0000_0000 + low;
    this.flags = flags;
    this.restarts = (flags >> 1) & 7;
    this.channel = view.getUint16(start + HEADER.channel, true);
    this.namedDay = null;
    this.bytes = bytes;
    this.view = view;
    this.start = start + HEADER.body;
    this.end = end;
    this.fault = undefined;
    return true;
  }

  open(): string | null {
    if (this.fault === undefined) this.fault = this.unpack() ?? this.checkFrames();
    return this.fault;
  }

  /**
   * Whether bytes of unknown origin are MDG. Sound frames are not enough, since other venues frame their messages in the
   * same way: only a known message has lengths to be held to.
   */
  isRecognised(): boolean {
    if (this.open() !== null) return false;
    const { messages } = this.of2017 ? SCHEMA_2017 : MDG_SCHEMA;
    for (let frame = this.start; frame < this.end; frame = this.after(frame))
      if (messages.some(({ templateId }) => templateId === this.templateAt(frame))) return true;
    return false;
  }

  keep(): Packet {
    const kept = new Packet();
    kept.sendTime.copy(this.sendTime);
    kept.receiveTime.copy(this.receiveTime);
    kept.sendMillis = this.sendMillis;
    kept.sequence = this.sequence;
    kept.flags = this.flags;
    kept.channel = this.channel;
    kept.restarts = this.restarts;
    kept.namedDay = this.namedDay;
    kept.of2017 = this.of2017;
    kept.end = this.end - this.start;
    kept.bytes = Buffer.allocUnsafe(kept.end);
    this.bytes.copy(kept.bytes, 0, this.start, this.end);
    kept.view = viewOf(kept.bytes);
    kept.fault = null;
    return kept;
  }

  /** Where the frame after this one starts. */
  after(frame: number): number {
    return frame + this.view.getUint16(frame + FRAME.length, true);
  }

  templateAt(frame: number): number {
    return this.view.getUint16(frame + FRAME.templateId, true);
  }

  private unpack(): string | null {
    if ((this.flags & COMPRESSED_FLAG) === 0) return null;
    const unpacker = (this.unpacker ??= new Lz4Unpacker(MAX_UNPACKED_BYTES));
    const length = unpacker.unpack(this.view, this.start, this.end);
    if (length === null) return `its body is not an LZ4 block of at most ${MAX_UNPACKED_BYTES} bytes`;
    this.bytes = unpacker.bytes;
    this.view = unpacker.view;
    this.start = 0;
    this.end = length;
    return null;
  }

  /** Most damage inside an LZ4 block raises no error, so every frame is checked before any is applied. */
  private checkFrames(): string | null {
    const { view, end } = this;
    if (this.sendTime.high < 0) return 'its send time is out of range';
    if (this.start === end) return 'it holds no message';
    let fault: string | null = null;
    for (let frame = this.start; frame < end; frame = this.after(frame)) {
      if (frame + FRAME.block > end || this.after(frame) < frame + FRAME.block || this.after(frame) > end) {
        return 'its frames do not add up to its body';
      }
      if (view.getUint16(frame + FRAME.schemaId, true) !== MDG_SCHEMA.id) return 'a message is of another schema';
      const of2017 = view.getUint16(frame + FRAME.version, true) < this.firstCurrentVersion;
      if (frame === this.start) this.of2017 = of2017;
      else if (of2017 !== this.of2017) return "its messages mix the 2017 layouts with today's";
      fault ??= of2017 ? frameFault2017(this.bytes, frame, this.layouts) : frameFault(this.bytes, frame);
      if (fault === null && this.templateAt(frame) === StartOfDay.templateId) {
        const day = view.getUint16(frame + FRAME.block + StartOfDay.sessionTradingDay, true);
        this.namedDay = day === 0xffff ? null : day;
      }
    }
    return fault;
  }
}

const trials = [new Packet('current'), new Packet('2017')];

/** Whether a UDP payload is an MDG packet, in either layouts. */
export function looksLikeMdg(bytes: Buffer, start: number, end: number): boolean {
  return trials.some((trial) => trial.readHeader(bytes, start, end) && trial.isRecognised());
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
