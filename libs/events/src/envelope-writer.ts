import { type AvroWriter, putInt, putLong } from './avro-writer';
import { AvroReader } from './avro-reader';
import { ALL_TOPICS } from './catalogue';
import type { Envelope } from './envelope';
import { type EventKey, keyHashOf } from './event-key';
import { FRAME, TRAIT } from './frame';
import { Int64 } from './int64';
import { ShortBytes } from './short-bytes';

/** More than a frame's header, a short key and the rest of the longest envelope. */
const ROOM = 224;
const FACT_TRAITS = Uint8Array.from(ALL_TOPICS, ({ nature }) => (nature === 'fact' ? TRAIT.fact : 0));
const reader = new AvroReader();
/** An optional field's branches, zigzagged. */
const ABSENT = 0;
const PRESENT = 2;
/** Each origin's Avro, as two words. */
const [FEED, HANDLER] = ['FEED', 'HANDLER'].map((word) => {
  const bytes = Buffer.concat([Buffer.of(word.length << 1), Buffer.from(word)], 8);
  return { size: 1 + word.length, first: bytes.readInt32LE(0), second: bytes.readInt32LE(4) };
});

/**
 * Opens an event's frame. The envelope is half of all that is encoded, and half of that is the same as in the last
 * event, so those parts are kept as bytes.
 */
export class EnvelopeWriter {
  /** The next three fields. */
  private readonly numbering = new ShortBytes();
  private tradingDay = 0;
  private channel = 0;
  private epoch = 0;
  /** The next two. */
  private readonly times = new ShortBytes();
  private readonly sendTime = new Int64();
  private readonly receiveTime = new Int64();
  private receiveMillis = 0;

  /** Leaves the frame's length unwritten. `key` is the envelope's `instrumentId`, if the caller has it in that form. */
  write(out: AvroWriter, topic: number, traits: number, envelope: Envelope, key: EventKey | null): void {
    const start = out.roomAt(out.position, ROOM);
    let at = start + FRAME.value;
    const isAtHand = key !== null && key.size > 0;
    at = isAtHand ? key.put(out.view, out.int(at, key.size)) : out.string(at, envelope.instrumentId, ROOM);
    const keyHash = isAtHand ? key.keyHash : hashOfKeyAt(out.bytes, start + FRAME.value);
    const keyEnd = at;
    const { view } = out;
    at = out.int(at, envelope.emm);
    at = this.isSameNumbering(envelope) ? this.numbering.put(view, at) : this.writeNumbering(view, at, envelope);
    const { sequence, marketSequence, eventTime } = envelope;
    at = out.int(putLong(view, at, sequence.high, sequence.low), envelope.index);
    const origin = envelope.origin === 'FEED' ? FEED : HANDLER;
    at = out.encoded(at, origin.size, origin.first, origin.second, 0);
    at = putLong(view, putOptionalLong(view, at, marketSequence), eventTime.high, eventTime.low);
    const isSameTime = this.sendTime.equals(envelope.sendTime) && this.receiveTime.equals(envelope.receiveTime);
    at = this.times.size > 0 && isSameTime ? this.times.put(view, at) : this.writeTimes(view, at, envelope);
    at = putOptionalInt(view, putOptionalInt(view, at, envelope.priceDecimals), envelope.quantityDecimals);
    out.position = out.boolean(at, envelope.rebroadcast);
    writeHeader(view, start, topic | ((out.position - keyEnd) << 8) | (traits << 16), keyHash, envelope);
    view.setFloat64(start + FRAME.receiveMillis, this.receiveMillis, true);
  }

  /** The header for a value that is encoded already, and whose envelope has been read. */
  writeBefore(out: AvroWriter, topic: number, traits: number, envelope: Envelope, bodyStart: number): void {
    const { view, bytes, position: start } = out;
    const keyHash = hashOfKeyAt(bytes, start + FRAME.value);
    reader.reset(bytes, start + FRAME.value).skipString();
    writeHeader(view, start, topic | ((bodyStart - reader.position) << 8) | (traits << 16), keyHash, envelope);
    view.setFloat64(start + FRAME.receiveMillis, millisOf(envelope.receiveTime), true);
  }

  private isSameNumbering({ tradingDay, channel, epoch }: Envelope): boolean {
    return (
      this.numbering.size > 0 && channel === this.channel && tradingDay === this.tradingDay && epoch === this.epoch
    );
  }

  private writeNumbering(view: DataView, at: number, { tradingDay, channel, epoch }: Envelope): number {
    const end = putInt(view, putInt(view, putInt(view, at, tradingDay), channel), epoch);
    this.numbering.take(view, at, end);
    this.tradingDay = tradingDay;
    this.channel = channel;
    this.epoch = epoch;
    return end;
  }

  private writeTimes(view: DataView, at: number, { sendTime, receiveTime }: Envelope): number {
    const end = putOptionalLong(view, putOptionalLong(view, at, sendTime), receiveTime);
    this.times.take(view, at, end);
    this.receiveMillis = millisOf(receiveTime);
    this.sendTime.copy(sendTime);
    this.receiveTime.copy(receiveTime);
    return end;
  }
}

/** `kind` is the header's four single bytes, but for the traits that the topic and the envelope give. */
function writeHeader(view: DataView, start: number, kind: number, keyHash: number, envelope: Envelope): void {
  const traits = FACT_TRAITS[kind & 0xff] | (envelope.origin === 'FEED' ? TRAIT.fromFeed : 0);
  view.setInt32(start + FRAME.topic, kind | (traits << 16), true);
  view.setInt32(start + FRAME.keyHash, keyHash, true);
  view.setInt32(start + FRAME.emm, envelope.emm, true);
  view.setInt32(start + FRAME.channel, envelope.channel, true);
  view.setInt32(start + FRAME.tradingDay, envelope.tradingDay, true);
  view.setInt32(start + FRAME.epoch, envelope.epoch, true);
  view.setFloat64(start + FRAME.packet, envelope.packet, true);
}

function hashOfKeyAt(bytes: Buffer, start: number): number {
  const length = reader.reset(bytes, start).int();
  return keyHashOf(bytes, reader.position, reader.position + length);
}

function millisOf(time: Int64): number {
  return time.isNull ? 0 : time.wholeMillis();
}

function putOptionalLong(view: DataView, at: number, value: Int64): number {
  const branch = value.isNull ? ABSENT : PRESENT;
  view.setUint8(at, branch);
  return branch === ABSENT ? at + 1 : putLong(view, at + 1, value.high, value.low);
}

function putOptionalInt(view: DataView, at: number, value: number | null): number {
  const branch = value == null ? ABSENT : PRESENT;
  view.setUint8(at, branch);
  return value == null ? at + 1 : putInt(view, at + 1, value);
}
