import type { Book, BookLevel } from './book';
import type { RedisReader } from './redis-session';

/** The central order book, of cash and derivatives alike. */
const CENTRAL_EMM = 1;

export interface Alive {
  /** False if the publisher is a replay. */
  live: boolean;
  /** Redis holds all that was published up to this time, in milliseconds since 1970. */
  time: number;
  /** Where that heartbeat lies in the feed topic. Null for a replay. */
  position?: { partition: number; offset: string } | null;
  /** Whether the channel lacks nothing, and Redis has its part of every quote. */
  quotes?: boolean;
}

/** A book as Redis holds it, and its channel's `alive` as it was just before. */
export interface CachedBook {
  book: Book;
  alive: Alive | null;
  /** When `alive` was asked for, by our clock. */
  askedAt: number;
}

export type Json<T> = T extends bigint ? string : T extends object ? { [K in keyof T]: Json<T[K]> } : T;

export async function readEmms(redis: RedisReader, prefix: string, instrumentId: string): Promise<number[]> {
  const members = await redis.smembers(`${prefix}:emms:{${instrumentId}}`);
  return members.map(Number).sort((a, b) => a - b);
}

export async function defaultEmm(redis: RedisReader, prefix: string, instrumentId: string): Promise<number> {
  const emms = await readEmms(redis, prefix, instrumentId);
  return emms.includes(CENTRAL_EMM) ? CENTRAL_EMM : (emms[0] ?? CENTRAL_EMM);
}

export async function readAlive(redis: RedisReader, prefix: string, channel: number): Promise<Alive | null> {
  return JSON.parse((await redis.get(`${prefix}:alive:${channel}`)) ?? 'null') as Alive | null;
}

/** A closed book needs no publisher until its trading day is over. After that, the market may have opened unheard. */
export function isDayOver(tradingDay: string | null, now: number): boolean {
  return (tradingDay ?? '') < new Date(now).toISOString().slice(0, 10);
}

/**
 * A new publisher marks the books that it does not know STALE and then sets `alive`, so `alive` vouches only for what
 * is read after it. The small `top` value names the channel beforehand.
 */
export async function readCachedBook(
  redis: RedisReader,
  prefix: string,
  kind: 'book' | 'top',
  { instrumentId, emm }: { instrumentId: string; emm: number },
): Promise<CachedBook | null> {
  const read = async (name: string): Promise<Book | null> => {
    const key = `${prefix}:${name}:{${instrumentId}}:${emm}`;
    return parseBook(key, await redis.get(key));
  };
  for (let channel = (await read('top'))?.channel; ;) {
    const askedAt = Date.now();
    const alive = typeof channel === 'number' ? await readAlive(redis, prefix, channel) : null;
    const book = await read(kind);
    if (book === null) return null;
    if (book.channel === channel) return { book, alive, askedAt };
    channel = book.channel;
  }
}

function parseBook(key: string, text: string | null): Book | null {
  if (text === null) return null;
  try {
    const json = JSON.parse(text) as Json<Book>;
    return {
      ...json,
      marketSequence: long(json.marketSequence),
      eventTime: long(json.eventTime),
      bids: json.bids.map(parseLevel),
      asks: json.asks.map(parseLevel),
      position: json.position && { ...json.position, offset: BigInt(json.position.offset) },
    };
  } catch (cause) {
    throw new Error(`${key} does not hold a book: ${(cause as Error).message}`, { cause });
  }
}

function parseLevel({ price, quantity, orders }: Json<BookLevel>): BookLevel {
  return { price: long(price), quantity: BigInt(quantity), orders };
}

export function long(text: string | null): bigint | null {
  return text === null ? null : BigInt(text);
}
