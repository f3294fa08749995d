import { DigestTable } from './digest-table';

test('it tells apart 30,000 keys that differ in a digit or two, and keeps the last value of each', () => {
  const table = new DigestTable();
  const keyOf = (n) => `2026-01-05:optiq:${1000 + (n % 500)}:1:${Math.floor(n / 500)}:1:NEW`;
  const wrong = [];
  for (let n = 0; n < 30_000; n++) {
    if (table.get(keyOf(n)) !== undefined) wrong.push(n);
    table.set(keyOf(n), -1);
    table.set(keyOf(n), n);
  }
  for (let n = 0; n < 30_000; n++) if (table.get(keyOf(n)) !== n) wrong.push(n);
  expect([wrong, table.size]).toEqual([[], 30_000]);
});

test('a table that is made for some keys takes more', () => {
  const table = new DigestTable(3000);
  const keys = Array.from({ length: 10_000 }, (_, n) => n);
  for (const n of keys) table.set(`key ${n}`, n);
  expect(keys.map((n) => table.get(`key ${n}`))).toEqual(keys);
});
