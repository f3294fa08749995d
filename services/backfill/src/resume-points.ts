import {
  type BatchCursor,
  currentIds,
  decodeEvent,
  Envelope,
  formatDay,
  TOPIC_NAMES,
  type TradeEvent,
  type TradeReportEvent,
} from '@tickbridge/events';
import { FACT_TOPICS, type ReadBack } from './read-back';

interface Point {
  epoch: number;
  sequence: bigint;
  /** An event after it has been let through. */
  isPassed?: true;
}

const idOf = (fact: TradeEvent | TradeReportEvent): string | null =>
  'reportId' in fact ? currentIds(fact).reportId : fact.tradeId;

/**
 * How far a day's captures have been published, by the exchange's own numbers. Another release makes other events of
 * the same packets, so its count of them says nothing.
 */
export class ResumePoints {
  /** A channel has passed its point, and its books, which the other release built, have not been stated afresh. */
  owesImages = false;
  /** The replay has come as far as the events that were published. */
  isReached = false;
  private readonly points = new Map<number, Point>();
  /** The trades and reports that the handler made, as from a snapshot, have no place on the wire. */
  private readonly handlerIds = new Set<string | null>();
  private lastReceived = 0n;
  private readonly envelope = new Envelope();

  private constructor(private readonly day: number) {}

  /** `others` are the channels of earlier passes. Null if nothing of the day is there any more. */
  static async read(day: number, others: ReadonlySet<number>, readBack: ReadBack): Promise<ResumePoints | null> {
    const resume = new ResumePoints(day);
    const date = formatDay(day);
    for (const topic of TOPIC_NAMES) {
      for await (const event of readBack.events(topic)) {
        const { tradingDay, channel, epoch, sequence, receiveTime, origin } = event;
        if (tradingDay !== date || receiveTime === null || others.has(channel)) continue;
        if (resume.compare(channel, epoch, sequence) > 0) resume.points.set(channel, { epoch, sequence });
        if (receiveTime > resume.lastReceived) resume.lastReceived = receiveTime;
        if (origin === 'HANDLER' && FACT_TOPICS.some((name) => name === topic))
          resume.handlerIds.add(idOf(event as TradeEvent | TradeReportEvent));
      }
    }
    return resume.points.size > 0 ? resume : null;
  }

  /** A packet that was held behind a gap is new by its number, and one that came late by its time. */
  isNew(event: BatchCursor): boolean {
    const { envelope, lastReceived } = this;
    const { channel, epoch, tradingDay, isFromFeed } = event;
    envelope.read(event.bytes, event.valueStart);
    const received = envelope.receiveTime.toBigInt() ?? 0n;
    const isAfter = tradingDay === this.day && this.compare(channel, epoch, envelope.sequence.toBigInt() ?? 0n) > 0;
    this.isReached ||= received >= lastReceived;
    // The handler's events of one moment may be cut in two, and a repeat of its news or state does no harm.
    if (!isAfter && (isFromFeed ? received <= lastReceived : received < lastReceived)) return false;
    const topic = FACT_TOPICS.find((name) => name === TOPIC_NAMES[event.topic]);
    if (topic !== undefined && !isFromFeed && this.handlerIds.has(idOf(decodeEvent(topic, event.value()))))
      return false;
    const point = this.points.get(channel);
    if (point !== undefined && !point.isPassed) point.isPassed = this.owesImages = true;
    return true;
  }

  private compare(channel: number, epoch: number, sequence: bigint): number {
    const point = this.points.get(channel);
    return point === undefined ? 1 : epoch - point.epoch || Number(sequence - point.sequence);
  }
}
