import type { BookOptions } from './book';
import { defaultEmm, type Json, long, readAlive } from './cached-book';
import { findInstrumentId } from './find-instruments';
import { withRedis } from './redis-session';
import { prefixOf, type RedisServers } from './servers';

/** One book's trading day, by the exchange's own figures. What is not known, or not yet fixed, is null. */
export interface Quote {
  instrumentId: string;
  emm: number;
  /** STALE while a channel that it comes from has no publisher, or is recovering. It then holds what was last known. */
  state: 'LIVE' | 'STALE';
  /** YYYY-MM-DD. */
  tradingDay: string;
  /** Every price is in units of 10^-priceDecimals, and every quantity of 10^-quantityDecimals. */
  priceDecimals: number | null;
  quantityDecimals: number | null;
  /** The `state` of its status: CALL, CONTINUOUS, HALTED, CLOSED and so on. */
  phase: string | null;
  /** The price of the last lit trade that stands. */
  last: bigint | null;
  /** These two are null if that trade itself was not heard, as after a late start. */
  lastQuantity: bigint | null;
  /** In nanoseconds since 1970 UTC. */
  lastTime: bigint | null;
  open: bigint | null;
  high: bigint | null;
  low: bigint | null;
  /** The day's closing price. */
  close: bigint | null;
  /** A derivative's daily settlement price. */
  settlement: bigint | null;
  /** The quantity traded on the book. */
  volume: bigint | null;
  /** The last day's adjusted close, or its settlement price. */
  referencePrice: bigint | null;
}

type Stored = Json<Omit<Quote, 'state'>> & { channels: number[] };

/** The quote from Redis, or null if there is none. */
export async function getQuote(servers: RedisServers, name: string, options: BookOptions = {}): Promise<Quote | null> {
  const instrumentId = (await findInstrumentId(servers, name)) ?? name;
  const prefix = prefixOf(servers);
  return withRedis(servers.redis, async (redis) => {
    const key = `${prefix}:quote:{${instrumentId}}:${options.emm ?? (await defaultEmm(redis, prefix, instrumentId))}`;
    // An `alive` vouches only for what is read after it, and the value itself names the channels.
    for (let asked: number[] = []; ;) {
      const alives = await Promise.all(asked.map((channel) => readAlive(redis, prefix, channel)));
      const stored = JSON.parse((await redis.get(key)) ?? 'null') as Stored | null;
      if (stored === null) return null;
      if (`${stored.channels}` === `${asked}`)
        return quoteOf(
          stored,
          alives.every((alive) => alive?.quotes),
        );
      asked = stored.channels;
    }
  });
}

function quoteOf(stored: Stored, isLive: boolean): Quote {
  const { instrumentId, emm, tradingDay, priceDecimals, quantityDecimals, phase } = stored;
  return {
    ...{ instrumentId, emm, state: isLive ? 'LIVE' : 'STALE', tradingDay, priceDecimals, quantityDecimals, phase },
    ...{ last: long(stored.last), lastQuantity: long(stored.lastQuantity), lastTime: long(stored.lastTime) },
    ...{ open: long(stored.open), high: long(stored.high), low: long(stored.low), close: long(stored.close) },
    ...{
      settlement: long(stored.settlement),
      volume: long(stored.volume),
      referencePrice: long(stored.referencePrice),
    },
  };
}
