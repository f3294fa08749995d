import { createReadStream, existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { crc32 } from '@node-rs/crc32';
import { avroTypeOf, batchFrom, type DepthEvent, type FeedEvent, WRITERS } from '@tickbridge/events';
import type { EventFiles } from '@tickbridge/files';
import { booksText } from '@tickbridge/pipeline';
import { LatestState } from '@tickbridge/redis';
import type { BooksRecord, Journal } from './journal';
import { replaceFile } from './replace-file';

interface SavedLevel {
  price: bigint | null;
  quantity: bigint;
  orders: number | null;
}

type SavedBook = DepthEvent & { state: 'LIVE' | 'STALE'; bids: SavedLevel[]; asks: SavedLevel[] };

/** The 64-bit fields of a depth event and of a book, which JSON holds as text. */
const LONGS = new Set(['sequence', 'marketSequence', 'eventTime', 'sendTime', 'receiveTime', 'price', 'quantity']);
/** What a book's line lacks of a depth event. No book keeps any of it. */
const UNKEPT = {
  sequence: 0n,
  index: 0,
  origin: 'HANDLER',
  sendTime: null,
  receiveTime: null,
  rebroadcast: false,
  reason: null,
} as const;

/**
 * The books as the committed events leave them: those of the books' file, and the events since. Only if that file is
 * not the one in the journal are all the events read.
 */
export async function restoreBooks(path: string, files: EventFiles, { books, sizes }: Journal): Promise<LatestState> {
  const latest = new LatestState({ booksOnly: true, latestDayWins: true });
  const saved = books !== undefined && (await digestOf(path)) === books.digest ? books : null;
  for (const channel of saved?.closedChannels ?? []) latest.setClosed(channel, true);
  // A digest of 0 stands for no books, and so for no file.
  if (saved !== null && existsSync(path)) await readLines<SavedBook>(path, 0, (book) => foldBook(latest, book));
  if ((sizes['depth'] ?? 0) > (saved?.depth ?? 0)) {
    await readLines<DepthEvent>(files.pathOf('depth'), saved?.depth ?? 0, (event) => foldDepth(latest, event));
  }
  if ((sizes['feed'] ?? 0) > (saved?.feed ?? 0)) {
    await readLines<FeedEvent>(files.pathOf('feed'), saved?.feed ?? 0, ({ channel, state }) => {
      latest.setClosed(channel, state === 'CLOSED');
    });
  }
  return latest;
}

/** Writes the books' file, and returns what the journal must know of it. */
export async function saveBooks(
  path: string,
  latest: LatestState,
  prefix: string,
  { sizes }: Journal,
): Promise<BooksRecord> {
  let digest = 0;
  function* pieces(): Generator<string, void> {
    for (const piece of booksText(latest, prefix)) {
      digest = crc32(piece, digest);
      yield piece;
    }
  }
  if (latest.size > 0) await replaceFile(path, pieces());
  return { digest, depth: sizes['depth'] ?? 0, feed: sizes['feed'] ?? 0, closedChannels: [...latest.closed] };
}

/** 0 if there is no such file. */
async function digestOf(path: string): Promise<number> {
  let digest = 0;
  if (existsSync(path)) for await (const chunk of createReadStream(path)) digest = crc32(chunk, digest);
  return digest;
}

async function readLines<T>(path: string, start: number, take: (value: T) => void): Promise<void> {
  const exact = (key: string, value: unknown): unknown =>
    LONGS.has(key) && typeof value === 'string' ? BigInt(value) : value;
  const input = createReadStream(path, { start });
  try {
    for await (const line of createInterface({ input })) take(JSON.parse(line, exact));
  } catch (cause) {
    throw new Error(`cannot rebuild the books from ${path}: ${(cause as Error).message}`, { cause });
  } finally {
    input.destroy();
  }
}

function foldBook(latest: LatestState, book: SavedBook): void {
  const levels = [
    ...book.bids.map((level) => ({ ...level, side: 'BID' as const })),
    ...book.asks.map((level) => ({ ...level, side: 'ASK' as const })),
  ];
  const image: DepthEvent = { ...book, ...UNKEPT, book: 'MAIN', action: 'IMAGE', levels };
  foldDepth(latest, image);
  if (book.state === 'STALE') foldDepth(latest, { ...image, action: 'STALE', levels: [] });
}

function foldDepth(latest: LatestState, event: DepthEvent): void {
  const value = avroTypeOf('depth').toBuffer(event);
  latest.fold(
    batchFrom((log) => log.appendEncoded(WRITERS.depth.number, value)),
    null,
  );
}
