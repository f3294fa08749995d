import type { InstrumentEvent } from '@tickbridge/events';
import { LISTED_TERMS, listedTerm, parseListed } from '@tickbridge/redis';
import { findInstruments, readInstrument } from './find-instruments';
import { type RedisReader, withRedis } from './redis-session';
import { prefixOf, type RedisServers } from './servers';

const DEFAULT_LISTED = 100;
const MOST_LISTED = 1000;
/** How much of the list is read after a leap, where what lies there may not match either. */
const PROBED = 16;

/** An instrument must meet each filter that is given. */
export interface ListOptions {
  /** The market, such as XPAR. */
  mic?: string;
  /** Such as EQUITY, FUTURE or OPTION. */
  kind?: string;
  /** Its id, ISIN or mnemonic. */
  underlying?: string;
  /** Its id, or its product code, such as FCE. */
  contract?: string;
  /** YYYY-MM-DD, or YYYY-MM for the whole month. */
  expiry?: string;
  /** 100 by default, and 1,000 at most. */
  limit?: number;
  /** The `next` of the page before. */
  after?: string;
}

export interface InstrumentPage {
  /** By kind, market, contract, underlying, expiry and strike, with a call before its put. */
  instruments: InstrumentEvent[];
  /** Null on the last page. */
  next: string | null;
}

/** For each term of the list, how it may start, in order; null for anyhow. */
type Wanted = (string[] | null)[];

/** One page of the standing data in Redis. It rejects with a `RangeError` if an option makes no sense. */
export async function listInstruments(servers: RedisServers, options: ListOptions = {}): Promise<InstrumentPage> {
  const { limit = DEFAULT_LISTED, after, expiry } = options;
  if (!Number.isInteger(limit) || limit < 1 || limit > MOST_LISTED) {
    throw new RangeError(`limit: must be a whole number from 1 to ${MOST_LISTED}`);
  }
  if (expiry !== undefined && !/^\d{4}-\d\d(-\d\d)?$/.test(expiry)) {
    throw new RangeError('expiry: must be YYYY-MM-DD or YYYY-MM');
  }
  const last = Buffer.from(after ?? '', 'base64url').toString();
  if (after !== undefined && parseListed(last).instrumentId === '') {
    throw new RangeError('after: must be the `next` of an earlier page');
  }
  const prefix = prefixOf(servers);
  const wanted = await wantedBy(servers, options);
  return withRedis(servers.redis, async (redis) => {
    const members = await matching(redis, `${prefix}:instruments`, wanted, `(${last}`, limit + 1);
    const ids = members.slice(0, limit).map((member) => parseListed(member).instrumentId);
    const instruments = await Promise.all(ids.map((id) => readInstrument(redis, prefix, id)));
    return {
      instruments: instruments.filter((one) => one !== null),
      next: members.length > limit ? Buffer.from(members[limit - 1]).toString('base64url') : null,
    };
  });
}

async function wantedBy(
  servers: RedisServers,
  { mic, kind, underlying, contract, expiry }: ListOptions,
): Promise<Wanted> {
  const exactly = (names: (string | null)[]): string[] =>
    names.flatMap((name) => (name === null ? [] : `${listedTerm(name)} `)).sort();
  const byTerm = {
    kind: kind === undefined ? null : exactly([kind.toUpperCase()]),
    mic: mic === undefined ? null : exactly([mic.toUpperCase()]),
    contract: contract === undefined ? null : exactly([contract, ...(await contractIds(servers, contract))]),
    underlying: underlying === undefined ? null : exactly(await underlyingNames(servers, underlying)),
    expiry: expiry === undefined ? null : [expiry],
  };
  return LISTED_TERMS.map((term) => byTerm[term]);
}

function contractIds(servers: RedisServers, code: string): Promise<string[]> {
  return withRedis(servers.redis, (redis) => redis.smembers(`${prefixOf(servers)}:contract:${code.toUpperCase()}`));
}

/** A derivative names its underlying by ISIN or by id, and the underlying may have no standing data of its own. */
async function underlyingNames(servers: RedisServers, name: string): Promise<(string | null)[]> {
  const listings = await findInstruments(servers, name);
  return [name, name.toUpperCase(), ...listings.flatMap(({ instrumentId, isin }) => [instrumentId, isin])];
}

/** Leaps over what cannot match, so the time goes with the number of contracts, and not of instruments. */
async function matching(
  redis: RedisReader,
  key: string,
  wanted: Wanted,
  from: string,
  count: number,
): Promise<string[]> {
  const found: string[] = [];
  for (let asked = count; ;) {
    const members = await redis.zrangebylex(key, from, '+', 'LIMIT', 0, asked);
    let leap: string | null = null;
    for (const member of members) {
      leap = leapFrom(member, wanted);
      if (leap === null && found.push(member) === count) return found;
    }
    if (members.length < asked) return found;
    from = leap === null ? `(${members[members.length - 1]}` : `[${leap}`;
    asked = leap === null ? count - found.length : PROBED;
  }
}

/** Null if the member matches. Otherwise, no later one matches that sorts before this. */
function leapFrom(member: string, wanted: Wanted): string | null {
  let head = '';
  for (const [at, term] of parseListed(member).terms.entries()) {
    const starts = wanted[at];
    if (starts !== null && !starts.some((start) => `${term} `.startsWith(start))) {
      return head + (starts.find((start) => start > `${term} `) ?? '\x7f');
    }
    head += `${term} `;
  }
  return null;
}
