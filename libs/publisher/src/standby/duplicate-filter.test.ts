import { BatchCursor, batchFrom, decodeEvent, Envelope, EventLog, TOPIC_NAMES, WRITERS } from '@tickbridge/events';
import { PublishedRanges } from '@tickbridge/outbox';
import { placeOf, PublishedRecords } from './published-records';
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

test.each([
  ['numbered after a missed reset', 11_500, 0, 0],
  ['numbered after a missed reset', 12_500, 0, 1],
  ["with the published run's epoch", 11_500, 1, 0],
  ['of a run that the leader missed whole', 5000, 1, 1],
])('of a packet %s, sent at %i ms in epoch %i, %i trades are new', (_, sendMillis, epoch, count) => {
  const numbering = { channel: 1, tradingDay: 9, epoch };
  const published = { ...numbering, epoch: 1, first: 1, last: 20, sent: { from: 11_000, until: 12_000 } };
  const envelope = Object.assign(new Envelope(), numbering, { instrumentId: 'utp:7' });
  envelope.setSequence(10, 0);
  envelope.sendTime.setBigInt(BigInt(sendMillis) * 1_000_000n);
  const batch = batchFrom((log) => log.append(WRITERS.trades, envelope, { ...TRADE, tradeId: 'a' } as never));
  const predecessor = { ranges: new PublishedRanges().with([published]) } as never;
  expect(new DuplicateFilter(predecessor, new PublishedRecords()).withoutRepeats(batch, true).count).toBe(count);
});

test.each([
  ['that very packet', 10, 2],
  ['another packet', 11, 0],
])('of a packet that Kafka has lost, whose ids were known from %s (%i), %i events are new', (_, from, count) => {
  const numbering = { channel: 1, tradingDay: 9, epoch: 0 };
  const envelope = Object.assign(new Envelope(), numbering, { instrumentId: 'optiq:7', origin: 'FEED' });
  envelope.setSequence(10, 0);
  const ids = { reportId: 'X/T:2:NEW', tradeId: 'X/T' };
  const batch = batchFrom((log) => {
    log.append(WRITERS.trades, envelope, { ...TRADE, tradeId: ids.tradeId } as never);
    log.append(WRITERS['trade-reports'], envelope, { action: 'NEW', ...ids });
  });
  const published = new PublishedRecords();
  published.learnIds(ids, placeOf(true, from));
  const doubted = new PublishedRanges().with([{ ...numbering, first: 10, last: 10 }]);
  expect(new DuplicateFilter(null, published, { doubted }).withoutRepeats(batch, true).count).toBe(count);
});
