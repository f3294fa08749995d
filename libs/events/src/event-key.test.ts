import { EventKey, spanOf } from './index';

test('a key of any length is told from one that differs in any one byte, or in its length', () => {
  for (let length = 0; length <= 70; length++) {
    const id = 'a'.repeat(length);
    const others = [...id].map((_, at) => `${id.slice(0, at)}b${id.slice(at + 1)}`).concat(`${id}a`, `${id}é`);
    const key = new EventKey(id);
    expect(key.isAt(spanOf(id))).toBe(true);
    expect(others.filter((other) => key.isAt(spanOf(other)) || new EventKey(other).isAt(spanOf(id)))).toEqual([]);
  }
});
