import type { Book, BookLevel } from '@tickbridge/client';
import { bookOf, levelOf, long } from '../api/from-events';
import type { Level } from '../api/shapes';

/** What an update does not carry, so a change in one takes an image. */
const HEADING = ['state', 'closed', 'priceDecimals', 'quantityDecimals', 'tradingDay', 'channel', 'epoch'] as const;

let frames = 0;

/** A book at one moment. Clients that are in step get the same message, which is made once. */
export class Frame {
  private readonly serial = frames++;
  private readonly messages = new Map<string, string | null>();

  constructor(readonly book: Book) {}

  /** The JSON, without an id, that takes a client from `shown` to here; null if it would see no difference. */
  messageAfter(shown: Frame | null, levels: number): string | null {
    const key = `${shown?.serial} ${levels}`;
    let message = this.messages.get(key);
    if (message === undefined) {
      const change = changeBetween(shown?.book, this.book, levels);
      message = change && JSON.stringify(change);
      // Images and the step from the frame before are what is shared. Keeping the rest would let clients fill memory.
      if (this.messages.size < 16) this.messages.set(key, message);
    }
    return message;
  }
}

function changeBetween(before: Book | undefined, book: Book, levels: number): object | null {
  if (before === undefined || HEADING.some((field) => before[field] !== book[field])) {
    return { type: 'image', book: bookOf(book, levels) };
  }
  const bids = changedLevels(before.bids.slice(0, levels), book.bids.slice(0, levels));
  const asks = changedLevels(before.asks.slice(0, levels), book.asks.slice(0, levels));
  if (bids.length + asks.length === 0) return null;
  return { type: 'update', marketSequence: long(book.marketSequence), eventTime: long(book.eventTime), bids, asks };
}

function changedLevels(before: BookLevel[], after: BookLevel[]): Level[] {
  const changed: Level[] = [];
  // Both are best first, so the levels that they share come in the same order.
  const prices = new Set(after.map(({ price }) => price));
  const kept = before.filter(({ price }) => prices.has(price));
  let at = 0;
  for (const level of after) {
    const old = kept[at]?.price === level.price ? kept[at++] : undefined;
    if (old?.quantity !== level.quantity || old.orders !== level.orders) changed.push(levelOf(level));
  }
  for (const { price } of before)
    if (!prices.has(price)) changed.push({ price: long(price), quantity: '0', orders: 0 });
  return changed;
}
