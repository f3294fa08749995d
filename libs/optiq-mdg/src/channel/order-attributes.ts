import { NULL_PRICE_HIGH, type Order } from '@tickbridge/book';
import { Int64 } from '@tickbridge/events';
import type { OrderEvent } from '@tickbridge/market';
import { RankedOrder } from '../layouts-2017/priorities';

const NULL_TYPE = 0xff;
const NULL_PEG_OFFSET = -128;

const ORDER_TYPES: Readonly<Record<number, OrderEvent['orderType']>> = {
  1: 'MARKET',
  2: 'LIMIT',
  3: 'STOP_MARKET',
  4: 'STOP_LIMIT',
  5: 'PRIMARY_PEG',
  6: 'MARKET_TO_LIMIT',
  7: 'MARKET_PEG',
  8: 'MID_POINT_PEG',
  9: 'AVERAGE_PRICE',
  10: 'ICEBERG',
  14: 'AUCTION_VOLUME_DISCOVERY',
};

/** The wire's order type and peg offset, as the 32 bits that a book keeps with an order. */
export function packAttributes(orderType: number, pegOffset = NULL_PEG_OFFSET): number {
  return (pegOffset << 8) | orderType;
}

/** A peg comes with no price, like a market order, but ranks with the limits at one that each client works out (§7.3.2). */
export function isPegged({ priceHigh, priceLow, attributes }: Order): boolean {
  return priceHigh === NULL_PRICE_HIGH && priceLow === 0 && ORDER_TYPES[attributes & 0xff]?.endsWith('_PEG') === true;
}

export function describeOrder(attributes: number, into: OrderEvent, order: Order): void {
  const code = attributes & 0xff;
  const pegOffset = attributes >> 8;
  into.orderTypeCode = code === NULL_TYPE ? null : code;
  into.orderType = code === NULL_TYPE ? null : (ORDER_TYPES[code] ?? 'OTHER');
  into.pegOffset = pegOffset === NULL_PEG_OFFSET ? null : pegOffset;
  into.priorityTime = order instanceof RankedOrder ? Int64.of(order.priority) : null;
}
