import { BID, type Side, UNKNOWN_ORDERS } from '@tickbridge/book';
import { type BboBody, Int64 } from '@tickbridge/events';
import { Restatement, Stamp } from './stamp';

/** The exchange's best bid and offer. A side whose quantity is null is not known. */
export class Quote implements BboBody {
  readonly bidPrice = new Int64();
  readonly bidQuantity = new Int64();
  bidOrders: number | null = null;
  readonly askPrice = new Int64();
  readonly askQuantity = new Int64();
  askOrders: number | null = null;

  readonly stamp = new Stamp();
  readonly restatement = new Restatement();
  /** Changed by the message in hand. */
  touched = false;

  get whole(): boolean {
    return !this.bidQuantity.isNull && !this.askQuantity.isNull;
  }

  get blank(): boolean {
    return this.bidQuantity.isNull && this.askQuantity.isNull;
  }

  knows(side: Side): boolean {
    return !(side === BID ? this.bidQuantity : this.askQuantity).isNull;
  }

  /** Quantity 0 is an empty side, whatever the price. One that no signed 64-bit integer holds is not known. */
  set(
    side: Side,
    priceHigh: number,
    priceLow: number,
    quantityHigh: number,
    quantityLow: number,
    orders: number,
  ): void {
    const price = side === BID ? this.bidPrice : this.askPrice;
    const quantity = side === BID ? this.bidQuantity : this.askQuantity;
    quantity.set(quantityHigh, quantityLow);
    if (quantityHigh < 0) quantity.setNull();
    if (quantity.isZero || quantityHigh < 0) price.setNull();
    else price.set(priceHigh, priceLow);
    const count = quantity.isZero ? 0 : orders === UNKNOWN_ORDERS || quantityHigh < 0 ? null : orders;
    if (side === BID) this.bidOrders = count;
    else this.askOrders = count;
  }

  prefetch(): number {
    const sides = this.bidPrice.low | this.bidQuantity.low | this.askPrice.low | this.askQuantity.low;
    return sides | this.stamp.prefetch() | +this.restatement.changed;
  }

  empty(side: Side): void {
    this.set(side, 0, 0, 0, 0, 0);
  }

  forget(): void {
    for (const value of [this.bidPrice, this.bidQuantity, this.askPrice, this.askQuantity]) value.setNull();
    this.bidOrders = this.askOrders = null;
  }

  /** Takes the sides that the other knows. True if that changed anything. */
  merge(other: Quote): boolean {
    const before = this.describe();
    if (!other.bidQuantity.isNull) {
      this.bidPrice.copy(other.bidPrice);
      this.bidQuantity.copy(other.bidQuantity);
      this.bidOrders = other.bidOrders;
    }
    if (!other.askQuantity.isNull) {
      this.askPrice.copy(other.askPrice);
      this.askQuantity.copy(other.askQuantity);
      this.askOrders = other.askOrders;
    }
    return this.describe() !== before;
  }

  private describe(): string {
    const halves = [this.bidPrice, this.bidQuantity, this.askPrice, this.askQuantity].map(
      ({ high, low }) => `${high}:${low}`,
    );
    return `${halves.join()},${this.bidOrders},${this.askOrders}`;
  }
}
