import type { EventEnvelope } from '@tickbridge/events';
import { CHANNELS } from '@tickbridge/simulator';
import { changesLevels, difference, NaiveBook, placeOf, placeOfEvent, placeOfSaid } from './naive-book';
import type { Said, Truth } from './record';

export interface ExchangeHabits {
  /** Whether the slow channel is conflated. */
  conflated?: boolean;
  /** Whether only the order channel's snapshots hold a BBO. */
  noBboSnapshots?: boolean;
}

/** What no handler could know of a book from the bytes. These are the only excuses that the book check takes. */
export class Unknowable {
  /** `histories` is keyed by channel and book. */
  constructor(
    private readonly truth: Truth,
    private readonly histories: Map<string, Said[]>,
    private readonly habits: ExchangeHabits,
  ) {}

  /** After a restart a snapshot numbered 0 may or may not hold the message numbered 0. Gives the place that fits. */
  placeOf(event: EventEnvelope, book: string, matches: (naive: NaiveBook) => boolean): bigint {
    const place = placeOfEvent(event);
    if (event.marketSequence !== 0n || event.origin !== 'HANDLER') return place;
    const naive = new NaiveBook(this.historyOf(event.channel, book));
    naive.windTo(place);
    return matches(naive) ? place : place - 1n;
  }

  /**
   * Whether a handler can know that the book is half built: it has heard a part of it, and missed nothing since, so the
   * end is yet to come. A clear alone might be a purge, and a snapshot does not say that it holds half of a book.
   */
  isKnownHalfBuilt({ resent }: NaiveBook, { receiveTime }: EventEnvelope): boolean {
    const part = resent.findLast((said) => !said.lost && !said.late && said.levels.length + said.orders.length > 0);
    const isMissedSince = ({ channel, day, epoch, psn, sentAt, lost, late }): boolean =>
      (lost || late) &&
      channel === part.channel &&
      day === part.day &&
      (epoch > part.epoch || (epoch === part.epoch && psn > part.psn)) &&
      sentAt <= Number(receiveTime / 1000n);
    return part !== undefined && !this.truth.packets.some(isMissedSince);
  }

  /**
   * Whether a book that ends the day empty may be left STALE. Snapshots say nothing of it, not even its BBO. So they
   * may be another channel's, if they hold no book at all; or be waiting for it, if no book has changed since a restart.
   */
  mayEndStale(book: string, channel: number): boolean {
    if (!this.endsEmpty(this.historyOf(channel, book)) || (book.endsWith('MAIN') && this.hasBbo(channel))) return false;
    const mains = [...this.histories.values()].filter(([first]) => first.channel === channel && first.book === 'MAIN');
    if (book.endsWith('MAIN') && mains.every((history) => this.endsEmpty(history))) return true;
    const { day, epoch, brokenPsn } = this.truth.packets.findLast((packet) => packet.channel === channel);
    const heard = this.truth.said.filter(
      (said) => said.channel === channel && said.day === day && said.epoch === epoch && said.psn > brokenPsn,
    );
    const isResent = heard.some((said) => said.clear && book === `${said.instrumentId} ${said.emm} ${said.book}`);
    const last = heard.findLast((said) => said.retransmission || (changesLevels(said) && said.book !== 'RFC'));
    return epoch > 0 && !isResent && (last === undefined || last.retransmission || last.mdsn === 0n);
  }

  /** After a restart, a book that was empty, and whose clear has not been heard, may have orders that are yet to be sent again. */
  mayBeUnfinished(history: readonly Said[], at: number, events: EventEnvelope[]): boolean {
    const { day, epoch, brokenPsn } = history[at];
    const [start, place] = [placeOf(day, epoch, null), placeOfSaid(history[at])];
    const isSince = (each: bigint): boolean => each >= start && each < place;
    const isHeardClear = (said: Said): boolean => said.clear && said.psn > brokenPsn && isSince(placeOfSaid(said));
    if (epoch === 0 || history.some(isHeardClear)) return false;
    const naive = new NaiveBook(history);
    naive.windTo(start);
    return naive.levels.size === 0 && !events.some((event) => event.action === 'IMAGE' && isSince(placeOfEvent(event)));
  }

  /** A side of the BBO that no snapshot holds is known only if real time has given it since the last loss. */
  mayEndUnquoted(book: string, channel: number, side: string): boolean {
    if (this.hasBbo(channel)) return false;
    const given = this.historyOf(channel, book).findLast(({ bbo }) => bbo.some((level) => level.side === side));
    if (given === undefined || (given.retransmission && this.mayEndStale(book, channel))) return true;
    const since = this.truth.packets.filter((packet) => packet.channel === channel && packet.sentAt >= given.sentAt);
    return since.some(({ due, epoch }) => !due || epoch !== given.epoch);
  }

  conflates(channel: number): boolean {
    return this.habits.conflated === true && channel === CHANNELS.slow;
  }

  /** A snapshot may be ahead of a conflated channel: it has any state that the full speed has had since. */
  isAhead(book: string, event: EventEnvelope, concerns, matches: (full: NaiveBook) => boolean): boolean {
    if (!this.conflates(event.channel)) return false;
    const place = placeOfEvent(event);
    const [own, all] = [event.channel, CHANNELS.levels].map((channel) => this.historyOf(channel, book));
    const last = own.findLast((said) => concerns(said) && placeOfSaid(said) <= place);
    const since = last ? placeOfSaid(last) : 0n;
    const full = new NaiveBook(all);
    return all.map(placeOfSaid).some((each) => each > since && each <= place && full.windTo(each) && matches(full));
  }

  /** Whether a conflated message may change nothing: its changes cancel out, or a snapshot has given them already. */
  mayBeIdle(history: readonly Said[], at: number, part: 'levels' | 'bbo', events: EventEnvelope[]): boolean {
    if (!this.conflates(history[at].channel)) return false;
    const [from, to] = [at > 0 ? placeOfSaid(history[at - 1]) : 0n, placeOfSaid(history[at])];
    const naive = new NaiveBook(history);
    naive.windTo(from);
    const before = new Map(naive[part]);
    naive.windTo(to);
    const isBetween = (event): boolean => placeOfEvent(event) > from && placeOfEvent(event) < to;
    return difference(before, naive[part]) === null || events.some(isBetween);
  }

  private hasBbo(channel: number): boolean {
    return channel === CHANNELS.orders || !this.habits.noBboSnapshots;
  }

  private historyOf(channel: number, book: string): Said[] {
    return this.histories.get(`${channel} ${book}`) ?? [];
  }

  private endsEmpty(history: Said[]): boolean {
    const naive = new NaiveBook(history);
    if (history.length > 0) naive.windTo(placeOfSaid(history.at(-1)));
    return naive.levels.size === 0;
  }
}
