import fc from 'fast-check';
import { BatchCursor, decodeEvent, Envelope, type EventBatch, EventLog, TOPIC_NAMES, WRITERS } from './index';
import { anyText } from './testing/arbitraries';

function open(batchBytes?: number) {
  const batches: EventBatch[] = [];
  return { batches, log: new EventLog((batch) => batches.push(batch), batchBytes), envelope: new Envelope() };
}

function* framesOf(batches: EventBatch[]) {
  for (const batch of batches) {
    const cursor = new BatchCursor(batch);
    while (cursor.next()) yield cursor;
    expect(cursor.index + 1).toBe(batch.count);
  }
}

test('events come out in order, with their key and time, wherever batches close', () => {
  const receiveTime = fc.option(
    fc.oneof(fc.bigInt({ min: 0n, max: 2n ** 63n - 1n }), fc.constant(1_691_061_404_334_999_999n)),
  );
  const event = fc.record({
    key: anyText,
    text: fc.oneof(anyText, fc.constant('x'.repeat(3000))),
    receiveTime,
    boundary: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(event, { maxLength: 30, size: 'max' }), (events) => {
      const { batches, log, envelope } = open(128);
      for (const { key, text, receiveTime, boundary } of events) {
        envelope.instrumentId = key;
        envelope.receiveTime.setBigInt(receiveTime);
        log.append(WRITERS.notices, envelope, { text });
        if (boundary) log.boundary();
      }
      log.flush();
      const read = Array.from(framesOf(batches), (cursor) => [
        TOPIC_NAMES[cursor.topic],
        cursor.key(),
        decodeEvent('notices', cursor.value()).text,
        cursor.receiveMillis,
      ]);
      expect(read).toEqual(
        events.map(({ key, text, receiveTime }) => ['notices', key, text, Number((receiveTime ?? 0n) / 1_000_000n)]),
      );
    }),
    { seed: 7, numRuns: 200 },
  );
});

test('a batch closes only at a boundary past its size, and never empty', () => {
  const { batches, log, envelope } = open(128);
  log.flush();
  log.append(WRITERS.bbo, envelope, {});
  log.boundary();
  for (let count = 0; count < 20; count++) log.append(WRITERS.bbo, envelope, {});
  expect(batches).toEqual([]);
  log.boundary();
  log.flush();
  expect(batches.map(({ count }) => count)).toEqual([21]);
});

test('an event that cannot be encoded leaves no trace', () => {
  const { batches, log, envelope } = open(16);
  log.append(WRITERS.notices, envelope, { price: 1n });
  expect(() => log.append(WRITERS.notices, envelope, { price: 2n ** 64n })).toThrow(RangeError);
  log.append(WRITERS.notices, envelope, { price: 2n });
  log.flush();
  expect(Array.from(framesOf(batches), (cursor) => decodeEvent('notices', cursor.value()).price)).toEqual([1n, 2n]);
});

test('packets join into ranges by channel, day and epoch, within one batch', () => {
  const { batches, log } = open();
  const packets = [
    [1, 9, 0, 1],
    [2, 9, 0, 7],
    [1, 9, 0, 2],
    [1, 9, 0, 4],
    [1, 9, 1, 5],
    [1, 10, 1, 6],
  ] as const;
  for (const [channel, day, epoch, packet] of packets) log.cover(channel, day, epoch, packet);
  log.flush();
  log.cover(1, 10, 1, 7);
  log.flush();
  expect(
    batches.map((batch) => batch.packets.map(({ channel, first, last }) => `${channel}:${first}-${last}`)),
  ).toEqual([['1:1-2', '2:7-7', '1:4-4', '1:5-5', '1:6-6'], ['1:7-7']]);
});
