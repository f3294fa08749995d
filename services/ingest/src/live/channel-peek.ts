import { AvroReader } from '@tickbridge/events';

/** The Confluent wire format: a zero, then the schema's id. */
export const HEADER_BYTES = 5;
/** A topic has one schema for each release that has changed it. */
const MOST_SCHEMAS = 100;

/** Tells a record's channel without decoding it, for the schemas under which that has been seen to work. */
export class ChannelPeek {
  /** By a schema's id, whether it has worked for every record. */
  private readonly works = new Map<number, boolean>();
  private readonly reader = new AvroReader();

  /** Null if the record must be decoded to tell. */
  channelOf(value: Buffer): number | null {
    return value.length > HEADER_BYTES && value[0] === 0 && this.works.get(value.readInt32BE(1)) === true
      ? this.peek(value)
      : null;
  }

  /** Takes a record that has been decoded, and the channel that it named. */
  learn(value: Buffer, channel: number): void {
    const id = value.readInt32BE(1);
    if (this.works.get(id) ?? this.works.size < MOST_SCHEMAS) this.works.set(id, this.peek(value) === channel);
  }

  private peek(value: Buffer): number | null {
    const reader = this.reader.reset(value, HEADER_BYTES);
    // instrumentId, emm and tradingDay.
    reader.skipString();
    reader.skipNumber();
    reader.skipNumber();
    const channel = reader.int();
    return reader.position > HEADER_BYTES && reader.position < value.length ? channel : null;
  }
}
