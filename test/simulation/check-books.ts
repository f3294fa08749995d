import { type EventEnvelope, formatDay } from '@tickbridge/events';
import {
  describePlace,
  difference,
  type Entries,
  NaiveBook,
  placeOf,
  placeOfEvent,
  placeOfSaid,
  setLevel,
} from './naive-book';
import { groupBy, type Published, type Said, type Truth } from './record';

export interface BookRules {
  /** Whether every change that a handler in step could publish must have its own event. A takeover may fold them. */
  everyChange: boolean;
}

const changesLevels = (said: Said): boolean => said.clear || said.levels.length > 0;

/** Checks every depth, order and BBO event against a naive book at the same sequence number. */
export class BookCheck {
  readonly faults: string[] = [];
  private readonly histories: Map<string, Said[]>;

  constructor(
    truth: Truth,
    published: Published,
    private readonly rules: BookRules,
  ) {
    this.histories = groupBy(truth.said, (said) => `${said.channel} ${said.instrumentId} ${said.emm} ${said.book}`);
    const byBook = <Event extends EventEnvelope & { book?: string }>(events: Event[]) =>
      groupBy(events, (event) => `${event.instrumentId} ${event.emm} ${event.book ?? 'MAIN'}`);
    const depth = byBook(published.on('depth'));
    for (const [book, events] of depth) this.checkDepth(book, events);
    for (const [book, events] of byBook(published.on('orders'))) this.checkOrders(book, events);
    for (const [book, events] of byBook(published.on('bbo'))) this.checkBbo(book, events);
    for (const said of truth.said) {
      const book = `${said.instrumentId} ${said.emm} ${said.book}`;
      if (said.book !== 'RFC' && said.due && said.levels.length > 0 && !depth.has(book))
        this.faults.push(`${book} was never published`);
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

  private checkDepth(book: string, events): void {
    const naiveOf = this.naiveBooks(book);
    const got: Entries = new Map();
    let trusted = false;
    let last = 0n;
    for (const event of events) {
      if (event.action === 'STALE') {
        trusted = false;
        continue;
      }
      const place = placeOfEvent(event);
      const naive = naiveOf(event.channel);
      const passed = naive.windTo(place).filter(changesLevels);
      this.fault(event, trusted && place < last && 'depth went back');
      if (event.action === 'IMAGE') {
        got.clear();
        this.fault(event, event.reason === 'RETRANSMISSION' && naive.halfBuilt && 'a half-built book was published');
      } else {
        this.fault(event, !trusted && 'an untrusted book was updated');
        this.fault(event, passed.length !== 1 && `one UPDATE stands for ${passed.length} messages`);
      }
      for (const level of event.levels) setLevel(got, level);
      this.fault(event, difference(got, naive.levels));
      trusted = true;
      last = place;
    }
    if (book.endsWith('RFC')) return;
    const final = events.at(-1);
    const naive = naiveOf(final.channel);
    naive.windTo(this.endOf(final.channel, book));
    this.fault(final, trusted ? difference(got, naive.levels) : 'the book ends STALE');
    this.checkDue(book, events, changesLevels, 'depth');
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
      naive.windTo(placeOfEvent(event));
      this.fault(event, difference(got, naive.orders));
    }
    const final = events.at(-1);
    const naive = naiveOf(final.channel);
    naive.windTo(this.endOf(final.channel, book));
    this.fault(final, trusted ? difference(got, naive.orders) : 'the orders end STALE');
  }

  private checkBbo(book: string, events): void {
    const naiveOf = this.naiveBooks(book);
    let last = 0n;
    const check = (event, naive: NaiveBook, whole: boolean): void => {
      for (const side of ['bid', 'ask']) {
        const [got, want] = [
          `${event[`${side}Price`]} ${event[`${side}Quantity`]}`,
          naive.bbo.get(side.toUpperCase()) ?? 'null 0',
        ];
        this.fault(
          event,
          (whole || event[`${side}Quantity`] !== null) &&
            got !== want &&
            `the best ${side} is ${got}, should be ${want}`,
        );
      }
    };
    for (const event of events) {
      if (event.bidQuantity === null && event.askQuantity === null) {
        // A replica that takes over may be a moment behind the one that it replaces.
        if (!this.rules.everyChange) last = 0n;
        continue;
      }
      const place = placeOfEvent(event);
      this.fault(event, place < last && 'the BBO went back');
      last = place;
      naiveOf(event.channel).windTo(place);
      check(event, naiveOf(event.channel), false);
    }
    const final = events.at(-1);
    naiveOf(final.channel).windTo(this.endOf(final.channel, book));
    check(final, naiveOf(final.channel), true);
    this.checkDue(book, events, (said) => said.bbo.length > 0, 'BBO');
  }

  private checkDue(book: string, events: EventEnvelope[], concerns: (said: Said) => boolean, name: string): void {
    if (!this.rules.everyChange) return;
    const seen = new Set(events.map(placeOfEvent));
    const owners = new Set(events.map(({ channel, tradingDay }) => `${channel} ${tradingDay}`));
    for (const channel of new Set(events.map((event) => event.channel))) {
      for (const said of this.histories.get(`${channel} ${book}`) ?? []) {
        if (!said.due || said.retransmission || !concerns(said) || seen.has(placeOfSaid(said))) continue;
        if (owners.has(`${channel} ${formatDay(said.day)}`))
          this.faults.push(`${book} on ${channel}: no ${name} for ${said.epoch}/${said.mdsn}`);
      }
    }
  }

  private endOf(channel: number, book: string): bigint {
    const last = this.histories.get(`${channel} ${book}`)?.at(-1);
    return last ? placeOfSaid(last) : placeOf(0, 0, null);
  }
}
