import { BookEditor, type ChannelBooks } from '@tickbridge/market';
import { OrderUpdate, Quotes } from '../wire/layouts';
import type { Packet } from '../wire/packet';
import { OrderMessages } from './order-messages';
import { QuoteMessages, SLOTS } from './quote-messages';

/** Whether a message is one that `BookMessages` takes. */
export function changesBook(packet: Packet, at: number, type: number): boolean {
  if (type !== Quotes.type) return type === OrderUpdate.type;
  const slot = packet.view.getUint8(at + Quotes.at.quoteNumber);
  return slot >= 1 && slot <= SLOTS;
}

/** The messages that change one service's books, or a draft's. */
export class BookMessages {
  readonly orders: OrderMessages;
  readonly quotes: QuoteMessages;

  constructor(readonly books: ChannelBooks) {
    const editor = new BookEditor(books);
    this.orders = new OrderMessages(editor);
    this.quotes = new QuoteMessages(editor);
  }

  apply(packet: Packet, at: number, type: number, refreshed: boolean): void {
    if (type === OrderUpdate.type) this.orders.apply(packet, at, refreshed);
    else this.quotes.apply(packet, at, packet.view.getUint8(at + Quotes.at.quoteNumber));
  }

  /** Something was missed. */
  forget(): void {
    this.orders.forgetBracket();
    this.quotes.forget();
  }
}
