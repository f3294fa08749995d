import fc from 'fast-check';
import { Codec } from './codec';
import { TemplateError } from './template/element';
import { parseTemplate } from './template/parse-template';
import { SAMPLE_TEMPLATE } from './testing/sample-template';

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = { seed: SEED, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) };
const codec = new Codec(parseTemplate(SAMPLE_TEMPLATE, 'sample.xml'), { baseVersion: 2 });

const text = (bytes: number) =>
  fc.option(
    fc
      .string({ unit: 'grapheme', maxLength: 4 })
      .filter((value) => Buffer.byteLength(value) <= bytes && !value.endsWith(' ')),
  );

const quote = fc.record({
  id: fc.option(fc.bigInt(0n, 2n ** 64n - 2n)),
  side: fc.option(fc.nat(254)),
  grade: fc.option(fc.integer({ min: 1, max: 255 }).map((code) => String.fromCharCode(code))),
  marks: fc.nat(255),
  label: text(6),
  time: fc.option(fc.integer({ min: 1, max: 2 ** 32 - 1 })),
  Levels: fc.array(
    fc.record({
      price: fc.option(fc.bigInt(1n - 2n ** 63n, 2n ** 63n - 1n)),
      step: fc.option(fc.integer({ min: -32767, max: 32767 })),
    }),
  ),
  Notes: fc.array(fc.record({ story: text(300) }), { maxLength: 2 }),
});

it('reads back whatever it wrote', () => {
  fc.assert(
    fc.property(quote, (fields) => {
      const frame = codec.encode('Quote', fields);
      expect(codec.frameFault(frame, 0)).toBeNull();
      expect(codec.decode(frame, 0)?.fields).toEqual(fields);
    }),
    RUNS,
  );
});

it('reads nothing outside a damaged frame, and no required field is missing from one that passes', () => {
  // Most damage is aimed at the start, where the lengths are.
  const edits = fc.array(fc.tuple(fc.oneof(fc.integer({ min: 2, max: 33 }), fc.nat()), fc.nat(255)), { maxLength: 4 });
  const verdicts = new Set();
  fc.assert(
    fc.property(quote, edits, fc.option(fc.nat(), { freq: 2 }), (fields, changes, cut) => {
      const whole = codec.encode('Quote', fields);
      const frame = whole.subarray(0, cut === null ? undefined : 2 + (cut % whole.length));
      for (const [at, byte] of changes) frame[at % frame.length] = byte;
      const bare = [codec.frameFault(frame, 0), codec.decode(frame, 0)];
      expect(bare[0] === null || typeof bare[0] === 'string').toBe(true);

      frame.writeUInt16LE(frame.length, 0);
      const [fault, message] = [codec.frameFault(frame, 0), codec.decode(frame, 0)];
      const surrounded = Buffer.concat([Buffer.alloc(5, 1), frame, Buffer.alloc(600, 1)]);
      expect(codec.decode(surrounded, 5)).toEqual(message);
      expect(codec.frameFault(surrounded, 5) === null).toBe(fault === null);
      // A set has no null value, so it is null only if it was not there.
      if (fault === null && message?.name === 'Quote') expect(message.fields.marks).not.toBeNull();
      verdicts.add(fault);
    }),
    RUNS,
  );
  expect(verdicts.size).toBeGreaterThan(6);
});

it('either refuses a damaged template with its line, or makes a working codec of it', () => {
  const pieces = SAMPLE_TEMPLATE.split(/("[^"]*"|\n)/);
  const odd = ['""', '"0"', '"-1"', '"65535"', '"1e9"', '"constructor"', '"char"', '"uint64"', '<', '&', '', '\0'];
  const edit = fc.tuple(fc.nat(pieces.length - 1), fc.oneof(fc.constantFrom(...odd), fc.constantFrom(...pieces)));
  const values = pieces.flatMap((piece, at) => (piece.startsWith('"') ? [at] : []));
  const valueEdit = fc.tuple(fc.constantFrom(...values), fc.constantFrom(...values.map((at) => pieces[at]), ...odd));
  const outcomes = { refused: 0, read: 0 };
  fc.assert(
    fc.property(fc.array(fc.oneof(edit, valueEdit), { minLength: 1, maxLength: 3 }), (edits) => {
      const changed = [...pieces];
      for (const [at, piece] of edits) changed[at] = piece;
      let schema;
      try {
        schema = parseTemplate(changed.join(''), 'damaged.xml');
      } catch (error) {
        expect(error).toBeInstanceOf(TemplateError);
        expect((error as Error).message).toMatch(/^damaged\.xml:\d+: \S/);
        outcomes.refused++;
        return;
      }
      const damaged = new Codec(schema, { baseVersion: schema.version });
      for (const { name } of schema.messages) {
        const frame = damaged.encode(name, {});
        expect([damaged.frameFault(frame, 0), damaged.decode(frame, 0)?.name]).toEqual([null, name]);
      }
      outcomes.read++;
    }),
    RUNS,
  );
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(RUNS.numRuns / 50);
}, 120_000);
