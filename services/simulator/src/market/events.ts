import type { Instrument } from './instruments';
import type { Listing } from './listing';
import type { Level, Match, OrderChange } from './order-book';
import type { DayPlan } from './schedule';

export type Aggressor = 'BUY' | 'SELL' | 'UNKNOWN';

export interface Trade {
  /** Unique in a run. A cancellation has its trade's. */
  id: number;
  /** The id of the first trade that was made together with it. */
  deal: number;
  instrument: Instrument;
  action: 'NEW' | 'CANCEL';
  type: 'CONTINUOUS' | 'AUCTION' | 'LEG' | 'CROSS' | 'WHOLESALE';
  price: bigint;
  quantity: bigint;
  aggressor: Aggressor;
  time: bigint;
}

/** One instruction's whole effect on a main book. The trades of a strategy's legs follow its own. */
export interface BookEvent {
  kind: 'book';
  listing: Listing;
  time: bigint;
  /** One for each of the first trades. */
  fills: Match[];
  trades: Trade[];
  changes: OrderChange[];
}

export interface SideBookEvent {
  kind: 'side book';
  listing: Listing;
  book: 'RETAIL' | 'RFC';
  clear: boolean;
  levels: Level[];
}

/** What the market does, in no protocol's terms. Each is told once the listings show its effect. */
export type MarketEvent =
  | { kind: 'start'; plan: DayPlan }
  | { kind: 'reference'; plan: DayPlan }
  | { kind: 'books' }
  | { kind: 'phase'; listings: readonly Listing[] }
  | BookEvent
  | SideBookEvent
  | { kind: 'indication'; listing: Listing }
  /** It is new today; it departs from the timetable, or returns to it; all its orders are gone. */
  | { kind: 'listed' | 'state' | 'purge'; listing: Listing }
  | { kind: 'expiry notice'; listing: Listing; expiry: number }
  | { kind: 'peg'; listing: Listing; change: OrderChange }
  /** A cancellation, or a trade away from the main book. */
  | { kind: 'trade'; trade: Trade }
  | { kind: 'index'; level: bigint; previousClose: bigint }
  | { kind: 'close' }
  | { kind: 'evening' }
  | { kind: 'night' };
