import { BatchCursor, decodeEvent, Envelope, EventLog, TOPIC_NAMES, WRITERS } from '@tickbridge/events';
import { PublishedRecords } from './published-records';
import { DuplicateFilter } from './duplicate-filter';

const TRADE = { action: 'NEW', aggressor: 'UNKNOWN', tradeType: 'LARGE_IN_SCALE', category: 'OFF_BOOK' };

function batchOf(...events) {
  let batch;
  const log = new EventLog((made) => (batch = made));
  const envelope = Object.assign(new Envelope(), { instrumentId: 'optiq:7', emm: 4, channel: 1, origin: 'HANDLER' });
  for (const [topic, body] of events) log.append(WRITERS[topic], envelope, body);
  log.flush();
  return batch;
}

/** A wholesale trade and its report, as a snapshot gives them. */
const wholesale = (tradeId: string) =>
  batchOf(
    ['trades', { ...TRADE, tradeId }],
    ['trade-reports', { action: 'NEW', reportId: `${tradeId}:2:NEW`, tradeId, executionId: 'X', transactionId: 'T' }],
  );
const [RELEASED, CURRENT] = ['2023-08-03:optiq:7:4:X', '2023-08-03:optiq:7:4:X/T'].map(wholesale);

test('a correction that waited on a standby is dropped, since a leader works them out afresh', () => {
  const batch = batchOf(['trades', { ...TRADE, tradeId: 'a:resent', correction: 'RESENT' }]);
  const counts = [true, false].map(
    (isInherited) => new DuplicateFilter(null, new PublishedRecords()).withoutRepeats(batch, isInherited).count,
  );
  expect(counts).toEqual([0, 1]);
});

test("what the first release published is not published again under today's ids", () => {
  const published = new PublishedRecords();
  for (const event = new BatchCursor(RELEASED); event.next();)
    if (TOPIC_NAMES[event.topic] === 'trade-reports')
      published.learnReport(decodeEvent('trade-reports', event.value()));
  expect(new DuplicateFilter(null, published).withoutRepeats(CURRENT, true).count).toBe(0);
});

test('nor is what it left in a spool', () => {
  const duplicates = new DuplicateFilter(null, new PublishedRecords());
  expect([duplicates.withoutRepeats(RELEASED, true).count, duplicates.withoutRepeats(CURRENT, false).count]).toEqual([
    2, 0,
  ]);
});
