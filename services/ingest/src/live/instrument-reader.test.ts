import { batchFrom, BatchCursor, decodeEvent, Envelope, MILLIS_PER_DAY, spanOf, WRITERS } from '@tickbridge/events';
import { Pipeline } from '@tickbridge/pipeline';
import { InstrumentReader } from './instrument-reader';

const PARTITIONS = 4;
const TODAY = Math.floor(Date.now() / MILLIS_PER_DAY);
const range = (first, count) => Array.from({ length: count }, (_, at) => first + at);

class Topic {
  readonly logs = range(0, PARTITIONS).map(() => []);
  recordsRead = 0;

  list(ago, symbols, { priceDecimals = 2, segmentCode = 1, schema = 1 } = {}) {
    for (const symbol of symbols) {
      const instrumentId = `optiq:${symbol}`;
      const envelope = Object.assign(new Envelope(), { instrumentId, tradingDay: TODAY - ago, priceDecimals });
      const event = new BatchCursor(batchFrom((log) => log.append(WRITERS.instruments, envelope, { segmentCode })));
      event.next();
      const log = this.logs[spanOf(instrumentId).keyHash % PARTITIONS];
      const value = Buffer.concat([Buffer.of(0, 0, 0, 0, schema), event.value()]);
      log.push({ offset: BigInt(log.length), value, writer: '1/0', timestamp: Date.now() - ago * MILLIS_PER_DAY - 1 });
    }
    return this;
  }

  async offsets(_, since = 0) {
    return this.logs.map((log, partition) => ({
      partition,
      earliest: BigInt(log.filter(({ timestamp }) => timestamp < since).length),
      latest: BigInt(log.length),
    }));
  }

  async fetchPacked(_, positions) {
    return positions.map(({ partition, offset }) => {
      const records = this.logs[partition].slice(Number(offset));
      this.recordsRead += records.length;
      return { committed: { slices: () => [records] }, nextOffset: BigInt(this.logs[partition].length) };
    });
  }

  async start(sample = undefined) {
    const pipeline = new Pipeline({ write: () => undefined }, { config: {}, discover: false });
    const decoder = {
      topic: 'md.instruments',
      isCurrent: (value) => value[4] === 1,
      read: async (value) => (value[4] > 2 ? 'it is foreign' : decodeEvent('instruments', value, 5)),
    };
    const warnings = [];
    const reader = new InstrumentReader({
      reader: this,
      decoder,
      feed: pipeline.feed,
      market: pipeline.market,
      sink: {},
      mayRepeat: () => false,
      onWarning: (text) => warnings.push(text),
      signal: new AbortController().signal,
      recentRecords: 200,
      sample,
    });
    await reader.catchUp();
    const decimalsOf = (symbol) => pipeline.market.numbered('optiq', symbol).priceDecimals;
    return { reader, warnings, decimalsOf, instruments: pipeline.market.instruments };
  }
}

function month(topic = new Topic()) {
  for (let ago = 29; ago >= 0; ago--) topic.list(ago, [...range(1, 80), ...range(10_000 + 100 * ago, 20)]);
  return topic;
}

test('a start reads the recent end and one partition, and keeps nothing that has left the list', async () => {
  const topic = month();
  const { decimalsOf } = await topic.start();
  expect([1, 10_000, 12_000].map(decimalsOf)).toEqual([2, 2, null]);
  expect(topic.recordsRead).toBeLessThan(200 + topic.logs[0].length + PARTITIONS);
});

test('a start reads no more of a long past than of a short one, and finds what lies beyond when it is heard', async () => {
  const sample = { records: 20, within: 100 };
  const [short, long] = [month(), month(new Topic().list(90, [500], { segmentCode: 4 }).list(80, range(20_000, 3000)))];
  const [, { reader, decimalsOf }] = [await short.start(sample), await long.start(sample)];
  expect([long.recordsRead, decimalsOf(500)]).toEqual([short.recordsRead, null]);
  await reader.lookUp(['optiq:500']);
  expect(decimalsOf(500)).toBe(2);
});

test('a list that nobody has renewed is known from the start, in its last edition', async () => {
  const old = range(500, 40);
  const topic = new Topic().list(40, old, { segmentCode: 4 }).list(40, old, { segmentCode: 4, priceDecimals: 5 });
  const { decimalsOf } = await month(topic).start();
  expect(old.map(decimalsOf)).toEqual(old.map(() => 5));
});

test('an instrument that is heard after it left the list is looked up', async () => {
  const { reader, decimalsOf, instruments } = await month().start();
  expect([1, 12_000, 777].map(decimalsOf)).toEqual([2, null, null]);
  await reader.lookUp(instruments.takeUndefined().map(({ id }) => id));
  expect([12_000, 777, 12_001].map(decimalsOf)).toEqual([2, null, null]);
});

test('records of other schemas keep their place in the order, and foreign ones are skipped with one warning', async () => {
  const topic = new Topic().list(0, [1, 2], { schema: 2 }).list(0, [1], { priceDecimals: 4 });
  const { decimalsOf, warnings } = await topic.list(0, [2, 3], { schema: 3, priceDecimals: 9 }).start();
  expect([1, 2, 3].map(decimalsOf)).toEqual([4, 2, null]);
  expect(warnings).toEqual(['md.instruments holds a record that is skipped, as others like it will be: it is foreign']);
});
