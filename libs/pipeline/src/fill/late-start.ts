import { decodeEvent, Envelope, MILLIS_PER_DAY } from '@tickbridge/events';
import { InstrumentRecord } from '@tickbridge/market';
import type { Pipeline } from '../pipeline';
import type { PublishedTopics } from './published-topics';

/** Older standing data is taken only for instruments that are not known and may still trade. */
const RECENT_DAYS = 7;

/**
 * Teaches a decoder what a replica that started at this time would have read back. Compaction may have left only a later
 * day's record of an instrument: those are returned.
 */
export async function startLate({ feed }: Pipeline, topics: PublishedTopics, millis: number): Promise<Set<string>> {
  const day = Math.floor(millis / MILLIS_PER_DAY);
  const isMissing = feed.missingInstruments(day);
  const record = new InstrumentRecord();
  const ofLaterDays = new Set<string>();
  const instruments = await topics.follow('instruments', null);
  await instruments((value) => {
    const { tradingDay, instrumentId } = record.read(value).envelope;
    if ((tradingDay > day || tradingDay < day - RECENT_DAYS) && !isMissing(record)) return;
    if (tradingDay > day) ofLaterDays.add(instrumentId);
    feed.learnInstrument(record);
  });

  const envelope = new Envelope();
  const reports = await topics.follow('trade-reports', day);
  await reports((value) => {
    envelope.read(value, 0);
    if (envelope.tradingDay !== day || envelope.receiveTime.approximate() / 1e6 >= millis) return;
    const report = decodeEvent('trade-reports', value);
    feed.corrections.overhear(report);
    feed.learnReport(report);
  });
  return ofLaterDays;
}
