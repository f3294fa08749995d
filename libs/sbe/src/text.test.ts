import { TextFields } from './text';

test('a change to any one byte of a text is read, whatever its size and wherever its buffer ends', () => {
  for (let size = 1; size <= 30; size++) {
    for (const spare of [0, 20]) {
      const texts = new TextFields();
      const [before, place] = [texts.add(5), texts.add(size)];
      const bytes = Buffer.alloc(5 + size + spare, 0xee);
      const view = new DataView(bytes.buffer, bytes.byteOffset);
      const read = (text: string) => {
        bytes.fill(0, 5, 5 + size).write(text, 5, 'latin1');
        expect(texts.read(before, bytes, view, 0, 5)).toBe('îîîîî');
        return texts.read(place, bytes, view, 5, size);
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
