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
import { type DepthLevelBody, fitsLong, Int64 } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import { USUAL_PRICE_DECIMALS } from './row-emitter';

export interface RestingOrder {
  readonly orderId: bigint;
  readonly side: 'BID' | 'ASK';
  /** Null for a market order. */
  readonly price: bigint | null;
  readonly quantity: bigint;
}

type ChangedLevel = DepthLevelBody & { price: Int64 };

const SIDE_NAMES = ['BID', 'ASK'] as const;
const halves = new Int64();
const order = new Order();

/** An order book whose scale can be made finer, as it must be when a row has more decimals than those before it. */
export class ScaledBook implements LevelListener, Subject {
  priceDecimals = USUAL_PRICE_DECIMALS;
  quantityDecimals = 0;
  readonly priceNotation = null;
  /** Some value has outgrown 64 bits. */
  overflowed = false;
  private readonly orders: OrderBook;
  private changed: ChangedLevel[] | null = null;

  constructor(
    readonly id: string,
    pool: CellPool,
  ) {
    this.orders = new OrderBook(new LevelBook(pool));
  }

  get levelCount(): number {
    return this.orders.levels.size;
  }

  /** True if it replaced an order. */
  put({ orderId, side, price, quantity }: RestingOrder): boolean {
    if (!fitsLong(price ?? 0n) || !fitsLong(quantity)) this.overflowed = true;
    order.side = side === 'BID' ? BID : ASK;
    ({ high: order.idHigh, low: order.idLow } = halves.setBigInt(orderId));
    ({ high: order.priceHigh, low: order.priceLow } = halves.setBigInt(price));
    ({ high: order.quantityHigh, low: order.quantityLow } = halves.setBigInt(quantity));
    return this.orders.put(order, this);
  }

  /** The order as it was, or null if there was none. */
  remove(orderId: bigint): RestingOrder | null {
    const { high, low } = halves.setBigInt(orderId);
    return this.orders.remove(high, low, order, this) ? restingOf(order) : null;
  }

  holds(orderId: bigint): boolean {
    const { high, low } = halves.setBigInt(orderId);
    return this.orders.has(high, low);
  }

  refine(priceDecimals: number, quantityDecimals: number): void {
    const priceFactor = 10n ** BigInt(priceDecimals - this.priceDecimals);
    const quantityFactor = 10n ** BigInt(quantityDecimals - this.quantityDecimals);
    const resting = this.allOrders();
    this.orders.clear();
    for (const each of resting) {
      const price = each.price === null ? null : each.price * priceFactor;
      this.put({ ...each, price, quantity: each.quantity * quantityFactor });
    }
    this.changed = null;
    this.priceDecimals = priceDecimals;
    this.quantityDecimals = quantityDecimals;
  }

  levelChanged(side: Side, level: Level): void {
    if (level.quantityHigh < 0) this.overflowed = true;
    if (this.changed === null) this.changed = [levelOf(side, level)];
    else this.changed.push(levelOf(side, level));
  }

  /** The levels that changed since the last call, each once and as it now is. */
  takeChanged(): DepthLevelBody[] {
    const levels = this.changed ?? [];
    this.changed = null;
    if (levels.length < 2) return levels;
    return [
      ...new Map(levels.map((level) => [`${level.side} ${level.price.high} ${level.price.low}`, level])).values(),
    ];
  }

  /** Bids, then asks, each best first. */
  allLevels(): DepthLevelBody[] {
    const { levels } = this.orders;
    const level = new Level();
    return ([BID, ASK] as const).flatMap((side) =>
      Array.from({ length: levels.count(side) }, (_, rank) => levelOf(side, levels.read(side, rank, level))),
    );
  }

  /** By rising id. */
  allOrders(): RestingOrder[] {
    const resting: RestingOrder[] = [];
    this.orders.forEachById((each) => void resting.push(restingOf(each)));
    return resting;
  }
}

function levelOf(side: Side, level: Level): ChangedLevel {
  return {
    side: SIDE_NAMES[side],
    price: new Int64().set(level.priceHigh, level.priceLow),
    quantity: new Int64().set(level.quantityHigh, level.quantityLow),
    orders: level.orders,
  };
}

function restingOf(each: Order): RestingOrder {
  return {
    orderId: halves.set(each.idHigh, each.idLow).toBigInt() ?? 0n,
    side: SIDE_NAMES[each.side],
    price: halves.set(each.priceHigh, each.priceLow).toBigInt(),
    quantity: halves.set(each.quantityHigh, each.quantityLow).toBigInt() ?? 0n,
  };
}
