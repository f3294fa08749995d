import type { OrderEvent } from '@tickbridge/events';
import { PublicBooks } from '@tickbridge/optiq-oeg';
import fc from 'fast-check';
import { MILLISECOND, MORNING, openTap, shown, Wire } from './captured-wire';
import { ack, engineTime, fill, kill } from './gateway-messages';

function publicEvent(action: string, id: number | null, quantity = 0, more = {}) {
  const book = {
    instrumentId: 'optiq:1110',
    emm: 1,
    origin: 'FEED',
    rebroadcast: false,
    last: true,
    eventTime: engineTime(1),
  };
  const order = id === null ? { orderId: null, side: null } : { orderId: BigInt(id), side: 'BID', price: 99n };
  return { ...book, action, previousOrderId: null, quantity: BigInt(quantity), ...order, ...more } as OrderEvent;
}

/** Two orders of 30 and 40 bid 99 before ours, and others are elsewhere in the book. */
function rig() {
  const books = new PublicBooks();
  const wire = new Wire();
  const connection = wire.logOn();
  const { tap, take, content } = openTap({ publicBooks: [books] });
  const rig = {
    show(...details: Parameters<typeof publicEvent>) {
      books.apply(publicEvent(...details));
      tap.tap.outbox.release();
      return rig;
    },
    send(...frames: Buffer[]) {
      connection.send(...frames);
      take(wire.packets.splice(0));
      return rig;
    },
    wait(millis: number) {
      tap.advance(Number((wire.now += BigInt(millis) * MILLISECOND) / MILLISECOND));
      return rig;
    },
    places: () => shown(content().executions, 'marketSequence ordersAhead quantityAhead'),
  };
  return rig
    .show('CLEAR', null)
    .show('ADD', 1, 30)
    .show('ADD', 2, 40)
    .show('ADD', 3, 5, { price: 98n })
    .show('ADD', 4, 5, { side: 'ASK' });
}

test('the place is that at the public event, whichever feed is first', () => {
  expect(rig().show('ADD', 501, 100).show('DELETE', 1).show('DELETE', 501).send(ack(1, 1)).places()).toEqual([
    '1 2 70',
  ]);
  const waiting = rig().send(ack(1, 1), fill(2, 1, 90));
  expect(waiting.places()).toEqual([]);
  expect(waiting.show('DELETE', 1).show('ADD', 501, 100).places()).toEqual(['1 1 40', '2 null null']);
});

test('a cut keeps its place in what is left of the queue, and a new priority goes to the back', () => {
  const run = rig().show('ADD', 501, 100).show('ADD', 502, 7).send(ack(1, 1)).show('MODIFY', 1, 10);
  run.send(ack(2, 1, { ackType: 1, orderQty: 60 })).show('MODIFY', 501, 60);
  run
    .send(ack(3, 1, { ackType: 1, orderQty: 80, orderPriority: 600 }))
    .show('MODIFY', 600, 80, { previousOrderId: 501n });
  run.send(ack(4, 1, { ackType: 17, orderQty: 80, orderPriority: 600 }));
  expect(run.places()).toEqual(['1 2 70', '2 2 50', '3 3 57', '4 null null']);
});

test('the wait is a second at most, and none for an order that never rested', () => {
  const run = rig().send(ack(1, 1));
  expect(run.wait(999).places()).toEqual([]);
  expect(run.wait(1).places()).toEqual(['1 null null']);
  expect(run.send(ack(2, 2), kill(3, 2, 8), ack(4, 3), fill(5, 3, 0, { tradeQualifier: 8 })).places()).toHaveLength(5);
});

test.each<[string, (run: ReturnType<typeof rig>) => unknown]>([
  ['the book is stale', (run) => run.show('STALE', null).show('ADD', 501, 100)],
  ['the book lacked an order', (run) => run.show('DELETE', 77).show('ADD', 501, 100)],
  ['only a recovery shows the order', (run) => run.show('ADD', 501, 100, { origin: 'HANDLER' })],
  ['the public order has another price', (run) => run.show('ADD', 501, 100, { price: 98n })],
  [
    "the public order is yesterday's",
    (run) => run.show('ADD', 501, 100, { eventTime: MORNING - 86_400_000n * MILLISECOND }),
  ],
  ['its message is not whole', (run) => run.show('ADD', 501, 100, { last: false })],
])('the place is null if %s', (_, act) => {
  const run = rig();
  act(run);
  expect(run.send(ack(1, 1)).wait(1000).places()).toEqual(['1 null null']);
});

test('places agree with a count of the whole book', () => {
  const anyStep = fc.record({
    id: fc.nat(30),
    price: fc.nat(2),
    quantity: fc.integer({ min: 1, max: 99 }),
    cut: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(anyStep, { minLength: 60 }), (steps) => {
      const books = new PublicBooks();
      const naive = new Map<number, { price: bigint; quantity: number }>();
      books.apply(publicEvent('CLEAR', null));
      for (const { id, quantity, cut, ...step } of steps) {
        const known = naive.get(id);
        const price = known?.price ?? BigInt(step.price);
        books.apply(publicEvent(!known ? 'ADD' : cut ? 'MODIFY' : 'DELETE', id, quantity, { price }));
        naive.delete(id);
        if (known && !cut) continue;
        const ahead = [...naive].filter(([other, order]) => other < id && order.price === price);
        naive.set(id, { price, quantity });
        const query = {
          book: 'optiq:1110/1',
          orderId: BigInt(id),
          side: 'BID',
          price,
          leaves: BigInt(quantity),
          time: engineTime(1),
        } as const;
        expect(books.placeOf({ ...query, change: known ? 'cut' : 'entry' })).toEqual({
          ordersAhead: ahead.length,
          quantityAhead: BigInt(ahead.reduce((total, [, order]) => total + order.quantity, 0)),
        });
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});
