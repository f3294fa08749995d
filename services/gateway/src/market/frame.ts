import type * as client from '@tickbridge/client';
import { bookOf } from '../api/from-events';
import type { Book, Level } from '../api/shapes';

/** What an update does not carry, so a change in one takes an image. */
const HEADING = ['state', 'closed', 'priceDecimals', 'quantityDecimals', 'tradingDay', 'channel', 'epoch'] as const;

let frames = 0;

/** A book at one moment. Clients that are in step get the same message, which is made once. */
export class Frame {
  private readonly serial = frames++;
  private readonly messages = new Map<string, string | null>();

  constructor(readonly book: client.Book) {}

  /** The JSON, without an id, that takes a client from `shown` to here; null if it would see no difference. */
  messageAfter(shown: Frame | null, levels: number): string | null {
    const key = `${shown?.serial} ${levels}`;
    let message = this.messages.get(key);
    if (message === undefined) {
      const change = changeBetween(shown && bookOf(shown.book, levels), bookOf(this.book, levels));
      message = change && JSON.stringify(change);
      // Images and the step from the frame before are what is shared. Keeping the rest would let clients fill memory.
      if (this.messages.size < 16) this.messages.set(key, message);
    }
    return message;
  }
}

function changeBetween(before: Book | null, book: Book): object | null {
  if (before === null || HEADING.some((field) => before[field] !== book[field])) return { type: 'image', book };
  const [bids, asks] = [changedLevels(before.bids, book.bids), changedLevels(before.asks, book.asks)];
  if (bids.length + asks.length === 0) return null;
  return { type: 'update', marketSequence: book.marketSequence, eventTime: book.eventTime, bids, asks };
}

function changedLevels(before: Level[], after: Level[]): Level[] {
  const left = new Map(before.map((level) => [level.price, level]));
  const changed = after.filter(({ price, quantity, orders }) => {
    const old = left.get(price);
    left.delete(price);
    return old?.quantity !== quantity || old.orders !== orders;
  });
  return [...changed, ...[...left.keys()].map((price) => ({ price, quantity: '0', orders: 0 }))];
}
