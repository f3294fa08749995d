import { encodeMessage, OrderUpdate, RetransmissionDelimiter } from '@tickbridge/utp-md';
import type { Clock } from '../clock';
import type { BookEvent } from '../market/events';
import type { Instrument } from '../market/instruments';
import type { Listing } from '../market/listing';
import { type Level, netLevels, type Order, type OrderChange } from '../market/order-book';
import type { Random } from '../random';
import { type Statement, statementOf } from '../truth/truth';
import type { Outgoing, ServiceStream } from './service-stream';
import { digitsOf, scaled, stampsOf } from './wire-values';

/** What the wire calls an order. Its name lasts through every change, though the engine's id does not. */
interface Name {
  orderDate: number;
  orderId: number;
  /** Since 1970, and never the same twice. */
  priorityMicros: number;
}

/** What the order service says of its listings. */
export class OrderService {
  private readonly names = new Map<bigint, Name>();
  private last = { orderDate: 0, orderId: 0, priorityMicros: 0 };

  constructor(
    readonly stream: ServiceStream,
    readonly listings: readonly Listing[],
    private readonly clock: Clock,
    private readonly random: Random,
  ) {}

  publish({ listing, time, trades, changes }: BookEvent): void {
    const { instrument } = listing;
    // The orders that an aggressor took whole are the front of their side.
    const taken = trades.some(({ aggressor }) => aggressor !== 'UNKNOWN')
      ? changes.findIndex((change) => change.after !== null || change.before?.side !== changes[0].before?.side)
      : 0;
    const swept = taken < 0 ? changes.length : taken;
    const groups =
      swept > 1
        ? [changes.slice(0, swept), ...changes.slice(swept).map((change) => [change])]
        : changes.map((change) => [change]);
    for (const group of groups) {
      const { before, after, levels } = group[group.length - 1];
      const orders = group.map((change) => this.rename(change));
      const order = (after ?? before) as Order;
      const action = group.length > 1 ? 'P' : before === null ? 'A' : after === null ? 'D' : 'M';
      const level = levels.findLast(({ price }) => price === order.price);
      const message = this.message(instrument, action, order, level, time);
      for (const change of group)
        if (change.before !== null && change.before.id !== change.after?.id) this.names.delete(change.before.id);
      this.stream.add({
        messages: [message],
        statement: { ...statementOf(instrument, 1), levels: netLevels(group), orders },
      });
    }
  }

  /** Resends every book inside one bracket. Only a book with no orders needs a clear. */
  retransmit(): void {
    const { stream, random } = this;
    const time = this.clock.stamp();
    const delimiter = (retransmissionIndicator: string): Outgoing => ({
      messages: [
        encodeMessage(RetransmissionDelimiter, {
          ...stampsOf(time),
          tradingEngineId: 'C1',
          instanceId: 1,
          retransmissionIndicator,
        }),
      ],
    });
    this.nameAll();
    stream.add(delimiter('B'));
    for (const { instrument, book } of this.listings) {
      const said = (more: Partial<Statement>): Statement => ({
        ...statementOf(instrument, 1),
        retransmission: true,
        ...more,
      });
      const clears = book.size === 0 || random.chance(0.5);
      const flush = encodeMessage(OrderUpdate, { symbolIndex: instrument.symbol, ...stampsOf(time), actionType: 'F' });
      if (clears) stream.add({ messages: [flush], statement: said({ clear: true }) });
      const sent: Level[] = [];
      // They come in no promised order.
      book
        .orders()
        .reverse()
        .forEach((order, place) => {
          const { side, price } = order;
          const old = sent.findLast((level) => level.side === side && level.price === price);
          const level = {
            side,
            price,
            quantity: (old?.quantity ?? 0n) + order.quantity,
            orders: (old?.orders ?? 0) + 1,
          };
          sent.push(level);
          const statement = said({
            clear: !clears && place === 0,
            levels: [level],
            orders: [this.rename({ before: null, after: order })],
          });
          stream.add({ messages: [this.message(instrument, 'Y', order, level, time)], statement });
        });
    }
    stream.add(delimiter('E'));
    stream.flush();
  }

  *image(): Generator<Buffer> {
    const time = this.clock.stamp();
    for (const { instrument, book } of this.listings) {
      for (const side of ['BID', 'ASK'] as const) {
        for (const { price, quantity, orders } of book.queues(side)) {
          const level = { side, price, quantity, orders: orders.length };
          for (const order of orders) yield this.message(instrument, 'Y', order, level, time);
        }
      }
    }
  }

  /** Names the orders that were there before the first morning, and forgets those that lapsed overnight. */
  private nameAll(): void {
    const orders = this.listings.flatMap(({ book }) => book.orders()).sort((a, b) => Number(a.id - b.id));
    const named = orders.map(({ id }) => [id, this.names.get(id) ?? this.name(id)] as const);
    this.names.clear();
    for (const [id, name] of named) this.names.set(id, name);
  }

  /** Each date numbers its orders from 1, so that one number is live under two dates. */
  private name(id: bigint, old?: Name): Name {
    const priorityMicros = Math.max(Number(id / 1000n), this.last.priorityMicros + 1);
    const orderDate = digitsOf(priorityMicros).date;
    const orderId = orderDate === this.last.orderDate ? this.last.orderId + 1 : 1;
    this.last = { orderDate, orderId, priorityMicros };
    return { ...(old ?? this.last), priorityMicros };
  }

  /** The change under the ids that a handler publishes. */
  private rename({ before, after }: Pick<OrderChange, 'before' | 'after'>): Statement['orders'][number] {
    if (after !== null && !this.names.has(after.id))
      this.names.set(after.id, this.name(after.id, before === null ? undefined : this.names.get(before.id)));
    const published = (order: Order | null): Order | null => {
      const name = order && this.names.get(order.id);
      return order && name ? { ...order, id: BigInt(name.orderDate) * 10n ** 10n + BigInt(name.orderId) } : null;
    };
    return { before: published(before), after: published(after) };
  }

  private message(
    instrument: Instrument,
    actionType: string,
    order: Order,
    level: Level | undefined,
    time: bigint,
  ): Buffer {
    const { orderDate, orderId, priorityMicros } = this.names.get(order.id) as Name;
    const { prices, scale } = scaled(instrument, order.price);
    const priority = digitsOf(priorityMicros);
    return encodeMessage(OrderUpdate, {
      ...{ symbolIndex: instrument.symbol, ...stampsOf(time), actionType, orderDate, orderId },
      side: order.side === 'BID' ? 'B' : 'S',
      orderType: order.price === null ? '1' : '2',
      price: prices[0],
      priceScaleCode: scale,
      volume: actionType === 'D' || actionType === 'P' ? 0 : Number(order.quantity),
      aggregatedVolume: Number(level?.quantity ?? 0n),
      numberOrders: Math.min(level?.orders ?? 0, 0xffff),
      orderPriorityDate: priority.date,
      orderPriorityTime: priority.time,
      orderPriorityMicroSecs: priorityMicros % 1000,
    });
  }
}
