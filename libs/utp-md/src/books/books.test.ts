import { bracket, DATE, NOON, order, quote, Rig, UNIT } from '../testing/rig';

const idsOf = (rig: Rig, action: string) =>
  rig.on('orders').flatMap((event) => (event.action === action ? Number(event.orderId % 10n ** 10n) : []));

describe('orders', () => {
  it('are added, restated whole and deleted, at whatever scale each message has', () => {
    const rig = new Rig().reset();
    rig.send(order('A', 1, 'B', 5853, 5, { priceScaleCode: 1 }), order('A', 2, 'B', 58530, 7, { priceScaleCode: 2 }));
    expect(rig.book).toBe('BID 585.3 x12');
    expect(rig.send(order('M', 1, 'B', 584, 2)).book).toBe('BID 584 x2, BID 585.3 x7');
    expect(rig.send(order('D', 2)).book).toBe('BID 584 x2');
    expect(rig.on('orders').at(-2)).toMatchObject({
      action: 'MODIFY',
      orderId: 201006160000000001n,
      price: 584n * UNIT,
      priceDecimals: 9,
    });
  });

  it('keep the largest id, price and quantity exact', () => {
    const most = 0xffff_ffff;
    const rig = new Rig()
      .reset()
      .send(order('A', most, 'S', most, most, { orderPriorityTime: 1 }), order('A', 1, 'S', most, most));
    expect(rig.on('orders').at(-2)).toMatchObject({
      orderId: 201006164294967295n,
      price: 4294967295n * UNIT,
      quantity: 4294967295n,
    });
    expect(rig.book).toBe('ASK 4294967295 x8589934590');
  });

  it('with one id and two dates are two', () => {
    const rig = new Rig().reset().send(order('A', 1), order('A', 1, 'B', 9, 4, { orderDate: DATE - 1 }), order('D', 1));
    expect(rig.book).toBe('BID 9 x4');
  });

  it.each([...'1KXO'])('of type %s have no price', (orderType) => {
    expect(new Rig().reset().send(order('A', 1, 'B', 99, 5, { orderType })).book).toBe('BID market x5');
  });

  it('P deletes an order and all ahead of it, by price and then by stamp', () => {
    const rig = new Rig().reset();
    rig.send(order('A', 4), order('A', 3), order('A', 2), order('A', 9, 'B', 11), order('A', 1, 'B', 9));
    rig.send(order('A', 8, 'B', 0, 1, { orderType: '1' }), order('A', 5, 'S', 12), order('P', 3));
    expect(idsOf(rig, 'DELETE')).toEqual([8, 9, 2, 3]);
    expect(rig.book).toBe('ASK 12 x5, BID 10 x5, BID 9 x5');
  });

  it('P puts a market order ahead of an older market-to-limit one', () => {
    const rig = new Rig().reset();
    rig.send(order('A', 1, 'B', 0, 1, { orderType: 'K' }), order('A', 2, 'B', 0, 2, { orderType: '1' }), order('P', 2));
    expect(rig.book).toBe('BID market x1');
  });

  it('F clears one side, or both, which makes a stale book trusted', () => {
    const rig = new Rig().reset().send(order('A', 1), order('A', 2, 'S', 12), order('F', 0, 'B'));
    expect(rig.book).toBe('ASK 12 x5');
    rig.lose(order('A', 3));
    expect(rig.send(order('F', 0, 'S')).book).toBe('STALE');
    expect(rig.send(order('F', 0, ''), order('A', 4)).book).toBe('BID 10 x5');
  });

  it.each([
    ['a deletion of an unknown order', [order('D', 9)]],
    ['a change of an unknown order', [order('M', 9)]],
    ['an id that is live already', [order('A', 1)]],
    ['an unknown action', [order('Z', 1)]],
    ['no side', [order('A', 2, '')]],
    ['a price that would be rounded', [order('A', 2, 'B', 15, 1, { priceScaleCode: 10 })]],
    ['P among orders of two origins', [order('A', 2, 'B', 10, 1, { orderOrigin: '2' }), order('P', 1)]],
  ])('%s makes the book STALE, and is reported', (_, messages) => {
    const rig = new Rig()
      .reset()
      .send(order('A', 1))
      .send(...messages);
    expect(rig.book).toBe('STALE');
    expect(rig.on('feed').at(-1)).toMatchObject({ action: 'INCONSISTENT', subjectId: 'utp:7' });
  });

  it.each([
    ['an addition', order('A', 3, 'B', 10, 5, { aggregatedVolume: 10 })],
    ['a change', order('M', 2, 'B', 10, 1, { aggregatedVolume: 1 })],
    ['a deletion', order('D', 2)],
  ])("are STALE where the exchange's total after %s is not theirs", (_, message) => {
    const rig = new Rig().reset().send(...[1, 2].map((id) => order('A', id, 'B', 10, 5, { aggregatedVolume: 5 * id })));
    expect(rig.book).toBe('BID 10 x10');
    expect(rig.send(message).book).toBe('STALE');
    expect(rig.on('feed').at(-1).detail).toContain('the exchange totals a level at');
  });

  it('may be totalled whole while they are still being retransmitted', () => {
    const again = [1, 2].map((id) => order('Y', id, 'B', 10, 5, { aggregatedVolume: 10 }));
    expect(new Rig().reset().send(bracket('B'), ...again, bracket('E')).book).toBe('BID 10 x10');
  });

  it('that a Y with no bracket leaves out are not trusted to live', () => {
    const rig = new Rig().reset().send(order('A', 1, 'B', 9), order('A', 2));
    expect(rig.send(order('Y', 2), order('A', 3)).book).toBe('STALE');
    expect(rig.refresh(3, [order('Y', 2), order('Y', 3)]).book).toBe('BID 10 x10');
  });

  it('in a bracket replace the book with one IMAGE, at its end', () => {
    const rig = new Rig({}, NOON).reset().send(order('A', 1));
    expect(rig.send(bracket('B'), order('Y', 2), order('Y', 3)).book).toBe('STALE');
    expect(rig.send(bracket('E')).book).toBe('BID 10 x10');
    expect(rig.on('depth').filter(({ action }) => action !== 'STALE')).toHaveLength(1);
  });

  it('that are cleared in a bracket whose start was lost are not shown half built', () => {
    const rig = new Rig().reset().send(order('A', 1));
    rig.lose(bracket('B'));
    expect(rig.send(order('F', 0, '')).book).toBe('STALE');
    expect(rig.send(order('Y', 1), bracket('E')).book).toBe('BID 10 x5');
  });

  it('in a bracket that lost a packet are not trusted', () => {
    const rig = new Rig().reset().send(bracket('B'), order('Y', 1));
    rig.lose(order('Y', 2));
    expect(rig.send(order('Y', 3), bracket('E')).book).toBe('STALE');
  });
});

describe('quotes', () => {
  const ladder = (best: number) => Array.from({ length: 10 }, (_, slot) => quote(slot + 1, [best - slot, 1]));

  it('give one event a packet, and drop the level that is pushed past the tenth', () => {
    const rig = new Rig().reset().send(...ladder(50));
    const before = rig.on('depth').length;
    expect(
      rig
        .send(...ladder(51))
        .on('depth')
        .slice(before),
    ).toMatchObject([
      {
        action: 'UPDATE',
        levels: [
          { price: 51n * UNIT, quantity: 1n },
          { price: 41n * UNIT, quantity: 0n },
        ],
      },
    ]);
    expect(rig.on('bbo').at(-1)).toMatchObject({ bidPrice: 51n * UNIT, askPrice: null, askQuantity: 0n });
  });

  it('have market orders unscaled, and no level in slot 0', () => {
    const rig = new Rig()
      .reset()
      .send(quote(0, [7, 7]), quote(1, [0xffff_fffe, 2], [0xffff_fffd, 3], { priceScaleCode: 4 }));
    expect(rig.book).toBe('ASK market x3, BID market x2');
    expect(rig.on('prices')).toMatchObject([{ priceTypeCode: 140, bidPrice: 7n * UNIT }]);
  });

  it('add up market and at-opening orders, in the book and the BBO', () => {
    const rig = new Rig().reset().send(quote(1, [0xffff_fffe, 100]), quote(2, [0xffff_fffd, 0xffff_ffff]));
    expect(rig.book).toBe('BID market x4294967395');
    expect(rig.send(quote(2, [0xffff_fffd, 900])).book).toBe('BID market x1000');
    expect(rig.send(quote(2, [9, 1])).book).toBe('BID 9 x1, BID market x100');
    expect(rig.on('bbo').map(({ bidQuantity }) => bidQuantity)).toEqual([4294967395n, 1000n, 100n]);
  });

  it('are whole again only once all ten slots are restated', () => {
    const rig = new Rig().reset().send(...ladder(50));
    rig.lose(quote(10));
    expect(rig.send(...ladder(50).slice(0, 9)).book).toBe('STALE');
    expect(rig.send(quote(10)).book.split(', ')).toHaveLength(9);
  });

  it('give only the BBO of a book that comes by order too', () => {
    const rig = new Rig().reset().send(order('A', 1), quote(1, [11, 1]));
    expect(rig.book).toBe('BID 10 x5');
    expect(rig.on('bbo').at(-1).bidPrice).toBe(11n * UNIT);
  });
});
