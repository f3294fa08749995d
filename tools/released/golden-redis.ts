import { RedisWriter } from '@tickbridge/redis';
import { Redis } from 'ioredis';
import { CHANNEL, EventScript, positionsFrom } from '../../libs/redis/src/testing/event-script';

/** By key without its prefix: a JSON value, or a set's members. */
export type RedisValues = Record<string, unknown>;

const BOOK = '{optiq:1110}';
const SETS = ['isin:FR0000120271', 'mnemonic:TTE', `emms:${BOOK}`];
const VALUES = [
  ...['book', 'top', 'bbo', 'trade', 'status'].map((kind) => `${kind}:${BOOK}:1`),
  `instrument:${BOOK}`,
  `alive:${CHANNEL}`,
];

/** What this release writes for one fixed morning, as under the prefix `md`. Releases are compared on it: never change it. */
export async function redisValuesAt(url: string, prefix: string): Promise<RedisValues> {
  const stamp = { receiveMillis: 1_691_061_404_335 };
  const batch = new EventScript()
    .instrument('optiq:1110', { isin: 'FR0000120271', mnemonic: 'TTE', mic: 'XPAR', name: 'Société' }, stamp)
    .depth('optiq:1110', 'IMAGE', [['BID', 2n ** 60n + 1n, 685n, 3]], stamp)
    .depth('optiq:1110', 'UPDATE', [['ASK', null, 9n]], stamp)
    .event('bbo', 'optiq:1110', { bidPrice: 2n ** 60n + 1n, bidQuantity: 685n, bidOrders: 3 }, stamp)
    .trade('optiq:1110', 3_090_500n, 7n, stamp)
    .event('status', 'optiq:1110', { state: 'CONTINUOUS' }, stamp)
    .take();
  const writer = await RedisWriter.open({ redis: { url }, prefix, live: false, term: () => 1 });
  writer.committed(batch, positionsFrom(1041, batch));
  await writer.close();

  const redis = new Redis(url);
  try {
    const values: RedisValues = {};
    for (const key of SETS) values[key] = await redis.smembers(`${prefix}:${key}`);
    for (const key of VALUES) {
      const text = (await redis.get(`${prefix}:${key}`)) ?? 'null';
      values[key] = JSON.parse(text.replaceAll(`"${prefix}.`, '"md.').replace(/"time":\d+/, '"time":1691061404335'));
    }
    return values;
  } finally {
    redis.disconnect();
  }
}
