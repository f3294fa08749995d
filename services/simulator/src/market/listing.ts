import type { Indication } from './auction';
import type { Trade } from './events';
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
  /** Today's trades in the main book, less those that were cancelled. */
  trades: Trade[] = [];
  /** Of those. Null while there is none. */
  statistics: Statistics | null = null;
  hasTradedToday = false;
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

  /** The figures become what they would be had the trade never been made. */
  uncount(trade: Trade): void {
    const others = this.trades.filter((each) => each !== trade);
    [this.trades, this.statistics] = [[], null];
    for (const each of others) this.count(each);
  }

  count(trade: Trade): void {
    const { price, quantity, type } = trade;
    this.trades.push(trade);
    this.hasTradedToday = true;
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
    figures[type === 'CONTINUOUS' ? 'continuousVolume' : 'auctionVolume'] += quantity;
  }

  passNight(): void {
    for (const order of this.book.orders()) if (!order.persistent) this.book.cancel(order);
    this.previousClose = this.lastPrice;
    this.period = 'OPENING';
    this.trades = [];
    this.statistics = null;
    this.hasTradedToday = false;
    if (this.apart === 'SUSPENDED') this.apart = null;
    this.pegs = [];
    this.retail = [];
    this.cross = [];
  }
}
