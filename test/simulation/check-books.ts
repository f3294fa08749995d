import type { EventEnvelope } from '@tickbridge/events';
import { CHANNELS } from '@tickbridge/simulator';
import {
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

export interface BookRules {
  /** Whether every change that a handler in step could publish must have its own event. A takeover may fold them. */
  everyChange: boolean;
  /** Whether the slow channel is conflated. */
  conflated?: boolean;
  /** Whether only the order channel's snapshots hold a BBO. */
  noBboSnapshots?: boolean;
}

/** The reasons of an IMAGE that rests on a snapshot, or repeats a trusted book. */
const NOT_FROM_REAL_TIME = ['RECOVERY', 'AUDIT', 'PERIODIC', 'SCALE', 'RESUMED', 'REPUBLISHED'];

const changesLevels = (said: Said): boolean => said.clear || said.levels.length > 0;
const changesBbo = (said: Said): boolean => said.bbo.length > 0;

/** Whether a conflated message may change nothing: its changes cancel out, or a snapshot has given them already. */
function isIdle(history: readonly Said[], at: number, part: 'levels' | 'bbo', events: EventEnvelope[]): boolean {
  const [from, to] = [at > 0 ? placeOfSaid(history[at - 1]) : 0n, placeOfSaid(history[at])];
  const naive = new NaiveBook(history);
  naive.windTo(from);
  const before = new Map(naive[part]);
  naive.windTo(to);
  const isBetween = (event): boolean => placeOfEvent(event) > from && placeOfEvent(event) < to;
  return difference(before, naive[part]) === null || events.some(isBetween);
}

/** After a restart, a book that was empty and has not been cleared may have orders that are yet to be sent again. */
function mayBeUnfinished(history: readonly Said[], at: number, events: EventEnvelope[]): boolean {
  const { day, epoch } = history[at];
  const [start, place] = [placeOf(day, epoch, null), placeOfSaid(history[at])];
  const isSince = (each: bigint): boolean => each >= start && each < place;
  if (epoch === 0 || history.some((said) => said.clear && isSince(placeOfSaid(said)))) return false;
  const naive = new NaiveBook(history);
  naive.windTo(start);
  return naive.levels.size === 0 && !events.some((event) => event.action === 'IMAGE' && isSince(placeOfEvent(event)));
}

/** Checks every depth, order and BBO event against a naive book at the same sequence number. */
export class BookCheck {
  readonly faults: string[] = [];
  private readonly histories: Map<string, Said[]>;

  constructor(
    private readonly truth: Truth,
    published: Published,
    private readonly rules: BookRules,
  ) {
    this.histories = groupBy(
      [...truth.said, ...truth.unpublished],
      (said) => `${said.channel} ${said.instrumentId} ${said.emm} ${said.book}`,
    );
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

  /**
   * Whether a handler can know that the book is half built: it has heard a part of it, and missed nothing since, so the
   * end is yet to come. A clear alone might be a purge, and only a snapshot can tell.
   */
  private isKnownHalfBuilt({ resent }: NaiveBook, { receiveTime }: EventEnvelope): boolean {
    const part = resent.findLast((said) => !said.lost && !said.late && said.levels.length + said.orders.length > 0);
    const isMissedSince = ({ channel, day, epoch, psn, sentAt, lost, late }): boolean =>
      (lost || late) &&
      channel === part.channel &&
      day === part.day &&
      (epoch > part.epoch || (epoch === part.epoch && psn > part.psn)) &&
      sentAt <= Number(receiveTime / 1000n);
    return this.rules.everyChange && part !== undefined && !this.truth.packets.some(isMissedSince);
  }

  /**
   * An empty book of which the channel has said nothing since its restart, not even a BBO in a snapshot, cannot be told
   * from one that is yet to be sent again, unless other books have changed meanwhile.
   */
  private mayBeUnsent(book: string, channel: number, { levels }: NaiveBook): boolean {
    const { day, epoch } = this.truth.packets.findLast((packet) => packet.channel === channel);
    const isQuoted = book.endsWith('MAIN') && (channel === CHANNELS.orders || !this.rules.noBboSnapshots);
    const run = this.truth.said.filter((said) => said.channel === channel && said.day === day && said.epoch === epoch);
    const since = run.slice(run.findLastIndex(({ lost, late }) => lost || late) + 1);
    const isProof = (said: Said): boolean =>
      said.retransmission ? book.startsWith(`${said.instrumentId} `) : changesLevels(said) && said.book !== 'RFC';
    return epoch > 0 && levels.size === 0 && !isQuoted && !since.some(isProof);
  }

  private conflates(channel: number): boolean {
    return this.rules.conflated === true && channel === CHANNELS.slow;
  }

  /** A snapshot may be ahead of a conflated channel: it has any state that the full speed has had since. */
  private isAhead(book: string, event: EventEnvelope, concerns, matches: (full: NaiveBook) => boolean): boolean {
    if (!this.conflates(event.channel)) return false;
    const place = placeOfEvent(event);
    const [own, all] = [event.channel, CHANNELS.levels].map((id) => this.histories.get(`${id} ${book}`) ?? []);
    const since =
      own
        .filter(concerns)
        .map(placeOfSaid)
        .findLast((each) => each <= place) ?? 0n;
    const full = new NaiveBook(all);
    return all.map(placeOfSaid).some((each) => each > since && each <= place && full.windTo(each) && matches(full));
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
        const hasty =
          naive.resent.length > 0 ? !NOT_FROM_REAL_TIME.includes(event.reason) : event.reason === 'RETRANSMISSION';
        this.fault(event, hasty && naive.halfBuilt && 'a half-built book was published');
      } else {
        this.fault(event, !trusted && 'an untrusted book was updated');
        const folded = passed.length !== 1 && !this.conflates(event.channel);
        this.fault(event, folded && `one UPDATE stands for ${passed.length} messages`);
      }
      for (const level of event.levels) setLevel(got, level);
      this.fault(event, this.isKnownHalfBuilt(naive, event) && `a half-built book was trusted (${event.reason})`);
      const wrong = difference(got, naive.levels);
      this.fault(
        event,
        wrong && !this.isAhead(book, event, changesLevels, (full) => !difference(got, full.levels)) && wrong,
      );
      trusted = true;
      last = place;
    }
    if (book.endsWith('RFC')) return;
    const final = events.at(-1);
    const naive = naiveOf(final.channel);
    naive.windTo(this.endOf(final.channel, book));
    const stale = !this.mayBeUnsent(book, final.channel, naive) && 'the book ends STALE';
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
      naive.windTo(placeOfEvent(event));
      this.fault(event, this.isKnownHalfBuilt(naive, event) && 'half-built orders were trusted');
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
    const check = (event, naive: NaiveBook, isOwed: (side: string) => boolean): void => {
      for (const [side, price, quantity] of [
        ['BID', event.bidPrice, event.bidQuantity],
        ['ASK', event.askPrice, event.askQuantity],
      ]) {
        const [got, want] = [`${price} ${quantity}`, naive.bbo.get(side) ?? 'null 0'];
        if (got === want || (quantity === null && !isOwed(side))) continue;
        // A snapshot without the BBO leaves the book's best level, and may hold half of the book without showing it.
        if (naive.resent.length > 0 && event.origin === 'HANDLER' && !this.isKnownHalfBuilt(naive, event)) continue;
        const ahead = this.isAhead(book, event, changesBbo, (full) => got === full.bbo.get(side));
        this.fault(event, !ahead && `the best ${side} is ${got}, should be ${want}`);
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
      check(event, naiveOf(event.channel), () => false);
    }
    const final = events.at(-1);
    naiveOf(final.channel).windTo(this.endOf(final.channel, book));
    // A side that no snapshot holds is known only if real time has given it since the last loss.
    const history = this.histories.get(`${final.channel} ${book}`) ?? [];
    const isOwed = (side: string): boolean => {
      if (!this.rules.noBboSnapshots || final.channel === CHANNELS.orders) return true;
      const given = history.findLast(({ bbo }) => bbo.some((level) => level.side === side));
      const since = this.truth.packets.filter(
        ({ channel, sentAt }) => channel === final.channel && sentAt >= given?.sentAt,
      );
      return given !== undefined && since.every(({ due, epoch }) => due && epoch === given.epoch);
    };
    check(final, naiveOf(final.channel), isOwed);
    this.checkDue(book, events, changesBbo, 'bbo');
  }

  private checkDue(book: string, events: EventEnvelope[], concerns: (said: Said) => boolean, part: 'levels' | 'bbo') {
    if (!this.rules.everyChange) return;
    const seen = new Set(events.map(placeOfEvent));
    for (const [channel, own] of groupBy(events, (event) => String(event.channel))) {
      const days = new Set(own.map(dayOf));
      const history = (this.histories.get(`${channel} ${book}`) ?? []).filter(concerns);
      history.forEach((said, at) => {
        if (!said.due || said.retransmission || !days.has(said.day) || seen.has(placeOfSaid(said))) return;
        if (part === 'levels' && mayBeUnfinished(history, at, own)) return;
        if (this.conflates(said.channel) && isIdle(history, at, part, own)) return;
        this.faults.push(`${book} on ${channel}: no event for the ${part} of ${said.epoch}/${said.mdsn}`);
      });
    }
  }

  private endOf(channel: number, book: string): bigint {
    const last = this.histories.get(`${channel} ${book}`)?.at(-1);
    return last ? placeOfSaid(last) : placeOf(0, 0, null);
  }
}
