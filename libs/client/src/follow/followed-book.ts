import { ASK, BID, DepthBook, Level, UNKNOWN_ORDERS } from '@tickbridge/book';
import { type DepthEvent, Int64 } from '@tickbridge/events';
import type { Book, BookLevel, Position } from '../book';

type Heading = Omit<Book, 'state' | 'closed' | 'priceDecimals' | 'quantityDecimals' | 'bids' | 'asks'>;

/** A book as a cached value and the depth events after it leave it. */
export class FollowedBook {
  /** Counts the changes. */
  version = 0;
  heading: Heading;
  /** A new publisher that withdraws a book does not know when it last changed. */
  private changedAt: bigint | null = null;
  readonly levels = new DepthBook();

  constructor(instrumentId: string, emm: number) {
    this.heading = {
      instrumentId,
      emm,
      tradingDay: null,
      channel: null,
      epoch: null,
      marketSequence: null,
      eventTime: null,
      position: null,
    };
  }

  owns(event: DepthEvent): boolean {
    return event.book === 'MAIN' && event.emm === this.heading.emm && event.instrumentId === this.heading.instrumentId;
  }

  load({ bids, asks, ...heading }: Book, trusted: boolean): void {
    this.levels.begin('IMAGE', heading);
    for (const level of bids) this.set(BID, level);
    for (const level of asks) this.set(ASK, level);
    this.heading = heading;
    this.changedAt = heading.eventTime;
    this.levels.trusted = trusted;
    this.version++;
  }

  apply(event: DepthEvent, position: Position | null): void {
    const { levels } = this;
    if (event.action === 'UPDATE' && !levels.trusted) return;
    this.applyLevels(event);
    const { instrumentId, emm, tradingDay, channel, epoch, marketSequence, eventTime } = event;
    if (levels.trusted || this.changedAt === null) this.changedAt = eventTime;
    this.heading = { instrumentId, emm, tradingDay, channel, epoch, marketSequence, eventTime, position };
    this.version++;
  }

  /** The levels' part of `apply`. */
  applyLevels(event: Pick<DepthEvent, 'action' | 'levels' | 'priceDecimals' | 'quantityDecimals'>): void {
    if (!this.levels.begin(event.action, event)) return;
    for (const level of event.levels) this.set(level.side === 'BID' ? BID : ASK, level);
  }

  /** A copy that later events leave alone, with its fields in the order of the cached value. */
  snapshot(state: Book['state'], closed: boolean, depth = Infinity): Book {
    const { instrumentId, emm, tradingDay, channel, epoch, marketSequence, position } = this.heading;
    const { priceDecimals, quantityDecimals } = this.levels;
    // prettier-ignore
    return {
      instrumentId, emm, state, closed, priceDecimals, quantityDecimals, tradingDay, channel, epoch, marketSequence,
      eventTime: this.changedAt, bids: this.side(BID, depth), asks: this.side(ASK, depth), position: position && { ...position },
    };
  }

  private set(side: 0 | 1, level: BookLevel): void {
    const [price, quantity] = [Int64.of(level.price), Int64.of(level.quantity)];
    this.levels.set(side, price.high, price.low, quantity.high, quantity.low, level.orders ?? UNKNOWN_ORDERS);
  }

  private side(side: 0 | 1, depth: number): BookLevel[] {
    const [level, long] = [new Level(), new Int64()];
    return Array.from({ length: Math.min(this.levels.count(side), depth) }, (_, rank) => {
      this.levels.read(side, rank, level);
      return {
        price: long.set(level.priceHigh, level.priceLow).toBigInt(),
        quantity: long.set(level.quantityHigh, level.quantityLow).toBigInt() ?? 0n,
        orders: level.orders < 0 ? null : level.orders,
      };
    });
  }
}
