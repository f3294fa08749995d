import { textOf, textsOf } from './text';

const TEXT = 'name;Société Générale €\r\nŒuvre\n';
const windows = (text: string) => Buffer.from(text.replace('€', '\x80').replace('Œ', '\x8c'), 'latin1');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['UTF-16 with no mark', Buffer.from(TEXT, 'utf16le')],
  ['Windows-1252', windows(TEXT)],
  ['UTF-8 with a line pasted from Windows', Buffer.concat([Buffer.from(TEXT.slice(0, -6)), windows(TEXT.slice(-6))])],
])('%s gives the same text, whole or in chunks of any size', async (_, bytes) => {
  expect(textOf(bytes)).toBe(TEXT);
  for (const size of [1, 2, 3, 7]) {
    async function* chunks() {
      for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
    }
    let text = '';
    for await (const piece of textsOf(chunks())) text += piece;
    expect(text).toBe(TEXT);
  }
});
