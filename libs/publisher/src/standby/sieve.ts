import {
  AvroReader,
  BatchCursor,
  currentIds,
  decodeEvent,
  Envelope,
  type EventBatch,
  EventLog,
  mayHold,
  skipEnvelope,
  type TopicWriter,
  transactionSuffix,
  WRITERS,
} from '@tickbridge/events';
import { filterEvents, OUTLASTS_STATE } from '@tickbridge/outbox';
import type { Checkpoint } from '../checkpoint';
import { FILE_CHANNEL, type PublishedRecords } from './published-records';

const { feed: FEED, instruments: INSTRUMENTS, trades: TRADES, 'trade-reports': REPORTS } = WRITERS;
/** Engine times do not always rise, so the times in doubt begin this long before the last packet published. */
const DOUBT_MARGIN_MILLIS = 1000;

/** Whether an event goes to Kafka, or the frame that goes in its place. */
type Verdict = boolean | Buffer;

/** Takes out of one transaction's batches what the group has published already. */
export class Sieve {
  /** The facts that it took out as published. */
  repeats = 0;
  /** The ids that it let through, which count as published once the transaction is. */
  readonly reports = new Set<string>();
  readonly wholesaleTrades = new Set<string>();
  private readonly reader = new AvroReader();
  private readonly envelope = new Envelope();

  /** `predecessor` is another run's last checkpoint. Within a run, the feed gives each packet's facts once. */
  constructor(
    private readonly predecessor: Checkpoint | null,
    private readonly published: PublishedRecords,
  ) {}

  /** `isInherited`: it was queued before this run took over. A batch that loses nothing is returned as it is. */
  sift(batch: EventBatch, isInherited: boolean): EventBatch {
    const verdicts = new Map<number, false | Buffer>();
    const hasWholesale = this.hasWholesale(batch);
    for (const event = new BatchCursor(batch); event.next();) {
      if (!isInherited && !OUTLASTS_STATE[event.topic]) continue;
      const verdict = this.judge(event, isInherited, hasWholesale);
      if (verdict !== true) verdicts.set(event.index, verdict);
    }
    if (verdicts.size === 0) return batch;
    if (![...verdicts.values()].some(Boolean)) return filterEvents(batch, ({ index }) => !verdicts.has(index));
    const frames: Buffer[] = [];
    for (const event = new BatchCursor(batch); event.next();) {
      const frame = verdicts.get(event.index) ?? batch.bytes.subarray(event.frameStart, event.valueEnd);
      if (frame !== false) frames.push(frame);
    }
    return { ...batch, bytes: Buffer.concat(frames), count: frames.length };
  }

  private judge(event: BatchCursor, isInherited: boolean, hasWholesale: boolean): Verdict {
    const { topic } = event;
    const { origin, channel, tradingDay, epoch, packet } = this.readEnvelope(event);
    const ranges = this.predecessor?.ranges;
    const isOfPacket = origin === 'FEED' && channel !== FILE_CHANNEL;
    if (isOfPacket && ranges?.holds(channel, tradingDay, epoch, packet)) return this.repeat();
    const sendMillis = Math.round(this.envelope.sendTime.approximate() / 1e6);
    if (isOfPacket && ranges?.holdsRenumbered(this.envelope, packet, sendMillis)) return this.repeat();
    const isNewest = isOfPacket && !ranges?.hasPassed(this.envelope, packet);
    if (topic === FEED.number) return this.judgeNews(event, isInherited, isNewest);
    if (topic === REPORTS.number) return this.judgeReport(event, isInherited);
    if (topic === TRADES.number) return (isOfPacket && !hasWholesale) || this.judgeTrade(event, isInherited);
    if (topic === INSTRUMENTS.number) {
      if (isInherited) return isNewest || !this.published.hasOutdatedInstrument(event.value());
      return channel !== FILE_CHANNEL || !this.published.hasInstrument(event.value());
    }
    // A notice from a snapshot has no id to tell a repeat by, and state must not go back in time.
    return !isInherited || (OUTLASTS_STATE[topic] ? isOfPacket : isNewest);
  }

  /** What a standby heard of its own lines is nothing to consumers, unless it leaves a hole in what they get. */
  private judgeNews(event: BatchCursor, isInherited: boolean, isNewest: boolean): Verdict {
    const action = this.reader.string();
    if (action === 'GAP') return this.judgeGap(event);
    if (action === 'RESTART') return (this.predecessor?.ranges.highest(this.envelope) ?? 0) === 0;
    if (!isInherited || isNewest || action.startsWith('TRADE_RETRANSMISSION')) return true;
    return action === 'DROPPED' && decodeEvent('feed', event.value()).tradesInDoubt === true;
  }

  /** Up to its highest packet, the predecessor has published each one or reported its loss. */
  private judgeGap(event: BatchCursor): Verdict {
    const highest = this.predecessor?.ranges.highest(this.envelope) ?? 0;
    const gap = decodeEvent('feed', event.value());
    if (highest === 0 || gap.firstPacket === null || gap.lastPacket === null || gap.firstPacket > highest) return true;
    if (gap.lastPacket <= highest) return false;
    const heard = this.predecessor?.channels.find(({ channel }) => channel === gap.channel)?.heard ?? null;
    const since = heard === null ? null : BigInt(heard - DOUBT_MARGIN_MILLIS) * 1_000_000n;
    return this.frameOf(event, FEED, {
      ...gap,
      firstPacket: BigInt(highest + 1),
      count: gap.lastPacket - BigInt(highest),
      fromTime: since !== null && since > (gap.fromTime ?? 0n) ? since : gap.fromTime,
      detail: 'neither this publisher nor the last one had these packets',
    });
  }

  private judgeReport(event: BatchCursor, isInherited: boolean): boolean {
    const { reader } = this;
    reader.skipString();
    if (!reader.branch()) return true;
    const stored = reader.string();
    // The first release may have spooled it, under ids that this run's own copy from a snapshot does not have.
    const mayBeFormer = isInherited && !stored.includes(transactionSuffix(''));
    const current = mayBeFormer ? currentIds(decodeEvent('trade-reports', event.value())) : null;
    const id = current?.reportId ?? stored;
    if (this.published.reports.has(id) || this.reports.has(id)) return this.repeat();
    this.reports.add(id);
    if (current?.tradeId != null) this.wholesaleTrades.add(current.tradeId);
    return true;
  }

  private judgeTrade(event: BatchCursor, isInherited: boolean): boolean {
    const { tradeId, correction } = decodeEvent('trades', event.value());
    // Another leader may have made it since. Whoever takes over works them out afresh, from what Kafka has.
    if (correction !== null) return !isInherited;
    if (this.published.wholesaleTrades.has(tradeId) || this.wholesaleTrades.has(tradeId)) return this.repeat();
    this.wholesaleTrades.add(tradeId);
    return true;
  }

  /** A wholesale trade lies beside its report, which names it. Only then are a batch's trades worth decoding. */
  private hasWholesale(batch: EventBatch): boolean {
    if (!mayHold(batch, REPORTS.number)) return false;
    const { reader } = this;
    for (const event = new BatchCursor(batch); event.next();) {
      if (event.topic !== REPORTS.number) continue;
      skipEnvelope(reader.reset(event.bytes, event.keyEnd)).skipString();
      // reportId, resentReportId, executionId and transactionId come before tradeId.
      for (let field = 0; field < 4; field++) if (reader.branch()) reader.skipString();
      if (reader.branch()) return true;
    }
    return false;
  }

  private repeat(): false {
    this.repeats++;
    return false;
  }

  private readEnvelope({ bytes, keyEnd }: BatchCursor): Envelope {
    return this.envelope.readAfterKey(this.reader.reset(bytes, keyEnd));
  }

  /** Another body under the envelope that has just been read. */
  private frameOf<Body>(event: BatchCursor, writer: TopicWriter<Body>, body: Body): Buffer {
    let frame: Buffer = Buffer.alloc(0);
    const log = new EventLog(({ bytes }) => (frame = bytes), 256);
    this.envelope.instrumentId = event.key();
    log.append(writer, this.envelope, body);
    log.flush();
    return frame;
  }
}
