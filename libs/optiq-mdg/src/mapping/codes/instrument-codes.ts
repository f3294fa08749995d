import type { InstrumentBody, InstrumentMarketBody } from '@tickbridge/events';
import type { CodeTable } from './code-table';

export const SEGMENTS: CodeTable<InstrumentBody['segment']> = {
  1: 'EQUITIES',
  2: 'FUNDS',
  3: 'FIXED_INCOME',
  4: 'WARRANTS',
  5: 'LUXEMBOURG',
  6: 'OPTIONS',
  7: 'FUTURES',
  8: 'COMMODITIES',
  9: 'INDICES',
  10: 'TRADE_REPORTING',
  11: 'INDEX_DERIVATIVES',
  12: 'EQUITY_DERIVATIVES',
  13: 'FINANCIAL_DERIVATIVES',
  14: 'BLOCK',
  15: 'FOREX',
  16: 'IRISH_BONDS_AND_FUNDS',
};

export const SEGMENT_KINDS: CodeTable<InstrumentBody['kind']> = {
  1: 'EQUITY',
  2: 'FUND',
  3: 'BOND',
  4: 'WARRANT',
  9: 'INDEX',
};

/** By the first two letters of a CFI code, or else the first. */
export const CFI_KINDS: CodeTable<InstrumentBody['kind']> = {
  E: 'EQUITY',
  D: 'BOND',
  C: 'FUND',
  CE: 'ETF',
  R: 'RIGHT',
  RW: 'WARRANT',
  RF: 'WARRANT',
  F: 'FUTURE',
  O: 'OPTION',
  H: 'OPTION',
  K: 'STRATEGY',
  TI: 'INDEX',
};

export const CATEGORY_KINDS: CodeTable<InstrumentBody['kind']> = {
  1: 'EQUITY',
  2: 'BOND',
  3: 'WARRANT',
  6: 'ETF',
  7: 'FUTURE',
  10: 'OPTION',
  11: 'INDEX',
  12: 'FUND',
  14: 'INDEX',
  15: 'FUND',
};

export const DERIVATIVE_KINDS: CodeTable<InstrumentBody['kind']> = {
  0: 'OPTION',
  1: 'OPTION',
  2: 'STRATEGY',
  3: 'FUTURE',
  4: 'UNDERLYING',
};

export const DERIVATIVE_OPTION_TYPES: CodeTable<InstrumentBody['optionType']> = {
  0: 'CALL',
  1: 'PUT',
};

export const REPORTED_OPTION_TYPES: CodeTable<InstrumentBody['optionType']> = {
  1: 'CALL',
  2: 'PUT',
};

/** 8 and 9 are money for a kilogram and for an ounce. */
export const UNIT_NOTATIONS: CodeTable<InstrumentBody['priceNotation']> = {
  1: 'MONEY',
  2: 'PERCENT',
  3: 'BASIS_POINTS',
  4: 'PERCENT',
  5: 'PERCENT',
  6: 'PERCENT',
  7: 'YIELD',
  8: 'MONEY',
  9: 'MONEY',
};

export const MIFID_NOTATIONS: CodeTable<InstrumentBody['priceNotation']> = {
  MONE: 'MONEY',
  PERC: 'PERCENT',
  BAPO: 'BASIS_POINTS',
  YIEL: 'YIELD',
};

export const MARKET_MODELS: CodeTable<InstrumentMarketBody['marketModel']> = {
  1: 'ORDER_DRIVEN',
  2: 'QUOTE_DRIVEN',
  3: 'IPO',
  4: 'PRIMARY_MARKET',
  5: 'REQUEST_FOR_QUOTE',
  6: 'CONDITIONAL_UNCROSSING',
};

export const CONTRACT_TYPES: CodeTable<InstrumentBody['contractType']> = {
  F: 'FUTURE',
  O: 'OPTION',
  U: 'UNDERLYING',
};

export const EXERCISE_STYLES: CodeTable<InstrumentBody['exerciseStyle']> = {
  0: 'EUROPEAN',
  1: 'AMERICAN',
  2: 'ASIAN',
  3: 'BERMUDAN',
  5: 'PERIODIC',
};

export const SETTLEMENT_METHODS: CodeTable<InstrumentBody['settlementMethod']> = {
  C: 'CASH',
  P: 'PHYSICAL',
  O: 'OPTIONAL',
};

export const UNDERLYING_TYPES: CodeTable<InstrumentBody['underlyingType']> = {
  A: 'BASKET',
  B: 'BASKET',
  C: 'COMMODITY',
  D: 'DEPOSITARY_RECEIPT',
  F: 'FUTURE',
  G: 'INDEX',
  I: 'INDEX',
  J: 'BOND',
  K: 'DIVIDEND',
  L: 'INDEX',
  N: 'INTEREST_RATE',
  O: 'DERIVATIVE',
  P: 'INDEX',
  Q: 'INDEX',
  R: 'RIGHT',
  S: 'STOCK',
  T: 'CREDIT',
  U: 'FUND',
  V: 'CURRENCY',
  W: 'WARRANT',
  X: 'EXCHANGE_RATE',
  Z: 'INDEX',
};

export const STRATEGY_TYPES: CodeTable<InstrumentBody['strategyType']> = {
  A: 'JELLY_ROLL',
  B: 'BUTTERFLY',
  C: 'CABINET',
  D: 'SPREAD',
  E: 'CALENDAR_SPREAD',
  F: 'DIAGONAL_CALENDAR_SPREAD',
  G: 'GUTS',
  H: 'TWO_BY_ONE_RATIO_SPREAD',
  I: 'IRON_BUTTERFLY',
  J: 'COMBO',
  K: 'STRANGLE',
  L: 'LADDER',
  M: 'STRIP',
  N: 'STRADDLE_CALENDAR_SPREAD',
  O: 'PACK',
  P: 'DIAGONAL_STRADDLE_CALENDAR_SPREAD',
  Q: 'INTER_COMMODITY_SPREAD',
  R: 'CONVERSION_REVERSAL',
  S: 'STRADDLE',
  V: 'VOLATILITY_TRADE',
  W: 'CONDOR',
  X: 'BOX',
  Y: 'BUNDLE',
  Z: 'REDUCED_TICK_SPREAD',
  a: 'LADDER_VS_UNDERLYING',
  b: 'BUTTERFLY_VS_UNDERLYING',
  c: 'CALL_SPREAD_VS_PUT_VS_UNDERLYING',
  d: 'SPREAD_VS_UNDERLYING',
  e: 'CALENDAR_SPREAD_VS_UNDERLYING',
  f: 'DIAGONAL_CALENDAR_SPREAD_VS_UNDERLYING',
  g: 'GUTS_VS_UNDERLYING',
  h: 'TWO_BY_ONE_RATIO_SPREAD_VS_UNDERLYING',
  i: 'IRON_BUTTERFLY_VS_UNDERLYING',
  j: 'COMBO_VS_UNDERLYING',
  k: 'STRANGLE_VS_UNDERLYING',
  m: 'EXCHANGE_FOR_PHYSICAL',
  n: 'STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING',
  p: 'PUT_SPREAD_VS_CALL_VS_UNDERLYING',
  q: 'DIAGONAL_STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING',
  r: 'SYNTHETIC',
  s: 'STRADDLE_VS_UNDERLYING',
  t: 'CONDOR_VS_UNDERLYING',
  u: 'BUY_WRITE',
  v: 'IRON_CONDOR_VS_UNDERLYING',
  w: 'IRON_CONDOR',
  x: 'CALL_SPREAD_VS_PUT',
  y: 'PUT_SPREAD_VS_CALL',
  z: 'STRADDLE_VS_OPTION',
  T: 'INTER_CONTRACT_ONE_SIDED',
  U: 'INTER_CONTRACT_TWO_SIDED',
  l: 'INTER_CONTRACT_RATIO',
  1: 'SPREAD_VS_OPTION',
  2: 'RATIO_SPREAD',
};

/** The strategy code that each bit of a contract's authorised strategies stands for. */
const STRATEGY_BITS = 'ABCDEFGHIJKLMNOPQRSVWXYZabcdefghijkmnpqrstuvwxyzTUl12';

export const AUTHORISED_STRATEGIES: CodeTable<string> = Object.fromEntries(
  [...STRATEGY_BITS].map((code, bit) => [bit, STRATEGY_TYPES[code]]),
);
