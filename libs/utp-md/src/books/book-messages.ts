import { BookEditor, type ChannelBooks, RIGHTS } from '@tickbridge/market';
import { OrderUpdate, Quotes, RetransmissionDelimiter, WeightedAverageSpread } from '../wire/layouts';
import type { Packet } from '../wire/packet';
import { OrderMessages, type UnknownCodeListener } from './order-messages';
import { QuoteMessages, SLOTS } from './quote-messages';

/** Whether a message is one that `BookMessages` takes. */
export function changesBook(packet: Packet, at: number, type: number): boolean {
  if (type !== Quotes.type) return type === OrderUpdate.type;
  const slot = packet.view.getUint8(at + Quotes.at.quoteNumber);
  return slot >= 1 && slot <= SLOTS;
}

/** What a service or a refresh may carry, as bits. */
export const CONTENTS = { orders: 1, quotes: 2, other: 4 } as const;

export function contentOf(type: number): number {
  if (type === OrderUpdate.type || type === RetransmissionDelimiter.type) return CONTENTS.orders;
  return type === Quotes.type || type === WeightedAverageSpread.type ? CONTENTS.quotes : CONTENTS.other;
}

/** The messages that change one service's books, or a draft's. */
export class BookMessages {
  readonly orders: OrderMessages;
  readonly quotes: QuoteMessages;

  constructor(
    readonly books: ChannelBooks,
    onUnknownCode: UnknownCodeListener = () => undefined,
  ) {
    const editor = new BookEditor(books);
    this.orders = new OrderMessages(editor, onUnknownCode);
    this.quotes = new QuoteMessages(editor);
  }

  apply(packet: Packet, at: number, type: number, refreshed: boolean): void {
    if (type === OrderUpdate.type) this.orders.apply(packet, at, refreshed);
    else this.quotes.apply(packet, at, packet.view.getUint8(at + Quotes.at.quoteNumber));
  }

  /** Applies a real-time packet to a draft. True if it said something of a book. */
  catchUp(packet: Packet): boolean {
    this.books.emitter.message.marketSequence.set(0, packet.sequence);
    let changed = false;
    for (let at = packet.start; at < packet.end; at = packet.after(at)) {
      const type = packet.typeAt(at);
      if (type === RetransmissionDelimiter.type) this.orders.delimit(packet, at);
      if (!changesBook(packet, at, type)) continue;
      this.apply(packet, at, type, false);
      changed = true;
    }
    this.quotes.endPacket();
    return changed;
  }

  /** Call before the books are reconciled with a draft's, to take over what else it knows of them. */
  takeSlots(draft: BookMessages): void {
    for (const { number, emm, main } of draft.books.listings)
      if (main?.orders != null) this.books.listing(number, emm).preferred = RIGHTS.depth;
    this.quotes.adopt(draft.quotes);
  }

  /** Something was missed. */
  forget(): void {
    this.orders.forgetBracket();
    this.quotes.forget();
  }
}
