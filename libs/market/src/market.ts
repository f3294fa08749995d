import { type Envelope, type EventLog, MILLIS_PER_DAY, type StatusBody } from '@tickbridge/events';
import type { ChannelProgress, IntMap } from '@tickbridge/feed';
import { ChannelBooks, type ChannelBooksOptions } from './channel-books';
import type { Emitter } from './emitter';
import type { Examiner } from './examiner';
import { Instrument } from './instrument';
import { InstrumentTable } from './instrument-table';
import { Limits, type LimitsOptions } from './limits';
import { isDue, NEVER, secondOf } from './stamp';
import { type KeptStatus, Status } from './status';
import type { Scale, Subject } from './subject';

/** A round of periodic restatements takes this share of the interval, which leaves room for a late timer. */
const ROUND_SHARE = 0.9;
/** Past this many on a channel, a takeover leaves the statuses that were published already to the periodic round. */
export const REPEATED_STATUSES = 1000;
/** But not those heard within this time, which may not have reached Redis. The round leaves the rest for as long. */
export const TAKEOVER_MILLIS = 10_000;
const DECIMALS = ['priceDecimals', 'quantityDecimals'] as const;

export interface MarketOptions extends LimitsOptions {
  /** A changed book or BBO is restated within this time. Never, if left out. */
  imageIntervalMillis?: number;
  examiner?: Examiner;
}

/** Every instrument, and every channel's books, whatever the protocol. */
export class Market {
  /** How often the whole market has been published afresh. */
  republications = 0;
  readonly limits: Limits;
  readonly instruments: InstrumentTable;
  readonly examiner: Examiner | undefined;
  private readonly channels: ChannelBooks[] = [];
  private lastSaid: Status | null = null;
  private nowMillis = NaN;
  /** How far the present round has come through `instruments`, from 0 to 1. */
  private roundProgress = 0;
  private roundNext = 0;
  /** Until then the round passes over statuses, which would hold up a takeover's books. */
  private statusesRestUntil = -Infinity;

  constructor(
    readonly log: EventLog,
    private readonly options: MarketOptions = {},
  ) {
    this.examiner = options.examiner;
    this.limits = new Limits(options);
    this.instruments = new InstrumentTable(this.limits);
  }

  instrument(id: string): Instrument {
    return this.instruments.get(id);
  }

  /** The instrument `<source>:<number>`, found without making its id. The number is unsigned, of 32 bits. */
  numbered(source: string, number: number): Instrument {
    return this.instruments.numbered(source, number);
  }

  /** The instruments that `numbered` has given so far, by their numbers as signed integers. */
  numberedBy(source: string): IntMap<Instrument> {
    return this.instruments.numberedBy(source);
  }

  openChannel(emitter: Emitter, options: ChannelBooksOptions): ChannelBooks {
    const hasRoom = (more: number): boolean =>
      this.limits.allow(
        'listings',
        this.channels.reduce((sum, { listings }) => sum + listings.length, more),
      );
    const books = new ChannelBooks(emitter, options, hasRoom);
    books.examiner = this.examiner;
    this.channels.push(books);
    return books;
  }

  /** A book keeps one scale between IMAGEs, so its first decimals restate it. Others would misprice what it holds. */
  setScale(instrument: Instrument, scale: Scale): void {
    const changed = DECIMALS.filter((name) => instrument[name] !== scale[name]);
    const rescaled = changed.some((name) => instrument[name] !== null);
    if (rescaled) for (const listing of instrument.listings) listing.channel.rescale(listing);
    instrument.priceDecimals = scale.priceDecimals;
    instrument.quantityDecimals = scale.quantityDecimals;
    instrument.priceNotation = scale.priceNotation;
    instrument.isDefined = true;
    if (changed.length > 0) for (const listing of instrument.listings) listing.channel.restate(listing, 'SCALE');
  }

  /** Remembers a status that has just been published under this envelope, to restate it. */
  keepStatus(channel: ChannelBooks, envelope: Envelope, subject: Subject, emm: number, body: StatusBody): void {
    const instrument = subject instanceof Instrument ? subject : this.instrument(subject.id);
    if (this.lastSaid?.is(channel, envelope, emm, body) !== true)
      this.lastSaid = new Status(channel, envelope, emm, body);
    const last = instrument.statusIn(emm)?.said;
    const status = instrument.keepStatus(this.lastSaid);
    if (last?.tradingDay === envelope.tradingDay && last.body.state !== body.state) channel.changedStates?.push(status);
  }

  /** Goes on with the round of periodic restatements, which spreads them evenly over the interval. Midnight frees memory. */
  advance(now: number): void {
    const interval = this.options.imageIntervalMillis;
    const elapsed = now - this.nowMillis;
    const today = Math.floor(now / MILLIS_PER_DAY);
    if (this.nowMillis < today * MILLIS_PER_DAY) this.roundNext = this.instruments.forgetUnused(today, this.roundNext);
    this.nowMillis = now;
    if (interval === undefined || !(elapsed > 0)) return;
    const { all } = this.instruments;
    this.roundProgress = Math.min(this.roundProgress + elapsed / (interval * ROUND_SHARE), 1);
    const until = Math.floor(this.roundProgress * all.length);
    while (this.roundNext < until) this.restateIfDue(all[this.roundNext++], now, now + interval);
    if (this.roundProgress === 1) this.roundProgress = this.roundNext = 0;
  }

  /** Publishes afresh every book, BBO and status, for when earlier events may not have reached consumers. */
  republish(): void {
    this.republications++;
    this.restate('REPUBLISHED', new Map(this.channels.map((channel) => [channel, undefined])));
  }

  /** The same for some channels, each with how far it has been published. One walk of a whole market takes a second. */
  restate(reason: 'REPUBLISHED' | 'TAKEOVER', channels: ReadonlyMap<ChannelBooks, ChannelProgress | undefined>): void {
    const repeats = new Map<ChannelBooks, number>();
    const isWanted = (status: KeptStatus): boolean => {
      const { said } = status;
      if (!channels.has(said.channel)) return false;
      if (this.options.imageIntervalMillis === undefined || !said.trusted) return true;
      if (!said.isWithin(channels.get(said.channel))) return true;
      if (said.channel.nowMillis - 1000 * (said.heardSecond + 1) < TAKEOVER_MILLIS) return true;
      const count = repeats.get(said.channel) ?? 0;
      if (count < REPEATED_STATUSES) repeats.set(said.channel, count + 1);
      else {
        status.restatedSecond = NEVER;
        this.statusesRestUntil = said.channel.nowMillis + TAKEOVER_MILLIS;
      }
      return count < REPEATED_STATUSES;
    };
    for (const instrument of channels.size === 0 ? [] : this.instruments.all) {
      for (const listing of instrument.listings)
        if (channels.has(listing.channel)) listing.channel.restate(listing, reason);
      this.restateStatuses(instrument, isWanted);
    }
  }

  /** The service is stopping, so the books of every open channel will go out of date. */
  retire(): void {
    for (const channel of this.channels) channel.options.onRetire();
  }

  private restateIfDue(instrument: Instrument, now: number, horizon: number): void {
    for (const listing of instrument.listings) {
      const { channel, quote } = listing;
      if (channel.suspended !== null) continue;
      for (const book of listing.books) {
        if (book?.trust === 'live' && book.due(horizon))
          channel.show(book, 'PERIODIC', channel.publisher.restating(book));
      }
      if (quote?.blank === false && quote.due(horizon)) {
        channel.publisher.quote(listing, quote, channel.publisher.restating(quote));
        quote.restated(now);
      }
    }
    if (now < this.statusesRestUntil) return this.log.boundary();
    this.restateStatuses(instrument, (status) => {
      const due =
        status.said.trusted && status.said.channel.suspended === null && isDue(status.restatedSecond, horizon);
      if (due) status.restatedSecond = secondOf(now);
      return due;
    });
  }

  private restateStatuses(instrument: Instrument, chosen: (status: KeptStatus) => boolean): void {
    instrument.dropOutdatedStatuses();
    for (let status = instrument.statuses; status !== null; status = status.next)
      if (chosen(status)) status.said.channel.restateStatus(status);
    this.log.boundary();
  }
}
