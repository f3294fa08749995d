import { getQuote } from '@tickbridge/client';
import { Redis } from 'ioredis';
import { EVENT_TIME, type EventScript } from '../../libs/redis/src/testing/event-script';
import { servers, uniquePrefix } from '../support/servers';
import { until } from '../support/wait';
import { ScriptedWriter } from './scripted-writer';

const ID = 'optiq:1';
const SECOND = 1e9;
const REFERENCE = { channel: 10091 };
const CANCEL = { action: 'CANCEL', aggressor: 'UNKNOWN', tradeType: 'OTHER', category: 'OTHER', tradeId: 'c' } as const;
const set = (priceType: string, price: bigint, priceTypeCode: number | null = 1) =>
  ({ action: 'SET', priceType, priceTypeCode, price }) as never;

let prefix: string;
let opened: ScriptedWriter[];
beforeEach(() => void ([prefix, opened] = [uniquePrefix(), []]));
afterEach(() => Promise.allSettled(opened.map(({ writer }) => writer.close())));

async function open(options?: { term?: number; live?: boolean }) {
  opened.push(await ScriptedWriter.open(servers().redis, prefix, options));
  return opened[opened.length - 1];
}
const quote = (id = ID) => getQuote({ redis: { url: servers().redis }, prefix }, id);

/** Each is a run of its own, which knows nothing of the one before. */
async function after(write: (script: EventScript) => unknown) {
  const run = await open({ term: opened.length + 1, live: false });
  run.commit(write);
  await run.writer.close();
  return quote();
}

test("statistics that give only what has changed add up, over a takeover too, and a new day's replace them all", async () => {
  await after((script) =>
    script
      .event('prices', ID, set('ADJUSTED_CLOSING', 90n))
      .event('status', ID, { state: 'CONTINUOUS' })
      .statistics(ID, { LAST: 1n, CONTINUOUS_VOLUME: 1n })
      .statistics(ID, { OPEN: 100n, HIGH: 2n ** 62n + 1n, LOW: 95n, LAST: 100n, AUCTION_VOLUME: 7n })
      .statistics(ID, { LAST: 101n, CONTINUOUS_VOLUME: 3n }),
  );
  expect(
    await after((script) =>
      script
        .statistics(ID, { LOW: 94n, LAST: 94n, CONTINUOUS_VOLUME: 5n, VOLUME: 1012n, OFF_BOOK_VOLUME: 1000n })
        .event('prices', ID, set('CLOSING', 96n))
        .event('prices', ID, set('ADJUSTED_CLOSING', 48n, null)),
    ),
  ).toEqual({
    ...{ instrumentId: ID, emm: 1, state: 'LIVE', tradingDay: '2023-08-03', priceDecimals: 4, quantityDecimals: 0 },
    ...{ phase: 'CONTINUOUS', last: 94n, lastQuantity: null, lastTime: null, volume: 12n, referencePrice: 90n },
    ...{ open: 100n, high: 2n ** 62n + 1n, low: 94n, close: 96n, settlement: null },
  });
  const morning = await after((script) =>
    script.event('status', ID, { state: 'CALL' }, { day: '2023-08-04' }).statistics(ID, { HIGH: 1n }),
  );
  expect(morning).toMatchObject({ tradingDay: '2023-08-04', phase: 'CALL', last: null, high: null, volume: null });
  expect(await after((script) => script.statistics(ID, { LOW: 1n }))).toEqual(morning);
});

test("a derivative's volume leaves out wholesales, and figures of two scales come in the finer", async () => {
  await after((script) => script.statistics(ID, { OPEN: 15n, VOLUME: 30n }, { priceDecimals: 1 }));
  expect(
    await after((script) =>
      script
        .statistics(ID, { HIGH: 1625n, OFF_BOOK_VOLUME: 20n }, { priceDecimals: 3 })
        .event('prices', ID, set('DAILY_SETTLEMENT', 161n), { priceDecimals: 2 }),
    ),
  ).toMatchObject({ priceDecimals: 3, open: 1500n, high: 1625n, settlement: 1610n, volume: 10n });
});

test('the last trade is the latest lit one, unless a cancellation or the statistics say otherwise', async () => {
  const last = async (write: (script: EventScript) => unknown) => {
    const { last, lastQuantity, lastTime } = await after(write);
    return [last, lastQuantity, lastTime && Number(lastTime - EVENT_TIME) / SECOND];
  };
  const at = (seconds: number) => ({ later: seconds * SECOND, packet: Math.floor(seconds) });
  const dark = { ...CANCEL, action: 'NEW', category: 'DARK', price: 1n, quantity: 1n } as const;
  // A late packet's trade comes after a later one.
  expect(
    await last((script) => script.trade(ID, 10n, 2n, at(2)).trade(ID, 9n, 1n, at(1)).event('trades', ID, dark, at(3))),
  ).toEqual([10n, 2n, 2]);
  expect(await last((script) => script.statistics(ID, { LAST: 10n, VOLUME: 3n }, at(2.5)))).toEqual([10n, 2n, 2]);
  // A snapshot repeats them, and then they tell of a trade that was lost, at the same price.
  expect(await last((script) => script.statistics(ID, { LAST: 10n, VOLUME: 3n }, at(9)))).toEqual([10n, 2n, 2]);
  expect(await last((script) => script.statistics(ID, { VOLUME: 8n }, at(10)))).toEqual([10n, null, null]);
  expect(await last((script) => script.trade(ID, 12n, 4n, at(11)))).toEqual([12n, 4n, 11]);
  expect(await last((script) => script.event('trades', ID, CANCEL, at(12)))).toEqual([10n, null, null]);
  expect(await last((script) => script.statistics(ID, { LAST: null, VOLUME: 0n }, at(13)))).toEqual([null, null, null]);
});

test('two groups that write the same quotes at once lose nothing of each other', async () => {
  const [books, reference] = [await open({ live: false }), await open({ live: false })];
  const ids = Array.from({ length: 600 }, (_, n) => `optiq:${n}`);
  books.commit((script) => ids.forEach((id) => script.event('status', id, { state: 'CALL' })));
  reference.commit((script) => ids.forEach((id) => script.statistics(id, { OPEN: 5n }, REFERENCE)));
  await Promise.all([books.writer.close(), reference.writer.close()]);
  const quotes = await Promise.all(ids.map(quote));
  expect(new Set(quotes.map(({ phase, open }) => `${phase} ${open}`))).toEqual(new Set(['CALL 5']));
});

test('it is STALE while any of its channels recovers or has no publisher, and comes back after a flush', async () => {
  const [books, reference] = [await open(), await open()];
  let state: 'LIVE' | 'RECOVERING' = 'LIVE';
  const turns = (expected: object) =>
    books.beatUntil(
      async () => {
        reference.commit((script) => script.feed('HEARTBEAT', state, REFERENCE));
        return !expect(await quote()).toMatchObject(expected);
      },
      JSON.stringify(Object.keys(expected)),
    );
  books.commit((script) => script.event('status', ID, { state: 'CALL' }));
  reference.commit((script) => script.statistics(ID, { OPEN: 5n, HIGH: 5n }, REFERENCE));
  reference.commit((script) => script.statistics(ID, { HIGH: 6n }, REFERENCE));
  const whole = { state: 'LIVE', phase: 'CALL', open: 5n, high: 6n };
  await turns(whole);
  state = 'RECOVERING';
  await turns({ ...whole, state: 'STALE' });
  state = 'LIVE';
  await turns(whole);

  const redis = new Redis(servers().redis);
  await redis.del(await redis.keys(`${prefix}:*`)).finally(() => redis.disconnect());
  await turns(whole);
  reference.commit((script) => script.feed('SHUTDOWN', 'LIVE', REFERENCE));
  await until(async () => (await quote()).state === 'STALE', 'STALE');
});

test('a value that someone has spoiled is replaced', async () => {
  const redis = new Redis(servers().redis);
  await redis.set(`${prefix}:quote:{${ID}}:1`, Buffer.of(0xff, 0x7b)).finally(() => redis.disconnect());
  expect(await after((script) => script.statistics(ID, { OPEN: 5n }))).toMatchObject({ open: 5n });
});
