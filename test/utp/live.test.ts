import { encodeMessage, TradeCancellation, TradeCreation } from '@tickbridge/utp-md';
import { eventsIn } from '../source/topics';
import { scratchDirectories } from '../support/scratch';
import { until } from '../support/wait';
import { LiveDay } from './live-day';

jest.setTimeout(600_000);
const newDirectory = scratchDirectories();

it('ingest recovers from losses, a reset and the end of the primary servers', async () => {
  const day = await LiveDay.prepare(newDirectory());
  try {
    const replica = await day.ingest();
    day.simulate(5, 'lossy,loss-both=0.08,restart=5,primary-down=4+9999');
    const summary = await day.end(replica);
    expect(summary).toMatch(/Served [1-9]\d* retransmissions? and [1-9]\d* refresh/);
    expect((await day.check()).recovered).toBeGreaterThan(0);
    expect(replica.child.output.stderr).toContain('retransmission server 1 of 2 is given up for now');
    const actions = (await eventsIn(day.prefix, 'feed')).map(({ action }) => action);
    expect(actions).toEqual(expect.arrayContaining(['RESTART', 'RECOVERY', 'END_OF_DAY']));
  } finally {
    day.close();
  }
});

it('a cancellation names a trade that only the run before a restart heard', async () => {
  const day = await LiveDay.prepare(newDirectory());
  const trades = () => eventsIn(day.prefix, 'trades');
  const stamps = () => ({ symbolIndex: 7, sourceTime: Date.now() % 86_400_000 });
  try {
    const first = await day.ingest();
    day.send(2, encodeMessage(TradeCreation, { ...stamps(), tradeIdNumber: 1, price: 58, volume: 3 }));
    await until(async () => (await trades()).length === 1, 'the trade', 60_000);
    expect(await first.end('SIGTERM')).toBe(0);
    await day.ingest();
    day.send(3, encodeMessage(TradeCancellation, { ...stamps(), originalTradeIdNumber: 1 }));
    await until(async () => (await trades()).length === 3, 'both cancellations', 60_000);
    const [{ tradeId, price }, ...cancellations] = await trades();
    expect(cancellations).toMatchObject([
      { action: 'CANCEL', originalTradeId: null, quantity: null },
      { action: 'CANCEL', originalTradeId: tradeId, quantity: 3n, price, correction: 'NAMED' },
    ]);
  } finally {
    day.close();
  }
});
