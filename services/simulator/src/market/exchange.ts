import { type Clock, SECOND } from '../clock';
import type { Quirk } from '../quirks';
import { Random } from '../random';
import { Engine } from './engine';
import type { MarketEvent } from './events';
import type { Universe } from './instruments';
import { Listing } from './listing';
import { Operations } from './operations';
import { OrderFlow } from './order-flow';
import { type Calendar, type DayPlan, planDays } from './schedule';

export interface ExchangeOptions extends Calendar {
  seed: number;
  /** Instructions a second, over all instruments. */
  rate: number;
  wholesale: boolean;
  quirks: readonly Quirk[];
}

/** How many shares make up the index. */
const INDEX_MEMBERS = 40;

/** The market: it takes the listings through each day's phases, with traders acting while they are open. */
export class Exchange {
  readonly engine: Engine;
  private readonly flow: OrderFlow;
  private readonly operations: Operations;
  private readonly random: Random;
  private readonly days: Iterator<DayPlan, void>;
  private state: 'NIGHT' | 'MORNING' | 'OPEN' | 'EVENING' = 'NIGHT';
  private stopped = false;

  constructor(
    readonly universe: Universe,
    private readonly options: ExchangeOptions,
    private readonly clock: Clock,
    private readonly tell: (event: MarketEvent) => void,
  ) {
    this.random = new Random(options.seed, 'market');
    this.engine = new Engine(
      universe.traded.map((instrument) => new Listing(instrument)),
      clock,
      tell,
    );
    this.flow = new OrderFlow(this.engine, clock, this.random, options.wholesale);
    this.flow.furnish();
    this.operations = new Operations(this.engine, clock, tell, options.seed, new Set(options.quirks));
    this.days = planDays(options);
    this.planNextDay();
  }

  /** Ends the day now, and starts no other. */
  stop(): void {
    if (this.stopped) return;
    this.stopped = true;
    if (this.state === 'NIGHT') return;
    if (this.state === 'OPEN') this.close();
    this.tell({ kind: 'evening' });
    this.tell({ kind: 'night' });
  }

  private at(time: number, run: () => void): void {
    this.clock.at(time, () => {
      if (!this.stopped) run();
    });
  }

  private planNextDay(): void {
    const { done, value: plan } = this.days.next();
    if (done) return;
    const { engine } = this;
    this.at(plan.start, () => {
      this.state = 'MORNING';
      engine.cancellable.length = 0;
      this.tell({ kind: 'start', plan });
    });
    this.at(plan.reference, () => this.tell({ kind: 'reference', plan }));
    this.at(plan.books, () => this.tell({ kind: 'books' }));
    this.at(plan.call, () => {
      this.state = 'OPEN';
      engine.setPhase(engine.scheduled, 'CALL', 'OPENING');
      this.trade(this.clock.now, plan.close);
    });
    this.at(plan.open, () => {
      engine.uncross(engine.scheduled, 'OPENING');
      engine.setPhase(engine.scheduled, 'CONTINUOUS', 'STANDARD');
      this.publishIndex(plan.close);
      this.operations.open(plan, (time, run) => this.at(time, run));
    });
    this.at(plan.closingCall, () => engine.setPhase(engine.scheduled, 'CALL', 'CLOSING'));
    this.at(plan.close, () => this.close());
    this.at(plan.evening, () => this.tell({ kind: 'evening' }));
    this.at(plan.night, () => {
      this.state = 'NIGHT';
      this.tell({ kind: 'night' });
      for (const listing of engine.listings) listing.passNight();
      this.planNextDay();
    });
  }

  private close(): void {
    const { engine } = this;
    for (const listing of engine.listings) if (listing.cross.length > 0) engine.endCross(listing);
    engine.uncross(engine.scheduled, 'CLOSING');
    engine.setPhase(engine.scheduled, 'CLOSED', 'CLOSING');
    this.state = 'EVENING';
    this.tell({ kind: 'close' });
  }

  /** `from` keeps its fraction of a microsecond, so that high rates are not rounded away. */
  private trade(from: number, until: number): void {
    const time = from + this.random.wait(SECOND / this.options.rate);
    if (!(time < until - 1)) return;
    this.at(time, () => {
      this.flow.act();
      this.trade(time, until);
    });
  }

  private publishIndex(until: number): void {
    const members = this.engine.listings.slice(0, INDEX_MEMBERS).filter((each) => each.instrument.kind === 'SHARE');
    const { close } = this.universe.index;
    const level = (price: (listing: Listing) => bigint): bigint =>
      members.reduce((sum, each) => sum + (close * price(each)) / each.instrument.close, 0n) / BigInt(members.length);
    this.tell({
      kind: 'index',
      level: level((each) => each.lastPrice),
      previousClose: level((each) => each.previousClose),
    });
    if (this.clock.now + SECOND < until) this.at(this.clock.now + SECOND, () => this.publishIndex(until));
  }
}
