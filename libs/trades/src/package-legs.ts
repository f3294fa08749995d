import type { TradeReportEvent } from '@tickbridge/events';
import type { CountedTrade } from './check-figures';

export const MAX_PACKAGE_REPORTS = 200_000;
/** No mechanism has it, so legs are a kind of their own, which a total may count or not. */
const NO_EMM = 0;

/** A package is one trade of its contract, but the exchange adds its legs to their instruments' totals (§6.18). */
export class PackageLegs {
  private readonly byLeg = new Map<string, TradeReportEvent[]>();
  private readonly deals = new Map<string, TradeReportEvent[]>();
  private count = 0;

  /** Takes any of one day's reports. */
  add(report: TradeReportEvent): void {
    const { action, tradeType, legs, emm } = report;
    const isOfPackage = action === 'NEW' ? tradeType?.includes('PACKAGE') : action === 'CANCEL' && emm !== 1;
    if (action !== 'PACKAGE' && !isOfPackage) return;
    if (++this.count > MAX_PACKAGE_REPORTS)
      throw new Error(`that day has over ${MAX_PACKAGE_REPORTS} reports of packages, which is the limit`);
    if (isOfPackage) append(this.deals, executionOf(report), report);
    for (const id of new Set(legs.map(({ instrumentId }) => instrumentId ?? ''))) append(this.byLeg, id, report);
  }

  of(instrumentId: string): CountedTrade[] {
    return (this.byLeg.get(instrumentId) ?? []).flatMap((structure) => {
      const legs = structure.legs.filter((leg) => leg.instrumentId === instrumentId);
      return (this.deals.get(executionOf(structure)) ?? []).flatMap(({ action, eventTime, ...whole }) =>
        legs.map(({ quantity, quantityDecimals, ratio }): CountedTrade => ({
          ...{ action: action === 'NEW' ? 'NEW' : 'CANCEL', category: 'OFF_BOOK', emm: NO_EMM, correction: null },
          eventTime,
          quantity: quantity ?? (whole.quantity ?? 0n) * BigInt(ratio ?? 0),
          quantityDecimals: quantity === null ? whole.quantityDecimals : quantityDecimals,
        })),
      );
    });
  }
}

function executionOf({ instrumentId, executionId }: TradeReportEvent): string {
  return `${instrumentId} ${executionId}`;
}

function append(lists: Map<string, TradeReportEvent[]>, key: string, report: TradeReportEvent): void {
  if (lists.get(key)?.push(report) === undefined) lists.set(key, [report]);
}
