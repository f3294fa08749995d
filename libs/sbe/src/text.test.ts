import { TextField } from './text';

const BLOCK = 8;

test('a change to any one byte of a text is read, whatever its size and wherever its buffer ends', () => {
  for (let size = 1; size <= 30; size++) {
    for (const spare of [0, 20]) {
      const reader = new TextField(size);
      const bytes = Buffer.alloc(BLOCK + 2 + size + spare, 0xee);
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      const read = (text: string) => {
        bytes.fill(0, BLOCK + 2, BLOCK + 2 + size).write(text, BLOCK + 2, 'latin1');
        return reader.read(bytes, view, BLOCK + 2);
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

test('a text is read afresh after a shorter one with the same beginning', () => {
  const reader = new TextField(14);
  const texts = ['AAAABBBBCCCCDD', 'AAAA', 'AAAABBBBCCCCDD', 'AAAABBB', 'AAAABBBB', 'AAAABBBBCCCCD', 'AAAABBBBCCCC'];
  const read = (text: string) => {
    const bytes = Buffer.from(text.padEnd(14, '\0'));
    return reader.read(bytes, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0);
  };
  expect(texts.map(read)).toEqual(texts);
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
  const bytes = Buffer.concat([Buffer.alloc(BLOCK), field]);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  expect(new TextField(field.length).read(bytes, view, BLOCK)).toBe(text);
});
