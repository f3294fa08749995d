import { currentIds, Envelope, type TradeReportEvent, TradeReportView } from '@tickbridge/events';
import { DigestTable } from '@tickbridge/feed';
import { InstrumentEditions } from './instrument-editions';

/** An id is known if fewer than this many others came after it. Twice as many are held at most. */
export const IDS_REMEMBERED = 500_000;

const envelope = new Envelope();
const report = new TradeReportView();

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
  readonly instruments = new InstrumentEditions();

  learnReport(event: TradeReportEvent): void {
    this.learnIds(event);
    const current = currentIds(event);
    if (current.reportId !== event.reportId) this.learnIds(current);
  }

  /** The same for a report's Avro in this release's schema, at a small part of the cost of decoding it. */
  learnEncodedReport(value: Buffer, start: number): void {
    this.learnIds(report.read(value, envelope.read(value, start)));
  }

  /** `value` is an instrument's Avro, with no header. */
  learnInstrument(value: Buffer): void {
    this.instruments.learn(value);
  }

  private learnIds({ reportId, tradeId }: Pick<TradeReportEvent, 'reportId' | 'tradeId'>): void {
    if (reportId !== null) this.reports.add(reportId);
    if (tradeId !== null) this.wholesaleTrades.add(tradeId);
  }
}
