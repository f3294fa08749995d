import type { Envelope } from '@tickbridge/events';
import type { BookEditor, ChannelBooks } from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import { Router2017 } from '../layouts-2017/router';
import type { MessageContext, MessageMapper } from '../mapping';
import { decodeMessage } from '../wire/codec';
import { MarketUpdate, OrderUpdate, TechnicalNotification } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { BookMessages } from './book-messages';
import { isKnown, isHousekeeping, readMarketSequence } from './numbering';
import type { ShortTrades } from './short-trades';

const BOOK_RETRANSMISSION_END = 1;

export interface Mapping {
  mapper: MessageMapper;
  context: MessageContext;
}

/** What a stream of messages may change. Real time has every part; the rest each lack some. */
export interface Route {
  books: ChannelBooks;
  editor: BookEditor | null;
  trades: ShortTrades | null;
  /** Null where the messages' other content has been published already. */
  mapping: Mapping | null;
}

/** Sends each message to the books, to the trades or to the mappers, by its template. */
export class MessageRouter {
  private readonly bookMessages: BookMessages;
  private readonly of2017: Router2017;
  private readonly route: Route;

  constructor(
    /** Filled from each message in turn. */
    readonly message: Envelope,
    { books, editor, trades, mapping }: Route,
  ) {
    // V8 gives each result of a spread a shape of its own, and past four shapes every read of it is a slow one.
    this.route = { books, editor, trades, mapping };
    this.of2017 = new Router2017(message, this.route);
    this.bookMessages = new BookMessages(message, this.route);
  }

  /** Reads the message's number, ahead of `apply`. False for an unknown template. */
  begin(packet: Packet, frame: number, templateId: number): boolean {
    const known = isKnown(packet, templateId);
    if (known) readMarketSequence(packet, frame, this.message.marketSequence);
    return known;
  }

  /** `covered`: a snapshot already holds this message. */
  apply(packet: Packet, frame: number, templateId: number, covered: boolean): void {
    if (packet.of2017) this.of2017.apply(packet, frame, covered);
    else if (templateId === MarketUpdate.templateId) this.bookMessages.marketUpdate(packet, frame, covered);
    else if (templateId === OrderUpdate.templateId) this.bookMessages.orderUpdate(packet, frame, covered);
    else if (
      templateId === TechnicalNotification.templateId &&
      this.endsRetransmission(packet.view, frame + FRAME.block)
    )
      return;
    else if (!isHousekeeping(templateId)) this.map(packet, frame);
  }

  private endsRetransmission(view: DataView, block: number): boolean {
    if (view.getUint8(block + TechnicalNotification.technicalNotificationType) !== BOOK_RETRANSMISSION_END)
      return false;
    const { books, editor } = this.route;
    this.message.rebroadcast = true;
    this.message.eventTime.copy(this.message.sendTime);
    // It names no EMM, so it ends them all.
    for (
      let listing = books.first(view.getInt32(block + TechnicalNotification.symbolIndex, true));
      listing !== null;
      listing = listing.next
    )
      editor?.endRetransmission(listing);
    editor?.endMessage();
    return true;
  }

  private map(packet: Packet, frame: number): void {
    const { mapping } = this.route;
    const decoded = mapping && decodeMessage(packet.bytes, frame);
    if (mapping === null || decoded === null) return;
    this.message.rebroadcast = (decoded.fields as { rebroadcastIndicator?: number | null }).rebroadcastIndicator === 1;
    mapping.mapper.map(decoded, mapping.context);
  }
}
