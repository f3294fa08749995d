import { ChannelPair, MAX_WAITING } from './books/channel-pair';
import { Evidence } from './evidence';
import { TradeChecks } from './trades/trade-checks';
import { TradeStore } from './trades/trade-store';

it('keeps a bounded number of changes for a channel that has stopped, and compares again when it is back', () => {
  const [evidence, waiting] = [new Evidence(), { count: MAX_WAITING - 10 }];
  const [a, b] = [1, 2].map((id) => ({ clock: { id, millis: 0 }, traits: 0 }));
  const pair = new ChannelPair('depth', [a, b], evidence, waiting);
  const take = (book, millis) => pair.take(book, (book.clock.millis = millis), `${millis}`);
  for (let second = 1; second <= 95; second++) take(a, second * 1000);
  expect(waiting.count).toBe(MAX_WAITING - 5);
  for (let second = 1; second <= 95; second++) take(b, second * 1000);
  expect(evidence.tallies('channels')).toMatchObject([{ agreed: 5, differed: 0 }]);
});

it('refuses more trades than it can hold, of all instruments or of one', () => {
  const store = (ids: string) => {
    const trades = new TradeStore(30, 20);
    for (const id of ids)
      trades.add({ bytes: Buffer.alloc(10), frameStart: 0, valueEnd: 10, tradingDay: 1, key: () => id });
  };
  store('aab');
  expect(() => store('aaa')).toThrow('of a take over 20 bytes');
  expect(() => store('abcd')).toThrow('take over 30 bytes: verify fewer files');
});

it('takes any number of faults in books, but not of gaps', () => {
  const feed = (tradesInDoubt) => {
    const [checks, event] = [new TradeChecks(), { tradingDay: '', channel: 1, state: 'LIVE', tradesInDoubt }];
    for (let count = 0; count <= 200_000; count++) checks.onFeed(event);
  };
  feed(null);
  expect(() => feed(true)).toThrow('over 200000 gaps');
});
