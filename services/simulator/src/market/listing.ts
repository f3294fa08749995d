import type { Indication } from './auction';
import type { Instrument } from './instruments';
import { type Level, type Order, OrderBook } from './order-book';

export type Phase = 'CLOSED' | 'CALL' | 'UNCROSSING' | 'CONTINUOUS' | 'HALTED';
export type Period = 'OPENING' | 'STANDARD' | 'CLOSING';

export interface Statistics {
  open: bigint;
  high: bigint;
  low: bigint;
  last: bigint;
  trades: number;
  auctionVolume: bigint;
  continuousVolume: bigint;
}

/** One traded instrument, as it is now. */
export class Listing {
  readonly book = new OrderBook();
  phase: Phase = 'CLOSED';
  period: Period = 'OPENING';
  /** Why it is closed whatever the timetable says. Null while it follows that. */
  apart: 'UNLISTED' | 'SUSPENDED' | 'EXPIRED' | null;
  /** Traders leave it alone until then. */
  restsUntil = 0;
  /** How many ticks the price that they think fair has wandered from the first close. */
  drift = 0;
  previousClose: bigint;
  /** Null outside a call, and while nothing would trade. */
  indication: Indication | null = null;
  /** Of today's trades in the main book. Null before the first. */
  statistics: Statistics | null = null;
  /** They are shown, but never trade. */
  pegs: Order[] = [];
  retail: Level[] = [];
  /** The answers to an open request for cross. */
  cross: Level[] = [];

  constructor(readonly instrument: Instrument) {
    this.previousClose = instrument.close;
    this.apart = instrument.intraday ? 'UNLISTED' : null;
  }

  get lastPrice(): bigint {
    return this.statistics?.last ?? this.previousClose;
  }

  restUntil(time: number): void {
    this.restsUntil = Math.max(this.restsUntil, time);
  }

  count(price: bigint, quantity: bigint): void {
    const figures = (this.statistics ??= {
      open: price,
      high: price,
      low: price,
      last: price,
      trades: 0,
      auctionVolume: 0n,
      continuousVolume: 0n,
    });
    if (price > figures.high) figures.high = price;
    if (price < figures.low) figures.low = price;
    figures.last = price;
    figures.trades++;
    figures[this.phase === 'CONTINUOUS' ? 'continuousVolume' : 'auctionVolume'] += quantity;
  }

  passNight(): void {
    for (const order of this.book.orders()) if (!order.persistent) this.book.cancel(order);
    this.previousClose = this.lastPrice;
    this.period = 'OPENING';
    this.statistics = null;
    if (this.apart === 'SUSPENDED') this.apart = null;
    this.pegs = [];
    this.retail = [];
    this.cross = [];
  }
}
