import {
  AmbiguousName,
  type Book,
  findInstrumentId,
  getAlive,
  getBook,
  getQuote,
  listEmms,
  listInstruments,
  type ListOptions,
  type Quote,
  type Servers,
} from '@tickbridge/client';
import { instrumentOf, strategyOf, tradeOf } from '../api/from-events';
import { Refusal } from '../api/refusal';
import type { Fault, Health, InstrumentPage, Listing, Readiness, Trade } from '../api/shapes';
import type { Report } from '../fault-log';
import type { Limits } from '../limits';
import { BookPool } from './book-pool';
import { Catalogue } from './catalogue';
import { ChannelBoard } from './channel-board';
import { persist } from './persist';
import { Reach } from './reach';
import { type BookName, keyOf, SharedBook } from './shared-book';
import { Tapes } from './tapes';
import { type TailedTopic, TopicTail } from './topic-tail';

/** Offsets in each partition. Redis gives the status, so its few only cover the time that Redis trails by. */
const LOOK_BACK = { trades: 5000n, feed: 20_000n, status: 100n };
const CENTRAL_EMM = 1;

/** All that the gateway knows of the market, kept current from Kafka and Redis. */
export class MarketView {
  readonly catalogue: Catalogue;
  readonly books: BookPool;
  private readonly tapes: Tapes;
  private readonly board: ChannelBoard;
  private readonly reach = new Reach();
  private readonly tails: { [T in TailedTopic]: TopicTail<T> };
  /** The EMMs of each followed book's instrument, so that more can join it while Redis is away. */
  private readonly knownEmms = new WeakMap<SharedBook, number[]>();
  private wasReady = false;
  private lists = 0;
  private lastList: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly servers: Servers & { prefix: string },
    private readonly limits: Limits,
    private readonly report: Report,
  ) {
    this.catalogue = new Catalogue(limits);
    this.books = new BookPool((name) => new SharedBook(servers, name, report), limits.books);
    this.tapes = new Tapes(limits);
    this.board = new ChannelBoard(limits);
    this.tails = {
      instruments: new TopicTail('instruments', {
        lookBack: null,
        onEvent: (event) => this.catalogue.set(instrumentOf(event), event.tradingDay, strategyOf(event)),
      }),
      feed: new TopicTail('feed', {
        lookBack: LOOK_BACK.feed,
        onStart: () => this.board.clear(),
        onEvent: (event) => this.board.hear(event, this.tails.feed.loaded ? Date.now() : null),
        beforeLoaded: () => this.consultRedis(),
      }),
      status: new TopicTail('status', {
        lookBack: LOOK_BACK.status,
        onStart: () => this.books.all().forEach((book) => book.forgetStatusOffset()),
        onEvent: (event) => this.books.get(event)?.hearStatus(event),
        onLoaded: () => this.books.all().forEach((book) => book.fetchStatus()),
      }),
      trades: new TopicTail('trades', {
        lookBack: LOOK_BACK.trades,
        onStart: () => this.tapes.clear(),
        onEvent: (event) => this.hearTrade(event, tradeOf(event)),
        onLoaded: () => this.resendTrades(),
      }),
    };
  }

  /** Resolves some time after the signal. */
  async run(signal: AbortSignal): Promise<void> {
    signal.addEventListener('abort', () => this.books.close());
    const parts = [this.reach, ...Object.values(this.tails)];
    const running = parts.map((part) => part.run(this.servers, signal, this.report));
    await Promise.all([
      ...running,
      persist(
        signal,
        () => this.consultRedis(),
        () => undefined,
      ),
    ]);
  }

  /** Null while they are being read. */
  recentTrades(name: BookName): Trade[] | null {
    return this.tails.trades.loaded ? this.tapes.recent(keyOf(name)) : null;
  }

  /** For an id, an ISIN or a mnemonic. */
  async idOf(name: string): Promise<string> {
    const instrumentId = await this.fromRedis(findInstrumentId(this.servers, name));
    if (instrumentId === null) throw new Refusal('not_found', `${name} is not known`);
    return instrumentId;
  }

  /** One page is made at a time, so that the streams get a turn between any two. */
  async list(options: ListOptions): Promise<InstrumentPage> {
    if (this.lists >= this.limits.searches) throw new Refusal('limit', `${this.lists} lists are waiting`);
    this.lists++;
    const page = this.lastList.then(() => this.fromRedis(listInstruments(this.servers, options)));
    this.lastList = Promise.allSettled([page]).then(() => this.lists--);
    const { instruments, next } = await page;
    // Only the catalogue has a strategy's full name.
    const named = instruments.map(
      (one) => (one.legs.length > 0 && this.catalogue.get(one.instrumentId)) || instrumentOf(one),
    );
    return { instruments: named, next };
  }

  async quote(name: string, emm: number | undefined): Promise<Quote> {
    const quote = await this.fromRedis(getQuote(this.servers, await this.idOf(name), { emm }));
    if (quote === null)
      throw new Refusal('not_found', `${name} has no quote${emm === undefined ? '' : ` on EMM ${emm}`}`);
    return quote;
  }

  async listing(name: string): Promise<Listing> {
    const instrumentId = await this.idOf(name);
    const followed = (): SharedBook[] => this.books.all().filter((book) => book.name.instrumentId === instrumentId);
    const emms = await listEmms(this.servers, instrumentId).catch((error: Error) => {
      this.report('redis', error);
      return null;
    });
    // A Redis that has just restarted is empty, which is no reason to refuse a book that is being followed.
    const known = emms?.length
      ? emms
      : (followed()
          .map((book) => this.knownEmms.get(book))
          .find(Boolean) ?? emms);
    if (known === null) throw new Refusal('unavailable', 'the gateway cannot reach Redis');
    const instrument = this.catalogue.get(instrumentId);
    if (instrument === null && known.length === 0) throw new Refusal('not_found', `${instrumentId} is not known`);
    return { instrumentId, instrument, emms: known };
  }

  /** Finds a book that exists: a misspelt name would otherwise be STALE for ever. */
  async locate(name: string, wanted: number | undefined): Promise<Listing & BookName> {
    const listing = await this.listing(name);
    const { instrumentId, emms } = listing;
    const emm = wanted ?? (emms.includes(CENTRAL_EMM) ? CENTRAL_EMM : emms.at(0));
    if (emm === undefined) throw new Refusal('not_found', `${instrumentId} has no book`);
    if (!emms.includes(emm)) throw new Refusal('not_found', `${instrumentId} has no book on EMM ${emm}`);
    return { ...listing, emm };
  }

  remember(book: SharedBook, emms: number[]): void {
    this.knownEmms.set(book, emms);
  }

  /** A follower hears of a fault before Redis does, so where one has joined, it is the one to ask. */
  async book(name: BookName): Promise<Book> {
    const followed = this.books.get(name)?.frame?.book;
    if (followed !== undefined && followed.channel !== null) return followed;
    const cached = await getBook(this.servers, name.instrumentId, name).catch((error: Error) => {
      this.report('redis', error);
      if (followed === undefined) throw new Refusal('unavailable', 'the gateway cannot reach Redis');
    });
    const book = cached ?? followed;
    if (book === undefined) throw new Refusal('not_found', `${name.instrumentId} has no book on EMM ${name.emm}`);
    return book;
  }

  health(): Omit<Health, 'clients'> {
    const now = Date.now();
    const channels = this.board.channels(now);
    const faults = [...this.outages(), ...this.board.faults(now), ...this.shortcomings(now)];
    return {
      ok: faults.length === 0 && channels.length > 0,
      problems: faults.map(
        ({ text, since }) => `${text} since ${new Date(Number(BigInt(since) / 1_000_000n)).toISOString()}`,
      ),
      faults,
      kafka: this.reach.reaches('kafka'),
      redis: this.reach.reaches('redis'),
      channels,
      incidents: this.board.incidents,
      instruments: this.catalogue.size,
      followedBooks: this.books.all().length,
    };
  }

  /** Once ready, always: in an outage, clients need to reach the gateway to be told STALE. */
  readiness(): Readiness {
    const reasons = this.wasReady ? [] : this.outages().map(({ text }) => text);
    this.wasReady = reasons.length === 0;
    return { ready: this.wasReady, reasons };
  }

  private fromRedis<T>(answer: Promise<T>): Promise<T> {
    return answer.catch((error: Error) => {
      if (error instanceof AmbiguousName) throw new Refusal('ambiguous', error.message);
      if (error instanceof RangeError) throw new Refusal('bad_request', error.message);
      this.report('redis', error);
      throw new Refusal('unavailable', 'the gateway cannot reach Redis');
    });
  }

  private outages(): Fault[] {
    const kafka = ownFault(
      'GATEWAY_KAFKA',
      `cannot read ${this.servers.prefix}.feed from Kafka`,
      this.reach.lostSince('kafka'),
    );
    const unread = Object.values(this.tails).flatMap(({ topic, unreadSince }) =>
      ownFault('GATEWAY_READING', `has yet to read the ${topic} topic`, unreadSince),
    );
    const redis = ownFault('GATEWAY_REDIS', 'cannot reach Redis', this.reach.lostSince('redis'));
    return [...(kafka.length > 0 ? kafka : unread), ...redis];
  }

  /** What it serves without. */
  private shortcomings(now: number): Fault[] {
    const { size, fullSince } = this.catalogue;
    const unreadable = Object.values(this.tails).flatMap((tail) => {
      const { count, since = null } = tail.unreadable(now) ?? {};
      const text = `has skipped ${count} of the ${tail.topic} topic's records as unreadable (its log says why)`;
      return ownFault('GATEWAY_UNREADABLE', text, since);
    });
    return [...unreadable, ...ownFault('GATEWAY_FULL', `searches only the first ${size} instruments`, fullSince)];
  }

  private consultRedis(): Promise<void> {
    return this.board
      .consult(async (channel) => {
        const alive = await getAlive(this.servers, channel);
        return alive?.live ? alive.time : undefined;
      })
      .catch((error: Error) => this.report('redis', error));
  }

  private hearTrade(name: BookName, trade: Trade): void {
    this.tapes.add(keyOf(name), trade);
    if (!this.tails.trades.loaded) return;
    for (const watcher of this.books.get(name)?.watchers ?? []) watcher.traded(trade);
  }

  private resendTrades(): void {
    for (const { name, watchers } of this.books.all()) {
      for (const watcher of watchers) watcher.replaceTrades(this.tapes.recent(keyOf(name)));
    }
  }
}

/** None if `since` is null. */
function ownFault(kind: string, text: string, since: number | null): Fault[] {
  return since === null
    ? []
    : [{ kind, channel: null, line: null, text: `the gateway ${text}`, since: `${since}000000` }];
}
