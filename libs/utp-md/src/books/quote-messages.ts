import { ASK, BID, Level, LevelBook, type Side } from '@tickbridge/book';
import { Int64, NULL_HIGH } from '@tickbridge/events';
import { type BookEditor, type ChannelBooks, type Listing, MAIN } from '@tickbridge/market';
import { EMM } from '../instruments';
import { Quotes } from '../wire/layouts';
import type { Packet } from '../wire/packet';
import { setPrice } from '../wire/prices';
import { setMillis, sourceMillisOf } from '../wire/times';

const AT = Quotes.at;
export const SLOTS = 10;
const ALL_SLOTS = (1 << SLOTS) - 1;
/** This price and the next stand for market orders. */
const AT_OPENING_PRICE = 0xffff_fffd;
const SIDES = [
  { side: BID, price: AT.bidPrice, size: AT.bidSize, orders: AT.numberBidOrders, type: AT.typeOfBidPrice },
  { side: ASK, price: AT.askPrice, size: AT.askSize, orders: AT.numberAskOrders, type: AT.typeOfAskPrice },
] as const;

/** Whether a side of a quote is that of market orders, whose price is not one. */
export function isMarketQuote(price: number, type: number): boolean {
  return type !== 0 || price === AT_OPENING_PRICE || price === AT_OPENING_PRICE + 1;
}

/** One instrument's ten best limits, as they were last restated. */
class Slots {
  readonly sides = [BID, ASK].map(() => Array.from({ length: SLOTS }, () => new Level()));
  readonly eventTime = new Int64();
  /** A bit for each slot that the packet in hand has restated. */
  touched = 0;
  fault: string | null = null;
  /** Whether the second slot was last part of the BBO. */
  secondIsBest = false;

  /** `known` has a bit for each slot. */
  constructor(public known: number) {}
}

/** Applies quotes. Between a packet's messages a price may be doubled or missing, so books change only at its end. */
export class QuoteMessages {
  private slots = new Map<number, Slots>();
  private readonly touched: Listing[] = [];
  private readonly books: ChannelBooks;
  private readonly price = new Int64();
  private readonly wanted = new LevelBook();
  private readonly had = new Level();
  private readonly level = new Level();
  private readonly changes: { side: Side; level: Level }[] = [];
  private changeCount = 0;

  constructor(private readonly editor: BookEditor) {
    this.books = editor.books;
  }

  forget(): void {
    this.slots = new Map();
  }

  /** Goes on from the other, whose books have been taken over. */
  adopt(other: QuoteMessages): void {
    this.slots = other.slots;
  }

  /** `slot` counts from 1. */
  apply({ view, sendMillis }: Packet, at: number, slot: number): void {
    const number = view.getInt32(at + AT.symbolIndex);
    let slots = this.slots.get(number);
    if (slots === undefined && !this.books.listing(number, EMM).isKept) return;
    if (slots === undefined) this.slots.set(number, (slots = new Slots(this.books.complete ? ALL_SLOTS : 0)));
    if (slots.touched === 0) this.touched.push(this.books.listing(number, EMM));
    slots.touched |= 1 << (slot - 1);
    const millis = sourceMillisOf(view.getUint32(at + AT.sourceTime), sendMillis);
    setMillis(slots.eventTime, millis, view.getUint16(at + AT.sourceTimeMicroSecs));
    const scale = view.getUint8(at + AT.priceScaleCode);
    for (const fields of SIDES) {
      const level = slots.sides[fields.side][slot - 1];
      const price = view.getUint32(at + fields.price);
      level.quantityLow = view.getInt32(at + fields.size);
      level.orders = view.getUint16(at + fields.orders);
      if (level.quantityLow === 0 || isMarketQuote(price, view.getUint8(at + fields.type))) this.price.setNull();
      else if (!setPrice(this.price, price, scale)) slots.fault = `a price has ${scale} decimals`;
      level.priceHigh = this.price.high;
      level.priceLow = this.price.low;
    }
  }

  endPacket(): void {
    if (this.touched.length === 0) return;
    const { message } = this.books.emitter;
    message.rebroadcast = false;
    for (const listing of this.touched) {
      const slots = this.slots.get(listing.number) as Slots;
      message.eventTime.copy(slots.eventTime);
      if (slots.fault === null) this.publish(listing, slots);
      else this.reject(listing, slots);
      slots.touched = 0;
      this.editor.endMessage();
    }
    this.touched.length = 0;
  }

  private publish(listing: Listing, slots: Slots): void {
    const { editor, books } = this;
    slots.known |= slots.touched;
    this.publishBest(listing, slots);
    if (listing.main?.orders != null) return;
    const book = books.book(listing, MAIN);
    books.carries.levels = true;
    if (slots.known !== ALL_SLOTS) return books.options.onDoubt(listing, null);
    const afresh = book.trust !== 'live';
    if (afresh) editor.clearBook(listing, MAIN, false);
    this.findChanges(book.levels, slots);
    // The mark keeps a cleared book unshown until all its levels are in.
    const { message } = books.emitter;
    message.rebroadcast = afresh;
    for (let i = 0; i < this.changeCount; i++)
      editor.setLevel(listing, MAIN, this.changes[i].side, this.changes[i].level);
    message.rebroadcast = false;
    if (afresh) editor.endRetransmission(listing, book.marketSequence.isNull ? 'INITIAL' : 'RETRANSMISSION');
  }

  /** Market orders and at-opening orders take a slot each, and are one level to us. */
  private publishBest(listing: Listing, slots: Slots): void {
    const secondIsBest = isMarket(slots.sides[BID][1]) || isMarket(slots.sides[ASK][1]);
    const best = secondIsBest || slots.secondIsBest ? 0b11 : 0b1;
    slots.secondIsBest = secondIsBest;
    if ((slots.touched & best) === 0 || (slots.known & 1) === 0) return;
    for (const { side } of SIDES) {
      const levels = slots.sides[side];
      const isSplit = isMarket(levels[0]) && isMarket(levels[1]);
      if (isSplit) this.gather(side, levels);
      this.editor.setQuote(listing, side, isSplit ? this.wanted.read(side, 0, this.level) : levels[0]);
    }
  }

  /** Leaves one side's slots in `wanted`, by price. */
  private gather(side: Side, levels: readonly Level[]): void {
    const { wanted } = this;
    wanted.clear(side);
    for (let slot = SLOTS - 1; slot >= 0; slot--) {
      const { priceHigh, priceLow, quantityLow, orders } = levels[slot];
      if (isMarket(levels[slot])) wanted.add(side, priceHigh, priceLow, 0, quantityLow, orders, this.level);
      else if (quantityLow !== 0) wanted.set(side, priceHigh, priceLow, 0, quantityLow, orders);
    }
  }

  private reject(listing: Listing, slots: Slots): void {
    const { books } = this;
    const book = books.book(listing, MAIN);
    if (book.orders === null) books.distrust(book, 'INCONSISTENT');
    if (listing.quote?.blank === false) books.publisher.unknownQuote(listing, listing.quote);
    listing.quote?.forget();
    books.options.onDoubt(listing, slots.fault);
    slots.known = 0;
    slots.fault = null;
  }

  /** Lists what turns the book into the slots, by price. */
  private findChanges(book: LevelBook, slots: Slots): void {
    const { wanted, had, level } = this;
    this.changeCount = 0;
    for (const { side } of SIDES) {
      this.gather(side, slots.sides[side]);
      // Both are best first, so a level that stays comes at or after the last that did.
      let from = 0;
      for (let rank = 0; rank < book.count(side); rank++) {
        book.read(side, rank, had);
        let found = from;
        while (found < wanted.count(side) && !samePrice(had, wanted.read(side, found, level))) found++;
        if (found === wanted.count(side)) {
          had.quantityHigh = had.quantityLow = had.orders = 0;
          this.change(side, had);
          continue;
        }
        if (!had.equals(level)) this.change(side, level);
        while (from < found) this.change(side, wanted.read(side, from++, level));
        from++;
      }
      while (from < wanted.count(side)) this.change(side, wanted.read(side, from++, level));
    }
  }

  private change(side: Side, level: Level): void {
    const change = (this.changes[this.changeCount++] ??= { side, level: new Level() });
    change.side = side;
    Object.assign(change.level, level);
  }
}

function isMarket({ priceHigh, quantityLow }: Level): boolean {
  return priceHigh === NULL_HIGH && quantityLow !== 0;
}

function samePrice(a: Level, b: Level): boolean {
  return a.priceLow === b.priceLow && a.priceHigh === b.priceHigh;
}
