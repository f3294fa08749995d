import { size } from './size';

const parse = (text: string) => size('1KiB', '1TiB').safeParse(text);

test.each([
  ['10GiB', 10 * 2 ** 30],
  ['256 Mi', 2 ** 28],
  ['1.5GB', 1.5e9],
  ['2kB', 2000],
  ['1024', 1024],
  // As Helm writes a large number.
  ['1.073741824e+10', 10 * 2 ** 30],
])('%s is %d bytes', (text, bytes) => expect(parse(text).data).toBe(bytes));

test.each(['', 'lots', '-1GiB', '1023', '2TiB', '10Gb', '1,5GB'])('"%s" is refused', (text) => {
  expect(parse(text).error?.issues[0].message).toMatch(/^must be a size from 1KiB to 1TiB/);
});
