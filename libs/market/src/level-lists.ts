import { ASK, BID, Level, LevelBook, type LevelListener, type Side, UNKNOWN_ORDERS } from '@tickbridge/book';
import { type DepthLevelBody, Int64, type ListBody } from '@tickbridge/events';

export const SIDE_NAMES = ['BID', 'ASK'] as const;
/** Nearly every message changes a few levels, which are quicker to search than to index. */
const SEARCHED_LEVELS = 32;

class LevelBody implements DepthLevelBody {
  side: DepthLevelBody['side'] = 'BID';
  readonly price = new Int64();
  readonly quantity = new Int64();
  orders: number | null = null;

  show(side: Side, level: Level): this {
    this.side = SIDE_NAMES[side];
    this.price.set(level.priceHigh, level.priceLow);
    this.quantity.set(level.quantityHigh, level.quantityLow);
    this.orders = level.orders === UNKNOWN_ORDERS ? null : level.orders;
    return this;
  }
}

/** The levels that one message changed in one book, each once and as it now is. */
export class ChangedLevels implements ListBody<DepthLevelBody>, LevelListener {
  length = 0;
  /** A level's total has passed what a signed 64-bit integer holds. */
  overflowed = false;
  private readonly items: LevelBody[] = [];
  /** The places of the items after the first `SEARCHED_LEVELS`. */
  private places: Map<string, number> | null = null;

  reset(): void {
    this.length = 0;
    this.overflowed = false;
    this.places = null;
  }

  at(index: number): DepthLevelBody {
    return this.items[index];
  }

  levelChanged(side: Side, level: Level): void {
    const { items, length } = this;
    const name = SIDE_NAMES[side];
    const searched = Math.min(length, SEARCHED_LEVELS);
    let at = 0;
    while (
      at < searched &&
      (items[at].price.low !== level.priceLow || items[at].price.high !== level.priceHigh || items[at].side !== name)
    )
      at++;
    if (at === SEARCHED_LEVELS) at = this.placeOf(`${side} ${level.priceHigh} ${level.priceLow}`);
    if (at === length) this.length++;
    if (at === items.length) items.push(new LevelBody());
    items[at].show(side, level);
    if (level.quantityHigh < 0) this.overflowed = true;
  }

  private placeOf(key: string): number {
    const places = (this.places ??= new Map<string, number>());
    if (!places.has(key)) places.set(key, this.length);
    return places.get(key) ?? this.length;
  }
}

/** A whole book as a list: bids, then asks, each best first. */
export class AllLevels implements ListBody<DepthLevelBody> {
  length = 0;
  private book = new LevelBook();
  private readonly level = new Level();
  private readonly body = new LevelBody();

  of(book: LevelBook): this {
    this.book = book;
    this.length = book.size;
    return this;
  }

  at(index: number): DepthLevelBody {
    const bids = this.book.count(BID);
    const side = index < bids ? BID : ASK;
    return this.body.show(side, this.book.read(side, side === BID ? index : index - bids, this.level));
  }
}
