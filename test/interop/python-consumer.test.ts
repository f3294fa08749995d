import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TOPIC_NAMES } from '@tickbridge/events';
import { runCli } from '../support/cli';
import { outputOf } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import {
  EVENT_TIME,
  NEGATIVE_PRICE,
  ORDER_ID,
  PRICE,
  QUANTITY,
  SYMBOLS,
  writeEveryTopicCapture,
} from './every-topic-capture';
import { interopPython } from './python';

const parseLines = (text: string) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Kafka keeps order within a key alone, so both sides are put in the order of their keys, by a stable sort. */
const byKey = (events: { instrumentId: string }[]) =>
  events.toSorted((a, b) => a.instrumentId.localeCompare(b.instrumentId));

describe("Python's confluent-kafka, after a replay", () => {
  const scratch = scratchDirectories();
  const prefix = uniquePrefix();
  let out: string;
  let records;

  const valuesOf = (topic: string) => records.filter((r) => r.topic === `${prefix}.${topic}`).map((r) => r.value);

  beforeAll(async () => {
    const { kafka, registry } = servers();
    const capture = join(scratch(), 'every-topic.pcap');
    out = scratch();
    writeEveryTopicCapture(capture);
    for (const sink of [
      ['--out', out],
      ['--kafka', kafka, '--registry', registry],
    ]) {
      expect(await runCli(['replay', capture, '--prefix', prefix, ...sink])).toMatchObject({ code: 0 });
    }
    const script = join(__dirname, 'read_topics.py');
    records = parseLines(await outputOf(await interopPython(), [script, kafka, registry, prefix, ...TOPIC_NAMES]));
  }, 300_000);

  it.each(TOPIC_NAMES)('reads from %s exactly what --out holds', (topic) => {
    const written = parseLines(readFileSync(join(out, `${prefix}.${topic}.jsonl`), 'utf8'));
    expect(written.length).toBeGreaterThan(0);
    expect(byKey(valuesOf(topic))).toStrictEqual(byKey(written));
  });

  it("finds each record keyed by its instrument, in the partition that Kafka's default partitioner gives", () => {
    for (const { key, value, partition, partitions, defaultPartition } of records) {
      expect({ key, partition, partitions }).toEqual({
        key: value.instrumentId,
        partition: defaultPartition,
        partitions: 24,
      });
    }
    expect(new Set(records.map(({ partition }) => partition)).size).toBeGreaterThan(3);
  });

  it.each(SYMBOLS)('reads the very integers that were on the wire for instrument %d', (symbol) => {
    const [price, negative, quantity, eventTime] = [PRICE, NEGATIVE_PRICE, QUANTITY, EVENT_TIME].map(String);
    const events = (topic: string) => valuesOf(topic).filter(({ instrumentId }) => instrumentId === `optiq:${symbol}`);
    expect(events('trades')).toMatchObject([
      { price, quantity, eventTime, tradingDay: '2023-11-15', priceDecimals: 4 },
    ]);
    expect(events('bbo').at(-1)).toMatchObject({ bidPrice: negative, bidQuantity: quantity, askPrice: price });
    expect(events('orders').filter(({ action }) => action === 'ADD')).toMatchObject([
      { orderId: String(ORDER_ID), price: negative, quantity },
      { orderId: String(ORDER_ID + 2n), price, quantity },
    ]);
    expect(events('depth').flatMap(({ levels }) => levels)).toContainEqual({ side: 'ASK', price, quantity, orders: 1 });
  });
});
