import { formatDay, SEQUENCES_PER_PACKET } from '@tickbridge/events';
import type { Epoch } from '@tickbridge/feed';
import type { Subject } from '@tickbridge/market';
import { MAX_WINDOWS, type Retransmissions, type TradeWindow } from '../../trades/retransmissions';
import type { Extra } from '../extras';
import type { MessageContext } from '../message-context';
import { longOrNull, publishExact } from '../publish-exact';
import type { Report } from './report';

interface Times {
  retransmissionStartTime: bigint | null;
  retransmissionEndTime: bigint | null;
}

interface Edge {
  /** Null where it is for every instrument that the channel reports. */
  readonly subject: Subject | null;
  readonly emm: number;
  readonly epoch: number;
  readonly sequence: bigint;
  readonly sendTime: bigint;
  readonly fromTime: bigint | null;
  readonly untilTime: bigint | null;
}

class ChannelEdges {
  readonly starts: Edge[] = [];
  /** Those whose retransmission a late packet may yet make whole. */
  ends: Edge[] = [];
  /** No window reaches past this. */
  horizon = -1n;
  /** The epochs in which a retransmission has been heard of, or its possible loss reported. */
  readonly accounted = new Set<number>([0]);

  constructor(readonly day: number) {}
}

/** Publishes the start and the end of each trade retransmission, and says when one has been heard whole. */
export class RetransmissionEdges {
  private readonly channels = new Map<number, ChannelEdges>();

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
      subject,
      emm,
      epoch,
      sequence: sequence.toBigInt() ?? 0n,
      sendTime: sendTime.toBigInt() ?? 0n,
      fromTime: longOrNull(fromTime),
      untilTime: longOrNull(untilTime),
    };
    const edges = this.edgesOf(context);
    edges.accounted.add(epoch);
    if (which === 'START') {
      if (edges.starts.length < MAX_WINDOWS) edges.starts.push(edge);
      if (edge.sendTime > edges.horizon) edges.horizon = edge.sendTime;
    } else if (context.source === 'realtime' && context.epoch !== null && this.complete(edge, context.epoch, context)) {
      return;
    } else if (edges.ends.length < MAX_WINDOWS) {
      edges.ends.push(edge);
    }
    relay(which, edge, true, context);
  }

  /** Whether a window that was announced before this report holds its time. The report then stands all the same. */
  hasVoided({ subject, eventTime }: Report, context: MessageContext): boolean {
    const edges = this.channels.get(context.channel);
    if (edges === undefined || eventTime === null || eventTime > edges.horizon) return false;
    const { epoch, sequence } = context.message;
    return edges.starts.some(
      (start) =>
        (start.subject ?? subject).id === subject.id &&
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
    const edges = this.edgesOf(context);
    edges.ends = edges.ends.filter((end) => end.epoch !== epoch.number || !this.complete(end, epoch, context));
  }

  /** False while any part of the retransmission is missing. */
  private complete(end: Edge, { holes }: Pick<Epoch, 'holes'>, context: MessageContext): boolean {
    const start = startOf(end, this.edgesOf(context).starts);
    if (start === undefined) return false;
    for (let packet = packetOf(start); packet <= packetOf(end); packet++) if (holes.has(packet)) return false;
    const { channel, tradingDay: day } = context;
    const window: TradeWindow = {
      reportId: `${formatDay(day)}:channel:${channel}:${end.epoch}:${start.sequence}:COMPLETE`,
      day,
      channel,
      epoch: end.epoch,
      instrumentId: end.subject?.id ?? null,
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
      return false;
    window.count = resent.length;
    if (!this.retransmissions.addWindow(window)) return false;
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
    context.conclude('trade-reports', end.subject ?? context.channelSubject, end.emm, body, end.sendTime);
    relay('END', start, false, context);
    return true;
  }

  private edgesOf({ channel, tradingDay }: MessageContext): ChannelEdges {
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
      start.subject?.id === end.subject?.id &&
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

function relay(which: 'START' | 'END', edge: Edge, tradesInDoubt: boolean, context: MessageContext): void {
  const { fromTime, untilTime, subject } = edge;
  context.relay({
    action: `TRADE_RETRANSMISSION_${which}`,
    tradesInDoubt,
    fromTime,
    untilTime: untilTime ?? edge.sendTime,
    subjectId: subject?.id,
  });
}
