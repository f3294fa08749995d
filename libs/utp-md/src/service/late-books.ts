import { HeldPackets, type Epoch } from '@tickbridge/feed';
import { FULL_PROOF, MAIN, Quote, reconcile, type Reconciliation, Stamp } from '@tickbridge/market';
import { BookMessages } from '../books/book-messages';
import type { Packet } from '../wire/packet';
import { opensTheDay } from './timetable';

/** A request may wait 30 s for a server, and then be tried on each. A gap that gets nothing for this long never will. */
export const LATE_PATIENCE_MILLIS = 60_000;

/**
 * The books as they stood before a gap, set aside while the real ones are STALE. If every lost packet comes after all,
 * on a slow line or from the retransmission server, they are brought up to date and need no refresh.
 */
export class LateBooks {
  private readonly draft: BookMessages;
  private readonly lostNothingBefore: boolean;
  private fedMillis: number;
  private readonly held = new HeldPackets<Packet>();

  /** Call before the real books are invalidated. `next` is the first packet that is lost. */
  constructor(
    private readonly real: BookMessages,
    private next: number,
  ) {
    const { books } = real;
    this.fedMillis = books.nowMillis;
    this.lostNothingBefore = books.complete || next === 1;
    const copy = books.draft();
    copy.complete = books.complete;
    copy.quotesComplete = books.quotesComplete;
    for (const { number, emm, main, quote } of books.listings) {
      const listing = copy.listing(number, emm);
      if (quote !== null) (listing.quote = new Quote()).merge(quote);
      if (main === null) continue;
      const book = copy.book(listing, MAIN);
      book.take(main);
      book.trust = main.trust === 'live' ? 'live' : 'stale';
    }
    this.draft = new BookMessages(copy);
    this.draft.quotes.adopt(real.quotes);
  }

  isHopeless(now: number, maxBytes: number): boolean {
    return now - this.fedMillis > LATE_PATIENCE_MILLIS || this.held.bytes > maxBytes;
  }

  /** Takes each packet of the epoch. */
  add(heard: Packet, epoch: Epoch, late: boolean): void {
    const { draft, held } = this;
    if (heard.sequence < this.next) return;
    if (late) this.fedMillis = this.real.books.nowMillis;
    held.add(heard.keep(), this.fedMillis);
    for (let packet = held.take(this.next); packet !== undefined; packet = held.take(++this.next)) {
      if (opensTheDay(packet, epoch)) draft.books.beginDay();
      draft.catchUp(packet);
    }
  }

  /** Gives the books back, once no packet is missing. Null until then. */
  restore(epoch: Epoch): Reconciliation | null {
    const { draft, real } = this;
    if (this.next < epoch.next || draft.orders.inBracket || real.orders.inBracket) return null;
    real.takeSlots(draft);
    const proof = { ...FULL_PROOF, everyListing: draft.books.complete, statuses: this.lostNothingBefore };
    return reconcile(real.books, draft.books, new Stamp().stamp(draft.books.emitter.message), 'RECOVERY', proof);
  }
}
