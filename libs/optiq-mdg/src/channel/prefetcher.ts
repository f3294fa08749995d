import { ASK, BID } from '@tickbridge/book';
import { type ChannelBooks, type Listing, MAIN } from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import {
  MarketUpdate,
  MarketUpdateUpdates as Update,
  OrderUpdate,
  OrderUpdateOrders as Entry,
} from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { entryCount, GROUP_HEADER, WIRE_SIDE } from './book-messages';
import { UPDATE_ROLES } from './update-roles';

/** Fewer books than this stay in the processor's cache, and a shorter packet has too few entries to wait together. */
const LEAST_LISTINGS = 256;
const LEAST_BYTES = 300;
/** More would push the first out of the cache again. */
const MOST_ENTRIES = 256;

/**
 * Reads ahead the books that a packet will change, so that the processor waits for them all at once and not for each in
 * turn. It changes nothing, so at worst it wastes time.
 */
export class Prefetcher {
  /** What was read, kept so that the reading is not optimised away. */
  bits = 0;
  private readonly places = new Int32Array(MOST_ENTRIES);
  private readonly emms = new Uint8Array(MOST_ENTRIES);
  private readonly byOrder = new Uint8Array(MOST_ENTRIES);
  private readonly listings = new Array<Listing | null>(MOST_ENTRIES).fill(null);

  constructor(private readonly books: ChannelBooks) {}

  read(packet: Packet): void {
    const { books, places, emms, byOrder, listings } = this;
    if (packet.end - packet.start < LEAST_BYTES || books.listings.length < LEAST_LISTINGS || packet.of2017) return;
    const { view } = packet;
    const count = this.findEntries(packet);
    // Each loop is short, so that many of its turns are under way at once.
    for (let i = 0; i < count; i++) {
      listings[i] = books.first(view.getInt32(places[i] + (byOrder[i] ? Entry : Update).symbolIndex, true));
    }
    let bits = 0;
    for (let i = 0; i < count; i++) {
      const listing = listings[i];
      if (listing !== null) bits |= listing.instrument.id.length | +(listing.books[MAIN]?.orders === null);
    }
    for (let i = 0; i < count; i++) {
      const listing = listings[i];
      if (listing?.emm === emms[i]) bits |= (byOrder[i] ? readOrder : readUpdate)(listing, view, places[i]);
    }
    this.bits = bits;
  }

  private findEntries(packet: Packet): number {
    const { view } = packet;
    let count = 0;
    for (let frame = packet.start; frame < packet.end; frame = packet.after(frame)) {
      const templateId = packet.templateAt(frame);
      if (templateId !== MarketUpdate.templateId && templateId !== OrderUpdate.templateId) continue;
      const group = frame + FRAME.block + view.getUint16(frame + FRAME.blockLength, true);
      const entries = Math.min(entryCount(packet, frame, group), MOST_ENTRIES - count);
      for (let place = 0; place < entries; place++, count++) {
        this.places[count] = group + GROUP_HEADER.entries + place * view.getUint8(group + GROUP_HEADER.entryLength);
        this.emms[count] = view.getUint8(frame + FRAME.block + MarketUpdate.eMM);
        this.byOrder[count] = +(templateId === OrderUpdate.templateId);
      }
    }
    return count;
  }
}

function readOrder({ books }: Listing, view: DataView, at: number): number {
  const book = books[MAIN];
  if (book === null || book.orders === null) return 0;
  const [id, previous] = [at + Entry.orderPriority, at + Entry.previousPriority];
  return (
    book.prefetch(view.getUint8(at + Entry.orderSide) === WIRE_SIDE.buy ? BID : ASK) |
    book.orders.prefetch(view.getInt32(id + 4, true), view.getInt32(id, true)) |
    book.orders.prefetch(view.getInt32(previous + 4, true), view.getInt32(previous, true))
  );
}

function readUpdate({ books, quote }: Listing, view: DataView, at: number): number {
  const role = UPDATE_ROLES[view.getUint8(at + Update.updateType)];
  if (role.does === 'quote') return quote?.prefetch() ?? 0;
  return role.does === 'level' ? (books[role.book]?.prefetch(role.side) ?? 0) : 0;
}
