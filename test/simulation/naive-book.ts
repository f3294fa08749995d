import { parseDay, type EventEnvelope } from '@tickbridge/events';
import type { Said } from './record';

const days = new Map<string, number>();
export const dayOf = ({ tradingDay }: EventEnvelope): number =>
  days.get(tradingDay) ?? days.set(tradingDay, parseDay(tradingDay)).get(tradingDay);

/** A point in a channel's history, as one number that sorts. */
export const placeOf = (day: number, epoch: number, mdsn: bigint | null): bigint =>
  (BigInt(day * 1024 + epoch) << 40n) + (mdsn ?? -1n) + 1n;
export const placeOfEvent = (event: EventEnvelope): bigint => placeOf(dayOf(event), event.epoch, event.marketSequence);
export const placeOfSaid = (said: Said): bigint => placeOf(said.day, said.epoch, said.mdsn);
export const describePlace = (event: EventEnvelope): string =>
  `${event.instrumentId} on ${event.channel} at ${event.tradingDay}/${event.epoch}/${event.marketSequence}`;

export const changesLevels = (said: Said): boolean => said.clear || said.levels.length > 0;

/** Text by key: the plainest book there is. */
export type Entries = Map<string, string>;

export function setLevel(book: Entries, { side, price, quantity, orders }): void {
  if (quantity === 0n) book.delete(`${side} ${price}`);
  else book.set(`${side} ${price}`, `${quantity} in ${orders}`);
}

export function difference(got: Entries, want: Entries): string | null {
  for (const [key, value] of want) if (got.get(key) !== value) return `${key} is ${got.get(key)}, should be ${value}`;
  if (got.size === want.size) return null;
  for (const [key, value] of got) if (!want.has(key)) return `${key} is ${value}, should be absent`;
  return null;
}

/** The exchange's book as one channel told it, wound to any point of its history. */
export class NaiveBook {
  levels: Entries = new Map();
  orders: Entries = new Map();
  bbo: Entries = new Map();
  /** What has been said of a retransmission that is not over. */
  resent: Said[] = [];
  private cursor = 0;
  private place = 0n;
  private day = 0;

  constructor(private readonly history: readonly Said[]) {}

  /** Whether the exchange is in the middle of retransmitting it. UTP's truth does not say, so what follows must. */
  get halfBuilt(): boolean {
    if (this.resent.length > 0) return true;
    const [before, next] = [
      this.history[this.cursor - 1],
      this.history.slice(this.cursor, this.cursor + 4).find((said) => said.clear || said.levels.length > 0),
    ];
    return (
      before?.retransmission === true && next?.retransmission === true && !next.clear && next.epoch === before.epoch
    );
  }

  /** A retransmission clears the BBO, and may give it again only after the book, whose best level it is meanwhile. */
  best(side: string): string {
    const given = this.bbo.get(side) ?? 'null 0';
    const isResending = this.history[this.cursor - 1]?.retransmission && this.history[this.cursor]?.retransmission;
    if (given !== 'null 0' || !isResending) return given;
    const rank = (price: string): number => (price === 'null' ? -Infinity : side === 'BID' ? -price : +price);
    const [price] = [...this.levels.keys()]
      .flatMap((key) => (key.startsWith(side) ? key.slice(4) : []))
      .sort((a, b) => rank(a) - rank(b));
    return price === undefined ? given : `${price} ${parseInt(this.levels.get(`${side} ${price}`))}`;
  }

  /** Returns what was said on the way. */
  windTo(place: bigint): Said[] {
    if (place < this.place) this.cursor = this.day = 0;
    this.place = place;
    const from = this.cursor;
    for (; this.cursor < this.history.length && placeOfSaid(this.history[this.cursor]) <= place; this.cursor++) {
      this.apply(this.history[this.cursor]);
    }
    this.startDay(Number(place >> 50n));
    return this.history.slice(from, this.cursor);
  }

  private startDay(day: number): void {
    if (day === this.day) return;
    this.day = day;
    this.resent = [];
    for (const entries of [this.levels, this.orders, this.bbo]) entries.clear();
  }

  private apply(said: Said): void {
    this.startDay(said.day);
    if (said.retransmission && (said.clear || !said.halfBuilt)) this.resent = [];
    if (said.halfBuilt) this.resent.push(said);
    if (said.clear) for (const entries of [this.levels, this.orders]) entries.clear();
    for (const level of said.levels) setLevel(this.levels, level);
    for (const { before, after } of said.orders) {
      if (before) this.orders.delete(String(before.id));
      if (after) this.orders.set(String(after.id), `${after.side} ${after.price} ${after.quantity}`);
    }
    for (const { side, price, quantity } of said.bbo)
      this.bbo.set(side, `${quantity === 0n ? null : price} ${quantity}`);
  }
}
