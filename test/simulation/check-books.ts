import type { EventEnvelope } from '@tickbridge/events';
import { CHANNELS } from '@tickbridge/simulator';
import {
  changesLevels,
  dayOf,
  describePlace,
  difference,
  type Entries,
  NaiveBook,
  placeOf,
  placeOfEvent,
  placeOfSaid,
  setLevel,
} from './naive-book';
import { groupBy, PATIENCE_MICROS, type Published, type Said, type Truth } from './record';
import { type ExchangeHabits, Unknowable } from './unknowable';

export interface BookRules extends ExchangeHabits {
  /** Whether every change that a handler in step could publish must have its own event. A takeover may fold them. */
  everyChange: boolean;
  /** Instruments that have had good cause to be STALE, and so owe no event for each change. */
  mayLag?: string[];
  /** A whole group has started afresh. If its channel's books were all empty since, nothing has shown that it has any. */
  wasGroupLost?: boolean;
}

/** The reasons of an IMAGE that rests on a snapshot, or repeats a trusted book. */
const NOT_FROM_REAL_TIME = ['RECOVERY', 'AUDIT', 'PERIODIC', 'SCALE', 'RESUMED', 'REPUBLISHED'];

const changesBbo = (said: Said): boolean => said.bbo.length > 0;

const sidesOf = (event) => [
  ['BID', event.bidPrice, event.bidQuantity],
  ['ASK', event.askPrice, event.askQuantity],
];

/** Checks every depth, order and BBO event against a naive book at the same sequence number. */
export class BookCheck {
  readonly faults: string[] = [];
  private readonly histories: Map<string, Said[]>;
  private readonly unknowable: Unknowable;

  constructor(
    private readonly truth: Truth,
    published: Published,
    private readonly rules: BookRules,
  ) {
    this.histories = groupBy(
      [...truth.said, ...truth.unpublished],
      (said) => `${said.channel} ${said.instrumentId} ${said.emm} ${said.book}`,
    );
    this.unknowable = new Unknowable(truth, this.histories, rules);
    const byBook = <Event extends EventEnvelope & { book?: string }>(events: Event[]) =>
      groupBy(events, (event) => `${event.instrumentId} ${event.emm} ${event.book ?? 'MAIN'}`);
    const depth = byBook(published.on('depth'));
    for (const [book, events] of depth) this.checkDepth(book, events);
    for (const [book, events] of byBook(published.on('orders'))) this.checkOrders(book, events);
    const bbo = byBook(published.on('bbo'));
    for (const [book, events] of bbo) this.checkBbo(book, events);
    for (const history of groupBy(truth.said, (said) => said.instrumentId + said.emm + said.book).values()) {
      const [{ instrumentId, emm, book: name, channel }] = history;
      const book = `${instrumentId} ${emm} ${name}`;
      if (name === 'RFC' || (depth.has(book) && (bbo.has(book) || name !== 'MAIN'))) continue;
      const final = this.naiveBooks(book)(channel);
      final.windTo(this.endOf(channel, book));
      const due = history.filter((said) => said.due);
      const hasLevels = due.some(({ levels }) => levels.length > 0) || (rules.everyChange && final.levels.size > 0);
      if (hasLevels && !depth.has(book)) this.faults.push(`${book} was never published`);
      if (due.some((said) => said.bbo.length > 0 && !said.retransmission) && !bbo.has(book))
        this.faults.push(`the BBO of ${book} was never published`);
    }
  }

  private naiveBooks(book: string): (channel: number) => NaiveBook {
    const books = new Map<number, NaiveBook>();
    return (channel) => {
      if (!books.has(channel)) books.set(channel, new NaiveBook(this.histories.get(`${channel} ${book}`) ?? []));
      return books.get(channel);
    };
  }

  private fault(event: EventEnvelope, text: string | null | false): void {
    if (text) this.faults.push(`${describePlace(event)}: ${text}`);
  }

  private isKnownHalfBuilt(naive: NaiveBook, event: EventEnvelope): boolean {
    return this.rules.everyChange && this.unknowable.isKnownHalfBuilt(naive, event);
  }

  /** Once each of these has been heard, no older book may stand trusted. */
  private checkWithdrawn(book: string, events, concerns: (said: Said) => boolean, fault: string): void {
    if (events[0].publishedAt === undefined) return;
    for (const channel of new Set(events.map((event) => event.channel))) {
      for (const said of this.histories.get(`${channel} ${book}`) ?? []) {
        if (!said.due || !concerns(said)) continue;
        const last = events.findLast(({ publishedAt }) => publishedAt <= said.arrival + PATIENCE_MICROS);
        const stands = last?.channel === channel && last.action !== 'STALE' && placeOfEvent(last) < placeOfSaid(said);
        if (stands) return this.fault(last, `${fault} at ${said.epoch}/${said.mdsn}`);
      }
    }
  }

  /** The BBO channel has no depth to tell of. At most it shows that a book is empty. */
  private checkDepthOfBboChannel(book: string, events): void {
    const full = this.naiveBooks(book)(CHANNELS.levels);
    for (const event of events.filter(({ action }) => action !== 'STALE')) {
      full.windTo(placeOfEvent(event));
      this.fault(event, event.levels.length + full.levels.size > 0 && 'the BBO channel gave a book');
    }
    const isQuoted = (said: Said): boolean => said.bbo.some(({ quantity }) => quantity > 0n);
    this.checkWithdrawn(book, events, isQuoted, 'an empty book stays trusted beside a BBO');
  }

  private checkDepth(book: string, events): void {
    if (events[0].channel === CHANNELS.bbo) return this.checkDepthOfBboChannel(book, events);
    const { unknowable } = this;
    const naiveOf = this.naiveBooks(book);
    const got: Entries = new Map();
    let trusted = false;
    let last = 0n;
    for (const event of events) {
      if (event.action === 'STALE') {
        trusted = false;
        continue;
      }
      if (event.action === 'IMAGE') got.clear();
      for (const level of event.levels) setLevel(got, level);
      const matches = (book: NaiveBook): boolean => difference(got, book.levels) === null;
      const place = unknowable.placeOf(event, book, matches);
      const naive = naiveOf(event.channel);
      const passed = naive.windTo(place).filter(changesLevels);
      this.fault(event, trusted && place < last && 'depth went back');
      if (event.action === 'IMAGE') {
        const hasty =
          naive.resent.length > 0 ? !NOT_FROM_REAL_TIME.includes(event.reason) : event.reason === 'RETRANSMISSION';
        this.fault(event, hasty && naive.halfBuilt && 'a half-built book was published');
      } else {
        this.fault(event, !trusted && 'an untrusted book was updated');
        const folded = passed.length !== 1 && !unknowable.conflates(event.channel);
        this.fault(event, folded && `one UPDATE stands for ${passed.length} messages`);
      }
      this.fault(event, this.isKnownHalfBuilt(naive, event) && `a half-built book was trusted (${event.reason})`);
      const wrong = difference(got, naive.levels);
      this.fault(event, wrong && !unknowable.isAhead(book, event, changesLevels, matches) && wrong);
      trusted = true;
      last = place;
    }
    if (book.endsWith('RFC')) return;
    const final = events.at(-1);
    const naive = naiveOf(final.channel);
    naive.windTo(this.endOf(final.channel, book));
    const stale = !unknowable.mayEndStale(book, final.channel) && 'the book ends STALE';
    this.fault(final, trusted ? difference(got, naive.levels) : stale);
    this.checkDue(book, events, changesLevels, 'levels');
    this.checkWithdrawn(book, events, ({ clear }) => clear, 'the old book stays trusted after the clear');
  }

  private checkOrders(book: string, events): void {
    const naiveOf = this.naiveBooks(book);
    const got: Entries = new Map();
    let trusted = false;
    for (const event of events) {
      if (event.action === 'STALE' || (event.action === 'CLEAR' && event.side === null)) {
        got.clear();
        trusted = event.action === 'CLEAR';
      } else if (event.action === 'CLEAR') {
        for (const [id, order] of got) if (order.startsWith(event.side)) got.delete(id);
      } else {
        this.fault(event, !trusted && 'an order in an untrusted book');
        const known = got.delete(String(event.previousOrderId ?? event.orderId));
        this.fault(
          event,
          known === (event.action === 'ADD') && `${event.action} of an order that is ${known ? 'there' : 'not there'}`,
        );
        if (event.action !== 'DELETE') got.set(String(event.orderId), `${event.side} ${event.price} ${event.quantity}`);
      }
      if (!event.last || !trusted) continue;
      const naive = naiveOf(event.channel);
      naive.windTo(this.unknowable.placeOf(event, book, ({ orders }) => difference(got, orders) === null));
      this.fault(event, this.isKnownHalfBuilt(naive, event) && 'half-built orders were trusted');
      this.fault(event, difference(got, naive.orders));
    }
    const final = events.at(-1);
    const naive = naiveOf(final.channel);
    naive.windTo(this.endOf(final.channel, book));
    const isUnshown = this.rules.wasGroupLost && naive.orders.size === 0;
    this.fault(final, trusted ? difference(got, naive.orders) : !isUnshown && 'the orders end STALE');
  }

  private checkBbo(book: string, events): void {
    const naiveOf = this.naiveBooks(book);
    let last = 0n;
    const check = (event, naive: NaiveBook, isOwed: (side: string) => boolean): void => {
      for (const [side, price, quantity] of sidesOf(event)) {
        const [got, want] = [`${price} ${quantity}`, naive.best(side)];
        if (got === want || (quantity === null && !isOwed(side))) continue;
        // A snapshot without the BBO leaves the book's best level, and may hold half of the book without showing it.
        if (naive.resent.length > 0 && event.origin === 'HANDLER' && !this.isKnownHalfBuilt(naive, event)) continue;
        const ahead = this.unknowable.isAhead(book, event, changesBbo, (full) => got === full.bbo.get(side));
        this.fault(event, !ahead && `the best ${side} is ${got}, should be ${want}`);
      }
    };
    for (const event of events) {
      if (event.bidQuantity === null && event.askQuantity === null) {
        // A replica that takes over may be a moment behind the one that it replaces.
        if (!this.rules.everyChange) last = 0n;
        continue;
      }
      this.fault(event, placeOfEvent(event) < last && 'the BBO went back');
      last = placeOfEvent(event);
      const matches = ({ bbo }: NaiveBook): boolean =>
        sidesOf(event).every(
          ([side, price, quantity]) => quantity === null || bbo.get(side) === `${price} ${quantity}`,
        );
      naiveOf(event.channel).windTo(this.unknowable.placeOf(event, book, matches));
      check(event, naiveOf(event.channel), () => false);
    }
    const final = events.at(-1);
    naiveOf(final.channel).windTo(this.endOf(final.channel, book));
    check(final, naiveOf(final.channel), (side) => !this.unknowable.mayEndUnquoted(book, final.channel, side));
    this.checkDue(book, events, changesBbo, 'bbo');
  }

  private checkDue(book: string, events: EventEnvelope[], concerns: (said: Said) => boolean, part: 'levels' | 'bbo') {
    if (!this.rules.everyChange || this.rules.mayLag?.includes(events[0].instrumentId)) return;
    const seen = new Set(events.map(placeOfEvent));
    for (const [channel, own] of groupBy(events, (event) => String(event.channel))) {
      const days = new Set(own.map(dayOf));
      const history = (this.histories.get(`${channel} ${book}`) ?? []).filter(concerns);
      history.forEach((said, at) => {
        if (!said.due || said.retransmission || !days.has(said.day) || seen.has(placeOfSaid(said))) return;
        if (part === 'levels' && this.unknowable.mayBeUnfinished(history, at, own)) return;
        if (this.unknowable.mayBeIdle(history, at, part, own) || this.mayEndRecovery(said, own)) return;
        this.faults.push(`${book} on ${channel}: no event for the ${part} of ${said.epoch}/${said.mdsn}`);
      });
    }
  }

  /**
   * A recovery's event holds a packet that its snapshot has overtaken. A snapshot with no BBO is used only once real
   * time has passed it, so its event also holds the packet that does.
   */
  private mayEndRecovery(said: Said, events): boolean {
    const packets = this.truth.packets.filter(({ channel }) => channel === said.channel);
    const at = packets.findIndex(({ day, epoch, psn }) => day === said.day && epoch === said.epoch && psn === said.psn);
    const by = said.arrival + (this.rules.noBboSnapshots && packets[at - 1]?.due === false ? PATIENCE_MICROS : 0);
    return events.some(
      (event) =>
        event.origin === 'HANDLER' &&
        placeOfEvent(event) >= placeOfSaid(said) &&
        Number(event.receiveTime / 1000n) <= by,
    );
  }

  private endOf(channel: number, book: string): bigint {
    const last = this.histories.get(`${channel} ${book}`)?.at(-1);
    return last ? placeOfSaid(last) : placeOf(0, 0, null);
  }
}
