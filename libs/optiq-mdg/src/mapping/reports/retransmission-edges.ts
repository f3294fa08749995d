import { type FeedBody, formatDay, parseDay, SEQUENCES_PER_PACKET, type TradeReportEvent } from '@tickbridge/events';
import type { ChannelProgress, Epoch } from '@tickbridge/feed';
import type { Subject } from '@tickbridge/market';
import { MAX_WINDOWS, type Retransmissions, type TradeWindow } from '../../trades/retransmissions';
import type { Extra } from '../extras';
import type { MessageContext } from '../message-context';
import { longOrNull, publishExact } from '../publish-exact';
import { symbolIndexOf } from '../subjects';
import type { Report } from './report';

interface Times {
  retransmissionStartTime: bigint | null;
  retransmissionEndTime: bigint | null;
}

interface Edge {
  /** Null where it is for every instrument that the channel reports. */
  readonly instrumentId: string | null;
  readonly emm: number;
  readonly epoch: number;
  readonly sequence: bigint;
  readonly sendTime: bigint;
  readonly fromTime: bigint | null;
  readonly untilTime: bigint | null;
}

class ChannelEdges {
  readonly starts: Edge[] = [];
  /** Those whose retransmission a late packet, or what other replicas have published, may yet make whole. */
  ends: Edge[] = [];
  /** No window reaches past this. */
  horizon = -1n;
  /** The epochs in which a retransmission has been heard of, or its possible loss reported. */
  readonly accounted = new Set<number>([0]);
  /** What the group had published when this process last took over, if all its reports could be read back. */
  inherited: ChannelProgress | null = null;

  constructor(readonly day: number) {}

  add(which: 'START' | 'END', edge: Edge): void {
    const known = which === 'START' ? this.starts : this.ends;
    const isKnown = known.some(({ epoch, sequence }) => epoch === edge.epoch && sequence === edge.sequence);
    if (!isKnown && known.length < MAX_WINDOWS) known.push(edge);
    if (which === 'START' && edge.sendTime > this.horizon) this.horizon = edge.sendTime;
  }

  /** Whether this process has a packet's reports, from its lines or from Kafka. */
  has(packet: number, { number, next, holes }: Epoch): boolean {
    if (packet < next && !holes.has(packet)) return true;
    const { epoch, reported = [] } = this.inherited ?? {};
    return epoch === number && reported.some(([first, last]) => first <= packet && packet <= last);
  }
}

/** Publishes the start and the end of each trade retransmission, and says when one has been heard whole. */
export class RetransmissionEdges {
  private readonly channels = new Map<number, ChannelEdges>();
  /** Up to this day, Kafka may hold a packet without giving us its resent reports. */
  private misreadDay = -1;

  constructor(private readonly retransmissions: Retransmissions) {}

  map(
    which: 'START' | 'END',
    times: Times,
    subject: Subject | null,
    emm: number,
    context: MessageContext,
    extras: Extra[] = [],
  ): void {
    if (context.source === 'snapshot') return;
    const { retransmissionStartTime: fromTime, retransmissionEndTime: untilTime } = times;
    const body = { action: `RETRANSMISSION_${which}`, fromTime, untilTime, extras } as const;
    publishExact(context, 'trade-reports', subject ?? context.channelSubject, emm, body);
    const { epoch, sequence, sendTime } = context.message;
    const edge: Edge = {
      instrumentId: subject?.id ?? null,
      emm,
      epoch,
      sequence: sequence.toBigInt() ?? 0n,
      sendTime: sendTime.toBigInt() ?? 0n,
      fromTime: longOrNull(fromTime),
      untilTime: longOrNull(untilTime),
    };
    const edges = this.edgesOf(context);
    edges.accounted.add(epoch);
    const mayBeWhole = which === 'END' && context.source === 'realtime';
    const start = mayBeWhole && context.epoch !== null ? this.complete(edge, context.epoch, context) : undefined;
    if (start === undefined) edges.add(which, edge);
    context.relay(newsOf(which, start ?? edge, start === undefined));
  }

  /** Takes a report that was read back. An edge that this process has lost, another replica may have published. */
  learn(event: TradeReportEvent): void {
    const { action, channel, emm, epoch, sequence, eventTime: sendTime, fromTime, untilTime } = event;
    if (action !== 'RETRANSMISSION_START' && action !== 'RETRANSMISSION_END') return;
    const instrumentId = event.instrumentId === `channel:${channel}` ? null : event.instrumentId;
    const edge = { instrumentId, emm, epoch, sequence, sendTime, fromTime, untilTime };
    const edges = this.edgesOf({ channel, tradingDay: parseDay(event.tradingDay) });
    edges.add(action === 'RETRANSMISSION_START' ? 'START' : 'END', edge);
  }

  misread(day: number): void {
    this.misreadDay = day;
    for (const edges of this.channels.values()) edges.inherited = null;
  }

  /** Replicas may each have heard a part of a retransmission, and all of it between them. */
  takeOver(progress: ChannelProgress, context: MessageContext): void {
    this.edgesOf(progress).inherited = progress.tradingDay > this.misreadDay ? progress : null;
    if (context.epoch !== null) for (const news of this.completeLate(context.epoch, context)) context.report(news);
  }

  /** Whether a window that was announced before this report holds its time. The report then stands all the same. */
  hasVoided({ subject, eventTime }: Report, context: MessageContext): boolean {
    const edges = this.channels.get(context.channel);
    if (edges === undefined || eventTime === null || eventTime > edges.horizon) return false;
    const { epoch, sequence } = context.message;
    return edges.starts.some(
      (start) =>
        (start.instrumentId ?? subject.id) === subject.id &&
        (start.fromTime ?? 0n) <= eventTime &&
        eventTime <= lastTimeOf(start) &&
        (start.epoch - epoch || Number(start.sequence - (sequence.toBigInt() ?? 0n))) < 0,
    );
  }

  /** A retransmission follows a restart, and a short one can be lost without a trace. */
  noteLoss(context: MessageContext): void {
    const { accounted } = this.edgesOf(context);
    const { epoch } = context.message;
    if (accounted.has(epoch) || !this.retransmissions.reportsAny(context.tradingDay, context.channel)) return;
    accounted.add(epoch);
    context.doubtTrades('the packets that were lost may have held the trade retransmission that follows a restart');
  }

  /** Call once a late packet has been mapped. */
  noteLatePacket(epoch: Epoch, context: MessageContext): void {
    for (const news of this.completeLate(epoch, context)) context.relay(news);
  }

  /** Returns the news of those that have become whole. */
  private completeLate(epoch: Epoch, context: MessageContext): Omit<FeedBody, 'state'>[] {
    const edges = this.edgesOf(context);
    const news: Omit<FeedBody, 'state'>[] = [];
    edges.ends = edges.ends.filter((end) => {
      const start = end.epoch === epoch.number ? startOf(end, edges.starts) : undefined;
      if (start === undefined) return true;
      if (this.retransmissions.hasWindow(edges.day, reportIdOf(start, context))) return false;
      if (this.complete(end, epoch, context) === undefined) return true;
      news.push(newsOf('END', start, false));
      return false;
    });
    return news;
  }

  /** Returns the retransmission's start, unless any part of it is missing. */
  private complete(end: Edge, epoch: Epoch, context: MessageContext): Edge | undefined {
    const edges = this.edgesOf(context);
    const start = startOf(end, edges.starts);
    if (start === undefined) return undefined;
    for (let packet = packetOf(start); packet <= packetOf(end); packet++)
      if (!edges.has(packet, epoch)) return undefined;
    const { channel, tradingDay: day } = context;
    const window: TradeWindow = {
      reportId: reportIdOf(start, context),
      day,
      channel,
      epoch: end.epoch,
      instrumentId: end.instrumentId,
      emm: end.emm,
      fromTime: start.fromTime ?? 0n,
      untilTime: lastTimeOf(start),
      firstSequence: start.sequence,
      lastSequence: end.sequence,
      eventTime: end.sendTime,
      count: 0,
    };
    const resent = this.retransmissions.resentIn(window);
    // Were reports stamped anew when they are sent again, every trade in the window would seem void.
    if (resent === null || resent.some(({ eventTime }) => eventTime > (start.untilTime ?? start.sendTime)))
      return undefined;
    window.count = resent.length;
    if (!this.retransmissions.addWindow(window)) return undefined;
    const { reportId, fromTime, untilTime, firstSequence, lastSequence, count } = window;
    const body = {
      action: 'RETRANSMISSION_COMPLETE',
      reportId,
      fromTime,
      untilTime,
      firstSequence,
      lastSequence,
      count,
    } as const;
    const symbolIndex = symbolIndexOf(end.instrumentId ?? '');
    const subject = symbolIndex === null ? context.channelSubject : context.instrument(symbolIndex);
    context.conclude('trade-reports', subject, end.emm, body, end.sendTime);
    return start;
  }

  private edgesOf({ channel, tradingDay }: Pick<MessageContext, 'channel' | 'tradingDay'>): ChannelEdges {
    const held = this.channels.get(channel);
    if (held?.day === tradingDay) return held;
    const edges = new ChannelEdges(tradingDay);
    if (held === undefined || held.day < tradingDay) this.channels.set(channel, edges);
    return edges;
  }
}

/** An end need not repeat its times. */
function startOf(end: Edge, starts: readonly Edge[]): Edge | undefined {
  let latest: Edge | undefined;
  for (const start of starts) {
    const fits =
      start.epoch === end.epoch &&
      start.instrumentId === end.instrumentId &&
      start.emm === end.emm &&
      start.fromTime === (end.fromTime ?? start.fromTime) &&
      start.untilTime === (end.untilTime ?? start.untilTime);
    if (fits && start.sequence < end.sequence && start.sequence > (latest?.sequence ?? -1n)) latest = start;
  }
  return latest;
}

/** A window voids only trades that were sent before it (§3.8). */
function lastTimeOf({ untilTime, sendTime }: Edge): bigint {
  return untilTime !== null && untilTime < sendTime ? untilTime : sendTime;
}

function packetOf({ sequence }: Edge): number {
  return Number(sequence / BigInt(SEQUENCES_PER_PACKET));
}

function reportIdOf({ epoch, sequence }: Edge, { tradingDay, channel }: MessageContext): string {
  return `${formatDay(tradingDay)}:channel:${channel}:${epoch}:${sequence}:COMPLETE`;
}

function newsOf(which: 'START' | 'END', edge: Edge, tradesInDoubt: boolean): Omit<FeedBody, 'state'> {
  const { fromTime, untilTime, sendTime, instrumentId: subjectId } = edge;
  return {
    action: `TRADE_RETRANSMISSION_${which}`,
    tradesInDoubt,
    fromTime,
    untilTime: untilTime ?? sendTime,
    subjectId,
  };
}
