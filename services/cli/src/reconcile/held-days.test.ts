import fc from 'fast-check';
import { inReadings } from './held-days';

async function reconciled(ids: string[], most: number) {
  const days = [];
  const read = async (held) => {
    ids.forEach((instrumentId, at) => held.of({ instrumentId }, 1)?.[at % 2 ? 'trades' : 'reports'].push(at));
    expect(held.days.flatMap(({ trades, reports }) => [...trades, ...reports]).length).toBeLessThanOrEqual(most);
  };
  for await (const { instrumentId, trades, reports } of inReadings(read, most))
    days.push([instrumentId, trades.length + reports.length]);
  return days.sort();
}

it('gives every instrument whole and once, however few fit at a time', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom(...'abcdef'), { size: 'medium' }), fc.nat(20), async (ids, spare) => {
      const counts = [...new Set(ids)].sort().map((id) => [id, ids.filter((each) => each === id).length] as const);
      expect(await reconciled(ids, Math.max(0, ...counts.map(([, count]) => count)) + spare)).toEqual(counts);
    }),
  ));

it('refuses an instrument that does not fit alone', () =>
  expect(reconciled([...'abbbb'], 3)).rejects.toThrow('b has over 3 trades and reports'));
