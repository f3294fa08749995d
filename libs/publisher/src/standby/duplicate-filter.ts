import {
  BatchCursor,
  batchFrom,
  batchOfEvent,
  currentIds,
  decodeEvent,
  Envelope,
  type EventBatch,
  filterEvents,
  joinBatches,
  type Note,
  TradeView,
  transactionSuffix,
  WRITERS,
} from '@tickbridge/events';
import { OUTLASTS_STATE } from '@tickbridge/outbox';
import type { Checkpoint } from '../ledger/checkpoint';
import { FILE_CHANNEL } from './instrument-editions';
import { placeOf, type PublishedRecords } from './published-records';

const [INSTRUMENTS, TRADES, REPORTS] = [
  WRITERS.instruments.number,
  WRITERS.trades.number,
  WRITERS['trade-reports'].number,
];
/** What a fill publishes. */
export const FILLED_TOPICS: readonly number[] = [TRADES, REPORTS, WRITERS.notices.number];
/** Engine times do not always rise, so the times in doubt begin this long before the last packet published. */
const DOUBT_MARGIN_MILLIS = 1000;

/** Whether an event goes to Kafka, or the event that goes in its place. */
type Verdict = boolean | EventBatch;

const trade = new TradeView();
const envelope = new Envelope();

/** Takes out of one transaction's batches what the group has published already. */
export class DuplicateFilter {
  /** The facts that it took out as published. */
  repeats = 0;
  /** The ids that it let through, each with its `placeOf`. They count as published once the transaction is. */
  readonly reports = new Map<string, number>();
  readonly wholesaleTrades = new Map<string, number>();

  /** `predecessor` is another run's last checkpoint. Within a run, the feed gives each packet's facts once. */
  constructor(
    private readonly predecessor: Checkpoint | null,
    private readonly published: PublishedRecords,
    private readonly latest: Pick<Checkpoint, 'filled' | 'doubted'> | null = null,
  ) {}

  /** `isInherited`: it was queued before this run took over. A batch that loses nothing is returned as it is. */
  withoutRepeats(batch: EventBatch, isInherited: boolean): EventBatch {
    // A wholesale trade lies beside its report, which names it. Only then are a batch's trades worth reading.
    const hasWholesale = batch.notes?.some((note) => note.kind === 'report' && note.tradeId !== null) ?? false;
    const replacements = new Map<number, EventBatch>();
    let place = 0;
    const kept = filterEvents(batch, (event) => {
      const verdict = (!isInherited && !OUTLASTS_STATE[event.topic]) || this.judge(event, isInherited, hasWholesale);
      if (verdict === false) return false;
      if (verdict !== true) replacements.set(place, verdict);
      place++;
      return true;
    });
    if (replacements.size === 0) return kept;
    const events: EventBatch[] = [];
    for (const event = new BatchCursor(kept); event.next();)
      events.push(replacements.get(event.index) ?? batchOfEvent(event));
    return { ...batch, ...joinBatches(events), packets: batch.packets };
  }

  private judge(event: BatchCursor, isInherited: boolean, hasWholesale: boolean): Verdict {
    const { topic, channel, packet, note } = event;
    const ranges = this.predecessor?.ranges;
    const isOfPacket = event.isFromFeed && channel !== FILE_CHANNEL;
    if (isOfPacket && ranges?.holdsPacketOf(event)) return this.repeat();
    if (isOfPacket && FILLED_TOPICS.includes(topic) && this.latest?.filled?.holdsPacketOf(event)) return this.repeat();
    const isNewest = isOfPacket && !ranges?.hasPassed(event, packet);
    if (note?.kind === 'channel') return this.judgeNews(event, note.action, isInherited, isNewest);
    if (topic === REPORTS) return this.judgeReport(event, note, isInherited);
    if (topic === TRADES) return (isOfPacket && !hasWholesale) || this.judgeTrade(event, isInherited);
    if (topic === INSTRUMENTS) {
      if (isInherited) return isNewest || !this.published.instruments.isOutdated(event.value());
      return channel !== FILE_CHANNEL || !this.published.instruments.has(event.value());
    }
    // A notice from a snapshot has no id to tell a repeat by, and state must not go back in time.
    return !isInherited || (OUTLASTS_STATE[topic] ? isOfPacket : isNewest);
  }

  /** What a standby heard of its own lines is nothing to consumers, unless it leaves a hole in what they get. */
  private judgeNews(event: BatchCursor, action: string, isInherited: boolean, isNewest: boolean): Verdict {
    if (action === 'GAP') return this.judgeGap(event);
    if (action === 'RESTART') return (this.predecessor?.ranges.highest(event) ?? 0) === 0;
    if (!isInherited || isNewest || action.startsWith('TRADE_RETRANSMISSION')) return true;
    return action === 'DROPPED' && decodeEvent('feed', event.value()).tradesInDoubt === true;
  }

  /** Up to its highest packet, the predecessor has published each one or reported its loss. */
  private judgeGap(event: BatchCursor): Verdict {
    const highest = this.predecessor?.ranges.highest(event) ?? 0;
    const gap = decodeEvent('feed', event.value());
    if (highest === 0 || gap.firstPacket === null || gap.lastPacket === null || gap.firstPacket > highest) return true;
    if (gap.lastPacket <= highest) return false;
    const heard = this.predecessor?.channels.find(({ channel }) => channel === gap.channel)?.heard ?? null;
    const since = heard === null ? null : BigInt(heard - DOUBT_MARGIN_MILLIS) * 1_000_000n;
    envelope.readWithKey(event.bytes, event.valueStart);
    const rest = {
      ...gap,
      firstPacket: BigInt(highest + 1),
      count: gap.lastPacket - BigInt(highest),
      fromTime: since !== null && since > (gap.fromTime ?? 0n) ? since : gap.fromTime,
      detail: 'neither this publisher nor the last one had these packets',
    };
    return batchFrom((log) => log.append(WRITERS.feed, envelope, rest));
  }

  private judgeReport(event: BatchCursor, note: Note | null, isInherited: boolean): boolean {
    const stored = note?.kind === 'report' ? note.reportId : null;
    if (stored === null) return true;
    // The first release may have spooled it, under ids that this run's own copy from a snapshot does not have.
    const mayBeFormer = isInherited && !stored.includes(transactionSuffix(''));
    const current = mayBeFormer ? currentIds(decodeEvent('trade-reports', event.value())) : null;
    const id = current?.reportId ?? stored;
    if (this.stands(this.published.reports.get(id), event) || this.reports.has(id)) return this.repeat();
    const place = placeOf(event.isFromFeed, event.packet);
    this.reports.set(id, place);
    if (current?.tradeId != null) this.wholesaleTrades.set(current.tradeId, place);
    return true;
  }

  private judgeTrade(event: BatchCursor, isInherited: boolean): boolean {
    const { tradeId, correction } = trade.read(event.bytes, event.bodyStart);
    // Another leader may have made it since. Whoever takes over works them out afresh, from what Kafka has.
    if (correction !== null) return !isInherited;
    if (this.stands(this.published.wholesaleTrades.get(tradeId), event) || this.wholesaleTrades.has(tradeId))
      return this.repeat();
    this.wholesaleTrades.set(tradeId, placeOf(event.isFromFeed, event.packet));
    return true;
  }

  /** An id that was published from this very packet went with it, if Kafka has lost that. */
  private stands(place: number | undefined, event: BatchCursor): boolean {
    if (place === undefined) return false;
    return !(event.isFromFeed && place === placeOf(true, event.packet) && this.latest?.doubted?.holdsPacketOf(event));
  }

  private repeat(): false {
    this.repeats++;
    return false;
  }
}
