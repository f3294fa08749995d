import { Redis } from 'ioredis';
import { upTo } from '../../libs/outbox/src/testing/counting-feed';
import { servers } from '../support/servers';
import { until } from '../support/wait';
import { fedIngests } from './fed-ingest';
import { forEachEvent } from './published';

const startIngest = fedIngests();
const LEVELS = 60_000;
const QUANTITY = 2 ** 50;

test("a book above Kafka's default 1 MB record goes from the wire to Kafka and Redis", async () => {
  const config = { imageInterval: '1s', queue: { maxBytes: '64MiB' } };
  const ingest = await startIngest({ brokers: [servers().kafka], config });
  const prices = upTo(LEVELS).map((n) => 2n ** 60n + BigInt(n));
  for (let at = 0; at < LEVELS; at += 2000) {
    const starts = upTo(39, 0).map((n) => at + 50 * n);
    await ingest.send(starts.map((start) => ingest.exchange.bids(prices.slice(start, start + 50), QUANTITY)));
  }
  const bestFirst = prices.toReversed().map((price) => `${price} ${QUANTITY}`);

  const findImage = async () => {
    let found: { levels: string[]; bytes: number } | undefined;
    await forEachEvent(ingest, 'depth', ({ action, levels }, { bytes }) => {
      if (action !== 'IMAGE' || levels.length < LEVELS) return;
      found = { levels: levels.map(({ price, quantity }) => `${price} ${quantity}`), bytes };
    });
    return found;
  };
  const image = await until(findImage, 'the whole image');
  expect(image.bytes).toBeGreaterThan(1_048_588);
  expect(image.levels.join()).toBe(bestFirst.join());

  const redis = new Redis(servers().redis);
  const findBook = async () => {
    const book = JSON.parse((await redis.get(`${ingest.prefix}:book:{optiq:1}:1`)) as string);
    return book.bids.length === LEVELS && book;
  };
  const { state, bids } = await until(findBook, 'the whole book').finally(() => redis.disconnect());
  expect(state).toBe('LIVE');
  expect(bids.map(({ price, quantity }: Record<string, string>) => `${price} ${quantity}`).join()).toBe(
    bestFirst.join(),
  );
}, 240_000);
