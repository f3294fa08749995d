export const BID = 0;
export const ASK = 1;
export type Side = typeof BID | typeof ASK;

/** The high half of the null price, whose low half is 0: the level of market orders. */
export const NULL_PRICE_HIGH = -0x8000_0000;
/** The count of orders where the source gives none. */
export const UNKNOWN_ORDERS = -1;

/** One price level. 64-bit values are two signed 32-bit halves, so that reading one allocates nothing. */
export class Level {
  priceHigh = 0;
  priceLow = 0;
  quantityHigh = 0;
  quantityLow = 0;
  orders = 0;

  equals(other: Level): boolean {
    const samePrice = this.priceHigh === other.priceHigh && this.priceLow === other.priceLow;
    const sameQuantity = this.quantityHigh === other.quantityHigh && this.quantityLow === other.quantityLow;
    return samePrice && sameQuantity && this.orders === other.orders;
  }
}
