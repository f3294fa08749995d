import type { Order, OrderBook } from '@tickbridge/book';
import { Int64, type OrderBody } from '@tickbridge/events';
import { SIDE_NAMES } from './level-lists';

/** Turns the 32 bits that a protocol keeps with an order back into the event's fields. */
export type OrderDescriber = (attributes: number, into: OrderEvent, order: Order) => void;

/** Shows a book's orders so that, at each price, those that trade first come first. */
export type OrderLister = (orders: OrderBook, visit: (order: Order) => void) => void;

/** One event of the orders topic, changed in place. */
export class OrderEvent implements OrderBody {
  action: OrderBody['action'] = 'ADD';
  readonly orderId = new Int64();
  readonly previousOrderId = new Int64();
  side: OrderBody['side'] = null;
  readonly price = new Int64();
  readonly quantity = new Int64();
  last = true;
  orderType: OrderBody['orderType'] = null;
  orderTypeCode: number | null = null;
  pegOffset: number | null = null;
  priorityTime: Int64 | null = null;
  originCode: string | null = null;

  /** An event about no one order. */
  reset(action: 'CLEAR' | 'STALE', side: OrderBody['side'] = null): this {
    this.action = action;
    this.side = side;
    for (const value of [this.orderId, this.previousOrderId, this.price, this.quantity]) value.setNull();
    this.orderType = this.orderTypeCode = this.pegOffset = this.priorityTime = this.originCode = null;
    return this;
  }

  show(action: 'ADD' | 'MODIFY' | 'DELETE', order: Order, describe: OrderDescriber): this {
    this.action = action;
    this.orderId.set(order.idHigh, order.idLow);
    this.previousOrderId.setNull();
    this.side = SIDE_NAMES[order.side];
    this.price.set(order.priceHigh, order.priceLow);
    if (action === 'DELETE') this.quantity.set(0, 0);
    else this.quantity.set(order.quantityHigh, order.quantityLow);
    describe(order.attributes, this, order);
    return this;
  }
}
