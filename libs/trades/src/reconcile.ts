import type { TradeEvent, TradeReportEvent } from '@tickbridge/events';
import type { CountedTrade, ExchangeFigures, FigureCheck } from './check-figures';
import { matchReports } from './match-reports';
import { pairUp } from './pairing';
import { isCancel, termsOf } from './resolve-trades';

/** Reports of what is never on the trades topic. */
const NO_TRADES: readonly TradeReportEvent['tradeType'][] = ['PUBLICATION', 'VALUATION', 'TOTAL_VOLUME'];

/** One instrument's trades and cancellations of one day, against the exchange's other records of them. */
export interface InstrumentReconciliation {
  instrumentId: string;
  /** Those that have a report which stands. */
  matched: number;
  /** Those of a source that reports none, as UTP-MD and NextHistory. */
  unreportable: number;
  /** With no report. */
  onlyTrades: TradeEvent[];
  /** Standing, with no event on the trades topic. */
  onlyReports: TradeReportEvent[];
  /** The exchange's retransmission left them out, and no correction has undone them. */
  voidTrades: TradeEvent[];
  figures: FigureCheck[];
}

export interface InstrumentDay {
  instrumentId: string;
  trades: readonly TradeEvent[];
  /** As `matchReports` takes them. */
  reports: readonly TradeReportEvent[];
  figures?: ExchangeFigures;
  /** What it traded in packages. */
  legs?: readonly CountedTrade[];
}

/** While the day goes on, what is `until` or later may be on its way, and is no difference. */
export function reconcileInstrument(day: InstrumentDay, until: bigint | null = null): InstrumentReconciliation {
  const { instrumentId, trades, reports, figures, legs = [] } = day;
  const reportable = trades.filter(({ channel }) => instrumentId.startsWith('optiq:') && channel !== 0);
  const { pairs, voided, unreported, unpublished } = matchReports(reportable, reports);
  // Nothing promises that a cancellation's report has the time of its event.
  const cancels = pairUp(unreported.filter(isCancel), termsOf, unpublished.filter(isCancel), termsOf);
  const undone = [...voided.keys()];
  const netted = pairUp(undone.filter(isCancel), termsOf, undone.filter(isNew), termsOf);
  const explained = new Set<object>([...cancels, ...netted].flat());
  const differs = (event: TradeEvent | TradeReportEvent): boolean =>
    !explained.has(event) && (until === null || event.eventTime < until);
  return {
    instrumentId,
    matched: pairs.size + cancels.size,
    unreportable: trades.length - reportable.length,
    onlyTrades: unreported.filter(differs),
    onlyReports: unpublished.filter((report) => isOfTrade(report) && differs(report)),
    voidTrades: undone.filter(differs),
    figures: figures?.check([...trades, ...legs], until !== null) ?? [],
  };
}

export function isReconciled({ onlyTrades, onlyReports, voidTrades, figures }: InstrumentReconciliation): boolean {
  const agree = figures.every(({ exchange, ours }) => exchange === ours);
  return agree && onlyTrades.length + onlyReports.length + voidTrades.length === 0;
}

/** A bond's or a fund's last trade has no type, and is only ever a report. */
export function isOfTrade({ instrumentId, tradeType }: TradeReportEvent): boolean {
  return instrumentId.startsWith('optiq:') && tradeType !== null && !NO_TRADES.includes(tradeType);
}

function isNew({ action }: { action: string }): boolean {
  return action === 'NEW';
}
