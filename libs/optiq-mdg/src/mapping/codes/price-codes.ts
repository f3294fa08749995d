import type { IndexBody, NoticeBody, PriceBody, StatisticsFigureBody } from '@tickbridge/events';
import type { CodeTable } from './code-table';

/** The price types of a Price Update. */
export const PRICE_TYPES: CodeTable<PriceBody['priceType']> = {
  2: 'DAILY_SETTLEMENT',
  4: 'MARKET_CLOSE_SETTLEMENT',
  6: 'EXPIRY_SETTLEMENT',
  7: 'PROVISIONAL_INTRADAY_SETTLEMENT',
  8: 'INTRADAY_SETTLEMENT',
  9: 'PREVIOUS_SETTLEMENT',
  10: 'NAV_TRADING',
  12: 'ADJUSTED_CLOSING',
  13: 'SUBSCRIPTION',
  14: 'INDICATIVE_MATCHING',
  19: 'OUT_OF_SESSION_LOW',
  20: 'OUT_OF_SESSION_HIGH',
  21: 'OUT_OF_SESSION_BLOCK_LOW',
  22: 'OUT_OF_SESSION_BLOCK_HIGH',
  23: 'VALUATION',
  24: 'FUND_SUBSCRIPTION',
  25: 'FUND_REDEMPTION',
  26: 'UNCROSSING',
  27: 'LAST_TRADED',
  28: 'ALTERNATIVE_INDICATIVE',
  30: 'NAV',
  31: 'EXTERNAL_REFERENCE',
  33: 'CLOSING',
  41: 'CONTRACT_HIGH',
  42: 'CONTRACT_LOW',
};

/** The update types of a Market Update that are prices. */
export const UPDATE_PRICE_TYPES: CodeTable<PriceBody['priceType']> = {
  8: 'IMPLIED_BID',
  9: 'IMPLIED_ASK',
  14: 'DYNAMIC_COLLAR_HIGH',
  15: 'DYNAMIC_COLLAR_LOW',
  63: 'STATIC_COLLAR_LOW',
  64: 'STATIC_COLLAR_HIGH',
  70: 'PROVIDER_COLLAR_LOW',
  71: 'PROVIDER_COLLAR_HIGH',
  91: 'QUOTE_SPREAD_FACTOR',
  92: 'COLLAR_FACTOR',
  93: 'COLLARS_ENABLED',
  94: 'COLLARS_DISABLED',
  95: 'INTER_MONTH_SPREAD',
  96: 'SPIKE_PROTECTION_REFERENCE',
  98: 'SPIKE_PROTECTION_TRIGGERED',
  99: 'MIDPOINT',
  101: 'ORDER_COLLAR_HIGH',
  102: 'ORDER_COLLAR_LOW',
  103: 'ORDER_COLLAR_REFERENCE',
  106: 'LIMIT_INTERRUPTION_SPREAD',
  107: 'LIMIT_INTERRUPTION_REFERENCE',
};

/** The update types of a Market Update that are notices. */
export const UPDATE_NOTICE_TYPES: CodeTable<NoticeBody['noticeType']> = {
  10: 'REQUEST_FOR_QUOTE',
  11: 'REQUEST_FOR_QUOTE',
  12: 'REQUEST_FOR_SIZE',
  13: 'REQUEST_FOR_QUOTE',
  25: 'REQUEST_FOR_CROSS_QUEUED',
  26: 'REQUEST_FOR_CROSS',
  66: 'REQUEST_FOR_SIZE',
  67: 'REQUEST_FOR_SIZE',
  74: 'RFC_LEVEL',
  75: 'RFC_LEVEL',
  76: 'RFC_LEVEL',
  77: 'RFC_LEVEL',
  78: 'RFC_CLEAR',
  86: 'RFQ_LEVEL',
  87: 'RFQ_LEVEL',
  88: 'RFQ_LEVEL',
  89: 'RFQ_LEVEL',
  90: 'EXECUTION_SUMMARY',
  97: 'EXECUTION_SUMMARY',
};

export const UPDATE_SIDES: CodeTable<NoticeBody['side']> = {
  11: 'BID',
  13: 'ASK',
  66: 'BID',
  67: 'ASK',
  74: 'BID',
  75: 'ASK',
  76: 'BID',
  77: 'ASK',
  86: 'BID',
  87: 'ASK',
  88: 'BID',
  89: 'ASK',
  90: 'BID',
  97: 'ASK',
};

/** 5 and 6 withdraw the quote. */
export const QUOTE_TYPES: CodeTable<PriceBody['priceType']> = {
  1: 'QUOTE_BID',
  2: 'QUOTE_ASK',
  5: 'QUOTE_BID',
  6: 'QUOTE_ASK',
};

export const IMBALANCE_SIDES: CodeTable<PriceBody['imbalanceSide']> = {
  0: 'NONE',
  1: 'BUY',
  2: 'SELL',
};

export const PRICE_BASES: CodeTable<PriceBody['basis']> = {
  1: 'ADJUSTED_CLOSE',
  2: 'LAST_TRADE',
  3: 'VWAP',
  4: 'CLOSING_AUCTION',
  5: 'VALUATION',
  6: 'AVERAGE_BBO',
  7: 'AVERAGE_BID',
  8: 'MARKET_OPERATIONS',
  9: 'REFERENCE_MARKET',
};

export const LEVEL_TYPES: CodeTable<IndexBody['levelType']> = {
  0: 'INDICATIVE',
  1: 'OPENING',
  2: 'REAL_TIME',
  3: 'AUTOMATIC_INDICATIVE',
  4: 'PRELIMINARY_REFERENCE',
  5: 'CLOSING',
  6: 'CONFIRMED_REFERENCE',
  7: 'LIQUIDATION',
};

export const LEVEL_ROLES: CodeTable<IndexBody['levelRole']> = {
  0: 'LEVEL',
  1: 'LEVEL_AND_HIGH',
  2: 'LEVEL_AND_LOW',
  3: 'LEVEL_HIGH_AND_LOW',
  4: 'HIGH',
  5: 'LOW',
  6: 'PREVIOUS_CLOSE',
};

export const STATISTICS: CodeTable<[StatisticsFigureBody['statistic'], 'price' | 'quantity' | 'ratio' | 'count']> = {
  1: ['CHANGE_FROM_NAV', 'ratio'],
  5: ['HIGH', 'price'],
  6: ['LOW', 'price'],
  7: ['YEAR_HIGH', 'price'],
  8: ['YEAR_LOW', 'price'],
  9: ['LIFETIME_HIGH', 'price'],
  10: ['LIFETIME_LOW', 'price'],
  14: ['CHANGE_FROM_REFERENCE', 'ratio'],
  15: ['OPEN', 'price'],
  16: ['TRADE_COUNT', 'count'],
  17: ['LAST', 'price'],
  18: ['CHANGE_FROM_CLOSE', 'ratio'],
  19: ['OFF_BOOK_VOLUME', 'quantity'],
  21: ['AUCTION_VOLUME', 'quantity'],
  22: ['CONTINUOUS_VOLUME', 'quantity'],
  23: ['VOLUME', 'quantity'],
  24: ['CONTRACT_HIGH', 'price'],
  25: ['CONTRACT_LOW', 'price'],
};
