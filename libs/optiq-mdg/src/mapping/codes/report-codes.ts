import type { TradeReportBody } from '@tickbridge/events';
import type { CodeTable } from './code-table';

export const MARKET_MECHANISMS: CodeTable<TradeReportBody['marketMechanism']> = {
  1: 'ORDER_BOOK',
  2: 'QUOTE_DRIVEN',
  3: 'DARK_BOOK',
  4: 'OFF_BOOK',
  5: 'PERIODIC_AUCTION',
  6: 'REQUEST_FOR_QUOTE',
  8: 'HYBRID',
};

export const TRADING_MODES: CodeTable<TradeReportBody['tradingMode']> = {
  1: 'AUCTION',
  2: 'CONTINUOUS',
  3: 'AT_CLOSE',
  4: 'OUT_OF_SESSION',
  5: 'REPORTED_ON_EXCHANGE',
  6: 'REPORTED_OFF_EXCHANGE',
  7: 'SYSTEMATIC_INTERNALISER',
  I: 'INTRADAY_AUCTION',
  K: 'CLOSING_AUCTION',
  O: 'OPENING_AUCTION',
  P: 'ON_DEMAND_AUCTION',
  U: 'UNSCHEDULED_AUCTION',
};

/** By bit. */
export const TRADE_QUALIFIERS: CodeTable<string> = {
  0: 'UNCROSSING',
  1: 'FIRST_PRICE',
  2: 'PASSIVE_BUY',
  3: 'AGGRESSIVE_BUY',
  4: 'MARKET_OPERATIONS',
  5: 'NAV_IN_BASIS_POINTS',
  6: 'NAV_IN_MONEY',
  7: 'DEFERRED',
};

/** The MMT codes that each one-letter flag of an APA report stands for. */
export const SHORT_FLAGS = {
  efficientMMTTransactionCategory: { D: 'D', R: 'RPRI', Y: 'XFPH', Z: 'TPAC' },
  efficientMMTNegotiationIndicator: { 1: 'NLIQ', 2: 'OILQ', 3: 'PRIC', 4: 'ILQD', 5: 'SIZE', 6: 'ILQD SIZE', N: 'N' },
  efficientMMTAgencyCrossTradeIndicator: { X: 'ACTX' },
  efficientMMTModificationIndicator: { A: 'AMND', C: 'CANC' },
  efficientMMTBenchmarkIndicator: { B: 'BENC', S: 'RFPT' },
  efficientMMTSpecialDividendIndicator: { E: 'SDIV' },
  efficientMMTOffBookAutomatedIndicator: { M: 'M', Q: 'Q' },
  efficientMMTContributiontoPrice: { J: 'TNCP', N: 'PNDG', P: 'P', T: 'NPFT' },
  efficientMMTAlgorithmicIndicator: { H: 'ALGO' },
  efficientMMTPublicationMode: { 1: '1', 2: 'LRGS', 3: 'ILQD', 4: 'SIZE', 5: 'ILQD SIZE', 6: 'ILQD LRGS' },
  efficientMMTPostTradeDeferral: {
    1: 'LMTF',
    2: 'DATF',
    3: 'VOLO',
    4: 'FWAF',
    5: 'IDAF',
    6: 'VOLW',
    7: 'FULF',
    8: 'FULA',
    9: 'FULV',
    V: 'FULJ',
    W: 'COAF',
  },
  efficientMMTDuplicativeIndicator: { 1: 'DUPL' },
} satisfies Record<string, CodeTable<string>>;
