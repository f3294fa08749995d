import {
  type BatchCursor,
  decodeEvent,
  type FeedEvent,
  formatDecimal,
  NANOS_PER_SECOND,
  type NoticeEvent,
  type TradeEvent,
  type TradeReportEvent,
} from '@tickbridge/events';
import { type Doubt, exactly, isInDoubt, isOfTrade, matchReports, PackageLegs, timesInDoubt } from '@tickbridge/trades';
import { type Difference, entryOf, type Evidence, TRAIT } from '../evidence';
import { type Instruments, type Listed, MAIN_EMM } from '../instruments';
import { checkFigures } from './figures';
import type { States } from './states';
import { type StoredDay, TradeStore } from './trade-store';

/** A trade and its report are sent within this time, so a loss that begins so soon after it may hold either. */
const SENT_WITHIN = 2n * NANOS_PER_SECOND;
/** Of all channels and days. */
const MAX_FEED_EVENTS = 200_000;

type Deal = TradeEvent | TradeReportEvent;

/** One instrument's day. */
interface Tape {
  readonly instrument: Listed;
  readonly trades: TradeEvent[];
  readonly reports: TradeReportEvent[];
  /** Of the channels that carry it. */
  readonly doubts: Doubt[];
}

interface Day {
  /** Those that raise or settle a doubt, or change a channel's state. */
  readonly feed: FeedEvent[];
  /** By channel. */
  readonly latest: Map<number, FeedEvent>;
  readonly packages: PackageLegs;
}

/** Sets trades against all else that the exchange says of them, once the capture has ended. */
export class TradeChecks {
  readonly store = new TradeStore();
  /** Trades and reports with no partner, where the partner may be lost or on a channel that was not captured. */
  uncompared = 0;
  private readonly days = new Map<string, Day>();
  private feedEvents = 0;

  constructor(
    private readonly instruments: Instruments,
    private readonly states: States,
    private readonly evidence: Evidence,
  ) {}

  onFeed(event: FeedEvent): void {
    const { feed, latest } = this.dayOf(event.tradingDay);
    const before = latest.get(event.channel);
    latest.set(event.channel, event);
    if (event.tradesInDoubt === null && event.state === before?.state) return;
    if (++this.feedEvents > MAX_FEED_EVENTS)
      throw new Error(`the capture has over ${MAX_FEED_EVENTS} gaps and recoveries: verify fewer files at a time`);
    feed.push(event);
  }

  onReport(event: BatchCursor): void {
    this.store.add(event);
    if (event.emm === MAIN_EMM) return;
    const report = decodeEvent('trade-reports', event.value());
    this.dayOf(report.tradingDay).packages.add(report);
  }

  finish(): void {
    const days = this.store.all();
    const isChannel = ({ instrumentId }: StoredDay): boolean => instrumentId.startsWith('channel:');
    const windows = days.filter(isChannel).flatMap((day) => day.events('trade-reports'));
    for (const [tradingDay, { feed, latest, packages }] of this.days) {
      const doubts = timesInDoubt([...feed, ...[...latest.values()].filter((last) => !feed.includes(last))]);
      const edges = windows.filter((edge) => edge.tradingDay === tradingDay);
      for (const day of days)
        if (day.tradingDay === tradingDay && !isChannel(day)) this.check(day, edges, doubts, packages);
    }
  }

  private dayOf(tradingDay: string): Day {
    return entryOf(this.days, tradingDay, () => ({ feed: [], latest: new Map(), packages: new PackageLegs() }));
  }

  private check(
    day: StoredDay,
    edges: readonly TradeReportEvent[],
    allDoubts: readonly Doubt[],
    packages: PackageLegs,
  ): void {
    const instrument = this.instruments.get(day.instrumentId);
    const [trades, reports, statistics] = [day.events('trades'), day.events('trade-reports'), day.events('statistics')];
    const channels = new Set(instrument.books.map(({ clock }) => clock.id));
    for (const events of [trades, reports, statistics]) for (const { channel } of events) channels.add(channel);
    const doubts = allDoubts.filter(
      ({ channel, subjectId }) => channels.has(channel) && (subjectId ?? instrument.id) === instrument.id,
    );
    const tape = { instrument, trades, reports, doubts };

    const isWhole = this.checkReports(tape, edges);
    this.checkSummaries(tape, day.events('notices'));
    for (const trade of trades)
      if (isOriginal(trade) && trade.tradeType === 'CONVENTIONAL') this.states.checkTrade(trade, doubts);
    if (!isWhole || instrument.books.length + trades.length === 0) return;
    const traits = trades.reduce((all, trade) => all | traitsOf(trade), instrument.traits);
    const channel = statistics.at(0)?.channel ?? 0;
    const counted = [...trades, ...packages.of(instrument.id)];
    for (const { statistic, time, exchange, ours, decimals } of checkFigures(counted, statistics, doubts)) {
      // Only the totals that hold wholesale trades say anything of them.
      const own = statistic === 'VOLUME' || statistic === 'OFF_BOOK_VOLUME' ? traits : traits & ~TRAIT.wholesale;
      if (ours === exchange) this.evidence.agree('statistics', channel, own);
      else
        this.evidence.differ('statistics', own, {
          ...{ instrumentId: instrument.id, emm: null, channel, time },
          what: `its trades do not add up to the exchange's ${statistic}`,
          values: `ours ${formatDecimal(ours, decimals)}; the exchange's ${formatDecimal(exchange, decimals)}`,
        });
    }
  }

  /** False if some of its trades are on a channel that was not captured. UTP's reports are of other trades. */
  private checkReports({ instrument, trades, reports, doubts }: Tape, edges: readonly TradeReportEvent[]): boolean {
    const { evidence } = this;
    if (instrument.id.startsWith('utp:')) return true;
    const { pairs, unreported, unpublished } = matchReports(trades, [...reports, ...edges]);
    const resent = new Set(reports.flatMap(({ resentReportId }) => resentReportId ?? []));
    for (const [trade, report] of pairs) {
      // A wholesale trade is made from its report, and a correction from a retransmission.
      if (report.tradeId !== null || trade.correction !== null) continue;
      const traits = instrument.traits | traitsOf(trade) | (resent.has(report.reportId ?? '') ? TRAIT.resent : 0);
      evidence.agree('reports', trade.channel, traits);
      this.checkPair(trade, report, instrument.traits);
    }
    const emms = new Set([...instrument.books, ...trades].map(({ emm }) => emm));
    const hasRetail = instrument.hasRetailBook || trades.some(({ tradeType }) => tradeType === 'BEST_OF_BOOK');
    const isCaptured = ({ emm, tradeType }: Deal): boolean =>
      emms.has(emm) && (hasRetail || tradeType !== 'BEST_OF_BOOK');
    const lone = (deal: Deal, isExpected: boolean, what: string): void => {
      // Without its decimals, a trade's quantity may not be found in its report.
      if (!isExpected || !instrument.isDefined || mayBeLost(doubts, deal.eventTime)) this.uncompared++;
      else
        evidence.differ('reports', instrument.traits | traitsOf(deal), {
          ...placeOf(deal),
          what,
          values: termsOf(deal),
        });
    };
    for (const trade of unreported) lone(trade, reports.length > 0, `a trade (${kindOf(trade)}) has no report`);
    const missed = unpublished.filter(isOfTrade);
    for (const report of missed) lone(report, isCaptured(report), `a report (${kindOf(report)}) has no trade`);
    return missed.every(isCaptured);
  }

  private checkPair(trade: TradeEvent, report: TradeReportEvent, traits: number): void {
    const judge = (check: 'decimals' | 'aggressors', own: number, agrees: boolean, what: string): void => {
      if (agrees) return this.evidence.agree(check, trade.channel, own);
      const values = `trade ${termsOf(trade)}; report ${termsOf(report)}`;
      this.evidence.differ(check, own, { ...placeOf(trade), what, values });
    };
    const [ours, theirs] = [trade, report].map(({ price, priceDecimals }) =>
      price && priceDecimals !== null ? exactly(price, priceDecimals) : null,
    );
    if (ours !== null && theirs !== null)
      judge('decimals', traits | TRAIT.scaled, ours === theirs, "its price has other decimals than its report's");
    if (trade.priceNotation !== null && report.priceNotation !== null) {
      const what = `its price is in ${trade.priceNotation}, and its report's in ${report.priceNotation}`;
      judge('decimals', TRAIT.notation, trade.priceNotation === report.priceNotation, what);
    }
    if (trade.aggressor !== 'UNKNOWN' && (report.aggressor ?? 'UNKNOWN') !== 'UNKNOWN')
      judge(
        'aggressors',
        0,
        trade.aggressor === report.aggressor,
        `its aggressor is ${trade.aggressor}, and its report's is not`,
      );
  }

  /** Each channel that has the instrument gives the summaries, but one gives the trades. */
  private checkSummaries({ trades, doubts }: Tape, summaries: readonly NoticeEvent[]): void {
    const named = new Map<string, { channel: number; quantity: bigint }>();
    for (const { emm, eventTime, channel, quantity, aggressor } of trades.filter(isOriginal)) {
      const sum = entryOf(named, `${emm} ${eventTime}`, () => ({ channel, quantity: 0n }));
      if (aggressor !== 'UNKNOWN') sum.quantity += quantity ?? 0n;
    }
    const told = new Map<string, { first: NoticeEvent; quantity: bigint }>();
    for (const summary of summaries) {
      const key = `${summary.emm} ${summary.eventTime}`;
      if (summary.channel !== (named.get(key)?.channel ?? summary.channel) || !summary.quantity) continue;
      entryOf(told, key, () => ({ first: summary, quantity: 0n })).quantity += summary.quantity;
    }
    for (const [key, { first, quantity }] of told) {
      const traded = named.get(key)?.quantity ?? 0n;
      if (traded === quantity) this.evidence.agree('summaries', first.channel);
      else if (!mayBeLost(doubts, first.eventTime))
        this.evidence.differ('summaries', 0, {
          ...placeOf(first),
          what: 'the trades of its time do not add up to an execution summary',
          values: `trades ${traded}; summary ${quantity}`,
        });
    }
  }
}

function mayBeLost(doubts: readonly Doubt[], time: bigint): boolean {
  return isInDoubt(doubts, time, time + SENT_WITHIN);
}

function isOriginal({ action, correction }: TradeEvent): boolean {
  return action === 'NEW' && correction === null;
}

function traitsOf(deal: Deal): number {
  const type = deal.tradeType ?? '';
  return (
    (deal.action === 'CANCEL' ? TRAIT.cancelled : 0) |
    (type.endsWith('PROVISIONAL') ? TRAIT.provisional : 0) |
    (type === 'HIDDEN_QUANTITY' ? TRAIT.hidden : 0) |
    ('category' in deal && deal.category === 'OFF_BOOK' ? TRAIT.wholesale : 0) |
    ('correction' in deal && deal.correction !== null ? TRAIT.resent : 0)
  );
}

function placeOf({ instrumentId, emm, channel, eventTime }: Deal | NoticeEvent): Omit<Difference, 'what'> {
  return { instrumentId, emm, channel, time: eventTime };
}

function kindOf({ action, tradeType }: Deal): string {
  return `${action} ${tradeType}`;
}

function termsOf({ quantity, quantityDecimals, price, priceDecimals }: Deal): string {
  return `${formatDecimal(quantity, quantityDecimals)}@${formatDecimal(price, priceDecimals)}`;
}
