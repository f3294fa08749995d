import type { TradeReportEvent } from './generated/events';

type Ids = Pick<TradeReportEvent, 'reportId' | 'tradeId'>;

/** What follows the execution id in a trade's key, since several fills may share that id. */
export function transactionSuffix(transactionId: string | null | undefined): string {
  return transactionId == null ? '' : `/${transactionId}`;
}

/** The ids that a stored report would be given now. The first release left the transaction id out of them. */
export function currentIds(report: TradeReportEvent): Ids {
  const { instrumentId, emm, executionId, transactionId, reportId, tradeId } = report;
  if (executionId === null || transactionId === null) return report;
  const key = `:${instrumentId}:${emm}:${executionId}`;
  const whole = key + transactionSuffix(transactionId);
  const upgrade = (id: string | null): string | null =>
    id === null || id.includes(whole) ? id : id.replace(key, () => whole);
  return { reportId: upgrade(reportId), tradeId: upgrade(tradeId) };
}
