import { Level, type LevelBook } from '@tickbridge/book';
import { formatDay, Int64, JsonTranscoder, type Topic, WRITERS } from '@tickbridge/events';
import type { FoldedBook, HeldEvent, Listing, Placed } from './listing';

/** A high half within ±2^21 leaves the whole within ±2^53, where a number is exact. */
const EXACT_HIGH = 0x20_0000;

const transcoder = new JsonTranscoder();
const level = new Level();
const wide = new Int64();
let lastDay = { day: NaN, text: '' };

/** A book as the contract has it, cut to `depth` levels a side. */
export function bookJson(
  listing: Listing,
  book: FoldedBook,
  closed: boolean,
  prefix: string,
  depth = Infinity,
): string {
  if (lastDay.day !== book.tradingDay) lastDay = { day: book.tradingDay, text: formatDay(book.tradingDay) };
  return (
    `{"instrumentId":${JSON.stringify(listing.instrumentId)},"emm":${listing.emm},` +
    `"state":"${book.trusted ? 'LIVE' : 'STALE'}","closed":${closed},` +
    `"priceDecimals":${book.priceDecimals},"quantityDecimals":${book.quantityDecimals},` +
    `"tradingDay":"${lastDay.text}","channel":${book.channel},"epoch":${book.epoch},` +
    `"marketSequence":${longJson(book.marketSequence.high, book.marketSequence.low)},` +
    `"eventTime":${longJson(book.eventTime.high, book.eventTime.low)},` +
    `"bids":[${sideJson(book.levels, 0, depth)}],"asks":[${sideJson(book.levels, 1, depth)}],` +
    `"position":${positionJson(book, prefix, 'depth')}}`
  );
}

/** An event as the contract has it, with its position. */
export function heldJson(held: HeldEvent, prefix: string, topic: Topic): string {
  transcoder.add(WRITERS[topic].number, held.value, 0);
  const line = transcoder.take();
  return `${line.toString('utf8', 0, line.length - '}\n'.length)},"position":${positionJson(held, prefix, topic)}}`;
}

function positionJson({ partition, offset }: Placed, prefix: string, topic: Topic): string {
  if (offset < 0) return 'null';
  return `{"topic":${JSON.stringify(`${prefix}.${topic}`)},"partition":${partition},"offset":"${offset}"}`;
}

function sideJson(levels: LevelBook, side: 0 | 1, depth: number): string {
  const count = Math.min(levels.count(side), depth);
  let text = '';
  for (let rank = 0; rank < count; rank++) {
    levels.read(side, rank, level);
    text +=
      `${rank === 0 ? '' : ','}{"price":${longJson(level.priceHigh, level.priceLow)},` +
      `"quantity":${longJson(level.quantityHigh, level.quantityLow)},"orders":${level.orders < 0 ? null : level.orders}}`;
  }
  return text;
}

function longJson(high: number, low: number): string {
  wide.set(high, low);
  if (wide.isNull) return 'null';
  return `"${high > -EXACT_HIGH && high < EXACT_HIGH ? wide.approximate() : wide.toBigInt()}"`;
}
