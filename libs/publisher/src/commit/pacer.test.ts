import { Pacer, SLOW, TRANSACTION_BYTES } from './pacer';

test('slow transactions are made smaller, but never so small that a distant broker would starve, and grow again', () => {
  const pacer = new Pacer({ now: () => 0 } as never, () => undefined);
  const sizes = [1000, 1000, 1000, 400, 10, 10].map((millis) => {
    pacer.committed(pacer.transactionBytes, 0, millis);
    return pacer.transactionBytes / SLOW.bytes;
  });
  expect(sizes).toEqual([2, 1, 1, 1.25, 2.5, TRANSACTION_BYTES / SLOW.bytes]);
  pacer.committed(300, 0, 5);
  expect(pacer.transactionBytes).toBe(SLOW.bytes);
});
