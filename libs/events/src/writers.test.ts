import fc from 'fast-check';
import type { Field, ScalarName } from './codegen/fields';
import {
  AvroReader,
  avroTypeOf,
  AvroWriter,
  BatchCursor,
  decodeEvent,
  Envelope,
  EventKey,
  EventLog,
  FITS,
  skipEnvelope,
  parseDay,
  formatDay,
  Int64,
  JsonTranscoder,
  toExactJson,
  type Topic,
  WRITERS,
} from './index';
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
  .map(([value, halves]) => ({ event: value, body: halves && value !== -(2n ** 63n) ? Int64.of(value) : value }));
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

/** An envelope holds the lowest long as null. */
const anyEnvelope = anyRecord(ENVELOPE)
  .map(({ event }) => event as Record<string, never>)
  .filter((event) => !['marketSequence', 'sendTime', 'receiveTime'].some((name) => event[name] === -(2n ** 63n)));

function envelopeOf({ tradingDay, sequence, marketSequence, eventTime, sendTime, receiveTime, ...rest }) {
  const longs = Object.entries({ sequence, marketSequence, eventTime, sendTime, receiveTime });
  const halves = Object.fromEntries(longs.map(([name, value]) => [name, Int64.of(value)]));
  return Object.assign(new Envelope(), rest, halves, { tradingDay: parseDay(tradingDay) });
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

test.each(TOPIC_DEFINITIONS.map(({ topic, fields }) => [topic as Topic, fields] as const))(
  '%s is written byte for byte as avsc writes it, and transcoded as JSON.stringify would',
  (topic, fields) => {
    const lines = new JsonTranscoder();
    fc.assert(
      fc.property(anyEnvelope, anyRecord(fields), (envelope, { event: own, body }) => {
        const event = { ...envelope, ...(own as object) };
        const [value] = valuesOf((log) => log.append(WRITERS[topic] as never, envelopeOf(envelope as never), body));
        expect(value.toString('hex')).toBe(avroTypeOf(topic).toBuffer(event).toString('hex'));
        expect(decodeEvent(topic, value)).toEqual(event);
        lines.add(WRITERS[topic].number, value, 0);
        expect(lines.take().toString()).toBe(`${toExactJson(event)}\n`);
      }),
      { seed: 3, numRuns: 300 },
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
      reader.skipNumber();
      reader.skipNumber();
      reader.skipString();
      expect([reader.optionalInt(), reader.boolean(), reader.position]).toEqual([flag ? int : null, flag, at]);
    }),
    { seed: 4, numRuns: 2000 },
  );
});

test("an envelope is read from avsc's bytes, up to the topic's own fields", () => {
  const envelope = new Envelope();
  fc.assert(
    fc.property(anyRecord(ENVELOPE), ({ event }) => {
      const fields = event as Record<string, unknown>;
      const reader = new AvroReader().reset(avroTypeOf('bbo').toBuffer({ ...fields, bidPrice: 77n }), 0);
      envelope.instrumentId = reader.string();
      const skipped = skipEnvelope(new AvroReader().reset(reader.bytes, reader.position));
      envelope.readAfterKey(reader);
      expect(skipped.position).toBe(reader.position);
      for (const { name, type } of ENVELOPE) {
        const value = envelope[name as keyof Envelope];
        const wanted = value instanceof Int64 ? Int64.of(fields[name] as bigint | null) : fields[name];
        expect(type === 'date' ? formatDay(value as number) : value).toEqual(wanted);
      }
      expect(reader.optionalLong(new Int64()).toBigInt()).toBe(77n);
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
