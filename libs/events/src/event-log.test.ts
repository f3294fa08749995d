import fc from 'fast-check';
import {
  BatchCursor,
  batchFrom,
  EventKey,
  filterEvents,
  Int64,
  joinBatches,
  spanOf,
  decodeEvent,
  Envelope,
  type EventBatch,
  EventLog,
  TOPIC_NAMES,
  WRITERS,
} from './index';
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

test('a header has what the envelope has, and a key hashes alike however it is given', () => {
  const envelope = Object.assign(new Envelope(), {
    instrumentId: 'optiq:1110',
    emm: 2,
    channel: 7,
    tradingDay: 9,
    epoch: 3,
  });
  envelope.setSequence(2 ** 34, 5);
  const batch = batchFrom((log) => {
    log.append(WRITERS.notices, envelope, {});
    envelope.origin = 'HANDLER';
    log.append(WRITERS.bbo, envelope, {}, new EventKey('optiq:1110'));
  });
  const shared = [spanOf('optiq:1110').keyHash, 2, 7, 9, 3, 2 ** 34];
  expect(
    Array.from(framesOf([batch]), (e) => [
      e.isFact,
      e.isFromFeed,
      e.keyHash,
      e.emm,
      e.channel,
      e.tradingDay,
      e.epoch,
      e.packet,
    ]),
  ).toEqual([
    [true, true, ...shared],
    [false, false, ...shared],
  ]);
});

test.each([
  ['depth', { book: 'MAIN', action: 'IMAGE' }, 'MAIN opens'],
  ['depth', { book: 'RFQ', action: 'UPDATE' }, 'RFQ'],
  ['depth', { book: 'RETAIL', action: 'STALE' }, 'RETAIL closes'],
  ['orders', { action: 'CLEAR' }, 'orders opens'],
  ['orders', { action: 'CLEAR', side: 'BID' }, 'orders'],
  ['orders', { action: 'STALE' }, 'orders closes'],
  ['bbo', { askQuantity: Int64.of(0n) }, 'bbo opens'],
  ['bbo', { askQuantity: new Int64() }, 'bbo closes'],
  ['notices', {}, 'null'],
])('a header says what %s does to its book (%#)', (topic, body, effect) => {
  const event = new BatchCursor(batchFrom((log) => log.append(WRITERS[topic], new Envelope(), body)));
  event.next();
  expect(`${event.book}${event.opensBook ? ' opens' : ''}${event.closesBook ? ' closes' : ''}`).toBe(effect);
});

test('notes stay with their events when batches are filtered and joined', () => {
  const batch = batchFrom((log) => {
    log.append(WRITERS.bbo, new Envelope(), {});
    log.append(WRITERS.feed, new Envelope(), { action: 'GAP', state: 'RECOVERING' });
    log.append(WRITERS['trade-reports'], new Envelope(), { action: 'NEW', reportId: 'r' });
  });
  const joined = joinBatches([batch, filterEvents(batch, ({ index }) => index === 2)]);
  const report = { kind: 'report', reportId: 'r', tradeId: null };
  expect(Array.from(framesOf([joined]), ({ note }) => note)).toEqual([
    null,
    { kind: 'channel', event: 1, channel: 0, action: 'GAP', state: 'RECOVERING', sentMillis: null },
    { ...report, event: 2 },
    { ...report, event: 3 },
  ]);
});
