import fc from 'fast-check';
import { IntMap } from './int-map';

test('it holds what a Map holds', () => {
  const key = fc.oneof(fc.integer({ min: -40, max: 40 }), fc.integer());
  fc.assert(
    fc.property(fc.array(fc.tuple(key, fc.nat(5)), { maxLength: 300, size: 'max' }), fc.array(key), (pairs, asked) => {
      const [ours, theirs] = [new IntMap<number>(), new Map(pairs)];
      for (const [key, value] of pairs) ours.set(key, value);
      const keys = [...theirs.keys(), ...asked];
      expect(keys.map((key) => ours.get(key))).toEqual(keys.map((key) => theirs.get(key) ?? null));
      expect(ours.size).toBe(theirs.size);
    }),
    { seed: 1 },
  );
});
