import { type Events, TOPICS } from '@tickbridge/events';
import type { BookOptions } from './book';
import { defaultEmm } from './cached-book';
import { findInstrumentId } from './find-instruments';
import { reviveLongs } from './revive-longs';
import { withRedis } from './redis-session';
import { prefixOf, type RedisServers } from './servers';
import type { Positioned } from './stream-events';

const KEYS = { bbo: 'bbo', trades: 'trade', status: 'status' } as const;

/** A topic's last event for one book, or null. It may be old: it carries its own day and time. */
export function getLatest<T extends keyof typeof KEYS>(
  servers: RedisServers,
  topic: T,
  name: string,
  options: BookOptions = {},
): Promise<Positioned<Events[T]> | null> {
  if (!Object.hasOwn(KEYS, topic)) {
    throw new RangeError(`Redis does not hold "${topic}": choose from ${Object.keys(KEYS).join(', ')}`);
  }
  const prefix = prefixOf(servers);
  const read = (instrumentId: string): Promise<Positioned<Events[T]> | null> =>
    withRedis(servers.redis, async (redis) => {
      const emm = options.emm ?? (await defaultEmm(redis, prefix, instrumentId));
      const text = await redis.get(`${prefix}:${KEYS[topic]}:{${instrumentId}}:${emm}`);
      if (text === null) return null;
      const json = JSON.parse(text) as { position: { topic: string; partition: number; offset: string } };
      const event = reviveLongs(json, TOPICS.find((each) => each.topic === topic)?.schema) as Events[T];
      return Object.assign(event, { position: { ...json.position, offset: BigInt(json.position.offset) } });
    });
  return findInstrumentId(servers, name).then((id) => read(id ?? name));
}
