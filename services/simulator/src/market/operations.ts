import { type Clock, SECOND } from '../clock';
import type { Quirks } from '../quirks';
import { Random } from '../random';
import type { Engine } from './engine';
import type { MarketEvent } from './events';
import type { Listing } from './listing';
import { SIDES } from './order-book';
import type { DayPlan } from './schedule';

/** So many things happen in a day, on average, unless that would leave more than the longest wait between them. */
const ACTS_A_DAY = 20;
const LONGEST_WAIT = 5 * SECOND;
const LONGEST_REST = 6 * SECOND;
const MAX_PEGS = 3;

/** The rarer things of continuous trading that the quirks ask for, mostly the doing of the exchange's own staff. */
export class Operations {
  private readonly random: Random;
  private readonly acts: (() => void)[];
  private expiring: Listing | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly clock: Clock,
    private readonly tell: (event: MarketEvent) => void,
    seed: number,
    quirks: Quirks,
  ) {
    this.random = new Random(seed, 'operations');
    this.acts = [
      quirks.has('suspensions') && (() => this.suspendOrResume()),
      quirks.has('options') && (() => this.listStrategy()),
      quirks.has('intraday-clears') && (() => this.purge()),
      quirks.has('pegs') && (() => this.changePeg()),
      quirks.has('shared-ids') && (() => this.tradeInParts()),
    ].filter((act) => act !== false);
  }

  /** Plans continuous trading. `at` runs a task unless the market has been stopped. */
  open({ day, open, closingCall }: DayPlan, at: (time: number, run: () => void) => void): void {
    if (this.acts.length === 0) return;
    const { random } = this;
    const length = closingCall - open;
    const actAfter = (from: number): void => {
      const time = from + 1 + random.wait(Math.min(LONGEST_WAIT, length / ACTS_A_DAY));
      if (time >= closingCall - 1) return;
      at(time, () => {
        random.pick(this.acts)();
        actAfter(time);
      });
    };
    actAfter(open);

    const listing = (this.expiring = this.engine.listings.find(({ instrument }) => instrument.expiry === day));
    if (!listing) return;
    const expiry = open + Math.floor(length * (0.5 + 0.4 * random.fraction()));
    at(open + length * 0.4 * random.fraction(), () => this.tell({ kind: 'expiry notice', listing, expiry }));
    at(expiry, () => this.setApart(listing, 'EXPIRED'));
  }

  private pick(fits: (listing: Listing) => boolean): Listing | undefined {
    const fitting = this.engine.listings.filter(fits);
    return fitting.length > 0 ? this.random.pick(fitting) : undefined;
  }

  private setApart(listing: Listing, apart: Listing['apart'], kind: 'state' | 'listed' = 'state'): void {
    listing.apart = apart;
    listing.phase = apart ? 'CLOSED' : 'CONTINUOUS';
    listing.period = 'STANDARD';
    this.tell({ kind, listing });
  }

  /** A contract's last series stays open, so that the contract has a phase. */
  private suspendOrResume(): void {
    const listing = this.pick((each) => each.apart === 'SUSPENDED' || isTrading(each));
    if (!listing || listing === this.expiring) return;
    const { contract } = listing.instrument;
    const others = this.engine.listings.filter((each) => each !== listing && each !== this.expiring && !each.apart);
    if (listing.apart) this.setApart(listing, null);
    else if (!contract || others.some((each) => each.instrument.contract === contract)) {
      this.setApart(listing, 'SUSPENDED');
    }
  }

  private listStrategy(): void {
    const listing = this.pick((each) => each.apart === 'UNLISTED');
    if (!listing || this.random.chance(0.5)) return;
    this.setApart(listing, null, 'listed');
  }

  /** Empties a book, which may then stay empty for a while. Members' orders are spared, since none would be told. */
  private purge(): void {
    const listing = this.pick(
      (each) => isTrading(each) && each.book.orders().every(({ owner }) => owner === undefined),
    );
    if (!listing || this.random.chance(0.6)) return;
    for (const order of listing.book.orders()) listing.book.cancel(order);
    listing.pegs = [];
    listing.restUntil(this.clock.now + this.random.between(0, LONGEST_REST));
    this.tell({ kind: 'purge', listing });
  }

  private changePeg(): void {
    const { random } = this;
    const listing = this.pick((each) => isTrading(each) && each.instrument.byOrder);
    if (!listing) return;
    const before = random.chance(listing.pegs.length / MAX_PEGS) ? (listing.pegs.shift() ?? null) : null;
    const [id, side] = [this.clock.stamp(), before?.side ?? random.pick(SIDES)];
    const peg = { id, side, price: null, quantity: BigInt(random.between(1, 500)), persistent: false };
    const after = before && random.chance(0.5) ? null : peg;
    if (after) listing.pegs.push(after);
    this.tell({ kind: 'peg', listing, change: { before, after, levels: [] } });
  }

  /** One deal with several counterparties, some of whom take the same quantity. */
  private tradeInParts(): void {
    const { random } = this;
    const listing = this.pick((each) => isTrading(each) && !!each.instrument.contract && !each.instrument.legs);
    if (!listing) return;
    const fills = Array.from({ length: random.between(2, 4) }, () => ({
      price: listing.lastPrice,
      quantity: 50n * BigInt(random.between(1, 3)),
    }));
    this.engine.tradeOffBook(listing, random.pick(['CROSS', 'WHOLESALE'] as const), ...fills);
  }
}

const isTrading = (listing: Listing): boolean => listing.phase === 'CONTINUOUS';
