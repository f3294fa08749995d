import type { MdgMessage } from '@tickbridge/optiq-mdg';
import type { Level } from '../market/order-book';

export const lineOf = (symbol: number | null, { side, price, quantity, orders }: Level) =>
  `${symbol} ${side} ${price} ${quantity} ${orders}`;

/** Main books as the specification says to build them, as strictly as it allows: any slip throws. */
export class WireBooks {
  private readonly orders = new Map<string, { symbol: number | null; level: Level }>();
  private readonly levels = new Map<string, string>();

  apply(message: MdgMessage) {
    if (message.name === 'OrderUpdate') {
      for (const entry of message.fields.Orders) {
        const { symbolIndex: symbol, actionType: action } = entry;
        const key = `${symbol} ${entry.orderPriority}`;
        if (action === 3) clear(this.orders, symbol);
        if ((action === 2 || action === 6) && !this.orders.delete(`${symbol} ${entry.previousPriority}`)) {
          throw new Error(`action ${action} on an unknown order`);
        }
        if (action === 2 || action === 3) continue;
        if (this.orders.has(key) !== (action === 4)) throw new Error(`action ${action} does not fit order ${key}`);
        const side = entry.orderSide === 1 ? 'BID' : 'ASK';
        const level: Level = { side, price: entry.orderPx, quantity: entry.orderQuantity ?? 0n, orders: 1 };
        this.orders.set(key, { symbol, level });
      }
    } else if (message.name === 'MarketUpdate') {
      for (const { updateType: type, symbolIndex: symbol, price, quantity, numberOfOrders } of message.fields.Updates) {
        if (type === 254) clear(this.levels, symbol);
        if (type === null || type < 3 || type > 6) continue;
        const side = type % 2 ? 'BID' : 'ASK';
        const key = `${symbol} ${side} ${price}`;
        if (!message.fields.rebroadcastIndicator && this.levels.has(key) !== type > 4) {
          throw new Error(`type ${type} does not fit level ${key}`);
        }
        if (quantity) this.levels.set(key, lineOf(symbol, { side, price, quantity, orders: numberOfOrders ?? -1 }));
        else this.levels.delete(key);
      }
    }
  }

  /** Every level of every book, sorted. */
  lines() {
    const sums = new Map<string, { symbol: number | null; level: Level }>();
    for (const { symbol, level } of this.orders.values()) {
      const key = `${symbol} ${level.side} ${level.price}`;
      const { quantity = 0n, orders = 0 } = sums.get(key)?.level ?? {};
      sums.set(key, { symbol, level: { ...level, quantity: quantity + level.quantity, orders: orders + 1 } });
    }
    return [...this.levels.values(), ...[...sums.values()].map(({ symbol, level }) => lineOf(symbol, level))].sort();
  }
}

function clear(table: Map<string, unknown>, symbol: number | null) {
  for (const key of table.keys()) if (key.startsWith(`${symbol} `)) table.delete(key);
}
