import { currentIds, Envelope, SEQUENCES_PER_PACKET, type TradeReportEvent, TradeReportView } from '@tickbridge/events';
import { DayMemory, DigestTable } from '@tickbridge/feed';
import { InstrumentEditions } from './instrument-editions';

/** An id is known if fewer than this many others came after it. Twice as many are held at most. */
export const IDS_REMEMBERED = 500_000;

const envelope = new Envelope();
const report = new TradeReportView();

/** Ids name their own day, and the oldest go whatever it is, so all are kept under one. */
const ANY_DAY = 0;

/** Where an id was published from, as a number above 0: its packet, or 1 for a snapshot. */
export function placeOf(isFromFeed: boolean, packet: number): number {
  return isFromFeed ? 2 + (packet % 2 ** 30) : 1;
}

/** What Kafka holds of the records that packet numbers cannot identify, because snapshots and files repeat them. */
export class PublishedRecords {
  readonly reports = new DayMemory<number>(IDS_REMEMBERED, (expected) => new DigestTable(expected));
  readonly wholesaleTrades = new DayMemory<number>(IDS_REMEMBERED, (expected) => new DigestTable(expected));
  readonly instruments = new InstrumentEditions();

  learnReport(event: TradeReportEvent): void {
    const place = placeOf(event.origin === 'FEED', Number(event.sequence / BigInt(SEQUENCES_PER_PACKET)));
    this.learnIds(event, place);
    const current = currentIds(event);
    if (current.reportId !== event.reportId) this.learnIds(current, place);
  }

  /** The same for a report's Avro in this release's schema, at a small part of the cost of decoding it. */
  learnEncodedReport(value: Buffer, start: number): void {
    report.read(value, envelope.read(value, start));
    this.learnIds(report, placeOf(envelope.origin === 'FEED', envelope.packet));
  }

  /** `value` is an instrument's Avro, with no header. */
  learnInstrument(value: Buffer): void {
    this.instruments.learn(value);
  }

  learnIds({ reportId, tradeId }: Pick<TradeReportEvent, 'reportId' | 'tradeId'>, place: number): void {
    if (reportId !== null) this.reports.set(ANY_DAY, reportId, place);
    if (tradeId !== null) this.wholesaleTrades.set(ANY_DAY, tradeId, place);
  }
}
