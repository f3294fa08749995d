export { exactly } from './amounts';
export { exchangeOrder } from './exchange-order';
export { type Match, matchReports } from './match-reports';
export { pairByTerms, pairUp, withoutVoided } from './pairing';
export { type Resolution, type ResolvedTrade, resolveTrades } from './resolve-trades';
export { type Doubt, isInDoubt, timesInDoubt } from './times-in-doubt';
