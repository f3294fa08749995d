import { type Envelope, Int64, parseDay, type TradeReportBody, type TradeReportEvent } from '@tickbridge/events';
import { IntMap } from '@tickbridge/feed';
import { MAX_INSTRUMENTS } from '@tickbridge/market';
import { symbolIndexOf } from '../mapping/subjects';

/** A day's limits. Past either, a retransmission does not count as whole, and its trades stay in doubt. */
export const MAX_WINDOWS = 10_000;
export const MAX_RESENT = 200_000;
/** Today, and the day before for channels that have not yet rolled over. */
const DAYS_KEPT = 2;
const EVERY_EMM = -1;

/** A trade retransmission that some replica has heard whole. */
export interface TradeWindow {
  readonly reportId: string;
  readonly day: number;
  readonly channel: number;
  readonly epoch: number;
  /** Null for all that the channel reports, whatever `emm` is. */
  readonly instrumentId: string | null;
  readonly emm: number;
  readonly fromTime: bigint;
  readonly untilTime: bigint;
  readonly firstSequence: bigint;
  readonly lastSequence: bigint;
  /** When its end was sent. */
  readonly eventTime: bigint;
  /** How many reports it sent again. */
  count: number;
}

type Terms = Pick<
  TradeReportEvent,
  | 'resentReportId'
  | 'resentAction'
  | 'tradeId'
  | 'tradeType'
  | 'tradeTypeCode'
  | 'price'
  | 'priceNotation'
  | 'quantity'
  | 'aggressor'
>;

/** A report that stands. */
export type Resent = Terms &
  Pick<
    TradeReportEvent,
    'instrumentId' | 'emm' | 'channel' | 'epoch' | 'sequence' | 'eventTime' | 'priceDecimals' | 'quantityDecimals'
  >;

export function resentTerms(report: Pick<TradeReportBody, keyof Terms>): Terms {
  const { resentReportId = null, resentAction = null, tradeId = null, tradeType = null, tradeTypeCode = null } = report;
  const { priceNotation = null, aggressor = null } = report;
  const [price, quantity] = [report.price, report.quantity].map((long) =>
    long instanceof Int64 ? long.toBigInt() : (long ?? null),
  );
  return { resentReportId, resentAction, tradeId, tradeType, tradeTypeCode, price, priceNotation, quantity, aggressor };
}

class Day {
  /** By channel and instrument, a bit for each EMM whose trades the channel reports. */
  readonly reporters = new Map<number, IntMap<number>>();
  /** By `instrumentId`. */
  readonly windows = new Map<string | null, TradeWindow[]>();
  readonly windowIds = new Set<string>();
  /** By instrument, then by place on the wire. */
  readonly resent = new Map<string, Map<string, Resent>>();
  resentCount = 0;
}

/** What the day's trade retransmissions have said, whether this process heard them or read them back. */
export class Retransmissions {
  /** The windows whose trades have yet to be compared with their reports, or have changed since. */
  readonly unsettled = new Set<TradeWindow>();
  /** Rises whenever a comparison that has begun would be out of date. */
  revision = 0;
  private readonly days = new Map<number, Day>();
  /** No window reaches past this. */
  private readonly horizon = new Int64();

  get today(): number {
    return Math.max(...this.days.keys());
  }

  /** A window names no instrument, so it is for those that its channel is known to report. Null: in every EMM. */
  noteReporter(day: number, channel: number, instrumentId: string, emm: number | null): void {
    const { reporters } = this.dayOf(day);
    let instruments = reporters.get(channel);
    if (instruments === undefined) reporters.set(channel, (instruments = new IntMap()));
    const key = keyOf(instrumentId);
    const known = instruments.get(key) ?? 0;
    const bits = known | (emm === null ? EVERY_EMM : bitOf(emm));
    if (bits !== known && (known !== 0 || instruments.size < MAX_INSTRUMENTS)) instruments.set(key, bits);
  }

  reports(day: number, channel: number, instrumentId: string, emm: number): boolean {
    return ((this.days.get(day)?.reporters.get(channel)?.get(keyOf(instrumentId)) ?? 0) & bitOf(emm)) !== 0;
  }

  reportsAny(day: number, channel: number): boolean {
    return this.days.get(day)?.reporters.has(channel) === true;
  }

  /** Whether any channel is known to report these trades. */
  isReported(day: number, instrumentId: string, emm: number): boolean {
    return [...(this.days.get(day)?.reporters.keys() ?? [])].some((channel) =>
      this.reports(day, channel, instrumentId, emm),
    );
  }

  addResent(day: number, report: Resent): void {
    const held = this.dayOf(day);
    const { instrumentId, channel, epoch, sequence } = report;
    const place = `${channel} ${epoch} ${sequence}`;
    const reports = held.resent.get(instrumentId) ?? new Map<string, Resent>();
    if (reports.has(place) || ++held.resentCount > MAX_RESENT) return;
    held.resent.set(instrumentId, reports.set(place, report));
    this.noteReporter(day, channel, instrumentId, report.emm);
    this.reopenAt(day, instrumentId, report.eventTime);
  }

  hasWindow(day: number, reportId: string): boolean {
    return this.days.get(day)?.windowIds.has(reportId) === true;
  }

  /** False past the limit. */
  addWindow(window: TradeWindow): boolean {
    const { windows, windowIds } = this.dayOf(window.day);
    if (windowIds.has(window.reportId)) return true;
    if (windowIds.size >= MAX_WINDOWS) return false;
    windowIds.add(window.reportId);
    windows.set(window.instrumentId, [...(windows.get(window.instrumentId) ?? []), window]);
    if (window.untilTime > (this.horizon.toBigInt() ?? -1n)) this.horizon.setBigInt(window.untilTime);
    this.reopen(window);
    return true;
  }

  learn(event: TradeReportEvent): void {
    const { action, instrumentId, emm, channel, epoch, sequence, eventTime, priceDecimals, quantityDecimals } = event;
    const day = parseDay(event.tradingDay);
    if (action === 'RETRANSMISSION_COMPLETE') {
      const { reportId, fromTime, untilTime, firstSequence, lastSequence, count } = event;
      if (reportId === null || fromTime === null || untilTime === null) return;
      if (firstSequence === null || lastSequence === null || count === null) return;
      const only = instrumentId === `channel:${channel}` ? null : instrumentId;
      this.addWindow({
        reportId,
        day,
        channel,
        epoch,
        instrumentId: only,
        emm,
        fromTime,
        untilTime,
        firstSequence,
        lastSequence,
        eventTime,
        count,
      });
    } else if (event.resentAction !== null) {
      this.addResent(day, {
        ...resentTerms(event),
        instrumentId,
        emm,
        channel,
        epoch,
        sequence,
        eventTime,
        priceDecimals,
        quantityDecimals,
      });
    } else if (event.reportId !== null && action !== 'PACKAGE') {
      this.noteReporter(day, channel, instrumentId, emm);
    }
  }

  /** A trade that is published after its window may be void, or may have been made up for already. */
  noteTrade({ tradingDay, instrumentId, eventTime }: Envelope): void {
    if (eventTime.compare(this.horizon) <= 0) this.reopenAt(tradingDay, instrumentId, eventTime.toBigInt() ?? 0n);
  }

  /** With those that overlap it, since a trade and its cancellation may be void under one each. */
  reopen(window: TradeWindow): void {
    this.revision++;
    if (this.unsettled.has(window)) return;
    for (const other of this.windowsFor(window.day, window.instrumentId)) {
      if (other.channel === window.channel && other.fromTime <= window.untilTime && window.fromTime <= other.untilTime)
        this.unsettled.add(other);
    }
    this.unsettled.add(window);
  }

  reopenToday(): void {
    this.revision++;
    for (const windows of this.days.get(this.today)?.windows.values() ?? [])
      for (const window of windows) this.unsettled.add(window);
  }

  /** The window that has the last word on a trade. */
  governing(day: number, instrumentId: string, emm: number, eventTime: bigint): TradeWindow | undefined {
    let last: TradeWindow | undefined;
    for (const window of this.windowsFor(day, instrumentId)) {
      const covers =
        window.instrumentId === null ? this.reports(day, window.channel, instrumentId, emm) : window.emm === emm;
      if (covers && holds(window, eventTime) && (last === undefined || isLater(window, last))) last = window;
    }
    return last;
  }

  /** The reports between a window's edges. Null if there were too many to keep. */
  resentIn(window: TradeWindow): Resent[] | null {
    const { resent, resentCount } = this.dayOf(window.day);
    if (resentCount > MAX_RESENT) return null;
    const { instrumentId, emm, channel, epoch, firstSequence, lastSequence } = window;
    const all =
      instrumentId === null
        ? [...resent.values()].flatMap((each) => [...each.values()])
        : this.resentOf(window.day, instrumentId).filter((each) => each.emm === emm);
    return all.filter(
      (each) =>
        each.channel === channel &&
        each.epoch === epoch &&
        firstSequence < each.sequence &&
        each.sequence < lastSequence,
    );
  }

  resentOf(day: number, instrumentId: string): Resent[] {
    return [...(this.days.get(day)?.resent.get(instrumentId)?.values() ?? [])];
  }

  instrumentsResent(day: number): Iterable<string> {
    return this.days.get(day)?.resent.keys() ?? [];
  }

  private reopenAt(day: number, instrumentId: string, eventTime: bigint): void {
    for (const window of this.windowsFor(day, instrumentId)) if (holds(window, eventTime)) this.reopen(window);
  }

  private windowsFor(day: number, instrumentId: string | null): TradeWindow[] {
    const windows = this.days.get(day)?.windows;
    return [...new Set([null, instrumentId])].flatMap((key) => windows?.get(key) ?? []);
  }

  /** A day older than those kept gets one that is thrown away. */
  private dayOf(day: number): Day {
    let held = this.days.get(day);
    if (held === undefined) this.days.set(day, (held = new Day()));
    if (this.days.size > DAYS_KEPT) this.days.delete(Math.min(...this.days.keys()));
    return held;
  }
}

export function holds({ fromTime, untilTime }: TradeWindow, eventTime: bigint): boolean {
  return fromTime <= eventTime && eventTime <= untilTime;
}

function isLater(window: TradeWindow, other: TradeWindow): boolean {
  if (window.channel !== other.channel)
    return (Number(window.eventTime - other.eventTime) || window.channel - other.channel) > 0;
  return (window.epoch - other.epoch || Number(window.firstSequence - other.firstSequence)) > 0;
}

/** What has no symbol index has no trades either. */
function keyOf(instrumentId: string): number {
  return (symbolIndexOf(instrumentId) ?? -1) | 0;
}

function bitOf(emm: number): number {
  return 1 << (emm % 30);
}
