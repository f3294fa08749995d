import { nameOf, namesOfBits } from './code-table';

const TABLE = { 0: 'FIRST', 31: 'MIDDLE', 32: 'NEXT', 63: 'LAST' };

test('bits are named from the lowest, in both halves of a long', () => {
  expect(namesOfBits(TABLE, 0x8000_0001_8000_0001n)).toEqual(['FIRST', 'MIDDLE', 'NEXT', 'LAST']);
  expect(namesOfBits(TABLE, 0x8000_0007)).toEqual(['FIRST', 'OTHER', 'MIDDLE']);
  expect([null, 0, 0n].flatMap((bits) => namesOfBits(TABLE, bits))).toEqual([]);
});

test("a code that the table lacks is OTHER, even if it names a part of every object's prototype", () => {
  expect([31, 5, 'constructor', null].map((code) => nameOf(TABLE, code))).toEqual(['MIDDLE', 'OTHER', 'OTHER', null]);
});
