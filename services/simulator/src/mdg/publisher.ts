import { encodeMessage } from '@tickbridge/optiq-mdg';
import { type Clock, MILLISECOND, SECOND } from '../clock';
import type { MarketEvent } from '../market/events';
import type { Universe } from '../market/instruments';
import type { Listing } from '../market/listing';
import { type DayPlan, planRestarts } from '../market/schedule';
import { Random } from '../random';
import { BookPublisher, type BookStyle } from './book-publisher';
import { Aggregator, Channel } from './channel';
import { type ChannelChoice, CHANNELS } from './channels';
import type { StreamOptions } from './packet-stream';
import { ReferencePublisher, type TradeWindow } from './reference-publisher';

const PULSE = 2 * SECOND;
const SNAPSHOT_INTERVAL = 2 * SECOND;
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
  send: StreamOptions['send'];
  onTradeWindow?: (window: TradeWindow) => void;
}

/** The Market Data Gateway: it puts the market's events on its channels, with heartbeats, snapshots and restarts. */
export class MdgPublisher {
  private readonly random: Random;
  private readonly aggregator: Aggregator;
  private readonly reference: ReferencePublisher;
  private readonly books: BookPublisher[];
  private readonly all: (ReferencePublisher | BookPublisher)[];
  private day = 0;
  private epoch = 0;
  private closed = false;
  /** Counts mornings, restarts and nights: a timer that was set under another count has lapsed. */
  private run = 0;

  constructor(
    universe: Universe,
    listings: readonly Listing[],
    private readonly clock: Clock,
    private readonly options: PublisherOptions,
  ) {
    const { seed, rate, send } = options;
    this.random = new Random(seed, 'publisher');
    this.aggregator = new Aggregator(this.random);
    const bytesPerMicro = Math.max(BYTES_PER_MICRO, (rate * BYTES_PER_INSTRUCTION) / SECOND);
    const open = (channel: number, compress: boolean): Channel =>
      new Channel(clock, this.aggregator, { channel, compress, bytesPerMicro, send });
    const book = (id: number, style: BookStyle, carried: Listing[]): BookPublisher =>
      new BookPublisher(open(id, style === 'levels'), style, carried, clock, this.random);
    const byOrder = listings.filter(({ instrument }) => instrument.byOrder);
    const byLevel = listings.filter(({ instrument }) => !instrument.byOrder);
    const shares = listings.filter(({ instrument }) => instrument.kind === 'SHARE');
    this.books = [book(CHANNELS.orders, 'orders', byOrder), book(CHANNELS.levels, 'levels', byLevel)];
    if (options.retail) this.books.push(book(CHANNELS.retail, 'retail', shares));
    if (options.mirror) this.books.push(book(CHANNELS.mirror, 'levels', byOrder));
    this.reference = new ReferencePublisher(open(CHANNELS.reference, false), universe, listings, clock, this.random);
    this.all = [...this.books, this.reference];
  }

  hear(event: MarketEvent): void {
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
    for (const { channel } of this.all) channel.begin(this.day, 0, this.options.firstPsn, 0);
    this.startTimers(0);
    const { restartSeconds } = this.options;
    if (restartSeconds !== null)
      planRestarts(this.clock, this.random, plan, restartSeconds, () => !this.closed && this.restart());
  }

  /** Runs a task again and again, until the publisher stops or restarts. */
  private repeat(wait: number, interval: number, task: () => boolean): void {
    const { run } = this;
    this.clock.after(wait, () => {
      if (run === this.run && task()) this.repeat(interval, interval, task);
    });
  }

  private startTimers(snapshotWait: number): void {
    this.run++;
    this.pulse();
    this.repeat(PULSE, PULSE, () => {
      if (!this.closed) this.pulse();
      return !this.closed;
    });
    // Each channel's turn comes at its own moment, some so near a heartbeat that it falls inside.
    for (const publisher of this.all) {
      const turn = this.random.pick([this.random.between(1, 400), 1990]) * MILLISECOND;
      this.repeat(snapshotWait + turn, SNAPSHOT_INTERVAL, () => {
        publisher.channel.snapshot(() => publisher.image(), this.random.chance(0.5));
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
    const { latest } = this.aggregator;
    const day = { mDSeqNum: latest ?? 0n, sessionTradingDay: this.day };
    const message =
      this.closed || latest === null
        ? encodeMessage(this.closed ? 'EndOfDay' : 'StartOfDay', day)
        : encodeMessage('HealthStatus', { mDSeqNum: latest, eventTime: this.clock.stamp() });
    for (const { channel } of this.all) channel.pulse(message);
  }

  private restart(): true {
    this.aggregator.restart();
    this.epoch++;
    const outage = this.random.between(0, 40 * MILLISECOND);
    for (const { channel } of this.all) channel.begin(this.day, this.epoch, 1, outage);
    // Either a snapshot numbered 0 comes before any message, or the message numbered 0 is a book's clear.
    const snapshotFirst = this.random.chance(0.5);
    this.startTimers(snapshotFirst ? SNAPSHOT_INTERVAL : 0);
    if (snapshotFirst) {
      for (const publisher of this.all) publisher.channel.snapshot(() => publisher.image(), true);
      this.retransmitTrades();
      for (const book of this.books) book.retransmit(false);
    } else {
      for (const book of this.books) book.retransmit(false);
      this.retransmitTrades();
    }
    return true;
  }

  private retransmitTrades(): void {
    const window = this.reference.retransmitTrades();
    this.options.onTradeWindow?.(window);
  }
}
