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
  /** Both sides' levels. It is kept here so that a change need not read the other side. */
  size = 0;
  private readonly bids: Ladder;
  private readonly asks: Ladder;

  /** A book in a pool is cleared before it is dropped. */
  constructor(readonly pool = UNPOOLED) {
    this.bids = new Ladder(pool);
    this.asks = new Ladder(pool);
  }

  count(side: Side): number {
    return this.ladder(side).count;
  }

  /** For reading ahead: its keys are not prices. */
  ladder(side: Side): Ladder {
    return side === BID ? this.bids : this.asks;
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
    const ladder = this.ladder(side);
    const before = ladder.count;
    ladder.set(keyHigh(side, priceHigh, priceLow), keyLow(side, priceLow), quantityHigh, quantityLow, orders);
    this.size += ladder.count - before;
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
    const ladder = this.ladder(side);
    const before = ladder.count;
    ladder.add(keyHigh(side, priceHigh, priceLow), keyLow(side, priceLow), quantityHigh, quantityLow, orders, into);
    this.size += ladder.count - before;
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

  /** Clears one side, or both. */
  clear(side?: Side): void {
    if (side !== ASK) this.bids.clear();
    if (side !== BID) this.asks.clear();
    this.size = this.bids.count + this.asks.count;
  }

  copy(other: LevelBook): void {
    this.bids.copy(other.bids);
    this.asks.copy(other.asks);
    this.size = other.size;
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

function keyHigh(side: Side, priceHigh: number, priceLow: number): number {
  if (side !== BID) return ~priceHigh;
  return priceLow === 0 ? (priceHigh - 1) | 0 : priceHigh;
}

function keyLow(side: Side, priceLow: number): number {
  return side === BID ? (priceLow - 1) | 0 : ~priceLow;
}
