import type { BookEvent } from '../market/events';
import type { Instrument } from '../market/instruments';
import type { Listing } from '../market/listing';
import { type Level, type OrderChange, type Side, SIDES } from '../market/order-book';
import type { Quirks } from '../quirks';
import type { Random } from '../random';
import { bboEntry, clearEntry, collarEntries, type Entry, levelEntry, marketUpdates } from './market-update';
import { orderClear, orderRetransmission, orderUpdates, type OrderWording } from './order-update';
import { EMM, Outgoing } from './outgoing';
import type { Step } from './retransmission';
import { indicativePrice } from './status';

export type BookStyle = 'orders' | 'levels' | 'retail' | 'bbo';

const BOOK_RETRANSMISSION_END = 1;

/** Puts books and their changes into one kind of channel's messages. It remembers nothing. */
export class BookWording {
  constructor(
    private readonly style: BookStyle,
    private readonly quirks: Quirks,
    private readonly random: Random,
  ) {}

  updates(entries: readonly Entry[], time: bigint): Outgoing[] {
    return marketUpdates(entries, EMM.book, time, this.mostEntries());
  }

  orders(instrument: Instrument, changes: BookEvent['changes'], time: bigint): Outgoing[] {
    return orderUpdates(instrument, changes, time, this.orderWording());
  }

  peg(instrument: Instrument, change: OrderChange, time: bigint): Outgoing[] {
    return orderUpdates(instrument, [change], time, { ...this.orderWording(), pegs: true });
  }

  /** The best bid and offer. Implied volume (§6.12) is in no level, so snapshots without a BBO rule it out. */
  best({ instrument, book }: Listing): Level[] {
    const implied = instrument.contract && this.quirks.has('implied') && !this.quirks.has('no-bbo-snapshots');
    return SIDES.map((side) => {
      const level = book.best(side);
      return implied ? { ...level, quantity: level.quantity + (level.quantity % 4n) } : level;
    });
  }

  clears(instrument: Instrument, time: bigint): Outgoing[] {
    const sides = this.quirks.has('clears-by-side') ? SIDES : [null];
    return [...sides.flatMap((side) => this.orderClear(instrument, time, side)), ...this.clear(instrument, time)];
  }

  /** A whole book, with its BBO, collars and indicative price. */
  book(listing: Listing, time: bigint, asNew: boolean): Outgoing[] {
    return [...this.restingOrders(listing, time, SIDES), ...this.allButOrders(listing, time, asNew)];
  }

  /** `numbered` is whether its end has a sequence number. */
  retransmission(listing: Listing, time: bigint, morning: boolean, numbered: boolean): Step[] {
    const { instrument, cross } = listing;
    const steps = (kind: Step['kind'], messages: Outgoing[]): Step[] => messages.map((message) => ({ kind, message }));
    const sideBySide = this.style === 'orders' && this.quirks.has('clears-by-side') && this.random.chance(0.5);
    const book = sideBySide
      ? [
          ...steps('clear', this.clear(instrument, time)),
          ...SIDES.flatMap((side) => [
            ...steps('clear', this.orderClear(instrument, time, side)),
            ...steps('part', this.restingOrders(listing, time, [side])),
          ]),
          ...steps('part', this.allButOrders(listing, time, morning)),
        ]
      : [...steps('clear', this.clears(instrument, time)), ...steps('part', this.book(listing, time, morning))];
    if (this.style === 'levels' && cross.length > 0) {
      const levels = cross.map((level) => levelEntry(instrument, 'RFC', level, false));
      book.push(...steps('aside', marketUpdates([clearEntry(instrument, 'RFC', true), ...levels], EMM.cross, time)));
    }
    const end = { technicalNotificationType: BOOK_RETRANSMISSION_END, symbolIndex: instrument.symbol };
    return [
      ...book,
      { kind: numbered ? 'end' : 'unnumbered end', message: new Outgoing('TechnicalNotification', end) },
    ];
  }

  private clear(instrument: Instrument, time: bigint): Outgoing[] {
    const { style } = this;
    const byLevel = style === 'levels' || style === 'retail';
    return this.updates([clearEntry(instrument, style === 'retail' ? 'RETAIL' : 'MAIN', byLevel)], time);
  }

  private orderClear(instrument: Instrument, time: bigint, side: Side | null): Outgoing[] {
    return this.style === 'orders' ? orderClear(instrument, time, side, this.orderWording()) : [];
  }

  private restingOrders({ instrument, book, pegs }: Listing, time: bigint, sides: readonly Side[]): Outgoing[] {
    if (this.style !== 'orders') return [];
    const [orders, pegged] = [book.orders(sides), pegs.filter(({ side }) => sides.includes(side))];
    return [
      ...orderRetransmission(instrument, orders, time, this.orderWording()),
      ...orderRetransmission(instrument, pegged, time, { ...this.orderWording(), pegs: true }),
    ];
  }

  private allButOrders(listing: Listing, time: bigint, asNew: boolean): Outgoing[] {
    const { instrument, previousClose, lastPrice } = listing;
    const depth = (name: 'MAIN' | 'RETAIL', levels: readonly Level[]): Entry[] =>
      levels.map((level) => levelEntry(instrument, name, level, asNew));
    if (this.style === 'retail') return this.updates(depth('RETAIL', listing.retail), time);
    const messages = [
      this.best(listing).map((level) => bboEntry(instrument, level)),
      this.style === 'levels' ? depth('MAIN', listing.book.levels()) : [],
      [...collarEntries(instrument, 'static', previousClose), ...collarEntries(instrument, 'dynamic', lastPrice)],
    ].flatMap((entries) => this.updates(entries, time));
    return listing.indication ? [...messages, indicativePrice(listing, time)] : messages;
  }

  private orderWording(): OrderWording {
    return { mostEntries: this.mostEntries(), long: this.quirks.has('long-orders'), pegs: false };
  }

  /** §4.1: an event's entries may be in one message or in several. */
  private mostEntries(): number {
    return this.quirks.has('split-messages') ? this.random.pick([1, 3, 8, 20, Infinity]) : Infinity;
  }
}
