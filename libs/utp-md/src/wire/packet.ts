import { inflateSync } from 'node:zlib';
import { Int64 } from '@tickbridge/events';
import { type Instant, millisOf } from '@tickbridge/feed';
import type { VenuePacket } from '@tickbridge/market';
import { CONTROLS, MESSAGES } from './codec';
import { DELIVERY, HEADER, Heartbeat, SequenceReset } from './control';
import { FRAME } from './layout';
import {
  EndRefresh,
  OrderUpdate,
  Quotes,
  RetransmissionDelimiter,
  StartRefresh,
  TradeCancellation,
  TradeCreation,
} from './layouts';
import { MILLIS_PER_WEEK, sendMillisOf, setMillis } from './times';

/** The most that a compressed body unpacks to: 255 of the longest message. */
export const MAX_UNPACKED_BYTES = 256 * 1024;
/** What a kept packet takes besides its body. */
const OBJECT_BYTES = 400;
const SIZE_BYTES = FRAME.formats.size.size;
const FINGERPRINT_BYTES = 36;

/** A shorter message's last fields are null, but one that lacks these says nothing. */
const LEAST_BYTES = new Uint16Array(0x1_0000).fill(FRAME.size);
for (const [type, { layout }] of MESSAGES) {
  if ('symbolIndex' in layout.at) LEAST_BYTES[type] = layout.through('symbolIndex');
}
LEAST_BYTES[Quotes.type] = Quotes.through('priceScaleCode');
LEAST_BYTES[OrderUpdate.type] = OrderUpdate.through('priceScaleCode');
LEAST_BYTES[TradeCreation.type] = TradeCreation.through('priceScaleCode');
LEAST_BYTES[TradeCancellation.type] = TradeCancellation.through('sourceTimeMicroSecs');
for (const { type, size } of [RetransmissionDelimiter, StartRefresh, EndRefresh]) LEAST_BYTES[type] = size;

const NO_BYTES = Buffer.alloc(0);
const NO_VIEW = viewOf(NO_BYTES);

/** One UTP-MD packet. The header is read first, so that a repeat is dropped without being unpacked. */
export class Packet implements VenuePacket<Packet> {
  readonly restarts = 0;
  readonly namedDay = null;
  readonly receiveTime = new Int64();
  sendMillis = 0;
  sequence = 0;
  type = 0;
  /** The service's id. */
  channel = 0;
  line = 0;
  delivery = 0;
  /** Once it is open, the messages lie in `bytes` from `start` to `end`. `view` has the same offsets. */
  bytes: Buffer = NO_BYTES;
  view: DataView = NO_VIEW;
  start = 0;
  end = 0;
  private readonly stamp = new Int64();
  private count = 0;
  private fault: string | null | undefined;
  private source: Buffer = NO_BYTES;
  private sourceView: DataView = NO_VIEW;

  get footprint(): number {
    return this.end - this.start + OBJECT_BYTES;
  }

  get sendTime(): Int64 {
    return setMillis(this.stamp, this.sendMillis);
  }

  get flags(): number {
    return this.delivery;
  }

  get isSnapshot(): boolean {
    return this.delivery === DELIVERY.refresh;
  }

  get isReset(): boolean {
    return this.type === SequenceReset.type;
  }

  get isHeartbeat(): boolean {
    return this.type === Heartbeat.type;
  }

  /** Tells an open packet from another with its number, by its length and its first message's instrument, stamps and id. */
  get fingerprint(): number {
    let print = this.end - this.start;
    const until = Math.min(this.end, this.start + FINGERPRINT_BYTES);
    for (let at = this.start; at + 4 <= until; at += 4) print = Math.imul(print, 0x0100_0193) ^ this.view.getInt32(at);
    return print;
  }

  /** False if the bytes are too few to be a packet. */
  readHeader(bytes: Buffer, start: number, end: number, received: Instant): boolean {
    if (end - start < HEADER.size) return false;
    if (bytes !== this.source) {
      this.source = bytes;
      this.sourceView = viewOf(bytes);
    }
    const view = (this.view = this.sourceView);
    const sendTime = view.getUint32(start + HEADER.at.sendTime);
    this.sendMillis = sendMillisOf(sendTime, millisOf(received));
    this.receiveTime.setTime(received.seconds, received.nanos);
    this.sequence = view.getUint32(start + HEADER.at.sequence);
    this.type = view.getUint16(start + HEADER.at.type);
    this.channel = view.getUint16(start + HEADER.at.service);
    this.delivery = view.getUint8(start + HEADER.at.delivery);
    this.count = view.getUint8(start + HEADER.at.count);
    this.bytes = bytes;
    this.start = start + HEADER.size;
    this.end = end;
    this.fault = undefined;
    if (!statesItsLength(bytes, start, end)) this.fault = "its length is not the datagram's";
    else if (sendTime > MILLIS_PER_WEEK + 1000) this.fault = 'its send time is beyond a week';
    return true;
  }

  open(): string | null {
    if (this.fault === undefined) this.fault = this.type < FIRST_DATA_TYPE ? this.checkControl() : this.checkData();
    return this.fault;
  }

  /** Whether bytes of unknown origin are UTP-MD. */
  isRecognised(): boolean {
    return this.open() === null;
  }

  keep(): Packet {
    const kept = new Packet();
    kept.receiveTime.copy(this.receiveTime);
    kept.sendMillis = this.sendMillis;
    kept.sequence = this.sequence;
    kept.type = this.type;
    kept.channel = this.channel;
    kept.delivery = this.delivery;
    kept.end = this.end - this.start;
    kept.bytes = Buffer.allocUnsafe(kept.end);
    this.bytes.copy(kept.bytes, 0, this.start, this.end);
    kept.view = viewOf(kept.bytes);
    kept.fault = null;
    return kept;
  }

  /** Where the message after this one starts. */
  after(message: number): number {
    return message + SIZE_BYTES + this.view.getUint16(message + FRAME.at.size);
  }

  typeAt(message: number): number {
    return this.view.getUint16(message + FRAME.at.type);
  }

  private checkControl(): string | null {
    const control = CONTROLS.get(this.type);
    if (control === undefined) return `its type ${this.type} is not known`;
    if (this.end - this.start + HEADER.size < control.layout.size) return `it is too short for a ${control.name}`;
    this.start = this.end;
    return this.isReset && this.sequence !== 1 ? 'it is a reset whose sequence number is not 1' : null;
  }

  private checkData(): string | null {
    if (this.sequence === 0) return 'its sequence number is 0';
    if (this.isSnapshot) {
      try {
        this.bytes = inflateSync(this.bytes.subarray(this.start, this.end), { maxOutputLength: MAX_UNPACKED_BYTES });
      } catch {
        return `its body is not a zlib stream of at most ${MAX_UNPACKED_BYTES} bytes`;
      }
      this.view = viewOf(this.bytes);
      this.start = 0;
      this.end = this.bytes.length;
    } else if (this.delivery !== DELIVERY.realTime && this.delivery !== DELIVERY.retransmission) {
      return `its delivery flag ${this.delivery} is not known`;
    }
    let count = 0;
    for (let at = this.start; at < this.end; at = this.after(at), count++) {
      if (at + FRAME.size > this.end || this.after(at) > this.end) return 'its messages do not add up to its body';
      if (this.after(at) - at < LEAST_BYTES[this.typeAt(at)]) return `its message ${this.typeAt(at)} is too short`;
    }
    if (count === 0) return 'it holds no message';
    return count === this.count ? null : `it holds ${count} messages, but says ${this.count}`;
  }
}

/** Packet types below this are the protocol's own, and hold no messages. */
const FIRST_DATA_TYPE = 100;

/** The cheapest sign of a UTP packet. */
export function statesItsLength(bytes: Buffer, start: number, end: number): boolean {
  const at = start + HEADER.at.length;
  return end - start >= HEADER.size && ((bytes[at] << 8) | bytes[at + 1]) === end - start;
}

const trial = new Packet();

export function looksLikeUtp(bytes: Buffer, start: number, end: number): boolean {
  return (
    statesItsLength(bytes, start, end) &&
    trial.readHeader(bytes, start, end, { seconds: 0, nanos: 0 }) &&
    trial.open() === null
  );
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
