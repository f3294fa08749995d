import { AvroReader, Envelope, type TradeEvent, type TradeReportEvent } from '@tickbridge/events';

/** The Confluent wire format: a zero, then the schema's id. */
export const HEADER_BYTES = 5;
/** A topic has one schema for each release that has changed it. */
const MOST_SCHEMAS = 100;

/** Tells a record's envelope and action without decoding it, for the schemas under which that has been seen to work. */
export class EnvelopePeek {
  /** These two are of the last record for which `read` was true. */
  readonly envelope = new Envelope();
  action = '';
  /** By a schema's id, whether it has worked for every record. */
  private readonly works = new Map<number, boolean>();
  private readonly reader = new AvroReader();

  /** False if the record must be decoded to tell. */
  read(value: Buffer): boolean {
    return (
      value.length > HEADER_BYTES && value[0] === 0 && this.works.get(value.readInt32BE(1)) === true && this.peek(value)
    );
  }

  /** Takes a record, and what it has been decoded to. */
  learn(value: Buffer, { channel, action }: Pick<TradeEvent | TradeReportEvent, 'channel' | 'action'>): void {
    const id = value.readInt32BE(1);
    if (this.works.get(id) ?? this.works.size < MOST_SCHEMAS)
      this.works.set(id, this.peek(value) && this.envelope.channel === channel && this.action === action);
  }

  private peek(value: Buffer): boolean {
    try {
      const reader = this.reader.reset(value, this.envelope.readWithKey(value, HEADER_BYTES));
      this.action = reader.string();
      return reader.position > HEADER_BYTES && reader.position < value.length;
    } catch {
      return false;
    }
  }
}
