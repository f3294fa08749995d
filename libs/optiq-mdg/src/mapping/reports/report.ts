import type { TradeReportBody } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import { reportedTrade } from '../codes/trade-types';

/** One trade report as read from the wire, before it is known whether it is a repeat. */
export interface Report {
  /** With the decimals of this report's price and quantity. */
  readonly subject: Subject;
  readonly emm: number;
  readonly eventTime: bigint | null;
  readonly body: TradeReportBody;
}

const TOTALS = new Set(['DATF', 'FWAF', 'IDAF', 'COAF']);
const DETAILS_OF_EARLIER = new Set(['FULF', 'FULA', 'FULV', 'FULJ']);

export function actionOf(
  tradeType: number | null,
  flags: readonly string[],
  deferrals: readonly string[],
): TradeReportBody['action'] {
  const kind = reportedTrade(tradeType);
  if (kind?.action === 'CANCEL' || flags.includes('CANC')) return 'CANCEL';
  if (flags.includes('AMND')) return 'AMEND';
  if (kind?.tradeType === 'TOTAL_VOLUME' || deferrals.some((code) => TOTALS.has(code))) return 'SUMMARY';
  return deferrals.some((code) => DETAILS_OF_EARLIER.has(code)) ? 'RESTATE' : 'NEW';
}

/** The MMT codes that say something: a hyphen is none. */
export function mmtCodes(...codes: (string | null)[]): string[] {
  const said: string[] = [];
  for (const code of codes) {
    const text = code === null || code === '-' ? null : code.trim();
    if (text && text !== '-' && !said.includes(text)) said.push(text);
  }
  return said;
}
