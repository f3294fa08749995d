import { formatDecimal, type TradeEvent, type TradeReportEvent } from '@tickbridge/events';
import { type Doubt, type InstrumentReconciliation, isReconciled } from '@tickbridge/trades';
import type { Output } from '../history/columns';

export type Finding = {
  finding: 'AGREES' | 'DIFFERS' | 'TRADE_ONLY' | 'REPORT_ONLY' | 'VOID_TRADE' | 'FIGURE' | 'IN_DOUBT';
  instrumentId: string;
} & Partial<Record<(typeof COLUMNS)[number][0], unknown>>;

/** An amount is a decimal text, so that it stays exact. */
const COLUMNS = [
  ['finding', 'string'],
  ['instrumentId', 'string'],
  ['matched', 'int'],
  ['tradesOnly', 'int'],
  ['reportsOnly', 'int'],
  ['figuresChecked', 'int'],
  ['what', 'string'],
  ['time', 'timestamp'],
  ['untilTime', 'timestamp'],
  ['price', 'double'],
  ['quantity', 'double'],
  ['exchange', 'double'],
  ['ours', 'double'],
  ['firstPacket', 'long'],
  ['lastPacket', 'long'],
  ['id', 'string'],
] as const;

export const OUTPUTS: Output[] = COLUMNS.map(([name, kind]) => ({
  ...{ name, kind, nullable: true },
  read: (row) => row[name] ?? null,
}));

/** The instrument's own row, and then one for each difference. */
export function* findingsOf(result: InstrumentReconciliation): Iterable<Finding> {
  const { instrumentId, matched, onlyTrades, onlyReports, voidTrades, figures } = result;
  yield {
    finding: isReconciled(result) ? 'AGREES' : 'DIFFERS',
    ...{ instrumentId, matched, figuresChecked: figures.length },
    ...{ tradesOnly: onlyTrades.length + voidTrades.length, reportsOnly: onlyReports.length },
  };
  for (const trade of onlyTrades) yield { finding: 'TRADE_ONLY', ...termsOf(trade), id: trade.tradeId };
  for (const trade of voidTrades) yield { finding: 'VOID_TRADE', ...termsOf(trade), id: trade.tradeId };
  for (const report of onlyReports) yield { finding: 'REPORT_ONLY', ...termsOf(report), id: report.reportId };
  for (const { statistic: what, time, decimals, exchange, ours } of figures) {
    const amounts = { exchange: formatDecimal(exchange, decimals), ours: formatDecimal(ours, decimals) };
    if (exchange !== ours) yield { finding: 'FIGURE', instrumentId, what, time, ...amounts };
  }
}

export function findingOf({
  channel,
  subjectId,
  action,
  fromTime,
  untilTime,
  firstPacket,
  lastPacket,
}: Doubt): Finding {
  const instrumentId = subjectId ?? `channel:${channel}`;
  return { finding: 'IN_DOUBT', instrumentId, what: action, time: fromTime, untilTime, firstPacket, lastPacket };
}

function termsOf(event: TradeEvent | TradeReportEvent): Omit<Finding, 'finding'> {
  const { instrumentId, action, eventTime, price, priceDecimals, quantity, quantityDecimals } = event;
  const amounts = { price: formatDecimal(price, priceDecimals), quantity: formatDecimal(quantity, quantityDecimals) };
  return { instrumentId, what: action, time: eventTime, ...amounts };
}
