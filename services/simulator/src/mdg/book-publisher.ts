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
  type Entry,
  levelEntry,
  marketUpdates,
  summaryEntry,
  tradeEntry,
} from './market-update';
import { EMM, type Outgoing } from './outgoing';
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

/** What a channel has said of one listing. */
interface Told {
  quoted: Level[];
  sideLevels: readonly Level[];
  /** What the last snapshot said, if the listing has not changed since. */
  image: Outgoing[] | null;
  retransmission: Retransmission | null;
}

/** What one book channel says of its listings. */
export class BookPublisher {
  private readonly carried: Map<Instrument, Told>;
  private readonly wording: BookWording;
  /** Null on the retail channel, which has none. */
  private readonly statuses: Statuses | null;
  /** In the order in which they began. */
  private readonly retransmitting = new Set<Told>();
  private booksSent = false;

  constructor(
    readonly channel: Channel,
    private readonly style: BookStyle,
    private readonly listings: readonly Listing[],
    private readonly clock: Clock,
    private readonly habits: Habits,
  ) {
    this.carried = new Map(
      listings.map(({ instrument }) => [instrument, { quoted: [], sideLevels: [], image: null, retransmission: null }]),
    );
    this.wording = new BookWording(style, habits.quirks, habits.whim);
    this.statuses = style === 'retail' ? null : new Statuses(listings);
  }

  hear(event: MarketEvent): void {
    const { channel, statuses, clock } = this;
    if ('listing' in event) {
      const told = this.carried.get(event.listing.instrument);
      if (told) this.hearOf(event, told);
    } else if (event.kind === 'start') {
      this.booksSent = false;
    } else if (event.kind === 'books') {
      this.sendMorning();
    } else if (event.kind === 'close') {
      this.finishRetransmissions();
    } else if (event.kind === 'phase' && statuses) {
      const own = event.listings.filter((listing) => this.carried.has(listing.instrument));
      for (const listing of own) this.toldOf(listing).image = null;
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
      const told = this.toldOf(listing);
      this.finishRetransmission(told);
      const steps = this.wording.retransmission(listing, time, morning, !random.chance(0.25));
      const retransmission = new Retransmission(this.channel, steps);
      const pauses = quirks.has('paused-books') ? whim.pick([0, 0, 0, 0, 1, 2]) : 0;
      const end = retransmission.start(this.clock, delay, pauses, whim);
      if (end > this.clock.now) {
        told.retransmission = retransmission;
        this.retransmitting.add(told);
      }
      listing.restUntil(end);
      told.quoted = this.wording.best(listing);
    }
  }

  resendStatuses(): void {
    if (this.statuses) this.channel.send(this.statuses.all(this.clock.stamp()), true);
  }

  finishRetransmissions(): void {
    for (const told of this.retransmitting) this.finishRetransmission(told);
  }

  *image(): Generator<Outgoing> {
    if (!this.booksSent) return;
    const time = this.clock.stamp();
    const withoutBbo = this.style !== 'orders' && this.habits.quirks.has('no-bbo-snapshots');
    if (this.statuses) yield* this.statuses.image();
    for (const listing of this.listings) {
      if (listing.apart === 'UNLISTED') continue;
      const told = this.toldOf(listing);
      told.image ??= this.wording.book(listing, time, true).map((message) => message.forSnapshots());
      const image = told.retransmission?.image ?? told.image;
      yield* withoutBbo ? image.filter(({ types }) => types[0] !== 'bbo') : image;
    }
  }

  private sendMorning(): void {
    for (const told of this.carried.values()) Object.assign(told, { image: null, sideLevels: [] });
    this.statuses?.startDay();
    if (this.statuses) this.channel.send(this.statuses.all(this.clock.stamp(), 'INACCESSIBLE'));
    this.retransmit(this.listings, 0, true);
    this.resendStatuses();
    this.booksSent = true;
  }

  private toldOf({ instrument }: Listing): Told {
    return this.carried.get(instrument) as Told;
  }

  private finishRetransmission(told: Told): void {
    told.image = null;
    if (told.retransmission === null) return;
    told.retransmission.finish();
    told.retransmission = null;
    this.retransmitting.delete(told);
  }

  private hearOf(event: Extract<MarketEvent, { listing: Listing }>, told: Told): void {
    const { channel, statuses, wording, clock } = this;
    const { listing } = event;
    this.finishRetransmission(told);
    if (event.kind === 'side book') return this.publishSideBook(event, told);
    if (!statuses) return;
    switch (event.kind) {
      case 'book':
        return this.publishBook(event, told);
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
        told.quoted = wording.best(listing);
        return new Retransmission(
          channel,
          clears.map((message) => ({ kind: 'clear', message })),
        ).finish();
      }
    }
  }

  private publishBook({ listing, time, trades, changes }: BookEvent, told: Told): void {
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
    const bbo: Entry[] = [];
    wording.best(listing).forEach((level, side) => {
      if (told.quoted[side] && same(level, told.quoted[side])) return;
      told.quoted[side] = level;
      bbo.push(bboEntry(instrument, level));
    });
    if (this.style === 'orders') {
      channel.send(wording.updates(executions, time));
      channel.send(wording.orders(instrument, changes, time));
      channel.send(wording.updates(bbo, time));
      return;
    }
    const levels = this.style === 'bbo' ? [] : netLevels(changes);
    const depth = levels.map((level) => levelEntry(instrument, 'MAIN', level, isNew(level, changes)));
    if (executions.length > 0 && random.chance(0.5)) channel.send(wording.updates(executions.splice(0), time));
    channel.send(wording.updates(executions.concat(bbo, depth), time));
  }

  private publishSideBook({ listing, book, clear, levels }: SideBookEvent, told: Told): void {
    if (this.style !== (book === 'RETAIL' ? 'retail' : 'levels')) return;
    const { instrument } = listing;
    const known = told.sideLevels;
    const entries = levels.map((level) => {
      const isKnown = known.some(({ side, price }) => side === level.side && price === level.price);
      return levelEntry(instrument, book, level, !isKnown);
    });
    if (clear) entries.unshift(clearEntry(instrument, book, true));
    else if (book === 'RFC' && known.length === 0) entries.unshift(crossRequestEntry(instrument));
    told.sideLevels = [...(book === 'RFC' ? listing.cross : listing.retail)];
    this.channel.send(marketUpdates(entries, book === 'RFC' ? EMM.cross : EMM.book, this.clock.stamp()));
  }
}
