import { order, quote, Rig, SERVICE, SYMBOL, UNIT } from '../testing/rig';
import * as wire from '../wire';
import { LATE_PATIENCE_MILLIS } from './late-books';

const withoutRefresh = () => new Rig({ channels: [{ id: SERVICE, lines: [{ address: 0, port: 0 }] }] }).reset();
const message = (name: string, fields = {}) => wire.encodeMessage(wire[name], { symbolIndex: SYMBOL, ...fields });

describe('books with no refresh', () => {
  it('are trusted again once every packet has come, and not before', () => {
    const rig = withoutRefresh().send(quote(1, [50, 1]), quote(2, [40, 1]));
    const first = rig.lose(quote(2, [41, 1]));
    const second = rig.send(quote(1, [52, 1])).lose(quote(3, [30, 1]));
    expect(rig.hear(second).book).toBe('STALE');
    expect(rig.hear(first).book).toBe('BID 30 x1, BID 41 x1, BID 52 x1');
    expect(rig.on('depth').at(-1)).toMatchObject({ action: 'IMAGE', reason: 'RECOVERY', marketSequence: 5n });
    expect(rig.feed.status()).toMatchObject([{ state: 'LIVE', recoveries: 1 }]);
    expect(rig.send(quote(3)).book).toBe('BID 41 x1, BID 52 x1');
  });

  it('get back a BBO that did not change meanwhile', () => {
    const rig = withoutRefresh().send(quote(1, [50, 1]));
    expect(
      rig
        .hear(rig.lose(quote(2, [41, 1])))
        .on('bbo')
        .map(({ bidPrice }) => bidPrice),
    ).toEqual([50n * UNIT, null, 50n * UNIT]);
  });

  it('keep their orders, in priority', () => {
    const rig = withoutRefresh().send(order('A', 1), order('A', 2));
    expect(rig.hear(rig.lose(order('A', 3))).send(order('P', 2)).book).toBe('BID 10 x5');
  });

  it('stay STALE where an earlier packet never came, unless they were restated since', () => {
    const rig = withoutRefresh().send(quote(1, [50, 1]));
    rig.lose(quote(2, [41, 1]));
    for (let waited = 0; waited <= LATE_PATIENCE_MILLIS; waited += 2000) rig.wait(2000).heartbeat();
    expect(rig.hear(rig.lose(quote(1, [51, 1]))).book).toBe('STALE');
    rig.send(...Array.from({ length: 10 }, (_, slot) => quote(slot + 1)));
    expect(rig.hear(rig.lose(quote(1, [53, 1]))).book).toBe('BID 53 x1');
  });

  it('stay STALE after a reset', () => {
    const rig = withoutRefresh().send(quote(1, [50, 1]));
    const late = rig.lose(quote(2, [41, 1]));
    expect(rig.reset().hear(late).wait(100).book).toBe('STALE');
  });
});

describe.each([
  ['Collars', 'prices', (lowCollar) => ({ collarType: 'S', lowCollar }), { collarType: 'D' }],
  [
    'VwapClosingPrice',
    'prices',
    (closingPrice) => ({ closingPrice, closingPriceRule: 1 }),
    { symbolIndex: 8, closingPriceRule: 1 },
  ],
  ['SettlementPrice', 'prices', (price) => ({ price }), { symbolIndex: 8 }],
  ['AuctionSummary', 'statistics', (lastPrice) => ({ lastPrice }), { symbolIndex: 8 }],
  ['IndexSummary', 'indices', (highLevel) => ({ highLevel }), { symbolIndex: 8 }],
  [
    'SessionTimetable',
    'timetables',
    (hour) => ({ instrumentGroupCode: 'F1', timeOpening1: `0${hour}0000` }),
    { instrumentGroupCode: 'F2' },
  ],
])('a late %s', (name, topic, fields, ofAnother) => {
  function publishedAfter(overtaking: object): number {
    const rig = new Rig().reset();
    const late = rig.lose(message(name, fields(1)));
    const before = rig.send(message(name, overtaking)).on(topic).length;
    return rig.hear(late).on(topic).length - before;
  }

  it('is published', () => expect(publishedAfter(ofAnother)).toBeGreaterThan(0));
  it('is not published after a later value', () => expect(publishedAfter(fields(2))).toBe(0));
});

it('of late figures, only those that have not been overtaken are published', () => {
  const rig = new Rig().reset();
  const late = rig.lose(message('AuctionSummary', { firstPrice: 1, lastPrice: 1 }));
  rig.send(message('TradeFullInformation', { price: 2 })).hear(late);
  expect(rig.on('statistics').at(-1)).toMatchObject({
    marketSequence: 2n,
    figures: [{ statistic: 'OPEN', value: 1n }],
  });
});
