import fc from 'fast-check';
import { JsonWriter, literalOf } from './json-writer';

class Pieces extends JsonWriter {
  write(wide: bigint, narrow: number, text: string) {
    this.reserve(64 + 4 * text.length);
    this.long(Number(wide >> 32n), Number(BigInt.asIntN(32, wide)));
    this.int(narrow);
    this.literal(literalOf(text));
    return this.take().toString();
  }
}
const pieces = new Pieces();

test('numbers on either side of each power of ten and of two are written exactly', () => {
  const powers = [10n, 2n].flatMap((base) => Array.from({ length: 64 }, (_, power) => base ** BigInt(power)));
  for (const value of powers.flatMap((power) => [-1n, 0n, 1n].flatMap((by) => [power + by, -power + by]))) {
    const [wide, narrow] = [BigInt.asIntN(64, value), Number(BigInt.asIntN(32, value))];
    expect(pieces.write(wide, narrow, '')).toBe(`"${wide}"${narrow}`);
  }
});

test('any number and any text come out as JavaScript writes them', () => {
  const wides = fc.integer({ min: 1, max: 64 }).chain((bits) => {
    const half = 1n << BigInt(bits - 1);
    return fc.bigInt(-half, half - 1n);
  });
  fc.assert(
    fc.property(wides, fc.integer(), fc.string({ unit: 'binary' }), (wide, narrow, text) => {
      expect(pieces.write(wide, narrow, text)).toBe(`"${wide}"${narrow}${text}`);
    }),
    { numRuns: 5000 },
  );
});
