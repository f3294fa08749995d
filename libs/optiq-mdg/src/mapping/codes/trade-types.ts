import type { TradeBody, TradeReportBody } from '@tickbridge/events';

type TradeType = NonNullable<TradeReportBody['tradeType']>;

export interface TradeKind {
  readonly action: TradeBody['action'];
  readonly tradeType: TradeType;
  readonly category: TradeBody['category'];
  /** Set where the code itself says so, whatever the instrument's notation. */
  readonly priceNotation: 'BASIS_POINTS' | null;
  readonly isBlock?: boolean;
}

type Row = [TradeType, TradeBody['category'], update: number | null, report: number, 'BASIS_POINTS'?];

/** A Market Update and a trade report number the same kinds of trade differently. */
const ROWS: readonly Row[] = [
  ['CONVENTIONAL', 'LIT', 24, 1],
  ['CONVENTIONAL_PROVISIONAL', 'LIT', 100, 100],
  ['BEST_OF_BOOK', 'LIT', 46, 20],
  ['AUCTION_VOLUME_DISCOVERY', 'DARK', 20, 105],
  ['DARK', 'DARK', 35, 33],
  ['NAV', 'LIT', 72, 37, 'BASIS_POINTS'],
  ['NAV_DARK', 'DARK', 73, 38, 'BASIS_POINTS'],
  ['GUARANTEED_CROSS', 'OFF_BOOK', 30, 5],
  ['NEGOTIATED_LIQUID', 'OFF_BOOK', 79, 39],
  ['NEGOTIATED_ILLIQUID', 'OFF_BOOK', 80, 40],
  ['REQUEST_FOR_CROSS', 'OFF_BOOK', 56, 30],
  ['LARGE_IN_SCALE', 'OFF_BOOK', 27, 2],
  ['LARGE_IN_SCALE', 'OFF_BOOK', 81, 41],
  ['LARGE_IN_SCALE', 'OFF_BOOK', 82, 42, 'BASIS_POINTS'],
  ['LARGE_IN_SCALE_PROVISIONAL', 'OFF_BOOK', null, 101],
  ['LARGE_IN_SCALE_PACKAGE', 'OFF_BOOK', 29, 4],
  ['LARGE_IN_SCALE_PACKAGE', 'OFF_BOOK', 112, 4],
  ['LARGE_IN_SCALE_PACKAGE', 'OFF_BOOK', 83, 43, 'BASIS_POINTS'],
  ['LARGE_IN_SCALE_PACKAGE_PROVISIONAL', 'OFF_BOOK', null, 102],
  ['BASIS', 'OFF_BOOK', 28, 3],
  ['AGAINST_ACTUAL', 'OFF_BOOK', 31, 6],
  ['ASSET_ALLOCATION', 'OFF_BOOK', 32, 7],
  ['EXCHANGE_FOR_SWAP', 'OFF_BOOK', 34, 9],
  ['EXCHANGE_FOR_PHYSICAL', 'OFF_BOOK', 36, 10],
  ['FLEXIBLE', 'OFF_BOOK', 48, 22],
  ['OUT_OF_MARKET', 'OFF_BOOK', 51, 25],
  ['VWAP', 'OFF_BOOK', 65, 27],
  ['SECONDARY_LISTING', 'OFF_BOOK', 55, 29],
  ['BLOCK', 'OFF_BOOK', 109, 107],
  ['BLOCK_AUCTION', 'OFF_BOOK', 110, 108],
  ['BLOCK_HISTORICAL', 'OFF_BOOK', 111, 109],
  ['PUBLICATION', 'OFF_BOOK', null, 32],
  ['NON_STANDARD_SETTLEMENT', 'OFF_BOOK', null, 46],
  ['REPO', 'OFF_BOOK', null, 47],
  ['EXCHANGE_GRANTED', 'OFF_BOOK', null, 48],
  ['OTHER', 'OFF_BOOK', null, 49],
  ['ODD_LOT', 'OFF_BOOK', null, 50],
  ['LEG_CONVENTIONAL', 'STRATEGY_LEG', 37, 11],
  ['LEG_CONVENTIONAL_PROVISIONAL', 'STRATEGY_LEG', 108, 106],
  ['LEG_LARGE_IN_SCALE', 'STRATEGY_LEG', 38, 12],
  ['LEG_LARGE_IN_SCALE', 'STRATEGY_LEG', 84, 44, 'BASIS_POINTS'],
  ['LEG_BASIS', 'STRATEGY_LEG', 39, 13],
  ['LEG_GUARANTEED_CROSS', 'STRATEGY_LEG', 40, 14],
  ['LEG_AGAINST_ACTUAL', 'STRATEGY_LEG', 41, 15],
  ['LEG_ASSET_ALLOCATION', 'STRATEGY_LEG', 42, 16],
  ['LEG_EXCHANGE_FOR_SWAP', 'STRATEGY_LEG', 44, 18],
  ['LEG_EXCHANGE_FOR_PHYSICAL', 'STRATEGY_LEG', 45, 19],
  ['LEG_REQUEST_FOR_CROSS', 'STRATEGY_LEG', 57, 31],
  ['DELTA_NEUTRAL_CASH_LEG', 'STRATEGY_LEG', 52, 26],
  ['DELTA_NEUTRAL_FUTURE_LEG', 'STRATEGY_LEG', 53, 34],
  ['REQUEST_FOR_QUOTE', 'OTHER', 105, 104],
  ['FUND_SERVICE', 'OTHER', 54, 28],
  ['ISSUE_OR_TENDER_OFFER', 'OTHER', 104, 103],
  ['TOTAL_VOLUME', 'OTHER', null, 36],
  ['CANCELLATION', 'OTHER', 50, 24],
  ['REVERSAL', 'OTHER', null, 45],
];

const BY_UPDATE_CODE = new Array<TradeKind | undefined>(256).fill(undefined);
const BY_REPORT_CODE = new Array<TradeKind | undefined>(256).fill(undefined);

for (const [tradeType, category, update, report, priceNotation = null] of ROWS) {
  const action = tradeType === 'CANCELLATION' || tradeType === 'REVERSAL' ? 'CANCEL' : 'NEW';
  BY_REPORT_CODE[report] = { action, tradeType, category, priceNotation, isBlock: tradeType.startsWith('BLOCK') };
  if (update !== null) BY_UPDATE_CODE[update] = BY_REPORT_CODE[report];
}

/** The kind of trade that a Market Update's update type is; undefined for one that is no trade. */
export function updateTrade(updateType: number): TradeKind | undefined {
  return BY_UPDATE_CODE[updateType];
}

/** The kind of trade that a report's trade type is; undefined for one that is not known. */
export function reportedTrade(tradeType: number | null): TradeKind | undefined {
  return tradeType === null ? undefined : BY_REPORT_CODE[tradeType];
}

/** Oslo's off-book trades have no update type, so only their reports tell of them. */
export function isOnlyReported(tradeType: number | null | undefined): boolean {
  return tradeType != null && tradeType >= 46 && tradeType <= 50;
}
