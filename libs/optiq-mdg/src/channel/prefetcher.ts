import { ASK, BID, type Side } from '@tickbridge/book';
import type { IntMap } from '@tickbridge/feed';
import { type ChannelBooks, type Instrument, type Listing, MAIN } from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import type { Catalogue } from '../mapping/instruments/catalogue';
import {
  FullTradeInformation,
  MarketUpdate,
  MarketUpdateUpdates as Update,
  OrderUpdate,
  OrderUpdateOrders as Entry,
  PriceUpdate,
  PriceUpdatePrices,
  Statistics,
} from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { ACTION, entryCount, GROUP_HEADER, WIRE_SIDE } from './book-messages';
import { UPDATE_ROLES } from './update-roles';

/** Fewer instruments than this stay in the processor's cache, and a shorter packet has too few entries to wait together. */
const LEAST_INSTRUMENTS = 256;
const LEAST_BYTES = 200;
/** More would push the first out of the cache again. */
const MOST_ENTRIES = 256;

/** The instruments that a packet's entries of one kind name. */
class Wanted {
  count = 0;
  readonly symbols = new Int32Array(MOST_ENTRIES);
  readonly sides = new Uint8Array(MOST_ENTRIES);
  /** Where the id of each entry's order lies; 0 if it has none. */
  readonly orders = new Int32Array(MOST_ENTRIES);

  add(symbol: number, side: Side = BID, order = 0): void {
    if (this.count === MOST_ENTRIES) return;
    this.symbols[this.count] = symbol;
    this.sides[this.count] = side;
    this.orders[this.count++] = order;
  }
}

/**
 * Reads ahead what a packet will need, so that the processor waits for it all at once and not for each entry in turn.
 * Each loop follows one more reference, and is short, so that all its turns are under way together. It changes nothing,
 * so at worst it wastes time. `docs/performance.md` has what it saves.
 */
export class Prefetcher {
  /** What was read, kept so that the reading is not optimised away. */
  bits = 0;
  private readonly inBooks = new Wanted();
  private readonly inQuotes = new Wanted();
  /** The entries that need standing data. */
  private readonly described = new Wanted();
  /** The listings of `inBooks` and of `inQuotes`. */
  private readonly found = new Array<Listing | null>(MOST_ENTRIES).fill(null);
  private readonly quoted = new Array<Listing | null>(MOST_ENTRIES).fill(null);

  constructor(
    private readonly books: ChannelBooks,
    private readonly instruments: IntMap<Instrument>,
    private readonly catalogue: Catalogue,
  ) {}

  read(packet: Packet): void {
    if (packet.end - packet.start < LEAST_BYTES || this.instruments.size < LEAST_INSTRUMENTS || packet.of2017) return;
    this.findEntries(packet);
    this.bits = this.readSlots() | this.readListings() | this.readBooks() | this.readCells(packet.view);
  }

  private findEntries(packet: Packet): void {
    const { inBooks, inQuotes, described } = this;
    const { view } = packet;
    inBooks.count = inQuotes.count = described.count = 0;
    for (let frame = packet.start; frame < packet.end; frame = packet.after(frame)) {
      const templateId = packet.templateAt(frame);
      const block = frame + FRAME.block;
      if (templateId === FullTradeInformation.templateId || templateId === Statistics.templateId) {
        const field = templateId === Statistics.templateId ? Statistics.symbolIndex : FullTradeInformation.symbolIndex;
        this.describe(packet, block + field);
      } else if (
        templateId === MarketUpdate.templateId ||
        templateId === OrderUpdate.templateId ||
        templateId === PriceUpdate.templateId
      ) {
        const group = block + view.getUint16(frame + FRAME.blockLength, true);
        for (let place = 0, count = entryCount(packet, frame, group); place < count; place++) {
          const at = group + GROUP_HEADER.entries + place * view.getUint8(group + GROUP_HEADER.entryLength);
          if (templateId === PriceUpdate.templateId) this.describe(packet, at + PriceUpdatePrices.symbolIndex);
          else if (templateId === OrderUpdate.templateId) this.wantOrder(view, at);
          else this.wantUpdate(view, at);
        }
      }
    }
  }

  /** A message of an old version may end before the field. */
  private describe({ view, end }: Packet, at: number): void {
    if (at + 4 <= end) this.described.add(view.getInt32(at, true));
  }

  private wantOrder(view: DataView, at: number): void {
    const side = view.getUint8(at + Entry.orderSide) === WIRE_SIDE.buy ? BID : ASK;
    const id = view.getUint8(at + Entry.actionType) === ACTION.delete ? Entry.previousPriority : Entry.orderPriority;
    this.inBooks.add(view.getInt32(at + Entry.symbolIndex, true), side, at + id);
  }

  private wantUpdate(view: DataView, at: number): void {
    const { does, book, side } = UPDATE_ROLES[view.getUint8(at + Update.updateType)];
    const wanted = does === 'level' && book === MAIN ? this.inBooks : does === 'quote' ? this.inQuotes : this.described;
    wanted.add(view.getInt32(at + Update.symbolIndex, true), side);
  }

  private readSlots(): number {
    const { books, inBooks, inQuotes, described, instruments, catalogue } = this;
    let bits = 0;
    for (let i = 0; i < inBooks.count; i++) bits |= books.byNumber.prefetch(inBooks.symbols[i]);
    for (let i = 0; i < inQuotes.count; i++) bits |= books.byNumber.prefetch(inQuotes.symbols[i]);
    for (let i = 0; i < described.count; i++)
      bits |= instruments.prefetch(described.symbols[i]) | catalogue.prefetch(described.symbols[i]);
    return bits;
  }

  private readListings(): number {
    const { books, inBooks, inQuotes, described, instruments, catalogue, found, quoted } = this;
    let bits = 0;
    for (let i = 0; i < inBooks.count; i++) found[i] = books.first(inBooks.symbols[i]);
    for (let i = 0; i < inQuotes.count; i++) quoted[i] = books.first(inQuotes.symbols[i]);
    for (let i = 0; i < inBooks.count; i++) bits |= found[i]?.prefetch() ?? 0;
    for (let i = 0; i < inQuotes.count; i++) bits |= quoted[i]?.prefetch() ?? 0;
    for (let i = 0; i < described.count; i++)
      bits |=
        (instruments.get(described.symbols[i])?.prefetch() ?? 0) | +catalogue.tradesInBlocks(described.symbols[i]);
    return bits;
  }

  private readBooks(): number {
    const { inBooks, inQuotes, found, quoted } = this;
    let bits = 0;
    for (let i = 0; i < inBooks.count; i++) {
      const listing = found[i];
      if (listing !== null) bits |= (listing.main?.kind ?? 0) | listing.instrument.prefetch();
    }
    for (let i = 0; i < inQuotes.count; i++) {
      const listing = quoted[i];
      if (listing?.quote != null) bits |= +listing.quote.whole | listing.instrument.prefetch();
    }
    for (let i = 0; i < inBooks.count; i++) {
      const book = found[i]?.main;
      if (book != null) bits |= book.levels.size | +(book.orders?.hasAnnex ?? false);
    }
    for (let i = 0; i < inBooks.count; i++) {
      const book = found[i]?.main;
      if (book != null) bits |= book.levels.ladder(inBooks.sides[i] as Side).length | (book.orders?.size ?? 0);
    }
    return bits;
  }

  private readCells(view: DataView): number {
    const { found } = this;
    const { count, sides, orders } = this.inBooks;
    let bits = 0;
    for (let i = 0; i < count; i++) {
      const book = found[i]?.main;
      if (book == null) continue;
      bits |= book.levels.ladder(sides[i] as Side).prefetch();
      if (orders[i] === 0 || book.orders === null) continue;
      bits |= book.orders.prefetch(view.getInt32(orders[i] + 4, true), view.getInt32(orders[i], true));
    }
    return bits;
  }
}
