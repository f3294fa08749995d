import { currentIds, Envelope, type TradeReportEvent, TradeReportView } from '@tickbridge/events';
import { DayMemory, DigestTable } from '@tickbridge/feed';
import { InstrumentEditions } from './instrument-editions';

/** An id is known if fewer than this many others came after it. Twice as many are held at most. */
export const IDS_REMEMBERED = 500_000;

const envelope = new Envelope();
const report = new TradeReportView();

/** Ids name their own day, and the oldest go whatever it is, so all are kept under one. */
const ANY_DAY = 0;

/** What Kafka holds of the records that packet numbers cannot identify, because snapshots and files repeat them. */
export class PublishedRecords {
  readonly reports = new DayMemory<number>(IDS_REMEMBERED, (expected) => new DigestTable(expected));
  readonly wholesaleTrades = new DayMemory<number>(IDS_REMEMBERED, (expected) => new DigestTable(expected));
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

  learnIds({ reportId, tradeId }: Pick<TradeReportEvent, 'reportId' | 'tradeId'>): void {
    if (reportId !== null) this.reports.set(ANY_DAY, reportId, 1);
    if (tradeId !== null) this.wholesaleTrades.set(ANY_DAY, tradeId, 1);
  }
}
