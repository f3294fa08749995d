import {
  decodeEvent,
  type Envelope,
  Int64,
  type TradeBody,
  type TradeEvent,
  type TradeReportEvent,
  WRITERS,
} from '@tickbridge/events';
import { type ChannelBooks, type ChannelHealth, type FeedSetting, type TradeCorrections } from '@tickbridge/market';
import { RETAIL_TRADE } from '../channel/short-trades';
import type { MessageMapper } from '../mapping';
import { reportedTrade } from '../mapping/codes/trade-types';
import type { Resent, TradeWindow } from './retransmissions';
import { type Finding, TradeReview } from './trade-review';

/** How often it looks whether what it waits for has come. */
const RECHECK_MILLIS = 1000;
const NO_NUMBER = new Int64();

export interface TradeChannel {
  readonly books: ChannelBooks;
  readonly health: ChannelHealth;
}

/** By window and channel, what is to be said on the feed topic. */
type Outcomes = Map<TradeWindow, Map<TradeChannel, { count: number; doubt: string | null }>>;

/**
 * Makes the trades topic net to the exchange's list after a trade retransmission (§3.8). It compares all that has been
 * published, its own corrections included, with the reports that were sent again. So it can be run any number of
 * times, by any replica, and each correction comes once. Each is published by a process that has its instrument.
 */
export class TradeCorrector implements TradeCorrections {
  private seen = { revision: 0, dueMillis: 0 };
  private isFinished = false;
  /** By window and instrument: whether the channel that was not known, for its trades or its reports, is known now. */
  private readonly awaited = new Map<TradeWindow, Map<string, () => boolean>>();
  private recheckMillis = 0;

  constructor(
    private readonly setting: FeedSetting,
    private readonly mapper: MessageMapper,
    private readonly channels: ReadonlyMap<number, TradeChannel>,
  ) {}

  get readsBack(): boolean {
    return !this.mapper.tape.isOn;
  }

  set readsBack(readsBack: boolean) {
    this.mapper.tape.isOn = !readsBack;
  }

  get isPending(): boolean {
    return this.mapper.retransmissions.unsettled.size > 0;
  }

  /** A window is given time for the trades that other channels still hold behind a gap. */
  get isDue(): boolean {
    const { unsettled, revision } = this.mapper.retransmissions;
    return unsettled.size > 0 && revision === this.seen.revision && this.setting.nowMillis > this.seen.dueMillis;
  }

  advance(): void {
    const { nowMillis, gapWaitMillis } = this.setting;
    if (this.awaited.size > 0 && nowMillis >= this.recheckMillis) this.recheck();
    const { revision } = this.mapper.retransmissions;
    if (revision !== this.seen.revision) this.seen = { revision, dueMillis: nowMillis + gapWaitMillis };
    if (!this.readsBack && this.isDue) this.settle(this.review());
  }

  finish(): void {
    this.recheck();
    while (!this.readsBack && this.mapper.retransmissions.unsettled.size > 0) this.settle(this.review());
    this.isFinished = true;
  }

  overhear(report: TradeReportEvent): void {
    this.mapper.retransmissions.learn(report);
    this.mapper.provisional.learn(report);
    this.mapper.reports.edges.learn(report);
  }

  mishear(today: number): void {
    this.mapper.reports.edges.misread(today);
  }

  wantsReport({ tradingDay, channel, instrumentId, emm }: Readonly<Envelope>): boolean {
    const { retransmissions, provisional } = this.mapper;
    return !retransmissions.reports(tradingDay, channel, instrumentId, emm) || provisional.has(instrumentId);
  }

  takeOver(): void {
    this.reopen();
  }

  reopen(): void {
    this.mapper.retransmissions.reopenToday();
  }

  /** The next leader reviews them afresh, but none may come today. */
  abandon(): void {
    const { unsettled, today } = this.mapper.retransmissions;
    const detail = 'the publisher stopped before it had compared these trades with their retransmission';
    for (const { day, fromTime, untilTime, instrumentId: subjectId } of unsettled) {
      const news = { action: 'TRADES_CORRECTED', count: 0n, tradesInDoubt: true, fromTime, untilTime } as const;
      if (day === today)
        for (const id of this.channels.keys()) this.publisher(id)?.health.report({ ...news, subjectId, detail });
    }
  }

  review(): TradeReview {
    return new TradeReview(this.mapper.retransmissions);
  }

  /** Publishes the corrections. Does nothing if more has been heard since the review began, which is then due again. */
  settle(review: TradeReview): void {
    const { retransmissions, tape } = this.mapper;
    if (this.isFinished || review.revision !== retransmissions.revision) return;
    tape.read((envelope, value) => review.wants(envelope) && review.add(decodeEvent('trades', value)));
    const outcomes: Outcomes = new Map();
    const note = (window: TradeWindow, channel: TradeChannel | undefined, doubt: string | null): void => {
      if (channel === undefined) return;
      const byChannel = outcomes.get(window) ?? new Map();
      const before = byChannel.get(channel) ?? { count: 0, doubt: null };
      outcomes.set(
        window,
        byChannel.set(channel, { count: before.count + (doubt === null ? 1 : 0), doubt: doubt ?? before.doubt }),
      );
    };

    const unsound = new Set<TradeWindow>();
    for (const window of review.windows) {
      retransmissions.unsettled.delete(window);
      this.awaited.delete(window);
      const fault = this.faultOf(window, review);
      if (fault === null) continue;
      unsound.add(window);
      for (const id of this.channels.keys()) note(window, this.publisher(id), fault);
    }
    for (const finding of review.findings(unsound)) {
      for (const [trade, window] of finding.voided) note(window, this.undo(trade, window), null);
      for (const [report, window] of finding.missing) note(window, this.restore(report, window, finding), null);
      for (const [{ channel, instrumentId, emm }, window] of finding.doubtful) {
        note(window, this.publisher(channel), `it does not show whether those of ${instrumentId} stand`);
        const isReported = (): boolean => retransmissions.isReported(window.day, instrumentId, emm);
        if (!isReported()) this.await(window, `${instrumentId} ${emm}`, isReported);
      }
      this.setting.market.log.boundary();
    }
    for (const [window, byChannel] of outcomes)
      for (const [{ health }, { count, doubt }] of byChannel) report(health, window, count, doubt);
  }

  private faultOf(window: TradeWindow, review: TradeReview): string | null {
    const { retransmissions, tape } = this.mapper;
    if ((retransmissions.resentIn(window)?.length ?? -1) < window.count)
      return 'some of its reports are not known here';
    if (review.fault !== null) return review.fault;
    return window.fromTime <= tape.forgottenUntil ? 'its trades are no longer remembered' : null;
  }

  /** Returns the channel that published the correction, if this process has it. */
  private undo(trade: TradeEvent, window: TradeWindow): TradeChannel | undefined {
    const { price, quantity, category, priceNotation, tradeId, eventTime } = trade;
    const isCancel = trade.action === 'CANCEL';
    // A new config may have taken the trades from the channel since, or nobody may publish that channel any more.
    const channel =
      this.publisher(trade.channel, WRITERS.feed) ??
      (isOfBookChannel(trade) ? this.awaitHome(window, trade.instrumentId) : undefined);
    return this.publish(channel, window, trade, window.eventTime, {
      action: isCancel ? 'NEW' : 'CANCEL',
      price,
      quantity,
      aggressor: 'UNKNOWN',
      tradeType: isCancel ? 'OTHER' : 'CANCELLATION',
      category,
      priceNotation,
      tradeId: `${tradeId}:void`,
      originalTradeId: tradeId,
      originalEventTime: eventTime,
      correction: 'VOID',
    });
  }

  private restore(report: Resent, window: TradeWindow, { instrumentId, published }: Finding): TradeChannel | undefined {
    const { price, quantity, tradeTypeCode, priceNotation } = report;
    const isWholesale = report.tradeId !== null;
    const channel = isWholesale
      ? this.publisher(report.channel)
      : this.awaitHome(window, instrumentId, published.values());
    let tradeId = `${report.resentReportId}:resent`;
    // One window may give back what another has voided.
    while (published.has(tradeId)) tradeId += ':resent';
    return this.publish(channel, window, report, report.eventTime, {
      action: report.resentAction === 'CANCEL' ? 'CANCEL' : 'NEW',
      price,
      quantity,
      aggressor: (report.resentAction === 'NEW' ? report.aggressor : null) ?? 'UNKNOWN',
      tradeType: report.tradeType ?? 'OTHER',
      tradeTypeCode,
      category: reportedTrade(tradeTypeCode)?.category ?? 'OTHER',
      priceNotation,
      tradeId,
      correction: 'RESENT',
    });
  }

  private publish(
    channel: TradeChannel | undefined,
    { day }: TradeWindow,
    of: TradeEvent | Resent,
    eventTime: bigint,
    body: TradeBody,
  ): TradeChannel | undefined {
    if (channel === undefined) return undefined;
    const { emitter } = channel.books;
    const { instrumentId: id, priceDecimals, quantityDecimals } = of;
    const envelope = emitter.handlerEnvelope(NO_NUMBER, Int64.of(eventTime), true);
    envelope.tradingDay = day;
    emitter.emit(
      WRITERS.trades,
      envelope,
      { id, priceDecimals, quantityDecimals, priceNotation: null },
      of.emm,
      body,
      1 << WRITERS.trades.number,
    );
    this.mapper.tape.add(envelope, body);
    return channel;
  }

  private publisher(id: number, topic: { number: number } = WRITERS.trades): TradeChannel | undefined {
    const channel = this.channels.get(id);
    return channel?.books.emitter.feeds(topic) ? channel : undefined;
  }

  /** A channel that has an instrument's short trades. The retail channel may be another group's, and is not it. */
  private homeOf(instrumentId: string, published: Iterable<TradeEvent> = []): TradeChannel | undefined {
    const { listings } = this.setting.market.instrument(instrumentId);
    // A retail channel that has only cleared its books has yet to show what it is, so it comes last.
    const listing = [
      ...listings.filter(({ channel: { carries } }) => carries.levels || carries.orders || carries.quotes),
      ...listings.filter(({ channel }) => !channel.carries.retail),
    ].find((each) => this.publisher(each.channel.id) !== undefined);
    if (listing !== undefined) return this.publisher(listing.channel.id);
    const trade = [...published].find(
      ({ category, origin, tradeTypeCode }) =>
        origin === 'FEED' && category === 'LIT' && tradeTypeCode !== RETAIL_TRADE,
    );
    return trade && this.publisher(trade.channel);
  }

  /** After a start, a channel's instruments are known only from its first snapshot. The window is then reviewed again. */
  private awaitHome(
    window: TradeWindow,
    instrumentId: string,
    published?: Iterable<TradeEvent>,
  ): TradeChannel | undefined {
    const home = this.homeOf(instrumentId, published);
    if (home === undefined) this.await(window, instrumentId, () => this.homeOf(instrumentId) !== undefined);
    return home;
  }

  private await(window: TradeWindow, key: string, hasCome: () => boolean): void {
    this.awaited.set(window, (this.awaited.get(window) ?? new Map()).set(key, hasCome));
  }

  private recheck(): void {
    const { retransmissions } = this.mapper;
    this.recheckMillis = this.setting.nowMillis + RECHECK_MILLIS;
    for (const [window, waits] of this.awaited) {
      const hasCome = [...waits.values()].some((each) => each());
      if (hasCome) retransmissions.reopen(window);
      if (hasCome || window.day < retransmissions.today) this.awaited.delete(window);
    }
  }
}

function isOfBookChannel({ category, tradeTypeCode }: TradeEvent): boolean {
  return (category === 'LIT' || category === 'STRATEGY_LEG') && tradeTypeCode !== RETAIL_TRADE;
}

function report(health: ChannelHealth, window: TradeWindow, count: number, doubt: string | null): void {
  const { fromTime, untilTime, instrumentId: subjectId, channel: otherChannel } = window;
  const detail = doubt && `the trade retransmission of channel ${otherChannel} leaves trades in doubt: ${doubt}`;
  if (detail !== null) health.warn('trades in doubt', detail);
  health.report({
    action: 'TRADES_CORRECTED',
    count: BigInt(count),
    tradesInDoubt: doubt !== null,
    fromTime,
    untilTime,
    subjectId,
    detail,
  });
}
