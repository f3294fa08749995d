import { currencyOf, type Instrument, type Universe } from '../market/instruments';
import { EMM, type Fields, Outgoing } from './outgoing';
import { PATTERN_ID } from './status';

const SEGMENT = { equities: 1, indices: 9, indexDerivatives: 11 } as const;
const [CALL_OPTION, FUTURE] = [0, 3];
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
    tradingCurrency: currencyOf(instrument),
    // With the ratios' two decimals, a coefficient of 0.01.
    ...(instrument.pence && { tradingCurrencyIndicator: 1, currencyCoefficient: 1 }),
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
    contractType: instrument.ofOptions ? 'O' : 'F',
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

type Shared = Pick<Fields<'OutrightStandingData'>, 'symbolIndex' | 'contractSymbolIndex' | 'maturityDate'>;

function derivativeOf({ symbol, contract, expiry = 0, mnemonic }: Instrument): { shared: Shared; code: string } {
  const maturityDate = maturityOf(expiry);
  const shared = { symbolIndex: symbol, contractSymbolIndex: contract?.symbol, maturityDate };
  return { shared, code: `${mnemonic}${maturityDate.slice(2, 6)}` };
}

function strategy(instrument: Instrument): Fields<'StrategyStandingData'> {
  const { shared, code } = derivativeOf(instrument);
  const strategyCode = instrument.contract?.ofOptions ? 'D' : 'E';
  return {
    ...shared,
    eMM: EMM.book,
    derivativesInstrumentTradingCode: code + strategyCode,
    exchangeCode: PARIS_INDEX_DERIVATIVES,
    strategyCode,
    StrategyStandingDatarep1: instrument.legs?.map((leg, place) => ({
      legSymbolIndex: leg.symbol,
      legRatio: 1,
      legBuySell: place === 0 ? 'B' : 'S',
    })),
  };
}

function outright(instrument: Instrument, day: number): Fields<'OutrightStandingData'> {
  const { shared, code } = derivativeOf(instrument);
  const { isin, expiry, strike } = instrument;
  return {
    ...shared,
    instrumentEventDate: day,
    iSINCode: isin,
    cFI: strike ? 'OCEICS' : 'FFICSX',
    lotSize: 1n,
    strikePrice: strike,
    lastTradingDate: expiry,
    derivativesInstrumentTradingCode: strike ? `${code}C${strike}` : `${code}F`,
    derivativesInstrumentType: strike ? CALL_OPTION : FUTURE,
    expirationDate: expiry,
    OutrightRep: DERIVATIVES_EMMS.map((eMM) => ({ eMM })),
  };
}

/** `closes` has the previous close of each traded instrument that is listed. */
export function standingDataOf(universe: Universe, day: number, closes: Map<Instrument, bigint>): StandingData {
  const data: StandingData = { cash: [], contracts: [], outrights: [], strategies: [] };
  for (const each of universe.contracts) data.contracts.push(contract(each, universe.index, day));
  for (const [instrument, close] of closes) {
    if (!instrument.contract) data.cash.push(cash(instrument, day, close));
    else if (instrument.legs) data.strategies.push(strategy(instrument));
    else data.outrights.push(outright(instrument, day));
  }
  data.cash.push(cash(universe.index, day, universe.index.close));
  return data;
}

const defining = (instrument: Instrument | undefined, message: Outgoing): Outgoing =>
  instrument ? message.announcing({ kind: 'definition', instrument }) : message;

/** The morning's messages. */
export function definitionsOf(universe: Universe, day: number, closes: Map<Instrument, bigint>): Outgoing[] {
  const data = standingDataOf(universe, day, closes);
  const bySymbol = new Map([...universe.contracts, ...closes.keys()].map((each) => [each.symbol, each]));
  const named = ({ symbolIndex }: { symbolIndex?: number | null }): Instrument | undefined =>
    bySymbol.get(symbolIndex ?? 0);
  return [
    ...data.cash.map((fields) => defining(named(fields), new Outgoing('StandingData', fields))),
    ...data.contracts.map((fields) => defining(named(fields), new Outgoing('ContractStandingData', fields))),
    ...data.outrights.map((fields) => defining(named(fields), new Outgoing('OutrightStandingData', fields))),
    ...data.strategies.map((fields) => defining(named(fields), new Outgoing('StrategyStandingData', fields))),
  ];
}

/** The message of a strategy that is listed during the day. */
export const newStrategy = (instrument: Instrument): Outgoing =>
  defining(instrument, new Outgoing('StrategyStandingData', strategy(instrument)));
