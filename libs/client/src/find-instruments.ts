import { type InstrumentEvent, TOPICS } from '@tickbridge/events';
import { reviveLongs } from './revive-longs';
import { type RedisReader, withRedis } from './redis-session';
import { prefixOf, type RedisServers } from './servers';

const SCHEMA = TOPICS.find(({ topic }) => topic === 'instruments')?.schema;

/**
 * The standing data of every listing with this id, ISIN or mnemonic, in order of id. One share often has several
 * listings. An ISIN or a mnemonic may be given in lower case.
 */
export function findInstruments(servers: RedisServers, name: string): Promise<InstrumentEvent[]> {
  const prefix = prefixOf(servers);
  return withRedis(servers.redis, async (redis) => {
    const byId = await readInstrument(redis, prefix, name);
    if (byId !== null) return [byId];
    for (const spelling of new Set([name, name.toUpperCase()])) {
      const sets = await Promise.all(
        ['isin', 'mnemonic'].map((kind) => redis.smembers(`${prefix}:${kind}:${spelling}`)),
      );
      const ids = [...new Set(sets.flat())].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
      const instruments = await Promise.all(ids.map((id) => readInstrument(redis, prefix, id)));
      // The sets change a moment before the standing data does.
      const found = instruments.filter((one): one is InstrumentEvent => [one?.isin, one?.mnemonic].includes(spelling));
      if (found.length > 0) return found;
    }
    return [];
  });
}

/** An ISIN or a mnemonic was given where one instrument is meant, and several listings have it. */
export class AmbiguousName extends Error {
  override readonly name = 'AmbiguousName';

  constructor(
    given: string,
    readonly listings: InstrumentEvent[],
  ) {
    const choices = listings.map(({ instrumentId, mic }) =>
      mic === null ? instrumentId : `${instrumentId} on ${mic}`,
    );
    super(`${given} matches ${listings.length} listings; give one's id: ${choices.join(', ')}`);
  }
}

/** The id for an id, an ISIN or a mnemonic; null if nothing has that name. An id has a colon, and is not looked up. */
export async function findInstrumentId(servers: RedisServers, name: string): Promise<string | null> {
  if (name.includes(':')) return name;
  const listings = await findInstruments(servers, name);
  if (listings.length > 1) throw new AmbiguousName(name, listings);
  return listings.at(0)?.instrumentId ?? null;
}

export async function readInstrument(redis: RedisReader, prefix: string, id: string): Promise<InstrumentEvent | null> {
  const text = await redis.get(`${prefix}:instrument:{${id}}`);
  return text === null ? null : (reviveLongs(JSON.parse(text), SCHEMA) as InstrumentEvent);
}
