import fc from 'fast-check';
import { AvroReader } from './avro-reader';
import type { Field, ScalarName } from './codegen/fields';
import {
  avroTypeOf,
  AvroWriter,
  BatchCursor,
  batchFrom,
  decodeEvent,
  Envelope,
  EventKey,
  EventLog,
  FITS,
  parseDay,
  formatDay,
  Int64,
  JsonTranscoder,
  toExactJson,
  type Topic,
  WRITERS,
} from './index';
import * as views from './generated/views';
import { anyInt, anyLong, anyText } from './testing/arbitraries';
import { TOPIC_DEFINITIONS } from './topics';
import { ENVELOPE } from './topics/envelope';

/** One value as avsc takes it, and as our writers do. */
interface Pair {
  event: unknown;
  body: unknown;
}

const same = (value: unknown): Pair => ({ event: value, body: value });
const long = fc
  .tuple(anyLong, fc.boolean())
  .filter(([value]) => value !== -(2n ** 63n))
  .map(([value, halves]) => ({ event: value, body: halves ? Int64.of(value) : value }));
const SCALARS: Record<ScalarName, fc.Arbitrary<Pair>> = {
  boolean: fc.boolean().map(same),
  int: anyInt.map(same),
  string: anyText.map(same),
  long,
  timestamp: long,
  date: fc.integer({ min: -100_000, max: 2_932_896 }).map((day) => ({ event: formatDay(day), body: day })),
};

function anyField({ type, nullable }: Field): fc.Arbitrary<Pair> {
  if (typeof type !== 'string' && type.kind === 'list') {
    const items = fc.array(typeof type.items === 'string' ? SCALARS[type.items] : anyRecord(type.items.fields), {
      maxLength: 3,
    });
    const list = items.map((pairs) => ({
      event: pairs.map(({ event }) => event),
      body: pairs.map(({ body }) => body),
    }));
    return fc.oneof(list, fc.constant({ event: [], body: undefined }));
  }
  const value = typeof type === 'string' ? SCALARS[type] : fc.constantFrom(...type.values).map(same);
  const nulls = [null, undefined, ...(type === 'long' || type === 'timestamp' ? [new Int64()] : [])];
  return nullable
    ? fc.oneof(
        value,
        fc.constantFrom(...nulls).map((body) => ({ event: null, body })),
      )
    : value;
}

function anyRecord(fields: readonly Field[]): fc.Arbitrary<Pair> {
  return fc.tuple(...fields.map(anyField)).map((pairs) => ({
    event: Object.fromEntries(pairs.map(({ event }, at) => [fields[at].name, event])),
    body: Object.fromEntries(pairs.map(({ body }, at) => [fields[at].name, body])),
  }));
}

const anyEnvelope = anyRecord(ENVELOPE).map(({ event }) => event as Record<string, never>);

function envelopeOf({ tradingDay, sequence, marketSequence, eventTime, sendTime, receiveTime, ...rest }) {
  const longs = Object.entries({ sequence, marketSequence, eventTime, sendTime, receiveTime });
  const halves = Object.fromEntries(longs.map(([name, value]) => [name, Int64.of(value)]));
  return Object.assign(new Envelope(), rest, halves, { tradingDay: parseDay(tradingDay) });
}

/** What a view shows, in the form of an event. */
function shown(view, fields: readonly Field[]) {
  const valueOf = ({ name, type }: Field) => {
    const value = view[name];
    if (value instanceof Int64) return value.toBigInt();
    if (type === 'date') return value === null ? null : formatDay(value);
    if (typeof type === 'string' || type.kind !== 'list' || type.items === 'string') return value;
    const items = [];
    while (value.next()) items.push(shown(value, type.items.fields));
    return items;
  };
  return Object.fromEntries(fields.map((field) => [field.name, valueOf(field)]));
}

/** So small a buffer must grow in the middle of a value. */
function valuesOf(append: (log: EventLog) => void): Buffer[] {
  const values: Buffer[] = [];
  const log = new EventLog((batch) => {
    for (const event = new BatchCursor(batch); event.next();) values.push(event.value());
  }, 1);
  append(log);
  log.flush();
  return values;
}

test('an envelope that shares any of its fields with the one before is written as avsc writes it', () => {
  const names = ENVELOPE.map(({ name }) => name);
  const anyId = fc.oneof(anyText, fc.string({ maxLength: 24, size: 'max' }));
  const step = fc.tuple(anyEnvelope, anyId, fc.subarray(names, { maxLength: 3 }), fc.boolean());
  fc.assert(
    fc.property(anyEnvelope, fc.array(step, { minLength: 6 }), (first, steps) => {
      const expected: Buffer[] = [];
      const values = valuesOf((log) => {
        let event = first;
        for (const [other, instrumentId, changed, withKey] of steps) {
          const next = { ...other, instrumentId };
          event = { ...event, ...Object.fromEntries(changed.map((name) => [name, next[name]])) };
          log.append(WRITERS.bbo, envelopeOf(event as never), {}, withKey ? new EventKey(event.instrumentId) : null);
          expected.push(avroTypeOf('bbo').toBuffer(event));
        }
      });
      expect(values).toEqual(expected);
    }),
    { seed: 5, numRuns: 500 },
  );
});

test('a body does not fit if any number in it, however deep, is beyond its type', () => {
  const figures = (value: bigint, statisticCode = 1) => ({
    figures: [
      { statistic: 'VOLUME', value: 1n },
      { statistic: 'VOLUME', value, statisticCode },
    ] as const,
  });
  const longs = [2n ** 63n - 1n, 2n ** 63n, 1n - 2n ** 63n, -(2n ** 63n)];
  expect(longs.map((value) => FITS.statistics(figures(value)))).toEqual([true, false, true, false]);
  expect([2 ** 31 - 1, 2 ** 31].map((code) => FITS.statistics(figures(1n, code)))).toEqual([true, false]);
  expect(FITS.statistics({})).toBe(true);
});

test.each(TOPIC_DEFINITIONS.map(({ topic, name, fields }) => [topic as Topic, name, fields] as const))(
  '%s is written byte for byte as avsc writes it, read and viewed as avsc reads it, and transcoded as JSON.stringify would',
  (topic, name, fields) => {
    const view = new views[`${name}View`]();
    const lines = new JsonTranscoder();
    fc.assert(
      fc.property(anyEnvelope, anyRecord(fields), (envelope, { event: own, body }) => {
        const event = { ...envelope, ...(own as object) };
        const batch = batchFrom((log) => log.append(WRITERS[topic] as never, envelopeOf(envelope as never), body));
        const frame = new BatchCursor(batch);
        frame.next();
        const value = frame.value();
        expect(value.toString('hex')).toBe(avroTypeOf(topic).toBuffer(event).toString('hex'));
        expect(Object.entries(decodeEvent(topic, value))).toEqual(Object.entries(avroTypeOf(topic).fromBuffer(value)));
        expect(shown(view.read(batch.bytes, frame.bodyStart), fields)).toEqual(own);
        const again = batchFrom((log) => log.appendEncoded(WRITERS[topic].number, value));
        expect([again.bytes.toString('hex'), again.notes]).toEqual([batch.bytes.toString('hex'), batch.notes]);
        lines.add(WRITERS[topic].number, value, 0);
        expect(lines.take().toString()).toBe(`${toExactJson(event)}\n`);
      }),
      { seed: 3, numRuns: 150 },
    );
  },
  60_000,
);

test('the transcoder gives every digit of a long, and grows for a large event', () => {
  const powers = [2n, 10n].flatMap((base) => Array.from({ length: 64 }, (_, power) => base ** BigInt(power)));
  const longs = powers
    .flatMap((power) => [power - 1n, power, -power])
    .filter((value) => value === BigInt.asIntN(64, value));
  const [{ event }] = fc.sample(anyRecord(ENVELOPE), { seed: 1, numRuns: 1 });
  const levels = longs.flatMap((price) => Array(9).fill({ side: 'BID', price, quantity: price, orders: null }));
  const image = { ...(event as object), book: 'MAIN', action: '"é\n'.repeat(50_000), reason: null, levels };
  const lines = new JsonTranscoder();
  lines.add(WRITERS.depth.number, avroTypeOf('depth').toBuffer(image), 0);
  expect(lines.take().toString() === `${toExactJson(image)}\n`).toBe(true);
});

describe('a reader', () => {
  const [{ event: envelope }] = fc.sample(anyRecord(ENVELOPE), { seed: 1, numRuns: 1 });
  const lowest = -(2n ** 63n);
  const levels = [{ side: 'BID', price: lowest, quantity: lowest, orders: null }];
  const image = { ...(envelope as object), book: 'MIDPOINT', action: 'IMAGINED', reason: 'INITIAL', levels };
  const value = avroTypeOf('depth').toBuffer(image);

  test('gives the lowest long, as a writer takes it, and words that this release does not know', () => {
    expect(decodeEvent('depth', Buffer.concat([Buffer.alloc(5), value]), 5)).toEqual(image);
    const [written] = valuesOf((log) =>
      log.append(WRITERS.depth, new Envelope(), { book: 'MAIN', action: 'IMAGE', levels } as never),
    );
    expect(avroTypeOf('depth').fromBuffer(written).levels).toEqual(levels);
  });

  test('refuses a value that is cut anywhere, or goes on', () => {
    for (let end = 0; end < value.length; end++) expect(() => decodeEvent('depth', value.subarray(0, end))).toThrow();
    expect(() => decodeEvent('depth', Buffer.concat([value, Buffer.alloc(1)]))).toThrow('bytes to spare');
  });

  test('takes a list in several blocks, with or without their sizes', () => {
    const bare = avroTypeOf('depth')
      .toBuffer({ ...image, levels: [] })
      .subarray(0, -1);
    const item = value.subarray(bare.length + 1, -1);
    const blocks = [bare, Buffer.of(2), item, Buffer.of(1, 2 * item.length), item, Buffer.of(0)];
    expect(decodeEvent('depth', Buffer.concat(blocks)).levels).toEqual([...levels, ...levels]);
  });
});

test.each([2n ** 63n, -(2n ** 63n) - 1n])('%s is refused, not wrapped', (value) => {
  expect(() => new AvroWriter().long(0, value)).toThrow(`${value} does not fit`);
});

test.each([2 ** 31, 0.5, NaN])('%s is no int', (value) => {
  expect(() => new AvroWriter().int(0, value)).toThrow(`${value} is not`);
});

test('the reader gives back, or skips, what the writer wrote', () => {
  fc.assert(
    fc.property(anyInt, anyLong, anyText, fc.boolean(), (int, value, text, flag) => {
      const out = new AvroWriter();
      let at = 0;
      for (let round = 0; round < 2; round++) at = out.string(out.long(out.int(at, int), value), text, 32);
      at = out.boolean(flag ? out.int(out.present(at), int) : out.zero(at), flag);
      const reader = new AvroReader().reset(out.bytes.subarray(0, at), 0);
      expect([reader.int(), reader.long(new Int64()), reader.string()]).toEqual([int, Int64.of(value), text]);
      reader.int();
      expect(reader.bigint()).toBe(value);
      reader.skipString();
      expect([reader.branch() ? reader.int() : null, reader.boolean(), reader.position]).toEqual([
        flag ? int : null,
        flag,
        at,
      ]);
    }),
    { seed: 4, numRuns: 2000 },
  );
});

test("an envelope is read from avsc's bytes, up to the topic's own fields", () => {
  const envelope = new Envelope();
  fc.assert(
    fc.property(anyRecord(ENVELOPE), ({ event }) => {
      const fields = event as Record<string, unknown>;
      const bytes = avroTypeOf('bbo').toBuffer({ ...fields, bidPrice: 77n });
      const bodyStart = envelope.readWithKey(bytes, 0);
      for (const { name, type } of ENVELOPE) {
        const value = envelope[name as keyof Envelope];
        const wanted = value instanceof Int64 ? Int64.of(fields[name] as bigint | null) : fields[name];
        expect(type === 'date' ? formatDay(value as number) : value).toEqual(wanted);
      }
      expect(new views.BboView().read(bytes, bodyStart).bidPrice.toBigInt()).toBe(77n);
    }),
    { seed: 5, numRuns: 500 },
  );
});

test('a sequence holds all 35 bits of a packet number', () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 2 ** 35 - 1 }), fc.nat(0xffff), (packet, place) => {
      const envelope = new Envelope();
      envelope.setSequence(packet, place);
      expect([envelope.sequence.toBigInt(), envelope.packet]).toEqual([
        BigInt(packet) * 65_536n + BigInt(place),
        packet,
      ]);
    }),
    { seed: 6, numRuns: 2000 },
  );
});
