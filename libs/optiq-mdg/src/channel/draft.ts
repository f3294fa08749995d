import { Int64 } from '@tickbridge/events';
import { BookEditor, type ChannelBooks, type Draft, MAIN, type Snapshot, type Stamp } from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import { MarketStatusChange } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { entryCount } from './book-messages';
import { MessageRouter, type Mapping } from './message-router';
import { isHousekeeping } from './numbering';

/** The last number that a snapshot certainly holds. After a restart it says 0 both before and after message 0. */
export function coveredBy({ last }: Snapshot<Packet>): Int64 {
  return Int64.of(last === 0n ? null : last);
}

export class MdgDraft implements Draft<Packet> {
  /** The snapshot has no message at all. */
  isBlank = true;
  holdsStatuses = false;
  private readonly toBooks: MessageRouter;
  private readonly toTopics: MessageRouter;

  constructor(
    readonly books: ChannelBooks,
    readonly snapshot: Snapshot<Packet>,
    mapping: Mapping,
  ) {
    const { message } = books.emitter;
    this.toBooks = new MessageRouter(message, { books, editor: new BookEditor(books), trades: null, mapping: null });
    this.toTopics = new MessageRouter(message, { books, editor: null, trades: null, mapping });
  }

  read(packet: Packet, frame: number): void {
    const templateId = packet.templateAt(frame);
    if (!this.begin(packet, frame, templateId)) return;
    this.isBlank = false;
    this.holdsStatuses ||= templateId === MarketStatusChange.templateId;
    this.toBooks.apply(packet, frame, templateId, false);
  }

  afterSnapshot(): void {
    this.books.noteUnlistedQuotes();
  }

  /** Statuses are always compared. Prices, reports and standing data are published only after a loss. */
  restate(packet: Packet, frame: number, stateLost: boolean): void {
    const templateId = packet.templateAt(frame);
    if ((stateLost || templateId === MarketStatusChange.templateId) && this.begin(packet, frame, templateId))
      this.toTopics.apply(packet, frame, templateId, false);
    const { examiner, id } = this.books;
    if (examiner === undefined || stateLost || templateId !== MarketStatusChange.templateId) return;
    const group = frame + FRAME.block + packet.view.getUint16(frame + FRAME.blockLength, true);
    examiner.statusesCompared(id, entryCount(packet, frame, group));
  }

  catchUp(queue: Iterable<Packet>, stamp: Stamp): void {
    const { books } = this;
    const { message } = books.emitter;
    const covered = coveredBy(this.snapshot);
    if (!books.complete) this.addEmptyBooks();
    for (const packet of queue) {
      for (let frame = packet.start; frame < packet.end; frame = packet.after(frame)) {
        const templateId = packet.templateAt(frame);
        if (!this.begin(packet, frame, templateId) || message.marketSequence.compare(covered) <= 0) continue;
        message.eventTime.copy(packet.sendTime);
        this.toBooks.apply(packet, frame, templateId, false);
        stamp.stamp(message);
      }
    }
    // The queue may hold the clear of one side, and the snapshot nothing of the other.
    for (const book of books.books()) if (book.unknownSide !== null) books.distrust(book, 'CLEAR');
  }

  /** Gives a book to each listing whose BBO the snapshot says is empty, for where its silence proves nothing. */
  private addEmptyBooks(): void {
    const { books } = this;
    const { orders, levels } = books.carries;
    for (const listing of orders || levels ? books.listings : []) {
      if (listing.main !== null || !listing.quote?.isEmpty) continue;
      const book = books.book(listing, MAIN);
      book.empty(!levels);
      book.trust = 'live';
    }
  }

  /** False for a message that says nothing of the market. */
  private begin(packet: Packet, frame: number, templateId: number): boolean {
    this.toBooks.message.sendTime.copy(packet.sendTime);
    return !isHousekeeping(templateId) && this.toBooks.begin(packet, frame, templateId);
  }
}
