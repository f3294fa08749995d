import { createHash } from 'node:crypto';
import { AvroReader, currentIds, Envelope, skipEnvelope, type TradeReportEvent } from '@tickbridge/events';
import { DigestTable } from '@tickbridge/feed';

/** An id is known if fewer than this many others came after it. Twice as many are held at most. */
export const IDS_REMEMBERED = 500_000;
/** The channel of events that come from a file. */
export const FILE_CHANNEL = 0;

interface Edition {
  readonly tradingDay: number;
  readonly time: bigint;
  /** Of a record from a file. Null for one that the exchange sent. */
  readonly digest: string | null;
}

class RecentIds {
  private young = new DigestTable();
  private old = new DigestTable();

  has(id: string): boolean {
    return (this.young.get(id) ?? this.old.get(id)) !== undefined;
  }

  add(id: string): void {
    this.young.set(id, 1);
    if (this.young.size >= IDS_REMEMBERED) [this.old, this.young] = [this.young, new DigestTable(IDS_REMEMBERED)];
  }
}

/** What Kafka holds of the records that packet numbers cannot identify, because snapshots and files repeat them. */
export class PublishedRecords {
  readonly reports = new RecentIds();
  readonly wholesaleTrades = new RecentIds();
  private readonly instruments = new Map<string, Edition>();
  private readonly reader = new AvroReader();
  private readonly envelope = new Envelope();

  learnReport(report: TradeReportEvent): void {
    this.learnIds(report);
    const current = currentIds(report);
    if (current.reportId !== report.reportId) this.learnIds(current);
  }

  /** The same for a report's Avro in this release's schema, at a small part of the cost of decoding it. */
  learnEncodedReport(value: Buffer, start: number): void {
    const reader = this.reader.reset(value, start);
    reader.skipString();
    skipEnvelope(reader).skipString();
    const reportId = reader.branch() ? reader.string() : null;
    // resentReportId, executionId and transactionId.
    for (let field = 0; field < 3; field++) if (reader.branch()) reader.skipString();
    this.learnIds({ reportId, tradeId: reader.branch() ? reader.string() : null });
  }

  /** Here and below, `value` is an instrument's Avro, with no header. */
  learnInstrument(value: Buffer): void {
    this.instruments.set(...this.editionOf(value));
  }

  /** Whether a file has given the very same record today. */
  hasInstrument(value: Buffer): boolean {
    const [id, { tradingDay, digest }] = this.editionOf(value);
    const held = this.instruments.get(id);
    return digest !== null && held?.digest === digest && held.tradingDay === tradingDay;
  }

  /** Whether a record that has waited on a standby would add nothing, or go back in time. */
  hasOutdatedInstrument(value: Buffer): boolean {
    const [id, own] = this.editionOf(value);
    const held = this.instruments.get(id);
    if (held?.tradingDay !== own.tradingDay) return held !== undefined && held.tradingDay > own.tradingDay;
    if (held.digest === null) return true;
    return own.digest !== null && (held.digest === own.digest || held.time >= own.time);
  }

  private learnIds({ reportId, tradeId }: Pick<TradeReportEvent, 'reportId' | 'tradeId'>): void {
    if (reportId !== null) this.reports.add(reportId);
    if (tradeId !== null) this.wholesaleTrades.add(tradeId);
  }

  private editionOf(value: Buffer): [id: string, edition: Edition] {
    const { reader, envelope } = this;
    const id = reader.reset(value, 0).string();
    const { tradingDay, channel, eventTime, priceDecimals, quantityDecimals } = envelope.readAfterKey(reader);
    const hash = channel === FILE_CHANNEL ? createHash('sha256').update(`${priceDecimals} ${quantityDecimals} `) : null;
    const digest = hash?.update(value.subarray(reader.position)).digest('base64') ?? null;
    return [id, { tradingDay, time: eventTime.toBigInt() ?? 0n, digest }];
  }
}
