import { BatchCursor, type EventBatch, filterEvents, WRITERS } from '@tickbridge/events';
import { type DaySources, keyOf, MAX_SOURCE_ROWS, NO_ROW, NOBODY } from './day-sources';
import { eventTimeOf, NO_RIGHT, RIGHT, rightOfTrade, RIGHTS, trade } from './rights';
import type { Claim, SourceLog } from './source-log';

const TRADES = WRITERS.trades.number;

export interface FilterSetting {
  readonly log: SourceLog;
  /** By channel, a bit for each right that this group's config lets it use. */
  own: ReadonlyMap<number, number>;
  /** Until a book has been left out, every change follows an IMAGE that was let through, and need not be looked at. */
  looksAtChanges: boolean;
  /** An event is left out for a channel that this group does not publish it from. */
  onRival(rival: number, event: BatchCursor): void;
}

/** Takes out of one transaction's batches what another channel publishes. It holds only if it has no `claims` to make. */
export class SourceFilter {
  /** By channel, the latest event time of its trades, in nanoseconds. */
  readonly tradedUntil = new Map<number, number>();
  /** The latest event time of the trades that each channel leaves to each other. */
  readonly left: { channel: number; to: number; until: number }[] = [];
  /** It withdraws a book that nobody is known to hold, so a claim that has not been read would matter. */
  hasUnheld = false;
  private readonly wanted = new Map<number, Claim>();
  /** The books whose last event is of another of this group's channels than the log says. */
  private readonly passedOn = new Map<number, Claim>();
  /** By day and row, the books that were broken off and that it states whole. */
  private readonly mended = new Map<DaySources, Map<number, number>>();

  constructor(private readonly setting: FilterSetting) {}

  claims(): Claim[] {
    return [...this.wanted.values(), ...this.passedOn.values()];
  }

  /** A batch that loses nothing is returned as it is. */
  of(batch: EventBatch): EventBatch {
    let dropped: Set<number> | undefined;
    for (const event = new BatchCursor(batch); event.next();) {
      if (!this.keeps(event)) (dropped ??= new Set()).add(event.index);
    }
    return dropped === undefined ? batch : filterEvents(batch, ({ index }) => !dropped.has(index));
  }

  committed(): void {
    for (const [sources, rows] of this.mended) for (const [row, rights] of rows) sources.mend(row, rights);
  }

  private keeps(event: BatchCursor): boolean {
    if (event.topic === TRADES) return this.keepsTrade(event);
    const { book } = event;
    if (book === null || !(event.opensBook || event.closesBook || this.setting.looksAtChanges)) return true;
    if (this.keepsBook(event, RIGHT[book])) return true;
    this.setting.looksAtChanges = true;
    return false;
  }

  private keepsTrade(event: BatchCursor): boolean {
    const right = rightOfTrade(event);
    if (right === NO_RIGHT) return true;
    const { channel } = event;
    const sources = this.setting.log.dayOf(event.tradingDay);
    const id = right === RIGHT.correction ? trade.tradeId : null;
    const row = sources?.find(id === null ? event : keyOf(id, event.emm)) ?? NO_ROW;
    const time = eventTimeOf(event);
    if (id === null) {
      this.tradedUntil.set(channel, Math.max(time, this.tradedUntil.get(channel) ?? 0));
      const former = sources?.formerHolder(row, right, time) ?? NOBODY;
      if (former !== NOBODY) return former === channel;
    }
    const holder = sources?.holder(row, right) ?? NOBODY;
    if (holder === NOBODY) return this.want(event, right, id);
    if (holder === channel) return true;
    const isSibling = this.isSibling(holder, right, event);
    return id === null ? this.leave(channel, holder, time) : isSibling;
  }

  private leave(channel: number, to: number, time: number): false {
    const known = this.left.find((each) => each.channel === channel && each.to === to);
    if (known === undefined) this.left.push({ channel, to, until: time });
    else known.until = Math.max(known.until, time);
    return false;
  }

  /** Within a group, the decoder gives each book from one channel, so the log only has to follow it. */
  private keepsBook(event: BatchCursor, right: number): boolean {
    const { channel, tradingDay, closesBook } = event;
    let isBrokenOff = false;
    for (const sources of this.setting.log.days) {
      if (sources.day < tradingDay && !closesBook) break;
      const row = sources.find(event);
      const holder = sources.holder(row, right);
      if (sources.day === tradingDay) isBrokenOff = sources.isBrokenOff(row, right);
      if (holder === NOBODY) continue;
      if (sources.day < tradingDay) {
        this.hasUnheld = true;
        return this.setting.own.has(holder);
      }
      if (holder !== channel && !this.isSibling(holder, right, event)) return false;
      if (closesBook || sources.day > tradingDay) return true;
      if (holder !== channel) {
        const rights: Claim['rights'] = [[event.key(), event.emm, 1 << right]];
        this.passedOn.set(placeOf(event, row, right), { day: tradingDay, channel, rights });
      } else if (this.passedOn.size > 0) this.passedOn.delete(placeOf(event, row, right));
      return !isBrokenOff || this.isMended(sources, row, right, event);
    }
    // A withdrawal claims nothing: each morning's is of books that the channel may no longer carry.
    if (closesBook) return (this.hasUnheld = true);
    return (event.opensBook || !isBrokenOff) && this.want(event, right, null);
  }

  private isMended(sources: DaySources, row: number, right: number, { opensBook }: BatchCursor): boolean {
    const rows = this.mended.get(sources) ?? new Map<number, number>();
    const rights = (rows.get(row) ?? 0) | (opensBook ? 1 << right : 0);
    this.mended.set(sources, rows.set(row, rights));
    return (rights & (1 << right)) !== 0;
  }

  private isSibling(holder: number, right: number, event: BatchCursor): boolean {
    if (((this.setting.own.get(holder) ?? 0) & (1 << right)) !== 0) return true;
    this.setting.onRival(holder, event);
    return false;
  }

  private want(event: BatchCursor, right: number, id: string | null): true {
    const { tradingDay: day, channel, emm } = event;
    if (this.setting.log.dayOf(day)?.isFull) return true;
    const key = day * 2 ** 32 + channel;
    let claim = this.wanted.get(key);
    if (claim === undefined) this.wanted.set(key, (claim = { day, channel, rights: [] }));
    const last = claim.rights.at(-1);
    if (last?.[1] === emm && id === null && event.hasKey(last[0])) last[2] |= 1 << right;
    else claim.rights.push([id ?? event.key(), emm, 1 << right]);
    return true;
  }
}

function placeOf({ tradingDay }: BatchCursor, row: number, right: number): number {
  return (tradingDay * MAX_SOURCE_ROWS + row) * RIGHTS + right;
}
