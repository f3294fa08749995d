import { type Clock, DAY, SECOND } from '../clock';
import type { Random } from '../random';
import type { Engine } from './engine';
import type { Listing } from './listing';
import { amended, opposite, type Order, type Side, SIDES } from './order-book';

/** A full book takes no new order until one has left, which keeps memory flat. */
export const MAX_ORDERS_PER_BOOK = 120;
const MAX_SIDE_BOOK_LEVELS = 6;
/** How far, in ticks, a fair price may wander from the first close: well inside the collars. */
const MAX_DRIFT = 40;

/** The traders: what they send to the engine, by chance. */
export class OrderFlow {
  constructor(
    private readonly engine: Engine,
    private readonly clock: Clock,
    private readonly random: Random,
    private readonly wholesale: boolean,
  ) {}

  /** The orders that survived the night before the first day. */
  furnish(): void {
    let id = BigInt(Math.max(0, this.clock.now - DAY)) * 1000n;
    this.engine.listings.forEach((listing, place) => {
      if (listing.apart) return;
      // The first books need several messages to retransmit; the others are shallow, and some empty.
      for (let left = place < 4 ? this.random.between(40, 80) : this.random.between(0, 12); left > 0; left--) {
        const side = this.random.pick(SIDES);
        const price = this.price(listing, side, this.random.between(1, 24));
        id += BigInt(this.random.between(1, 3));
        const quantity = this.quantity(listing);
        listing.book.enter(amended({ side, persistent: true }, id, price, quantity), false);
      }
    });
  }

  /** One instruction, for one of the open listings. The first listings are the busiest. */
  act(): void {
    const { random, engine } = this;
    const listing = engine.listings[Math.floor(random.fraction() ** 2 * engine.listings.length)];
    if (listing.phase === 'CLOSED' || listing.restsUntil > this.clock.now) return;
    if (random.chance(0.1)) {
      const drift = listing.drift + random.pick([-1, 1]);
      if (Math.abs(drift) <= MAX_DRIFT) listing.drift = drift;
    }
    const side = random.pick(SIDES);
    const roll = random.fraction();
    if (listing.phase === 'CONTINUOUS' && roll < 0.07) return this.actAside(listing, side);
    const resting = this.restingOrder(listing, side);
    const fullness = listing.book.size / MAX_ORDERS_PER_BOOK;
    if (resting && random.chance(0.1 + 0.9 * fullness ** 2)) return engine.cancel(listing, resting);
    if (resting && roll < 0.25) return this.amend(listing, resting);
    if (fullness < 1) this.enter(listing, side);
  }

  private enter(listing: Listing, side: Side): void {
    const { random } = this;
    const calling = listing.phase !== 'CONTINUOUS';
    const against = listing.book.queues(opposite(side));
    const roll = random.fraction();
    let price: bigint | null = this.price(listing, side, 1 + Math.floor(random.fraction() ** 2 * 24));
    let quantity = this.quantity(listing);
    if (roll < (calling ? 0.06 : 0.02)) {
      price = null;
    } else if (calling) {
      if (roll < 0.5) price = this.price(listing, side, -random.between(0, 4));
    } else if (roll < 0.035 && against.length > 0) {
      const swept = against.slice(0, random.between(2, 6));
      price = swept[swept.length - 1].price;
      quantity = swept.reduce((sum, queue) => sum + queue.quantity, BigInt(random.between(0, 1)));
    } else if (roll < 0.11 && against.length > 0) {
      price = against[0].price;
    }
    this.engine.enter(listing, { side, price, quantity, persistent: price !== null && random.chance(0.4) });
  }

  private amend(listing: Listing, order: Order): void {
    const roll = this.random.fraction();
    if (roll < 0.35 && order.quantity > 1n) {
      this.engine.amend(listing, order, order.price, order.quantity / 2n);
    } else if (roll < 0.55 || order.price === null) {
      this.engine.amend(listing, order, order.price, order.quantity + this.quantity(listing));
    } else {
      this.engine.amend(listing, order, this.price(listing, order.side, this.random.between(-1, 12)), order.quantity);
    }
  }

  /** Everything but the main book's orders. */
  private actAside(listing: Listing, side: Side): void {
    const { random, engine } = this;
    const roll = random.fraction();
    if (roll < 0.04) {
      if (engine.cancellable.length > 0) engine.cancelTrade(random.pick(engine.cancellable));
    } else if (listing.instrument.kind === 'SHARE') {
      if (roll < 0.043) this.halt(listing);
      else this.quoteRetail(listing, side);
    } else if (listing.instrument.kind === 'FUTURE') {
      const fill = { price: this.price(listing, side, 0), quantity: 100n * this.quantity(listing) };
      if (roll >= 0.25) this.answerCross(listing, side);
      else if (this.wholesale) engine.tradeOffBook(listing, 'WHOLESALE', fill);
    }
  }

  private halt(listing: Listing): void {
    this.engine.setPhase([listing], 'HALTED', 'STANDARD');
    this.clock.after(SECOND, () => {
      // The closing call may have overtaken the halt.
      if (listing.phase !== 'HALTED') return;
      this.engine.uncross([listing], 'STANDARD');
      this.engine.setPhase([listing], 'CONTINUOUS', 'STANDARD');
    });
  }

  private quoteRetail(listing: Listing, side: Side): void {
    const price = this.price(listing, side, this.random.between(1, 3));
    const level =
      listing.retail.length >= MAX_SIDE_BOOK_LEVELS
        ? { ...listing.retail[0], quantity: 0n, orders: 0 }
        : { side, price, quantity: this.quantity(listing), orders: this.random.between(1, 3) };
    this.engine.setSideLevel(listing, 'RETAIL', level);
  }

  private answerCross(listing: Listing, side: Side): void {
    const price = this.price(listing, side, this.random.between(0, 2));
    const quantity = 10n * this.quantity(listing);
    if (listing.cross.length < this.random.between(2, MAX_SIDE_BOOK_LEVELS)) {
      this.engine.setSideLevel(listing, 'RFC', { side, price, quantity, orders: 1 });
    } else {
      this.engine.tradeOffBook(listing, 'CROSS', { price, quantity });
      this.engine.endCross(listing);
    }
  }

  private restingOrder(listing: Listing, side: Side): Order | undefined {
    const own = listing.book.queues(side);
    const order = own.length > 0 ? this.random.pick(this.random.pick(own).orders) : undefined;
    return order?.owner === undefined ? order : undefined;
  }

  /** So many ticks on the passive side of the fair price. */
  private price(listing: Listing, side: Side, ticks: number): bigint {
    const { close, tick } = listing.instrument;
    return close + tick * BigInt(listing.drift + (side === 'BID' ? -ticks : ticks));
  }

  private quantity(listing: Listing): bigint {
    return BigInt(this.random.between(1, listing.instrument.kind === 'SHARE' ? 500 : 25));
  }
}
