import { text, textList } from './layout';

test('a text ends at its first NUL', () => {
  const read = (bytes: string) => text(bytes.length).read(Buffer.from(bytes), 0);
  expect(['ALPHA \0BETA', '\0LPHA', '  '].map(read)).toEqual(['ALPHA', null, '']);
});

test('each text of a list ends at its own NUL', () => {
  const read = (bytes: string) => textList(3, 4).read(Buffer.from(bytes), 0);
  expect(['XPAR\0AMSXBRU', '\0'.repeat(12)].map(read)).toEqual(['XPAR    XBRU', null]);
});
