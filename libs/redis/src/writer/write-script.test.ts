import { appendWrites, type Write } from './write-script';

test('a value is sent once for the keys that share it, unless another value came between', () => {
  const [top, bbo] = [Buffer.from('top'), Buffer.from('bbo')];
  const set = (value: Buffer): Write => ({ channel: 1, key: 'key', action: 'set', value });
  const args = ['term'];
  appendWrites(args, [set(top), set(top), set(bbo), { ...set(top), action: 'lease', extra: 7 }, set(bbo)]);
  expect(args).toEqual(['term', 'sSsos', top, bbo, 'lease', '7', top, bbo]);
});
