import type { Instrument, Universe } from '../market/instruments';
import { EMM, type Fields } from './outgoing';
import { PATTERN_ID } from './status';

const SEGMENT = { equities: 1, indices: 9, indexDerivatives: 11 } as const;
const PARIS_INDEX_DERIVATIVES = 'J';
const DERIVATIVES_EMMS = [EMM.book, EMM.wholesale, EMM.cross];

/** The fields of every standing-data message, which the feed and the file share. */
export interface StandingData {
  cash: Fields<'StandingData'>[];
  contracts: Fields<'ContractStandingData'>[];
  outrights: Fields<'OutrightStandingData'>[];
  strategies: Fields<'StrategyStandingData'>[];
}

const maturityOf = (day: number): string => new Date(day * 86_400_000).toISOString().slice(0, 10).replaceAll('-', '');

function cash(instrument: Instrument, day: number, close: bigint): Fields<'StandingData'> {
  const index = instrument.kind === 'INDEX';
  return {
    symbolIndex: instrument.symbol,
    optiqSegment: index ? SEGMENT.indices : SEGMENT.equities,
    partitionID: 10,
    fullInstrumentName: instrument.name,
    // The short name is plain capitals, so that cutting it splits no character.
    instrumentName: instrument.name.normalize('NFD').replace(/\p{M}/gu, '').toUpperCase().slice(0, 18),
    instrumentGroupCode: 'Z1',
    iSINCode: instrument.isin,
    priceDecimals: instrument.priceDecimals,
    quantityDecimals: 0,
    amountDecimals: instrument.priceDecimals,
    ratioDecimals: 2,
    cFI: index ? 'TIEXXX' : 'ESVUFN',
    instrumentEventDate: day,
    lastAdjustedClosingPrice: close,
    mIC: instrument.mic,
    mnemonic: instrument.mnemonic,
    tradingCurrency: 'EUR',
    quantityNotation: 'UNT',
    EMMPatternRep: [
      index
        ? { eMM: EMM.none, instUnitExp: 1 }
        : { eMM: EMM.book, patternID: PATTERN_ID, tickSizeIndexID: 1, marketModel: 1, lotSize: 1n, instUnitExp: 1 },
    ],
  };
}

function contract(instrument: Instrument, index: Instrument, day: number): Fields<'ContractStandingData'> {
  return {
    symbolIndex: instrument.symbol,
    optiqSegment: SEGMENT.indexDerivatives,
    partitionID: 110,
    contractEventDate: day,
    exchangeCode: PARIS_INDEX_DERIVATIVES,
    contractName: instrument.name,
    contractType: 'F',
    underlyingType: 'I',
    priceDecimals: instrument.priceDecimals,
    quantityDecimals: 0,
    amountDecimals: instrument.priceDecimals,
    ratioDecimals: 2,
    mIC: instrument.mic,
    countryOfExchange: 'FRA',
    productCode: instrument.mnemonic,
    underlyingISINCode: index.isin,
    underlyingSymbolIndex: index.symbol,
    orderTypeRules: 3,
    tradingCurrency: 'EUR',
    mMProtections: 0,
    contractTradingType: 1,
    instUnitExp: 1,
    tradingPolicy: 1,
    mIFIDIILiquidFlag: 1,
    pricingAlgorithm: 0,
    ContractEMMProperties: DERIVATIVES_EMMS.map((eMM) => ({ eMM, patternID: PATTERN_ID, lotSize: 1n })),
  };
}

/** `closeOf` gives a traded instrument's previous close. */
export function standingDataOf(universe: Universe, day: number, closeOf: (each: Instrument) => bigint): StandingData {
  const data: StandingData = { cash: [], contracts: [], outrights: [], strategies: [] };
  if (universe.contract) data.contracts.push(contract(universe.contract, universe.index, day));
  for (const instrument of universe.traded) {
    const { symbol: symbolIndex, expiry, legs } = instrument;
    if (!instrument.contract || expiry === undefined) {
      data.cash.push(cash(instrument, day, closeOf(instrument)));
      continue;
    }
    const maturityDate = maturityOf(expiry);
    const shared = { symbolIndex, contractSymbolIndex: instrument.contract.symbol, maturityDate };
    const code = `${instrument.mnemonic}${maturityDate.slice(2, 6)}`;
    if (legs) {
      data.strategies.push({
        ...shared,
        eMM: EMM.book,
        derivativesInstrumentTradingCode: `${code}E`,
        exchangeCode: PARIS_INDEX_DERIVATIVES,
        strategyCode: 'E',
        StrategyStandingDatarep1: legs.map((leg, place) => ({
          legSymbolIndex: leg.symbol,
          legRatio: 1,
          legBuySell: place === 0 ? 'B' : 'S',
        })),
      });
    } else {
      data.outrights.push({
        ...shared,
        instrumentEventDate: day,
        iSINCode: instrument.isin,
        cFI: 'FFICSX',
        lotSize: 1n,
        lastTradingDate: expiry,
        derivativesInstrumentTradingCode: `${code}F`,
        derivativesInstrumentType: 3,
        expirationDate: expiry,
        OutrightRep: DERIVATIVES_EMMS.map((eMM) => ({ eMM })),
      });
    }
  }
  data.cash.push(cash(universe.index, day, universe.index.close));
  return data;
}
