import { Level } from '@tickbridge/book';
import { Int64 } from '@tickbridge/events';
import fc from 'fast-check';
import { Summaries } from './summaries';

const listings = [{}, {}, {}];
const step = fc.record({
  does: fc.constantFrom('BUY', 'SELL', 'trade', 'trade', 'trade', 'clear'),
  listing: fc.constantFrom(0, 1, 2),
  quantity: fc.nat(4),
  time: fc.constantFrom(1n, 1n, 1n, 2n),
});

test('interleaved summaries each name the aggressor of their own event’s trades, and of no more', () => {
  fc.assert(
    fc.property(fc.array(step, { minLength: 30 }), (steps) => {
      const summaries = new Summaries();
      let model = [];
      for (const { does, listing, quantity, time } of steps) {
        if (does === 'clear') {
          summaries.clear();
          model = [];
        } else if (does === 'trade') {
          const open = model[listing]?.time === time ? model[listing] : undefined;
          const aggressor = summaries.use(listings[listing], Int64.of(BigInt(quantity)), Int64.of(time));
          expect(aggressor).toBe(open?.left > 0 ? open.does : 'UNKNOWN');
          if (open) open.left -= quantity;
        } else {
          summaries.set(
            listings[listing],
            does,
            Object.assign(new Level(), { quantityHigh: 0, quantityLow: quantity }),
            Int64.of(time),
          );
          model[listing] = { does, left: quantity, time };
        }
      }
    }),
  );
});
