/**
 * Why no trade comes twice. A revocation parts an instrument's trades by event time, which its channels give alike:
 * up to `until`, which no committed trade is past, they stay the old channel's. The later ones that a group has left to
 * that channel are named in its checkpoints, until the first transaction that knows of the revocation. That one
 * publishes them, and drops the entry. Without it, no replica publishes a trade of a packet that the ledger has.
 */
import { BatchCursor, type EventBatch, filterEvents, joinBatches, WRITERS } from '@tickbridge/events';
import { type Clock, costOf } from '@tickbridge/outbox';
import type { Checkpoint, Left } from '../ledger/checkpoint';
import { NOBODY } from './day-sources';
import { newsOf } from './lapse-news';
import { eventTimeOf, NO_RIGHT, RIGHT, rightOfTrade, trade } from './rights';
import type { SourceLog } from './source-log';

/** Trades are kept within both. A channel is replaced after about 6 s. */
export const KEPT_MILLIS = 60_000;
export const KEPT_BYTES = 16 * 1024 * 1024;
/** Event times are compared as doubles, whose steps are smaller than this. */
const STEP_NANOS = 1000;
/** Each failure halves how many one transaction may give back, so that their size cannot hold a group up for good. */
const GIVEN_BACK = { most: 2 ** 20, least: 1000 };

/** What a transaction does about the revocations since the last. */
export interface Settlement {
  readonly trades: EventBatch[];
  readonly news: EventBatch[];
  /** The entries that none of them concerns. */
  readonly open: readonly Left[];
}

/** Keeps the latest trades of the channels that give way to another, in case that one never publishes them. */
export class LeftTrades {
  private readonly kept: { batch: EventBatch; at: number }[] = [];
  private bytes = 0;
  /** Up to this event time, the group may have left out trades that are not kept here. */
  private lackedUntil = 0;
  private failures = 0;

  constructor(
    private readonly log: SourceLog,
    private readonly clock: Clock,
  ) {}

  keep(whole: EventBatch, left: readonly Pick<Left, 'channel'>[]): void {
    const givesWay = (channel: number): boolean => left.some((each) => each.channel === channel);
    if (!whole.packets.some(({ channel }) => givesWay(channel))) return;
    const { bytes, count, notes } = filterEvents(
      whole,
      (event) => event.topic === WRITERS.trades.number && event.isFromFeed && givesWay(event.channel),
    );
    if (count === 0) return;
    // Once it is committed, a batch's bytes pass to another thread.
    const batch = { bytes: bytes === whole.bytes ? Buffer.from(bytes) : bytes, count, notes, packets: [] };
    const at = this.clock.now();
    this.kept.push({ batch, at });
    this.bytes += costOf(batch);
    while (this.kept.length > 0 && (this.bytes > KEPT_BYTES || at - this.kept[0].at > KEPT_MILLIS)) {
      const [{ batch: oldest }] = this.kept.splice(0, 1);
      this.bytes -= costOf(oldest);
      for (const event = new BatchCursor(oldest); event.next();)
        this.lackedUntil = Math.max(this.lackedUntil, eventTimeOf(event));
    }
  }

  /** After a claim, since another leader may have heard more. Returns the last trade of each entry. */
  inherit(left: readonly Left[]): EventBatch[] {
    this.failures++;
    this.lackedUntil = Math.max(this.lackedUntil, ...left.map(({ until }) => until));
    return this.select((event) => left.some(({ until }) => until === eventTimeOf(event)));
  }

  committed(): void {
    this.failures = 0;
  }

  /** The trades up to this time are out of reach here, so they are better left to a channel that may come back. */
  get outOfReachUntil(): number {
    const first = new BatchCursor(this.kept.at(0)?.batch ?? { bytes: Buffer.alloc(0) });
    return first.next() ? eventTimeOf(first) - STEP_NANOS : Infinity;
  }

  /** `left` is what `last` says of the channels that the group still has. */
  settle(left: readonly Left[], last: Checkpoint | null): Settlement {
    const lapsed = left.filter((each) => this.log.revocationsOf(each).length > 0);
    if (lapsed.length === 0 || last === null) return { trades: [], news: [], open: left };
    const ids = new Set<string>();
    const most = Math.max(GIVEN_BACK.least, GIVEN_BACK.most / 2 ** this.failures);
    // A packet that the ledger lacks is still in the queue. One trade is kept twice if it was queued at a takeover.
    const trades = this.select(
      (event) =>
        ids.size < most &&
        last.ranges.holdsPacketOf(event) &&
        lapsed.some((each) => this.isFreed(event, each)) &&
        ids.size < ids.add(trade.tradeId).size,
    );
    const news = lapsed.flatMap((each) =>
      this.log.revocationsOf(each).flatMap(({ from, until }) => {
        const doubted = { from, until: Math.max(until, Math.min(this.lackedUntil, each.until)) };
        return each.until > from && doubted.until > 0 ? newsOf(each, doubted, last, this.clock.now()) : [];
      }),
    );
    return { trades, news, open: left.filter((each) => !lapsed.includes(each)) };
  }

  /** It was left to a channel that has lost it since, and no earlier source may have published it. */
  private isFreed(event: BatchCursor, left: Left): boolean {
    const time = eventTimeOf(event);
    if (event.channel !== left.channel || time <= (left.moved ?? 0) || time > left.until) return false;
    const right = rightOfTrade(event);
    const sources = this.log.dayOf(event.tradingDay);
    if (sources === undefined || right === NO_RIGHT || right === RIGHT.correction) return false;
    const row = sources.find(event);
    const revocations = this.log.revocationsOf(left);
    return (
      sources.formerHolder(row, right, time) === NOBODY &&
      sources.revocationsOf(row, right).some((each) => revocations.includes(each))
    );
  }

  private select(wants: (event: BatchCursor) => boolean): EventBatch[] {
    const parts = this.kept.map(({ batch }) => filterEvents(batch, wants)).filter(({ count }) => count > 0);
    return parts.length === 0 ? [] : [joinBatches(parts)];
  }
}
