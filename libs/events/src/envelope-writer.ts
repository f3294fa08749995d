import { type AvroWriter, putInt, putLong } from './avro-writer';
import { FRAME } from './batch';
import type { Envelope } from './envelope';
import type { EventKey } from './event-key';
import { Int64 } from './int64';
import { Piece } from './piece';

/** More than a frame's header, a short key and the rest of the longest envelope. */
const ROOM = 192;
/** An optional field's branches. */
const ABSENT = 0;
const PRESENT = 1;
const [FEED, HANDLER] = ['FEED', 'HANDLER'].map((word) => {
  const piece = new Piece();
  const { buffer, byteLength } = Uint8Array.from([word.length << 1, ...Buffer.from(word)]);
  piece.take(new DataView(buffer), 0, byteLength);
  return piece;
});

/**
 * Opens an event's frame. The envelope is half of all that is encoded, and half of that is the same as in the last
 * event, so those parts are kept as bytes.
 */
export class EnvelopeWriter {
  /** The next three fields. */
  private readonly run = new Piece();
  private tradingDay = 0;
  private channel = 0;
  private epoch = 0;
  /** The next two. */
  private readonly times = new Piece();
  private readonly sendTime = new Int64();
  private readonly receiveTime = new Int64();
  /** The frame's own field. */
  private readonly receiveMillis = new Piece();

  /** Leaves the frame's length unwritten. `key` is the envelope's `instrumentId`, if the caller has it in that form. */
  write(out: AvroWriter, topic: number, envelope: Envelope, key: EventKey | null): void {
    const start = out.roomAt(out.position, ROOM);
    let at = start + FRAME.value;
    if (key === null || key.size === 0) at = out.string(at, envelope.instrumentId, ROOM);
    else at = key.put(out.view, out.int(at, key.size));
    const { view } = out;
    at = out.int(at, envelope.emm);
    at = this.isSameRun(envelope) ? this.run.put(view, at) : this.writeRun(view, at, envelope);
    const { sequence, marketSequence, eventTime } = envelope;
    at = out.int(putLong(view, at, sequence.high, sequence.low), envelope.index);
    at = (envelope.origin === 'FEED' ? FEED : HANDLER).put(view, at);
    at = putLong(view, putOptionalLong(view, at, marketSequence), eventTime.high, eventTime.low);
    if (
      this.times.size > 0 &&
      this.sendTime.equals(envelope.sendTime) &&
      this.receiveTime.equals(envelope.receiveTime)
    ) {
      at = this.times.put(view, at);
      this.receiveMillis.put(view, start + FRAME.receiveMillis);
    } else at = this.writeTimes(view, start, at, envelope);
    at = putOptionalInt(view, putOptionalInt(view, at, envelope.priceDecimals), envelope.quantityDecimals);
    view.setUint8(start + FRAME.topic, topic);
    out.position = out.boolean(at, envelope.rebroadcast);
  }

  private isSameRun({ tradingDay, channel, epoch }: Envelope): boolean {
    return this.run.size > 0 && channel === this.channel && tradingDay === this.tradingDay && epoch === this.epoch;
  }

  private writeRun(view: DataView, at: number, { tradingDay, channel, epoch }: Envelope): number {
    const end = putInt(view, putInt(view, putInt(view, at, tradingDay), channel), epoch);
    this.run.take(view, at, end);
    this.tradingDay = tradingDay;
    this.channel = channel;
    this.epoch = epoch;
    return end;
  }

  private writeTimes(view: DataView, frame: number, at: number, { sendTime, receiveTime }: Envelope): number {
    const end = putOptionalLong(view, putOptionalLong(view, at, sendTime), receiveTime);
    const millis = receiveTime.isNull ? 0 : wholeMillis(receiveTime);
    view.setFloat64(frame + FRAME.receiveMillis, millis, true);
    this.times.take(view, at, end);
    this.receiveMillis.take(view, frame + FRAME.receiveMillis, frame + FRAME.value);
    this.sendTime.copy(sendTime);
    this.receiveTime.copy(receiveTime);
    return end;
  }
}

function putOptionalLong(view: DataView, at: number, value: Int64): number {
  return value.isNull ? putInt(view, at, ABSENT) : putLong(view, putInt(view, at, PRESENT), value.high, value.low);
}

function putOptionalInt(view: DataView, at: number, value: number | null): number {
  return value == null ? putInt(view, at, ABSENT) : putInt(view, putInt(view, at, PRESENT), value);
}

/** Nanoseconds to milliseconds, rounded down exactly: 2^32 is 4,294 million and 967,296. */
function wholeMillis({ high, low }: Int64): number {
  return high * 4294 + Math.floor((high * 967_296 + (low >>> 0)) / 1e6);
}
