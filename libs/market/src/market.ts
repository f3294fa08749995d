import type { Envelope, EventLog, StatusBody } from '@tickbridge/events';
import { IntMap } from '@tickbridge/feed';
import { ChannelBooks, type ChannelBooksOptions } from './channel-books';
import type { Emitter } from './emitter';
import { Instrument, KeptStatus } from './instrument';
import type { Scale } from './subject';

/** A round of periodic restatements takes this share of the interval, which leaves room for a late timer. */
const ROUND_SHARE = 0.9;
const DECIMALS = ['priceDecimals', 'quantityDecimals'] as const;

export interface MarketOptions {
  /** A changed book, BBO or status is restated within this time. Never, if left out. */
  imageIntervalMillis?: number;
}

/** Every instrument, and every channel's books, whatever the protocol. */
export class Market {
  private readonly byId = new Map<string, Instrument>();
  private readonly byNumber = new Map<string, IntMap<Instrument>>();
  private readonly instruments: Instrument[] = [];
  private readonly channels: ChannelBooks[] = [];
  private nowMillis = NaN;
  /** How far the present round has come through `instruments`, from 0 to 1. */
  private roundProgress = 0;
  private roundNext = 0;

  constructor(
    readonly log: EventLog,
    private readonly options: MarketOptions = {},
  ) {}

  instrument(id: string): Instrument {
    let instrument = this.byId.get(id);
    if (instrument === undefined) {
      instrument = new Instrument(id);
      this.byId.set(id, instrument);
      this.instruments.push(instrument);
    }
    return instrument;
  }

  /** The instrument `<source>:<number>`, found without making its id. The number is unsigned, of 32 bits. */
  numbered(source: string, number: number): Instrument {
    const known = this.numberedBy(source);
    return known.get(number | 0) ?? known.set(number | 0, this.instrument(`${source}:${number >>> 0}`));
  }

  /** The instruments that `numbered` has given so far, by their numbers as signed integers. */
  numberedBy(source: string): IntMap<Instrument> {
    let known = this.byNumber.get(source);
    if (known === undefined) this.byNumber.set(source, (known = new IntMap()));
    return known;
  }

  openChannel(emitter: Emitter, options: ChannelBooksOptions): ChannelBooks {
    const books = new ChannelBooks(emitter, options);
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
    if (changed.length > 0) for (const listing of instrument.listings) listing.channel.restate(listing, 'SCALE');
  }

  /** Remembers a status that has just been published under this envelope, to restate it. */
  keepStatus(channel: ChannelBooks, envelope: Envelope, id: string, emm: number, body: StatusBody): void {
    const instrument = this.instrument(id);
    const statuses = (instrument.statuses ??= new Map<number, KeptStatus>());
    const status = new KeptStatus(channel, instrument, emm, envelope.tradingDay, envelope.epoch, body).stamp(envelope);
    const last = statuses.get(emm);
    if (last?.tradingDay === status.tradingDay && last.body.state !== body.state) channel.changedStates?.push(status);
    statuses.set(emm, status);
  }

  /** Goes on with the round of periodic restatements, which spreads them evenly over the interval. */
  advance(now: number): void {
    const interval = this.options.imageIntervalMillis;
    if (interval === undefined) return;
    const elapsed = now - this.nowMillis;
    this.nowMillis = now;
    if (!(elapsed > 0)) return;
    this.roundProgress = Math.min(this.roundProgress + elapsed / (interval * ROUND_SHARE), 1);
    const until = Math.floor(this.roundProgress * this.instruments.length);
    while (this.roundNext < until) this.restateIfDue(this.instruments[this.roundNext++], now, now + interval);
    if (this.roundProgress === 1) this.roundProgress = this.roundNext = 0;
  }

  /** Publishes afresh every book, BBO and status, or one channel's, for when earlier events may not have reached consumers. */
  republish(reason: 'REPUBLISHED' | 'TAKEOVER' = 'REPUBLISHED', only?: ChannelBooks): void {
    for (const instrument of this.instruments) {
      for (const listing of instrument.listings)
        if ((only ?? listing.channel) === listing.channel) listing.channel.restate(listing, reason);
      this.restateStatuses(instrument, ({ channel }) => (only ?? channel) === channel);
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
    this.restateStatuses(instrument, (status) => {
      const due = status.trusted && status.channel.suspended === null && status.due(horizon);
      if (due) status.restated(now);
      return due;
    });
  }

  private restateStatuses(instrument: Instrument, chosen: (status: KeptStatus) => boolean): void {
    for (const [emm, status] of instrument.statuses ?? []) {
      if (status.tradingDay !== status.channel.tradingDay) instrument.statuses?.delete(emm);
      else if (chosen(status)) status.channel.restateStatus(status);
    }
    this.log.boundary();
  }
}
