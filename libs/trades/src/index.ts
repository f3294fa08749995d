export { digitsOf, exactly } from './amounts';
export { type CountedTrade, ExchangeFigures, type FigureCheck } from './check-figures';
export { exchangeOrder } from './exchange-order';
export { type Match, matchReports } from './match-reports';
export { PackageLegs } from './package-legs';
export { pairByTerms, pairUp, withoutVoided } from './pairing';
export {
  type InstrumentDay,
  type InstrumentReconciliation,
  isOfTrade,
  isReconciled,
  reconcileInstrument,
} from './reconcile';
export { type Resolution, type ResolvedTrade, resolveTrades } from './resolve-trades';
export { type Doubt, isInDoubt, timesInDoubt } from './times-in-doubt';
