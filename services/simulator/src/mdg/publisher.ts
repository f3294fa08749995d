import { encodeMessage } from '@tickbridge/optiq-mdg';
import { type Clock, MILLISECOND, SECOND } from '../clock';
import type { MarketEvent } from '../market/events';
import type { Universe } from '../market/instruments';
import type { Listing } from '../market/listing';
import { type DayPlan, planRestarts } from '../market/schedule';
import type { Quirk } from '../quirks';
import { Random } from '../random';
import type { TradeWindow } from '../truth/truth';
import { BookPublisher } from './book-publisher';
import type { BookStyle } from './book-wording';
import { Aggregator, Channel, type Habits } from './channel';
import { type ChannelChoice, CHANNELS } from './channels';
import type { StreamOptions } from './packet-stream';
import { ReferencePublisher } from './reference-publisher';

const PULSE = 2 * SECOND;
const SNAPSHOT_INTERVAL = 2 * SECOND;
/** How long a failing publisher may send nothing, and a new one have nothing to send. */
const LONGEST_FAILURE = 1500 * MILLISECOND;
const LONGEST_START = 5 * SECOND;
/** The mean wait between retransmissions of one book that no restart caused. */
const RESYNCHRONIZATION_WAIT = 5 * SECOND;
/** 100 Mbps. */
const BYTES_PER_MICRO = 12.5;
/** Several times what an instruction takes on average, so that at any rate the line keeps up. */
const BYTES_PER_INSTRUCTION = 1000;

export interface PublisherOptions extends ChannelChoice {
  seed: number;
  rate: number;
  /** Of each morning's first packet. */
  firstPsn: number;
  restartSeconds: number | null;
  quirks: readonly Quirk[];
  send: StreamOptions['send'];
  onTradeWindow?: (window: TradeWindow) => void;
}

/** The Market Data Gateway: it puts the market's events on its channels, with heartbeats, snapshots and restarts. */
export class MdgPublisher {
  private readonly habits: Habits;
  private readonly aggregator: Aggregator;
  private readonly reference: ReferencePublisher;
  private readonly books: BookPublisher[];
  private readonly all: (ReferencePublisher | BookPublisher)[];
  /** The trades that a retransmission has voided today, and which can therefore not be cancelled. */
  private readonly voided = new Set<number>();
  private day = 0;
  private epoch = 0;
  private closed = false;
  /** Counts mornings, restarts and nights: a timer that was set under another count has lapsed. */
  private run = 0;

  constructor(
    universe: Universe,
    private readonly listings: readonly Listing[],
    private readonly clock: Clock,
    private readonly options: PublisherOptions,
  ) {
    const { seed, rate, send } = options;
    const quirks = new Set(options.quirks);
    const habits = (this.habits = { quirks, random: new Random(seed, 'publisher'), whim: new Random(seed, 'quirks') });
    this.aggregator = new Aggregator(habits.random);
    const newer = quirks.has('newer-version');
    const bytesPerMicro = Math.max(BYTES_PER_MICRO, (rate * BYTES_PER_INSTRUCTION) / SECOND);
    const open = (channel: number, compress: boolean): Channel => {
      const slowId = options.slow && channel === CHANNELS.levels ? CHANNELS.slow : undefined;
      return new Channel(clock, this.aggregator, habits, { channel, compress, bytesPerMicro, newer, send }, slowId);
    };
    const book = (id: number, style: BookStyle, carried: Listing[]): BookPublisher =>
      new BookPublisher(open(id, style === 'levels'), style, carried, clock, habits);
    const byOrder = listings.filter(({ instrument }) => instrument.byOrder);
    const byLevel = listings.filter(({ instrument }) => !instrument.byOrder);
    const shares = listings.filter(({ instrument }) => instrument.kind === 'SHARE');
    this.books = [book(CHANNELS.orders, 'orders', byOrder), book(CHANNELS.levels, 'levels', byLevel)];
    if (options.retail) this.books.push(book(CHANNELS.retail, 'retail', shares));
    if (options.mirror) this.books.push(book(CHANNELS.mirror, 'levels', byOrder));
    if (options.bbo) this.books.push(book(CHANNELS.bbo, 'bbo', byLevel));
    this.reference = new ReferencePublisher(open(CHANNELS.reference, false), universe, listings, clock, habits);
    this.all = [...this.books, this.reference];
  }

  hear(event: MarketEvent): void {
    if (event.kind === 'trade' && this.voided.has(event.trade.id)) return;
    for (const publisher of this.all) publisher.hear(event);
    if (event.kind === 'start') {
      this.startDay(event.plan);
    } else if (event.kind === 'evening') {
      this.endDay();
    } else if (event.kind === 'night') {
      this.run++;
      for (const { channel } of this.all) channel.halt();
    }
  }

  private startDay(plan: DayPlan): void {
    this.day = plan.day;
    this.epoch = 0;
    this.closed = false;
    this.aggregator.startDay();
    this.voided.clear();
    const { firstPsn, restartSeconds } = this.options;
    const { quirks, random } = this.habits;
    for (const { channel } of this.all) channel.begin({ day: this.day, epoch: 0, firstPsn, bare: false }, 0);
    this.startTimers(0);
    if (restartSeconds !== null) {
      planRestarts(this.clock, random, plan, restartSeconds, () => !this.closed && this.fail(restartSeconds, plan));
    }
    if (quirks.has('intraday-clears')) this.resynchronize(plan.call, plan.close);
  }

  /** Now and then sends one book again, though nothing has failed (§7.3.2). */
  private resynchronize(from: number, until: number): void {
    const { whim } = this.habits;
    const time = from + whim.wait(RESYNCHRONIZATION_WAIT);
    if (time >= until - 1) return;
    this.clock.at(time, () => {
      if (this.closed) return;
      const listing = whim.pick(this.listings);
      for (const book of this.books) book.retransmit([listing]);
      this.resynchronize(time, until);
    });
  }

  /** Runs a task again and again, until the publisher stops or restarts. */
  private repeat(wait: number, interval: number, task: () => boolean): void {
    const { run } = this;
    this.clock.after(wait, () => {
      if (run === this.run && task()) this.repeat(interval, interval, task);
    });
  }

  private startTimers(snapshotWait: number): void {
    const { random } = this.habits;
    this.run++;
    this.pulse();
    this.repeat(PULSE, PULSE, () => {
      if (!this.closed) this.pulse();
      return !this.closed;
    });
    // Each channel's turn comes at its own moment, some so near a heartbeat that it falls inside.
    for (const publisher of this.all) {
      const turn = random.pick([random.between(1, 400), 1990]) * MILLISECOND;
      this.repeat(snapshotWait + turn, SNAPSHOT_INTERVAL, () => {
        publisher.channel.snapshot(() => publisher.image(), random.chance(0.5));
        return true;
      });
    }
  }

  private endDay(): void {
    this.closed = true;
    this.pulse();
    this.repeat(PULSE, PULSE, () => {
      this.pulse();
      return true;
    });
  }

  private pulse(): void {
    const { latest, hasSent } = this.aggregator;
    const day = { mDSeqNum: latest ?? 0n, sessionTradingDay: this.day };
    const message =
      this.closed || latest === null || (!hasSent && this.habits.quirks.has('slow-restarts'))
        ? encodeMessage(this.closed ? 'EndOfDay' : 'StartOfDay', day)
        : encodeMessage('HealthStatus', { mDSeqNum: latest, eventTime: this.clock.stamp() });
    for (const { channel } of this.all) channel.pulse(message, day.mDSeqNum);
  }

  /** The publisher fails, and another takes over. What the first had yet to send is lost, and leaves no gap (§3.7). */
  private fail(restartSeconds: number, plan: DayPlan): true {
    const { quirks, whim } = this.habits;
    if (!quirks.has('lossy-restarts')) {
      this.restart();
      return true;
    }
    for (const { channel } of this.all) channel.fail();
    const longest = Math.min(LONGEST_FAILURE, (restartSeconds * SECOND) / 2, plan.close - this.clock.now - 1);
    this.clock.after(whim.between(0, longest), () => !this.closed && this.restart());
    return true;
  }

  private restart(): void {
    const { quirks, random, whim } = this.habits;
    const bare = quirks.has('bare-restarts') && whim.chance(0.4);
    const delay = !bare && quirks.has('slow-restarts') && whim.chance(0.7) ? whim.between(1, LONGEST_START) : 0;
    for (const book of this.books) book.finishRetransmissions();
    for (const { channel } of this.all) channel.halt();
    this.aggregator.restart();
    const run = { day: this.day, epoch: ++this.epoch, firstPsn: 1, bare };
    const outage = random.between(0, 40 * MILLISECOND);
    for (const { channel } of this.all) channel.begin(run, outage, delay > 0);
    // Either a snapshot numbered 0 comes before any message, or the message numbered 0 is a book's clear.
    const snapshotFirst = random.chance(0.5);
    this.startTimers(snapshotFirst ? SNAPSHOT_INTERVAL : 0);
    if (snapshotFirst) for (const publisher of this.all) publisher.channel.snapshot(() => publisher.image(), true);
    if (bare) return;
    if (snapshotFirst && delay === 0) this.retransmitTrades();
    for (const book of this.books) {
      book.retransmit(this.listings, delay);
      // §3.2.3 promises books alone.
      if (delay === 0 && !quirks.has('lossy-restarts')) book.resendStatuses();
    }
    const { run: own } = this;
    if (delay > 0) this.clock.after(delay, () => own === this.run && !this.closed && this.retransmitTrades());
    else if (!snapshotFirst) this.retransmitTrades();
  }

  private retransmitTrades(): void {
    const window = this.reference.retransmitTrades();
    for (const { id } of window.voided) this.voided.add(id);
    this.options.onTradeWindow?.(window);
  }
}
