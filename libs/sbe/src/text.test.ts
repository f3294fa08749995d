import { TextFields } from './text';

const BLOCK = 8;

test('a change to any one byte of a text is read, whatever its size and wherever its buffer ends', () => {
  for (let size = 1; size <= 30; size++) {
    for (const spare of [0, 20]) {
      const reader = new TextFields([
        { offset: 0, size: 2 },
        { offset: 2, size },
      ]);
      const bytes = Buffer.alloc(BLOCK + 2 + size + spare, 0xee);
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      const read = (text: string) => {
        bytes.fill(0, BLOCK + 2, BLOCK + 2 + size).write(text, BLOCK + 2, 'latin1');
        reader.read(bytes, view, BLOCK, 2 + size);
        expect(reader.texts[0]).toBe('îî');
        return reader.texts[1];
      };
      expect(read('')).toBeNull();
      for (let at = 0; at < size; at++) {
        for (const text of ['a'.repeat(size), `${'a'.repeat(at)}b`.padEnd(size, 'a'), 'é'.padStart(at + 1, 'a')])
          expect([read(text), read(text)]).toEqual([text, text]);
      }
      expect([read(' '), read('')]).toEqual(['', null]);
    }
  }
});

test('a block that ends inside a text is not read past its end, and does not hide the next change', () => {
  const reader = new TextFields([{ offset: 0, size: 8 }]);
  const read = (text: string) => {
    const bytes = Buffer.from(' '.repeat(BLOCK) + text);
    reader.read(bytes, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), BLOCK, text.length);
    return reader.texts[0];
  };
  expect(read('AAAAZZZZ')).toBe('AAAAZZZZ');
  read('BBBBZ');
  expect(read('BBBBZZZZ')).toBe('BBBBZZZZ');
});

test.each([
  ['leftovers after its NUL', Buffer.from('ALPHA\0BETA'), 'ALPHA'],
  ['padding before its NUL', Buffer.from('12.5 \0\x009'), '12.5'],
  ['leftovers after a first NUL', Buffer.from('\0LPHA'), null],
  ['a cut character after whole ones', Buffer.from('SOCIÉTÉ €').subarray(0, -2), 'SOCIÉTÉ'],
  ['its first accent cut', Buffer.from('SOCIÉ').subarray(0, -1), 'SOCI'],
  ['a whole last character', Buffer.from('SOCIÉTÉ'), 'SOCIÉTÉ'],
  ['Latin-1 letters', Buffer.from('SOCIÉTÉ', 'latin1'), 'SOCIÉTÉ'],
])('a text with %s', (_, field, text) => {
  const reader = new TextFields([{ offset: 0, size: field.length }]);
  const bytes = Buffer.concat([Buffer.alloc(BLOCK), field]);
  reader.read(bytes, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), BLOCK, field.length);
  expect(reader.texts).toEqual([text]);
});
