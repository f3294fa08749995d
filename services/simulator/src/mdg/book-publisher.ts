import type { Clock } from '../clock';
import type { BookEvent, MarketEvent, SideBookEvent } from '../market/events';
import type { Instrument } from '../market/instruments';
import type { Listing } from '../market/listing';
import { type Level, netLevels, type OrderChange } from '../market/order-book';
import { type BookStyle, BookWording } from './book-wording';
import type { Channel, Habits } from './channel';
import {
  bboEntry,
  clearEntry,
  collarEntries,
  crossRequestEntry,
  levelEntry,
  marketUpdates,
  summaryEntry,
  tradeEntry,
} from './market-update';
import { EMM, type Outgoing, repeatable } from './outgoing';
import { Retransmission } from './retransmission';
import { indicativePrice, Statuses } from './status';

const same = (a: Level, b: Level): boolean => a.price === b.price && a.quantity === b.quantity && a.orders === b.orders;

/** Whether these changes made the level, rather than finding it there. */
function isNew(level: Level, changes: readonly OrderChange[]): boolean {
  const here = (other: Pick<Level, 'side' | 'price'> | null): boolean =>
    other?.side === level.side && other.price === level.price;
  const first = changes.find((change) => change.levels.some(here));
  return level.quantity > 0n && !here(first?.before ?? null) && first?.levels.find(here)?.orders === 1;
}

/** What one book channel says of its listings. */
export class BookPublisher {
  private readonly carried: Set<Instrument>;
  private readonly wording: BookWording;
  /** Null on the retail channel, which has none. */
  private readonly statuses: Statuses | null;
  private readonly quoted = new Map<Listing, Level[]>();
  /** The side books' levels that this channel has told of. */
  private readonly sideLevels = new Map<Listing, readonly Level[]>();
  /** What the last snapshot said of each listing that has not changed since. */
  private readonly images = new Map<Listing, Outgoing[]>();
  private readonly retransmissions = new Map<Listing, Retransmission>();
  private booksSent = false;

  constructor(
    readonly channel: Channel,
    private readonly style: BookStyle,
    private readonly listings: readonly Listing[],
    private readonly clock: Clock,
    private readonly habits: Habits,
  ) {
    this.carried = new Set(listings.map((listing) => listing.instrument));
    this.wording = new BookWording(style, habits.quirks, habits.whim);
    this.statuses = style === 'retail' ? null : new Statuses(listings);
  }

  hear(event: MarketEvent): void {
    const { channel, statuses, clock } = this;
    if ('listing' in event) {
      if (this.carried.has(event.listing.instrument)) this.hearOf(event);
    } else if (event.kind === 'start') {
      this.booksSent = false;
    } else if (event.kind === 'books') {
      this.sendMorning();
    } else if (event.kind === 'close') {
      this.finishRetransmissions();
    } else if (event.kind === 'phase' && statuses) {
      const own = event.listings.filter((listing) => this.carried.has(listing.instrument));
      for (const listing of own) this.images.delete(listing);
      channel.send(statuses.phase(own, clock.stamp()));
    } else if (event.kind === 'trade' && this.style !== 'retail') {
      const { trade } = event;
      if (!this.carried.has(trade.instrument) || trade.type === 'WHOLESALE') return;
      channel.send(marketUpdates([tradeEntry(trade)], trade.type === 'CROSS' ? EMM.cross : EMM.book, trade.time));
    }
  }

  /** Clears and resends books, after so many microseconds. Traders leave each alone until it is whole. */
  retransmit(listings = this.listings, delay = 0, morning = false): void {
    const { quirks, random, whim } = this.habits;
    const time = this.clock.stamp();
    for (const listing of listings) {
      if (listing.apart === 'UNLISTED' || !this.carried.has(listing.instrument)) continue;
      this.finishRetransmission(listing);
      const steps = this.wording.retransmission(listing, time, morning, !random.chance(0.25));
      const retransmission = new Retransmission(this.channel, steps);
      const pauses = quirks.has('paused-books') ? whim.pick([0, 0, 0, 0, 1, 2]) : 0;
      const end = retransmission.start(this.clock, delay, pauses, whim);
      if (end > this.clock.now) this.retransmissions.set(listing, retransmission);
      listing.restUntil(end);
      this.quoted.set(listing, this.wording.best(listing));
    }
  }

  resendStatuses(): void {
    if (this.statuses) this.channel.send(this.statuses.all(this.clock.stamp()), true);
  }

  finishRetransmissions(): void {
    for (const listing of this.retransmissions.keys()) this.finishRetransmission(listing);
  }

  *image(): Generator<Outgoing> {
    if (!this.booksSent) return;
    const time = this.clock.stamp();
    const withoutBbo = this.style !== 'orders' && this.habits.quirks.has('no-bbo-snapshots');
    if (this.statuses) yield* this.statuses.image();
    for (const listing of this.listings) {
      if (listing.apart === 'UNLISTED') continue;
      const image = this.images.get(listing) ?? this.wording.book(listing, time, true).map(repeatable);
      this.images.set(listing, image);
      const told = this.retransmissions.get(listing)?.image ?? image;
      yield* withoutBbo ? told.filter(({ types }) => types[0] !== 'bbo') : told;
    }
  }

  private sendMorning(): void {
    this.images.clear();
    this.sideLevels.clear();
    this.statuses?.startDay();
    if (this.statuses) this.channel.send(this.statuses.all(this.clock.stamp(), 'INACCESSIBLE'));
    this.retransmit(this.listings, 0, true);
    this.resendStatuses();
    this.booksSent = true;
  }

  private finishRetransmission(listing: Listing): void {
    this.retransmissions.get(listing)?.finish();
    this.retransmissions.delete(listing);
    this.images.delete(listing);
  }

  private hearOf(event: Extract<MarketEvent, { listing: Listing }>): void {
    const { channel, statuses, wording, clock } = this;
    const { listing } = event;
    this.finishRetransmission(listing);
    if (event.kind === 'side book') return this.publishSideBook(event);
    if (!statuses) return;
    switch (event.kind) {
      case 'book':
        return this.publishBook(event);
      case 'indication':
        return channel.send([indicativePrice(listing, clock.stamp())]);
      case 'state':
        return channel.send(statuses.own(listing, clock.stamp()));
      case 'listed':
        return channel.send(statuses.own(listing, clock.stamp(), this.habits.whim.chance(0.7)));
      case 'expiry notice':
        return channel.send(statuses.expiryNotice(listing, clock.stamp(), event.expiry));
      case 'peg':
        if (this.style === 'orders') channel.send(wording.peg(listing.instrument, event.change, clock.stamp()));
        return;
      case 'purge': {
        const clears = wording.clears(listing.instrument, clock.stamp());
        this.quoted.set(listing, wording.best(listing));
        return new Retransmission(
          channel,
          clears.map((message) => ({ kind: 'clear', message })),
        ).finish();
      }
    }
  }

  private publishBook({ listing, time, trades, changes }: BookEvent): void {
    const { channel, wording } = this;
    const { random } = this.habits;
    const { instrument } = listing;
    const executions = trades.map(tradeEntry);
    const aggressive = trades.filter((trade) => trade.aggressor !== 'UNKNOWN');
    if (aggressive.length > 0 && random.chance(0.3)) {
      // The exchange hurries a summary out, so that its trades come in a later packet.
      channel.send(wording.updates([summaryEntry(aggressive)], time));
      channel.realTime.flush();
    } else if (aggressive.length > 0) {
      executions.unshift(summaryEntry(aggressive));
    }
    if (trades.length > 0) executions.push(...collarEntries(instrument, 'dynamic', listing.lastPrice));
    const [old, best] = [this.quoted.get(listing), wording.best(listing)];
    this.quoted.set(listing, best);
    const bbo = best.filter((level, side) => !old || !same(level, old[side])).map((each) => bboEntry(instrument, each));
    if (this.style === 'orders') {
      channel.send(wording.updates(executions, time));
      channel.send(wording.orders(instrument, changes, time));
      channel.send(wording.updates(bbo, time));
      return;
    }
    const levels = this.style === 'bbo' ? [] : netLevels(changes);
    const depth = levels.map((level) => levelEntry(instrument, 'MAIN', level, isNew(level, changes)));
    if (executions.length > 0 && random.chance(0.5)) channel.send(wording.updates(executions.splice(0), time));
    channel.send(wording.updates([...executions, ...bbo, ...depth], time));
  }

  private publishSideBook({ listing, book, clear, levels }: SideBookEvent): void {
    if (this.style !== (book === 'RETAIL' ? 'retail' : 'levels')) return;
    const { instrument } = listing;
    const known = this.sideLevels.get(listing) ?? [];
    const entries = levels.map((level) => {
      const isKnown = known.some(({ side, price }) => side === level.side && price === level.price);
      return levelEntry(instrument, book, level, !isKnown);
    });
    if (clear) entries.unshift(clearEntry(instrument, book, true));
    else if (book === 'RFC' && known.length === 0) entries.unshift(crossRequestEntry(instrument));
    this.sideLevels.set(listing, [...(book === 'RFC' ? listing.cross : listing.retail)]);
    this.channel.send(marketUpdates(entries, book === 'RFC' ? EMM.cross : EMM.book, this.clock.stamp()));
  }
}
