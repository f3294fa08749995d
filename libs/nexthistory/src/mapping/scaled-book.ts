import {
  ASK,
  BID,
  type CellPool,
  Level,
  LevelBook,
  type LevelListener,
  Order,
  OrderBook,
  type Side,
} from '@tickbridge/book';
import { type DepthLevelBody, EventKey, fitsLong, Int64 } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import { USUAL_PRICE_DECIMALS } from './row-emitter';

export interface RestingOrder {
  readonly orderId: Int64;
  readonly side: 'BID' | 'ASK';
  /** Null for a market order. */
  readonly price: Int64;
  readonly quantity: Int64;
}

export type ExactLevel = DepthLevelBody & { price: Int64 };

const SIDE_NAMES = ['BID', 'ASK'] as const;
const order = new Order();

/** An order book whose scale can be made finer, as it must be when a row has more decimals than those before it. */
export class ScaledBook extends EventKey implements Subject {
  priceDecimals = USUAL_PRICE_DECIMALS;
  quantityDecimals = 0;
  readonly priceNotation = null;
  /** Some value has outgrown 64 bits. */
  protected overflowed = false;
  protected readonly orders: OrderBook;

  constructor(id: string, pool: CellPool) {
    super(id);
    this.orders = new OrderBook(new LevelBook(pool));
  }

  protected halvesOf(value: bigint | null): Int64 {
    if (!fitsLong(value)) this.overflowed = true;
    return Int64.of(value);
  }

  /** True if it replaced an order. */
  protected enter({ orderId, side, price, quantity }: RestingOrder, listener: LevelListener): boolean {
    order.side = side === 'BID' ? BID : ASK;
    ({ high: order.idHigh, low: order.idLow } = orderId);
    ({ high: order.priceHigh, low: order.priceLow } = price);
    ({ high: order.quantityHigh, low: order.quantityLow } = quantity);
    return this.orders.put(order, listener);
  }

  /** The order as it was, or null if there was none. */
  protected remove({ high, low }: Int64, listener: LevelListener): RestingOrder | null {
    return this.orders.remove(high, low, order, listener) ? restingOf(order) : null;
  }

  protected refine(priceDecimals: number, quantityDecimals: number): void {
    const finer = (halves: Int64, more: number): Int64 =>
      halves.isNull ? halves : this.halvesOf((halves.toBigInt() ?? 0n) * 10n ** BigInt(more));
    const listener = { levelChanged: (_: Side, level: Level) => void (this.overflowed ||= level.quantityHigh < 0) };
    const resting = this.allOrders();
    this.orders.clear();
    for (const each of resting) {
      const price = finer(each.price, priceDecimals - this.priceDecimals);
      this.enter(
        { ...each, price, quantity: finer(each.quantity, quantityDecimals - this.quantityDecimals) },
        listener,
      );
    }
    this.priceDecimals = priceDecimals;
    this.quantityDecimals = quantityDecimals;
  }

  /** Bids, then asks, each best first. */
  protected allLevels(): DepthLevelBody[] {
    const { levels } = this.orders;
    const level = new Level();
    return ([BID, ASK] as const).flatMap((side) =>
      Array.from({ length: levels.count(side) }, (_, rank) => levelOf(side, levels.read(side, rank, level))),
    );
  }

  /** By rising id. */
  protected allOrders(): RestingOrder[] {
    const resting: RestingOrder[] = [];
    this.orders.forEachById((each) => void resting.push(restingOf(each)));
    return resting;
  }
}

export function levelOf(side: Side, level: Level): ExactLevel {
  return {
    side: SIDE_NAMES[side],
    price: new Int64().set(level.priceHigh, level.priceLow),
    quantity: new Int64().set(level.quantityHigh, level.quantityLow),
    orders: level.orders,
  };
}

function restingOf(each: Order): RestingOrder {
  return {
    orderId: new Int64().set(each.idHigh, each.idLow),
    side: SIDE_NAMES[each.side],
    price: new Int64().set(each.priceHigh, each.priceLow),
    quantity: new Int64().set(each.quantityHigh, each.quantityLow),
  };
}
