/** The codes that meant something else in 2017, or that have gone since. The rest are read by today's tables. */
import type { NoticeBody, PriceBody, StatusBody, TradeReportBody } from '@tickbridge/events';
import type { CodeTable } from '../mapping/codes/code-table';
import { PRICE_TYPES, STATISTICS } from '../mapping/codes/price-codes';
import { REASONS } from '../mapping/codes/status-codes';
import type { TradeKind } from '../mapping/codes/trade-types';
import type { Messages2017 } from '../wire/layout-2017';

const NO_MECHANISM_2017 = 254;
const NO_MECHANISM = 99;

/** An index has one `emm` in every year. */
export function currentEmm(emm: number | null): number | null {
  return emm === NO_MECHANISM_2017 ? NO_MECHANISM : emm;
}

export const INTERNALISER_EMM = 50;
export const INTERNALISER_TRADE = 47;
export const CLEAR_BOOK = 254;
/** Bar the clear, no higher update type existed, so today's meaning of one must not be assumed. */
export const LAST_UPDATE_TYPE = 67;

/** A systematic internaliser's levels. Today, 20 is a trade. */
export const INTERNALISER_SIDES: CodeTable<NoticeBody['side']> = { 20: 'BID', 21: 'ASK', 22: 'BID', 23: 'ASK' };

export const UPDATE_TRADES: CodeTable<TradeKind> = {
  [INTERNALISER_TRADE]: {
    action: 'NEW',
    tradeType: 'SYSTEMATIC_INTERNALISER',
    category: 'OFF_BOOK',
    priceNotation: null,
  },
  62: { action: 'NEW', tradeType: 'HIDDEN_QUANTITY', category: 'LIT', priceNotation: null },
};

export const REPORTED_TRADES: CodeTable<TradeReportBody['tradeType']> = {
  21: 'SYSTEMATIC_INTERNALISER',
  23: 'VALUATION',
};

export const PRICE_TYPES_2017: CodeTable<PriceBody['priceType']> = {
  ...PRICE_TYPES,
  1: 'PROVISIONAL_DAILY_SETTLEMENT',
  3: 'PROVISIONAL_MARKET_CLOSE_SETTLEMENT',
  5: 'PROVISIONAL_EXPIRY_SETTLEMENT',
  11: 'NEW_LAST',
};

export const STATISTICS_2017: typeof STATISTICS = { ...STATISTICS, 20: ['OFF_EXCHANGE_VOLUME', 'quantity'] };

/** The type in a Statistics message that each field of a Snapshot Statistics message stands for. */
export const SNAPSHOT_FIGURES = [
  ['dailyHigh', 5],
  ['dailyLow', 6],
  ['yearlyHigh', 7],
  ['yearlyLow', 8],
  ['lifetimeHigh', 9],
  ['lifetimeLow', 10],
  ['variationLastPrice', 14],
  ['openPrice', 15],
  ['tradeCount', 16],
  ['lastTradedPrice', 17],
  ['prctVarfromPrevClose', 18],
  ['offBookCumulQty', 19],
  ['offExchangeCumulQty', 20],
  ['onBookAuctionCumulQty', 21],
  ['onBookContinuousCumulQty', 22],
  ['onAndOffBookCumulQty', 23],
] as const satisfies readonly [keyof Messages2017['SnapshotStatistics'], number][];

/** By bit. Each is one place lower than today's. */
export const TRADING_MODES: CodeTable<string> = {
  0: 'CALL_BBO_ONLY',
  1: 'TRADING_AT_LAST',
  2: 'RANDOM_UNCROSSING',
  3: 'SUSPENDED',
  4: 'WHOLESALE_ALLOWED',
};

/** The standard session, the late one and the early one. */
export const PERIODS_2017: CodeTable<StatusBody['period']> = {
  1: 'OPENING',
  2: 'STANDARD',
  3: 'CLOSING',
  4: 'OPENING',
  5: 'STANDARD',
  6: 'CLOSING',
  7: 'OPENING',
  8: 'STANDARD',
  9: 'CLOSING',
};

export const REASONS_2017: CodeTable<StatusBody['reason']> = {
  ...REASONS,
  1: 'MARKET_OPERATIONS',
  2: 'MARKET_OPERATIONS',
  3: 'SUSPENSION',
  6: 'AUTOMATIC_HALT',
  17: 'MARKET_OPERATIONS',
  18: 'UNDERLYING',
  19: 'UNDERLYING',
};
