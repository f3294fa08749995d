import type { Envelope } from '@tickbridge/events';

/** How long after a loss a late packet's prices and figures can be placed among those that overtook it. */
export const LATE_STATE_MILLIS = 10 * 60_000;
/** More than an epoch's market data sequence numbers, and small enough for a place to be exact. */
const NUMBERS_PER_EPOCH = 2 ** 40;

type Message = Pick<Envelope, 'tradingDay' | 'epoch' | 'marketSequence' | 'sendTime'>;

/** Where in the channel's day each piece of state was last published, kept only while late packets are likely. */
export class LatestValues {
  /** By piece, then by subject. */
  private readonly places = new Map<number, Map<string, number>>();
  /** The last place of a value that is not in `places`. */
  private forgotten = -1;
  private latest = -1;
  private day = NaN;
  /** NaN from a loss until the next value. */
  private untilMillis = -Infinity;

  /** Whether the channel has given any such state today. */
  get hasAny(): boolean {
    return this.latest >= 0;
  }

  /** Some packets may yet come late. */
  expectLate(): void {
    this.untilMillis = NaN;
  }

  /** `ofSnapshot` gave the value, which is then at least as late as real time's `message`. */
  note(subject: string, piece: number, message: Message, ofSnapshot: Message | null): void {
    if (message.tradingDay !== this.day) this.beginDay(message.tradingDay);
    // Half a step on, since a late message with the very same number would only repeat a snapshot.
    const place =
      ofSnapshot === null ? placeOf(message) : Math.max(placeOf(message), placeOf(ofSnapshot, message.epoch)) + 0.5;
    this.latest = Math.max(this.latest, place);
    const millis = message.sendTime.approximate() / 1e6;
    if (Number.isNaN(this.untilMillis)) this.untilMillis = millis + LATE_STATE_MILLIS;
    if (millis > this.untilMillis) {
      this.forgotten = this.latest;
      if (this.places.size > 0) this.places.clear();
      return;
    }
    let subjects = this.places.get(piece);
    if (subjects === undefined) this.places.set(piece, (subjects = new Map()));
    subjects.set(subject, place);
  }

  /** True also where that is no longer known. */
  hasOvertaken(subject: string, piece: number, late: Message): boolean {
    if (late.tradingDay !== this.day) return late.tradingDay < this.day;
    return placeOf(late) < Math.max(this.forgotten, this.places.get(piece)?.get(subject) ?? -1);
  }

  private beginDay(day: number): void {
    this.day = day;
    this.forgotten = this.latest = -1;
    this.places.clear();
  }
}

function placeOf(message: Message, epoch = message.epoch): number {
  return epoch * NUMBERS_PER_EPOCH + Math.max(message.marketSequence.approximate(), 0);
}
