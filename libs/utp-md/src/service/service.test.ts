import { MORNING, NOON, order, quote, Rig, SYMBOL, trade } from '../testing/rig';
import {
  encodeControl,
  encodeMessage,
  Heartbeat,
  SequenceReset,
  StockStateChange,
  TradeCancellation,
  TradeFullInformation,
} from '../wire';

const actions = (rig: Rig) => rig.on('feed').map(({ action }) => action);
const problems = (rig: Rig) => rig.feed.status()[0].problems.map(({ kind }) => kind);
const state = (instrumentState: string, sourceTime: number) =>
  encodeMessage(StockStateChange, { symbolIndex: SYMBOL, instrumentState, sourceTime });

describe('lines', () => {
  it("mend each other's losses, swaps and damage, and repeat nothing", () => {
    const rig = new Rig().reset();
    const [one, two, three] = [1, 2, 3].map((id) => rig.packet(trade(id)));
    rig.hear(three).hear(one.subarray(0, -1)).hear(one, 1).hear(two, 1).hear(two).hear(three, 1).wait(500);
    expect(rig.on('trades').map(({ marketSequence }) => marketSequence)).toEqual([2n, 3n, 4n]);
    expect(rig.feed.status()).toMatchObject([{ gaps: 0, corruptPackets: 1 }]);
  });

  it('show a loss by a heartbeat alone, and a late packet gives its trade once and its book', () => {
    const rig = new Rig().reset().send(order('A', 1)).heartbeat();
    const lost = rig.lose(order('A', 2), trade(1));
    expect(rig.on('feed').at(-1)).toMatchObject({
      action: 'GAP',
      firstPacket: 3n,
      lastPacket: 3n,
      tradesInDoubt: true,
    });
    expect(rig.book).toBe('STALE');
    expect(rig.hear(lost).hear(lost, 1).book).toBe('BID 10 x10');
    expect(rig.on('trades')).toHaveLength(1);
  });

  it('give a late halt, unless a newer state has come', () => {
    const rig = new Rig().reset();
    rig.hear(rig.lose(state('H', 15_000_001)));
    const outdated = rig.lose(state('A', 15_000_002));
    rig.send(state('C', 15_000_003)).hear(outdated);
    expect(rig.on('status').map(({ state }) => state)).toEqual(['HALTED', 'CLOSED']);
  });
});

describe('a reset', () => {
  it('opens the day with empty books before the open, and is doubted after it', () => {
    expect(new Rig({}, MORNING).reset().send(order('A', 1)).book).toBe('BID 10 x5');
    expect(new Rig({}, NOON).reset().send(order('A', 1)).book).toBe('STALE');
  });

  it('that is doubted puts the trades before it in doubt', () => {
    expect(new Rig({}, NOON).reset().on('feed')).toMatchObject([{ action: 'START_OF_DAY', tradesInDoubt: true }]);
    expect(new Rig({}, MORNING).reset().on('feed')[0].tradesInDoubt).toBeFalsy();
  });

  it('later raises the epoch once and withdraws the books, while a trade that is sent again is not', () => {
    const rig = new Rig().reset().send(order('A', 1), trade(1)).wait(500);
    rig.reset().send(trade(1), trade(2));
    expect(rig.book).toBe('STALE');
    expect(rig.on('trades').map(({ epoch }) => epoch)).toEqual([0, 1]);
    expect(actions(rig)).toEqual(['START_OF_DAY', 'RESTART']);
  });

  it('may number trades afresh, and repeat the old ones too', () => {
    const rig = new Rig().reset().send(trade(1)).wait(500).reset();
    expect(rig.send(trade(1, { sourceTime: 15_000_700 }), trade(1)).on('trades')).toHaveLength(2);
  });

  it('that is lost shows in a number that is used again', () => {
    const rig = new Rig().reset().send(order('A', 1)).send(trade(1)).wait(500);
    rig.sequence = 1;
    rig.send(trade(2)).wait(300);
    expect(rig.on('trades').map(({ epoch }) => epoch)).toEqual([0, 1]);
    expect(rig.book).toBe('STALE');
  });

  it('may hide in a silence, so the books wait for a refresh though no number is missing', () => {
    const rig = new Rig().reset().send(order('A', 1)).wait(6000);
    expect(rig.send(order('A', 2)).book).toBe('STALE');
    expect(rig.refresh(3, [order('Y', 2)]).book).toBe('BID 10 x5');
  });

  it('that is the first packet heard loses no trade that straggles in from before it', () => {
    const rig = new Rig({ publishedEpoch: () => 1 }, NOON);
    rig.sequence = 40;
    const straggler = rig.packet(trade(1));
    expect(rig.wait(300).reset().hear(straggler).hear(straggler, 1).on('trades')).toMatchObject([{ epoch: 0 }]);
  });

  it('does not come with a failover, whose numbers go on after a pause', () => {
    const rig = new Rig().reset().send(order('A', 1)).wait(3000).send(order('A', 2));
    expect([rig.book, actions(rig)]).toEqual(['BID 10 x10', ['START_OF_DAY']]);
  });
});

describe('a replica', () => {
  const published = (epoch: number, from: number, until: number) => ({
    epoch,
    lowest: 1,
    sent: { from, until, last: 50 },
  });

  it.each([
    ['joins a run that goes on', 60, [published(2, NOON - 9000, NOON - 5000)], 2],
    ['joins after a reset that nobody has published', 10, [published(2, NOON - 9000, NOON - 5000)], 3],
    ['lags behind its leader', 10, [published(2, NOON - 9000, NOON + 500), published(3, NOON + 900, NOON + 990)], 2],
  ])('that %s numbers the run as its group does', (_, sequence, runs, epoch) => {
    const rig = new Rig({ publishedRuns: () => runs }, NOON);
    rig.sequence = sequence;
    expect(rig.send(trade(1)).wait(600).on('trades')).toMatchObject([{ epoch }]);
    expect(rig.feed.status()).toMatchObject([{ epoch }]);
  });

  it('does not count again a reset that its leader has published', () => {
    const rig = new Rig({ publishedRuns: () => [published(0, MORNING + 1, MORNING + 900)], publishedEpoch: () => 0 });
    expect(rig.reset().send(trade(1)).on('trades')).toMatchObject([{ epoch: 0 }]);
  });

  it('that starts late and still gets its run whole doubts the trades before it', () => {
    const rig = new Rig({ publishedEpoch: () => 1 }, NOON);
    const reset = encodeControl(SequenceReset, rig.header((rig.sequence = 1)), {});
    expect(rig.send(trade(1)).hear(reset).on('feed')).toMatchObject([
      { action: 'RESTART', tradesInDoubt: true, fromTime: null },
    ]);
  });

  it('that starts late is not LIVE while its first packets are awaited', () => {
    const rig = Object.assign(new Rig({}, NOON), { sequence: 50 });
    expect(rig.send(trade(1)).feed.status()[0].state).toBe('RECOVERING');
  });

  it('takes up a higher epoch that its group publishes later', () => {
    const runs = [];
    const rig = new Rig({ publishedRuns: () => runs }, NOON);
    rig.sequence = 10;
    rig.send(trade(1)).wait(300);
    runs.push(published(1, NOON - 900, NOON + 100));
    expect(rig.wait(300).send(trade(2)).on('trades').at(-1).epoch).toBe(1);
  });
});

describe('a refresh', () => {
  function afterLoss() {
    const rig = new Rig().reset().send(order('A', 1));
    rig.lose(order('A', 2));
    return rig;
  }

  it('replaces the books, takes the queued packets above it, and gives no old trade', () => {
    const rig = afterLoss()
      .send(order('D', 1))
      .send(order('A', 3, 'S', 12));
    const old = encodeMessage(TradeFullInformation, { symbolIndex: SYMBOL, price: 1, volume: 1 });
    expect(rig.refresh(4, [order('Y', 2), old, trade(1)]).book).toBe('ASK 12 x5, BID 10 x5');
    expect(rig.on('depth').at(-1)).toMatchObject({ action: 'IMAGE', reason: 'RECOVERY', marketSequence: 5n });
    expect(rig.on('trades')).toEqual([]);
    expect(rig.requests.slice(-2)).toEqual(['join', 'leave'].map((action) => ({ action, channel: 204 })));
  });

  it('empties a book that it omits', () => {
    expect(afterLoss().refresh(3, []).book).toBe('');
  });

  it('is void if it lacks a packet, or ends before the loss', () => {
    const rig = afterLoss();
    expect(rig.refresh(3, [order('Y', 1), null]).book).toBe('STALE');
    expect(rig.refresh(2, [order('Y', 1)]).book).toBe('STALE');
    expect(rig.refresh(3, [order('Y', 1), order('Y', 2)]).book).toBe('BID 10 x10');
  });

  it('that is empty just after a reset proves nothing', () => {
    const rig = new Rig().reset().send(order('A', 1)).wait(500).reset();
    expect(rig.refresh(1, []).book).toBe('STALE');
    expect(rig.refresh(1, [order('Y', 1)]).book).toBe('BID 10 x5');
  });

  it('of the same kind, but of other instruments, is refused too', () => {
    const of = (symbolIndex, action) => order(action, 1, 'B', 10, 5, { symbolIndex });
    const rig = new Rig().reset().send(...[10, 9, 8, 7].map((symbol) => of(symbol, 'A')));
    rig.lose(order('A', 2));
    expect([rig.refresh(3, [of(50, 'Y')]).book, problems(rig)]).toEqual(['STALE', ['WRONG_PAIRING']]);
    expect([rig.refresh(3, [of(7, 'Y')]).book, problems(rig)]).toEqual(['BID 10 x5', []]);
  });

  it("of another service's kind is refused, and is a problem", () => {
    const rig = afterLoss().refresh(3, [quote(1, [10, 5])]);
    expect([rig.book, problems(rig)]).toEqual(['STALE', ['WRONG_PAIRING']]);
    expect(problems(rig.refresh(3, []))).toEqual([]);
  });

  it('that is wanted on lines that say nothing is a problem', () => {
    const rig = afterLoss();
    const pass = (seconds: number) => Array.from({ length: seconds }, () => rig.wait(1000).heartbeat());
    pass(9);
    expect(problems(rig)).toContain('SNAPSHOTS_UNHEARD');
    rig.hear(encodeControl(Heartbeat, rig.header(0, { service: 204 }), {}), 0, 204);
    pass(3);
    expect(problems(rig)).not.toContain('SNAPSHOTS_UNHEARD');
  });

  it('gives a halt that real time has since said nothing about', () => {
    const rig = afterLoss().send(state('0', 15_000_002));
    expect(
      rig
        .refresh(3, [state('H', 15_000_001)])
        .on('status')
        .at(-1).state,
    ).toBe('HALTED');
  });

  it('takes no state back behind real time', () => {
    const rig = afterLoss()
      .send(state('H', 15_000_002))
      .refresh(3, [state('A', 15_000_001)]);
    expect(rig.on('status').map(({ state }) => state)).toEqual(['HALTED']);
  });
});

describe('a cancellation', () => {
  const cancel = (originalTradeIdNumber: number) =>
    encodeMessage(TradeCancellation, { symbolIndex: SYMBOL, originalTradeIdNumber, sourceTime: 15_000_900 });

  it('that overtakes its trade is said again after it, by name', () => {
    const rig = new Rig().reset();
    const late = rig.lose(trade(1));
    const [first, original, second, ...more] = rig.send(cancel(1)).hear(late).hear(late, 1).on('trades');
    expect([first, second, more]).toMatchObject([
      { action: 'CANCEL', quantity: null, originalTradeId: null },
      { action: 'CANCEL', quantity: 3n, originalTradeId: original.tradeId, eventTime: first.eventTime },
      [],
    ]);
    expect(second.tradeId).not.toBe(first.tradeId);
  });

  describe('in a group', () => {
    const heard = (...messages: Buffer[]) => {
      const rig = new Rig().reset();
      rig.feed.corrections.readsBack = true;
      return rig.send(...messages);
    };
    /** What the replica adds, once it has read these trades back. */
    function added(rig: Rig, published) {
      const { corrections: cancellations } = rig.feed;
      const review = cancellations.review();
      for (const event of published) review.add(event);
      const before = rig.on('trades').length;
      cancellations.settle(review);
      expect(cancellations.isDue).toBe(false);
      return rig.on('trades').slice(before);
    }
    const [original, named] = heard(trade(1), cancel(1)).on('trades');
    const [unnamed] = heard(cancel(1)).on('trades');
    const naming = { action: 'CANCEL', correction: 'NAMED', originalTradeId: original.tradeId, price: original.price };

    it('names a trade that only an earlier run heard', () =>
      expect(added(heard(cancel(1)), [heard(trade(10)).on('trades')[0], original, unnamed])).toMatchObject([naming]));

    it('names a trade once, though it is heard afterwards', () => {
      const rig = heard(cancel(1));
      const naming = added(rig, [original, unnamed]);
      expect(naming).toHaveLength(1);
      expect(added(rig.send(trade(1)), [original, unnamed, ...naming])).toEqual([]);
    });

    it('names a trade that comes while Kafka is being read', () => {
      const rig = heard(cancel(1));
      const review = rig.feed.corrections.review();
      review.add(unnamed);
      rig.send(trade(1)).feed.corrections.settle(review);
      expect(added(rig, [unnamed, original])).toMatchObject([naming]);
    });

    it.each([
      ['that the last leader could not', [unnamed, original], [naming]],
      ['not if the last leader has', [original, named], []],
      ['not if the CANCEL was on a service that does not publish its trades', [original], []],
    ])('names a trade at a takeover: %s', (_, published, expected) => {
      const rig = heard(trade(1), cancel(1));
      rig.feed.takeOver({ channels: [], books: [] });
      expect(added(rig, published)).toMatchObject(expected);
    });
  });

  it("has its trade's price across a reset, comes once, and guesses nothing", () => {
    const rig = new Rig().reset().send(trade(1)).wait(500).reset().send(cancel(1), cancel(1), cancel(2));
    const [original, ...cancellations] = rig.on('trades');
    expect(cancellations).toMatchObject([
      {
        action: 'CANCEL',
        price: 58_530_000_000n,
        quantity: 3n,
        originalTradeId: original.tradeId,
        originalEventTime: original.eventTime,
      },
      { action: 'CANCEL', price: null, quantity: null, originalTradeId: null },
    ]);
  });
});

it('dates a packet by when it came, across the end of the week', () => {
  const sunday = Date.UTC(2010, 5, 20);
  const rig = new Rig({}, sunday - 10).reset();
  const packet = rig.packet(trade(1, { sourceTime: 86_399_990, sourceTimeMicroSecs: 7 }));
  expect(rig.wait(50).hear(packet).on('trades')).toMatchObject([
    { sendTime: BigInt(sunday - 8) * 1_000_000n, eventTime: BigInt(sunday - 10) * 1_000_000n + 7000n },
  ]);
});

it.each([
  ['a capture that reaches the close-down', true, 58, 1],
  ['a capture that is cut before it', true, 50, 0],
  ['a live service', false, 58, 0],
])('the end of %s (replayed: %s, at 22:%i) ends the day %i times', (_, discover, minute, times) => {
  const rig = new Rig({ discover }, Date.UTC(2010, 5, 16, 20, 45)).reset().send(trade(1));
  rig.now = Date.UTC(2010, 5, 16, 20, minute);
  rig.heartbeat().heartbeat().feed.finish();
  expect(rig.on('feed').filter(({ action }) => action === 'END_OF_DAY')).toHaveLength(times);
});
