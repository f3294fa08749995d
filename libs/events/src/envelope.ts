import type { AvroReader } from './avro-reader';
import type { EnvelopeBody } from './generated/bodies';
import { Int64 } from './int64';

/** `sequence` is a packet's number times this, plus the message's place in the packet. */
export const SEQUENCES_PER_PACKET = 0x1_0000;

/** The fields of every event, in one object that is changed in place from event to event. */
export class Envelope implements EnvelopeBody {
  instrumentId = '';
  emm = 1;
  tradingDay = 0;
  channel = 0;
  epoch = 0;
  readonly sequence = new Int64().set(0, 0);
  index = 0;
  origin: EnvelopeBody['origin'] = 'FEED';
  readonly marketSequence = new Int64();
  readonly eventTime = new Int64().set(0, 0);
  readonly sendTime = new Int64();
  readonly receiveTime = new Int64();
  priceDecimals: number | null = null;
  quantityDecimals: number | null = null;
  rebroadcast = false;

  get packet(): number {
    return this.sequence.high * SEQUENCES_PER_PACKET + (this.sequence.low >>> 16);
  }

  setSequence(packet: number, place: number): void {
    this.sequence.set(Math.floor(packet / SEQUENCES_PER_PACKET), (packet << 16) | place);
  }

  /** Reads what follows the key, and leaves the reader at the topic's own fields. `instrumentId` is not touched. */
  readAfterKey(reader: AvroReader): this {
    this.emm = reader.int();
    this.tradingDay = reader.int();
    this.channel = reader.int();
    this.epoch = reader.int();
    reader.long(this.sequence);
    this.index = reader.int();
    const originLength = reader.int();
    reader.position += originLength;
    this.origin = originLength === 'FEED'.length ? 'FEED' : 'HANDLER';
    reader.optionalLong(this.marketSequence);
    reader.long(this.eventTime);
    reader.optionalLong(this.sendTime);
    reader.optionalLong(this.receiveTime);
    this.priceDecimals = reader.optionalInt();
    this.quantityDecimals = reader.optionalInt();
    this.rebroadcast = reader.boolean();
    return this;
  }
}

/** As `readAfterKey`, without decoding anything. */
export function skipEnvelope(reader: AvroReader): AvroReader {
  const { bytes } = reader;
  let at = skipNumbers(bytes, reader.position, 6);
  at += 1 + (bytes[at] >> 1);
  at = skipNumbers(bytes, at + 1, bytes[at] === 0 ? 1 : 2);
  // sendTime, receiveTime and the two decimals are optional, and rebroadcast is one byte.
  for (let field = 0; field < 4; field++) at = skipNumbers(bytes, at + 1, bytes[at] >> 1);
  reader.position = at + 1;
  return reader;
}

function skipNumbers(bytes: Buffer, start: number, count: number): number {
  let at = start;
  for (let left = count; left > 0; at++) if (bytes[at] < 0x80) left--;
  return at;
}
