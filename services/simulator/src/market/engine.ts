import type { Clock } from '../clock';
import { indicate } from './auction';
import type { Aggressor, MarketEvent, Trade } from './events';
import type { Instrument } from './instruments';
import type { Listing, Period, Phase } from './listing';
import { amended, type Fill, type Level, type Order, type Outcome, type Side } from './order-book';

/** How many of the latest trades can still be cancelled. */
const CANCELLABLE_TRADES = 32;

const aggressorOf = (side: Side): Aggressor => (side === 'BID' ? 'BUY' : 'SELL');

/** Carries out instructions on the listings, and tells what came of them. It decides nothing by chance. */
export class Engine {
  readonly cancellable: Trade[] = [];
  private readonly byInstrument: Map<Instrument, Listing>;
  private lastTradeId = 0;
  private deal = 0;

  constructor(
    readonly listings: readonly Listing[],
    private readonly clock: Clock,
    private readonly tell: (event: MarketEvent) => void,
  ) {
    this.byInstrument = new Map(listings.map((listing) => [listing.instrument, listing]));
  }

  /** The listings that follow the timetable. */
  get scheduled(): Listing[] {
    return this.listings.filter(({ apart }) => !apart);
  }

  enter(listing: Listing, order: Omit<Order, 'id'>, id = this.clock.stamp()): void {
    const outcome = listing.book.enter(amended(order, id, order.price, order.quantity), listing.phase === 'CONTINUOUS');
    this.conclude(listing, outcome, aggressorOf(order.side), id);
  }

  amend(listing: Listing, order: Order, price: bigint | null, quantity: bigint, id = this.clock.stamp()): void {
    const outcome = listing.book.amend(order, price, quantity, id, listing.phase === 'CONTINUOUS');
    this.conclude(listing, outcome, aggressorOf(order.side), id);
  }

  cancel(listing: Listing, order: Order): void {
    this.conclude(listing, listing.book.cancel(order), 'UNKNOWN', this.clock.stamp());
  }

  setPhase(listings: readonly Listing[], phase: Phase, period: Period): void {
    for (const listing of listings) {
      listing.phase = phase;
      listing.period = period;
      if (phase !== 'CALL' && phase !== 'HALTED') listing.indication = null;
    }
    this.tell({ kind: 'phase', listings });
  }

  uncross(listings: readonly Listing[], period: Period): void {
    this.setPhase(listings, 'UNCROSSING', period);
    for (const listing of listings) {
      const price = indicate(listing.book, listing.lastPrice)?.price ?? null;
      this.conclude(listing, listing.book.uncross(price), 'UNKNOWN', this.clock.stamp());
    }
  }

  cancelTrade(trade: Trade): void {
    const place = this.cancellable.indexOf(trade);
    if (place < 0) throw new RangeError(`trade ${trade.id} can no longer be cancelled`);
    this.cancellable.splice(place, 1);
    this.byInstrument.get(trade.instrument)?.uncount(trade);
    this.tell({ kind: 'trade', trade: { ...trade, action: 'CANCEL', aggressor: 'UNKNOWN', time: this.clock.stamp() } });
  }

  tradeOffBook(listing: Listing, type: 'CROSS' | 'WHOLESALE', ...fills: Fill[]): void {
    const time = this.clock.stamp();
    this.deal = this.lastTradeId + 1;
    const trades = fills.map((fill) => this.record(listing.instrument, type, fill, 'UNKNOWN', time));
    for (const trade of trades) this.tell({ kind: 'trade', trade });
  }

  setSideLevel(listing: Listing, book: 'RETAIL' | 'RFC', level: Level): void {
    const name = book === 'RETAIL' ? 'retail' : 'cross';
    listing[name] = listing[name].filter(({ side, price }) => side !== level.side || price !== level.price);
    if (level.quantity > 0n) listing[name].push(level);
    this.tell({ kind: 'side book', listing, book, clear: false, levels: [level] });
  }

  endCross(listing: Listing): void {
    listing.cross = [];
    this.tell({ kind: 'side book', listing, book: 'RFC', clear: true, levels: [] });
  }

  private conclude(listing: Listing, { fills, changes }: Outcome, aggressor: Aggressor, time: bigint): void {
    if (changes.length === 0) return;
    const { instrument } = listing;
    const type = listing.phase === 'CONTINUOUS' ? 'CONTINUOUS' : 'AUCTION';
    this.deal = this.lastTradeId + 1;
    const trades = fills.map((fill) => this.record(instrument, type, fill, aggressor, time));
    for (const trade of [...trades]) {
      const { price, quantity } = trade;
      listing.count(trade);
      if (!instrument.legs) continue;
      const [bought, sold] = instrument.legs;
      const anchor = this.byInstrument.get(bought)?.lastPrice ?? bought.close;
      trades.push(this.record(bought, 'LEG', { price: anchor, quantity }, 'UNKNOWN', time));
      trades.push(this.record(sold, 'LEG', { price: anchor - price, quantity }, 'UNKNOWN', time));
    }
    this.tell({ kind: 'book', listing, time, fills, trades, changes });
    if (listing.phase === 'CALL' || listing.phase === 'HALTED') this.reviseIndication(listing);
  }

  private reviseIndication(listing: Listing): void {
    const [old, next] = [listing.indication, indicate(listing.book, listing.lastPrice)];
    if (old?.price === next?.price && old?.quantity === next?.quantity && old?.surplus === next?.surplus) return;
    listing.indication = next;
    this.tell({ kind: 'indication', listing });
  }

  private record(instrument: Instrument, type: Trade['type'], fill: Fill, aggressor: Aggressor, time: bigint): Trade {
    const { price, quantity } = fill;
    const [id, { deal }] = [++this.lastTradeId, this];
    const trade: Trade = { id, deal, instrument, action: 'NEW', type, price, quantity, aggressor, time };
    // A strategy's trade stands or falls with its legs, so neither is cancelled alone.
    if (type !== 'LEG' && !instrument.legs && this.cancellable.push(trade) > CANCELLABLE_TRADES) {
      this.cancellable.shift();
    }
    return trade;
  }
}
