import { xxh64 } from '@node-rs/xxhash';
import { Envelope } from '@tickbridge/events';
import { DigestTable } from '@tickbridge/feed';

/** The channel of events that come from a file. */
export const FILE_CHANNEL = 0;
/** A file for tomorrow may be published while today's snapshots still repeat. */
const DAYS_KEPT = 2;
/** In place of a row: the exchange sent the record, and no file's replaces it. */
const FROM_EXCHANGE = -1;

/** One day's records. For one from a file, `rows` gives the place of its time and its digest. */
class Day {
  readonly rows = new DigestTable();
  cells = new BigInt64Array(1024);
  used = 0;
}

/** Which record of each instrument Kafka has. It keeps no string and no object for any, and only the last days'. */
export class InstrumentEditions {
  private readonly days = new Map<number, Day>();
  private readonly envelope = new Envelope();
  private bodyStart = 0;

  /** Here and below, `value` is an instrument's Avro, with no header. */
  learn(value: Buffer): void {
    const { instrumentId, tradingDay, channel, eventTime } = this.read(value);
    const day = this.days.get(tradingDay) ?? this.open(tradingDay);
    if (day === undefined) return;
    if (channel !== FILE_CHANNEL) return day.rows.set(instrumentId, FROM_EXCHANGE);
    let row = day.rows.get(instrumentId) ?? FROM_EXCHANGE;
    if (row === FROM_EXCHANGE) day.rows.set(instrumentId, (row = (day.used += 2) - 2));
    if (day.used > day.cells.length) {
      const { cells } = day;
      (day.cells = new BigInt64Array(2 * cells.length)).set(cells);
    }
    day.cells[row] = eventTime.toBigInt() ?? 0n;
    day.cells[row + 1] = this.digest(value);
  }

  /** Whether a file has given the very same record today. */
  has(value: Buffer): boolean {
    const { instrumentId, tradingDay, channel } = this.read(value);
    const day = this.days.get(tradingDay);
    const row = day?.rows.get(instrumentId) ?? FROM_EXCHANGE;
    if (channel !== FILE_CHANNEL || row === FROM_EXCHANGE || this.hasLater()) return false;
    return day?.cells[row + 1] === this.digest(value);
  }

  /** Whether a record that has waited on a standby would add nothing, or go back in time. */
  isOutdated(value: Buffer): boolean {
    const { instrumentId, tradingDay, channel, eventTime } = this.read(value);
    if (this.hasLater()) return true;
    const day = this.days.get(tradingDay);
    const row = day?.rows.get(instrumentId);
    if (day === undefined || row === undefined) return false;
    if (row === FROM_EXCHANGE) return true;
    if (channel !== FILE_CHANNEL) return false;
    return day.cells[row] >= (eventTime.toBigInt() ?? 0n) || day.cells[row + 1] === this.digest(value);
  }

  private read(value: Buffer): Envelope {
    this.bodyStart = this.envelope.readWithKey(value, 0);
    return this.envelope;
  }

  /** This and `digest` are of the record that has just been read. */
  private hasLater(): boolean {
    const { instrumentId, tradingDay } = this.envelope;
    for (const [day, { rows }] of this.days) if (day > tradingDay && rows.get(instrumentId) !== undefined) return true;
    return false;
  }

  private digest(value: Buffer): bigint {
    const { priceDecimals, quantityDecimals } = this.envelope;
    const seed = BigInt(((priceDecimals ?? -1) & 0xffff) * 0x1_0000 + ((quantityDecimals ?? -1) & 0xffff));
    return BigInt.asIntN(64, xxh64(value.subarray(this.bodyStart), seed));
  }

  /** Nothing for a day that is older than all that are kept. */
  private open(tradingDay: number): Day | undefined {
    const { days } = this;
    if (days.size >= DAYS_KEPT && !days.delete(Math.min(tradingDay, ...days.keys()))) return undefined;
    return days.set(tradingDay, new Day()).get(tradingDay);
  }
}
