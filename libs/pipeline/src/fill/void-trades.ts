import { type Envelope, formatDay, type TradeEvent, type TradeReportEvent } from '@tickbridge/events';
import { digitsOf } from '@tickbridge/trades';

/** Tells the trades that the exchange has withdrawn after its failover, by the whole lists of those that stand. */
export class VoidTrades {
  private readonly windows: TradeReportEvent[] = [];
  /** By book. */
  private readonly resent = new Map<string, TradeReportEvent[]>();
  private readonly reported = new Set<string>();

  /** A window is for the books that its channel reports. */
  noteReport({ tradingDay, instrumentId, emm, channel }: Envelope): void {
    this.reported.add(`${bookOf({ tradingDay: formatDay(tradingDay), instrumentId, emm })} ${channel}`);
  }

  /** Takes a RESENT or a RETRANSMISSION_COMPLETE. */
  add(report: TradeReportEvent): void {
    if (report.action !== 'RESENT') this.windows.push(report);
    else if (this.resent.get(bookOf(report))?.push(report) === undefined) this.resent.set(bookOf(report), [report]);
  }

  has(trade: TradeEvent): boolean {
    const { action, eventTime, quantity } = trade;
    const book = bookOf(trade);
    const covers = (window: TradeReportEvent): boolean =>
      (window.instrumentId.startsWith('channel:')
        ? this.reported.has(`${book} ${window.channel}`)
        : bookOf(window) === book) &&
      (window.fromTime ?? 0n) <= eventTime &&
      eventTime <= (window.untilTime ?? 0n);
    const [last] = this.windows.filter(covers).sort((a, b) => b.epoch - a.epoch || Number(startOf(b) - startOf(a)));
    if (last === undefined) return false;
    const isSince = ({ channel, epoch, sequence }: TradeReportEvent): boolean =>
      channel === last.channel && (epoch - last.epoch || Number(sequence - startOf(last))) > 0;
    // An amendment does not say which trade it replaces.
    const mayBeIt = (report: TradeReportEvent): boolean =>
      report.resentAction === 'AMEND' ||
      (report.resentAction === action &&
        report.eventTime === eventTime &&
        digitsOf(report.quantity) === digitsOf(quantity));
    return !this.resent.get(book)?.some((report) => isSince(report) && mayBeIt(report));
  }
}

function bookOf({ tradingDay, instrumentId, emm }: Pick<TradeEvent, 'tradingDay' | 'instrumentId' | 'emm'>): string {
  return `${tradingDay} ${instrumentId} ${emm}`;
}

function startOf({ firstSequence }: TradeReportEvent): bigint {
  return firstSequence ?? 0n;
}
