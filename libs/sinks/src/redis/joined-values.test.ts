import { JoinedValues } from './joined-values';

test('lent bytes are never overwritten while in use, or after a failure', async () => {
  const joiner = new JoinedValues();
  const valuesOf = (fill: number) => [Buffer.alloc(10_000, fill), Buffer.alloc(10_000, fill + 1)];
  const lent: Buffer[] = [];
  const lend = (fill: number, outcome: Promise<unknown>) =>
    joiner.lend(valuesOf(fill), (joined) => (lent.push(joined), outcome));
  await lend(0, Promise.resolve());
  await expect(lend(10, Promise.reject(new Error('timed out')))).rejects.toThrow('timed out');
  void lend(20, new Promise(() => undefined));
  await lend(30, Promise.resolve());
  expect(lent[1].buffer).toBe(lent[0].buffer);
  expect(lent.slice(1)).toEqual([10, 20, 30].map((fill) => Buffer.concat(valuesOf(fill))));
});
