import { UNPOOLED } from './cell-pool';
import { Ladder } from './ladder';
import { ASK, BID, Level, NULL_PRICE_HIGH, type Side } from './level';

const bestBid = new Level();
const bestAsk = new Level();

/**
 * A book by price level. Each side's prices are mapped to keys so that the best has the highest: a bid's key is its
 * price less one, and an ask's is its complement. Either way the null price, -2^63, wraps to the very top, which is
 * where market orders belong.
 */
export class LevelBook {
  private readonly bids: Ladder;
  private readonly asks: Ladder;

  /** A book in a pool is cleared before it is dropped. */
  constructor(readonly pool = UNPOOLED) {
    this.bids = new Ladder(pool);
    this.asks = new Ladder(pool);
  }

  get size(): number {
    return this.bids.count + this.asks.count;
  }

  count(side: Side): number {
    return side === BID ? this.bids.count : this.asks.count;
  }

  /** Quantity 0 removes the level. */
  set(
    side: Side,
    priceHigh: number,
    priceLow: number,
    quantityHigh: number,
    quantityLow: number,
    orders: number,
  ): void {
    if (side === BID)
      this.bids.set(bidKeyHigh(priceHigh, priceLow), (priceLow - 1) | 0, quantityHigh, quantityLow, orders);
    else this.asks.set(~priceHigh, ~priceLow, quantityHigh, quantityLow, orders);
  }

  /** Adds signed amounts to a level, and leaves the level as it now is in `into`. */
  add(
    side: Side,
    priceHigh: number,
    priceLow: number,
    quantityHigh: number,
    quantityLow: number,
    orders: number,
    into: Level,
  ): Level {
    if (side === BID)
      this.bids.add(bidKeyHigh(priceHigh, priceLow), (priceLow - 1) | 0, quantityHigh, quantityLow, orders, into);
    else this.asks.add(~priceHigh, ~priceLow, quantityHigh, quantityLow, orders, into);
    into.priceHigh = priceHigh;
    into.priceLow = priceLow;
    return into;
  }

  /** Rank 0 is the best, and market orders come before all. */
  read(side: Side, rank: number, into: Level): Level {
    if (side === BID) {
      this.bids.read(rank, into);
      into.priceLow = (into.priceLow + 1) | 0;
      if (into.priceLow === 0) into.priceHigh = (into.priceHigh + 1) | 0;
    } else {
      this.asks.read(rank, into);
      into.priceHigh = ~into.priceHigh;
      into.priceLow = ~into.priceLow;
    }
    return into;
  }

  /**
   * Reads the memory that a change will need, and returns some of it so that the reading is not optimised away. With
   * thousands of books, waiting for memory is most of a change's cost, and many such reads in a row wait together.
   */
  prefetch(side: Side): number {
    return (side === BID ? this.bids : this.asks).prefetch();
  }

  /** Clears one side, or both. */
  clear(side?: Side): void {
    if (side !== ASK) this.bids.clear();
    if (side !== BID) this.asks.clear();
  }

  copy(other: LevelBook): void {
    this.bids.copy(other.bids);
    this.asks.copy(other.asks);
  }

  equals(other: LevelBook): boolean {
    return this.bids.equals(other.bids) && this.asks.equals(other.asks);
  }

  /** Whether the best priced bid is at or above the best priced ask. */
  get crossed(): boolean {
    if (!this.readBestPriced(BID, bestBid) || !this.readBestPriced(ASK, bestAsk)) return false;
    return bestBid.priceHigh === bestAsk.priceHigh
      ? bestBid.priceLow >>> 0 >= bestAsk.priceLow >>> 0
      : bestBid.priceHigh > bestAsk.priceHigh;
  }

  private readBestPriced(side: Side, into: Level): boolean {
    for (let rank = 0; rank < this.count(side); rank++) {
      this.read(side, rank, into);
      if (into.priceHigh !== NULL_PRICE_HIGH || into.priceLow !== 0) return true;
    }
    return false;
  }
}

function bidKeyHigh(priceHigh: number, priceLow: number): number {
  return priceLow === 0 ? (priceHigh - 1) | 0 : priceHigh;
}
