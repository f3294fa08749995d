import type { Clock } from '../clock';
import type { BookEvent, MarketEvent, SideBookEvent } from '../market/events';
import type { Instrument } from '../market/instruments';
import type { Listing } from '../market/listing';
import { type Level, netLevels, type OrderChange, SIDES } from '../market/order-book';
import type { Random } from '../random';
import type { Channel } from './channel';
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
import { orderClear, orderRetransmission, orderUpdates } from './order-update';
import { EMM, outgoing, type Outgoing, repeatable } from './outgoing';
import { indicativePrice, statusChanges } from './status';

export type BookStyle = 'orders' | 'levels' | 'retail';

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
  private readonly quoted = new Map<Listing, Level[]>();
  /** The side books' levels that this channel has told of. */
  private readonly sideLevels = new Map<Listing, readonly Level[]>();
  /** What the last snapshot said of each listing that has not changed since. */
  private readonly images = new Map<Listing, Outgoing[]>();
  private booksSent = false;

  constructor(
    readonly channel: Channel,
    private readonly style: BookStyle,
    private readonly listings: readonly Listing[],
    private readonly clock: Clock,
    private readonly random: Random,
  ) {
    this.carried = new Set(listings.map((listing) => listing.instrument));
  }

  hear(event: MarketEvent): void {
    if ('listing' in event) this.images.delete(event.listing);
    if (event.kind === 'phase') for (const listing of event.listings) this.images.delete(listing);
    if (event.kind === 'start') this.booksSent = false;
    if (event.kind === 'books') this.retransmit(true);
    if (event.kind === 'side book' && this.carried.has(event.listing.instrument)) this.publishSideBook(event);
    if (this.style === 'retail') return;
    if (event.kind === 'phase') {
      const own = event.listings.filter((listing) => this.carried.has(listing.instrument));
      this.channel.send(statusChanges(own, this.clock.stamp()));
    } else if (event.kind === 'book' && this.carried.has(event.listing.instrument)) {
      this.publishBook(event);
    } else if (event.kind === 'indication' && this.carried.has(event.listing.instrument)) {
      this.channel.send([indicativePrice(event.listing, this.clock.stamp())]);
    } else if (event.kind === 'trade' && this.carried.has(event.trade.instrument) && event.trade.type !== 'WHOLESALE') {
      const { trade } = event;
      this.channel.send(marketUpdates([tradeEntry(trade)], trade.type === 'CROSS' ? EMM.cross : EMM.book, trade.time));
    }
  }

  /** Clears and resends every book, in the morning or after a restart. */
  retransmit(morning: boolean): void {
    const { channel, style } = this;
    const time = this.clock.stamp();
    this.images.clear();
    if (morning) this.sideLevels.clear();
    if (morning && style !== 'retail') channel.send(statusChanges(this.listings, time, true));
    for (const listing of this.listings) {
      const { instrument } = listing;
      const clear = clearEntry(instrument, style === 'retail' ? 'RETAIL' : 'MAIN', style !== 'orders');
      const clears = [...(style === 'orders' ? [orderClear(instrument, time)] : []), ...this.updates([clear], time)];
      const book = [...this.bookImage(listing, time, morning)];
      if (listing.cross.length > 0) {
        const levels = listing.cross.map((level) => levelEntry(instrument, 'RFC', level, false));
        book.push(...marketUpdates([clearEntry(instrument, 'RFC', true), ...levels], EMM.cross, time));
      }
      for (const { statements } of [...clears, ...book]) for (const each of statements) each.retransmission = true;
      channel.send(clears);
      channel.send(book, true);
      const end = outgoing('TechnicalNotification', { technicalNotificationType: 1, symbolIndex: instrument.symbol });
      if (this.random.chance(0.25)) channel.sendUnnumbered(end);
      else channel.send([end], true);
      this.quoted.set(
        listing,
        SIDES.map((side) => listing.book.best(side)),
      );
    }
    if (style !== 'retail') channel.send(statusChanges(this.listings, time), true);
    this.booksSent = true;
  }

  *image(): Generator<Outgoing> {
    if (!this.booksSent) return;
    const time = this.clock.stamp();
    if (this.style !== 'retail') yield* statusChanges(this.listings, time);
    for (const listing of this.listings) {
      const image = this.images.get(listing) ?? [...this.bookImage(listing, time, true)].map(repeatable);
      this.images.set(listing, image);
      yield* image;
    }
  }

  private *bookImage(listing: Listing, time: bigint, asNew: boolean): Generator<Outgoing> {
    const { instrument, book } = listing;
    const depth = (name: 'MAIN' | 'RETAIL', levels: readonly Level[]): Entry[] =>
      levels.map((level) => levelEntry(instrument, name, level, asNew));
    if (this.style === 'retail') return yield* this.updates(depth('RETAIL', listing.retail), time);
    if (this.style === 'orders') yield* orderRetransmission(instrument, book.orders(), time);
    const bbo = SIDES.map((side) => bboEntry(instrument, book.best(side)));
    yield* this.updates(bbo, time);
    if (this.style === 'levels') yield* this.updates(depth('MAIN', book.levels()), time);
    const collars = collarEntries(instrument, 'static', listing.previousClose);
    yield* this.updates([...collars, ...collarEntries(instrument, 'dynamic', listing.lastPrice)], time);
    if (listing.indication) yield indicativePrice(listing, time);
  }

  private publishBook({ listing, time, trades, changes }: BookEvent): void {
    const { channel, random } = this;
    const { instrument } = listing;
    const executions = trades.map(tradeEntry);
    const aggressive = trades.filter((trade) => trade.aggressor !== 'UNKNOWN');
    if (aggressive.length > 0 && random.chance(0.3)) {
      // The exchange hurries a summary out, so that its trades come in a later packet.
      channel.send(this.updates([summaryEntry(aggressive)], time));
      channel.realTime.flush();
    } else if (aggressive.length > 0) {
      executions.unshift(summaryEntry(aggressive));
    }
    if (trades.length > 0) executions.push(...collarEntries(instrument, 'dynamic', listing.lastPrice));
    const [old, best] = [this.quoted.get(listing), SIDES.map((side) => listing.book.best(side))];
    this.quoted.set(listing, best);
    const bbo = best.filter((level, side) => !old || !same(level, old[side])).map((each) => bboEntry(instrument, each));
    if (this.style === 'orders') {
      channel.send(this.updates(executions, time));
      channel.send(orderUpdates(instrument, changes, time));
      channel.send(this.updates(bbo, time));
      return;
    }
    const depth = netLevels(changes).map((level) => levelEntry(instrument, 'MAIN', level, isNew(level, changes)));
    if (executions.length > 0 && random.chance(0.5)) channel.send(this.updates(executions.splice(0), time));
    channel.send(this.updates([...executions, ...bbo, ...depth], time));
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

  private updates(entries: readonly Entry[], time: bigint): Outgoing[] {
    return marketUpdates(entries, EMM.book, time);
  }
}
