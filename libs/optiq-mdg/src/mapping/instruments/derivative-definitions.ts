import { formatDay } from '@tickbridge/events';
import type { MdgMessages } from '../../wire/generated/messages';
import { lookUp, nameOf, namesOfBits } from '../codes/code-table';
import * as codes from '../codes/instrument-codes';
import { extrasOf, orKeep } from '../extras';
import { idOf } from '../subjects';
import { type Definition, expiryOf, kindOfCfi, longOf, mainMarket, optionTypeOfCfi } from './definition';

// prettier-ignore
const CONTRACT_EXTRAS = [
  'partitionID', 'mainDepositary', 'countryOfExchange', 'underlyingExpiry', 'orderTypeRules', 'strikePriceDecimalsRatio',
  'mMProtections', 'contractTradingType', 'instUnitExp', 'underlyingSubtype', 'motherStockISIN', 'settlementTickSize',
  'eDSPTickSize', 'tradingPolicy', 'referenceSpreadTableID', 'derivativesMarketModel', 'tradingUnit', 'lotMultiplier',
  'referencePriceOriginInOpeningCall', 'referencePriceOriginInContinuous', 'referencePriceOriginInTradingInterruption',
  'collarExpansionFactor', 'mIFIDIILiquidFlag', 'pricingAlgorithm',
] as const;

const CONTRACT_MARKET_EXTRAS = [
  'strategyAuthorized',
  'dynamicCollarLogic',
  'collarMaxUnhaltNb',
  'collarUnhaltDelay',
] as const;

// prettier-ignore
const OUTRIGHT_EXTRAS = [
  'lotSize', 'daysToExpiry', 'derivativesInstrumentType', 'expiryCycleType', 'underlyingDerivativesInstrumentTradingCode',
  'tradingUnit', 'lotMultiplier', 'expirationDate',
] as const;

const NO_STRATEGIES = 2n ** 64n - 1n;

export function contractDefinition(fields: MdgMessages['ContractStandingData']): Definition {
  const extras = extrasOf(fields, CONTRACT_EXTRAS);
  const priceNotation = lookUp(codes.UNIT_NOTATIONS, fields.instUnitExp);
  const markets = fields.ContractEMMProperties.map((entry, index) => {
    extras.push(...extrasOf(entry, CONTRACT_MARKET_EXTRAS, `markets[${index}].`));
    const strategies = entry.strategyAuthorized === NO_STRATEGIES ? null : entry.strategyAuthorized;
    return {
      emm: entry.eMM,
      patternId: entry.patternID,
      tickTableId: entry.tickSizeIndexID,
      lotSize: entry.lotSize,
      priceNotation,
      priceNotationCode: fields.instUnitExp,
      strategyTypes: namesOfBits(codes.AUTHORISED_STRATEGIES, strategies),
    };
  });
  const multiplier = fields.lotMultiplier ?? fields.tradingUnit;
  const multiplierDecimals = fields.lotMultiplier === null ? fields.quantityDecimals : fields.ratioDecimals;
  return {
    symbolIndex: longOf(fields.symbolIndex),
    priceDecimals: fields.priceDecimals,
    quantityDecimals: fields.quantityDecimals,
    amountDecimals: fields.amountDecimals,
    ratioDecimals: fields.ratioDecimals,
    name: fields.contractName,
    mic: fields.mIC,
    currency: fields.tradingCurrency,
    kind: fields.contractType === 'U' ? 'UNDERLYING' : 'CONTRACT',
    segment: nameOf(codes.SEGMENTS, fields.optiqSegment),
    segmentCode: fields.optiqSegment,
    priceNotation,
    lotSize: mainMarket(markets)?.lotSize,
    contractType: nameOf(codes.CONTRACT_TYPES, fields.contractType),
    contractTypeCode: fields.contractType,
    productCode: fields.productCode,
    exchangeCode: fields.exchangeCode,
    exerciseStyle: nameOf(codes.EXERCISE_STYLES, fields.exerStyle),
    exerciseStyleCode: fields.exerStyle,
    multiplier,
    multiplierDecimals: multiplier === null ? null : multiplierDecimals,
    settlementMethod: nameOf(codes.SETTLEMENT_METHODS, fields.settlementMethod),
    settlementMethodCode: fields.settlementMethod,
    underlyingId: idOf(fields.underlyingSymbolIndex),
    underlyingIsin: fields.underlyingISINCode,
    underlyingMic: fields.underlyingMIC,
    underlyingType: nameOf(codes.UNDERLYING_TYPES, fields.underlyingType),
    underlyingTypeCode: fields.underlyingType,
    changedDay: fields.contractEventDate,
    markets,
    extras,
  };
}

export function outrightDefinition(fields: MdgMessages['OutrightStandingData']): Definition {
  const extras = extrasOf(fields, OUTRIGHT_EXTRAS);
  const maturity = expiryOf('maturityDate', fields.maturityDate, extras);
  const expiry = maturity.expiry ?? fields.expirationDate;
  const kind = lookUp(codes.DERIVATIVE_KINDS, fields.derivativesInstrumentType) ?? kindOfCfi(fields.cFI);
  return {
    symbolIndex: longOf(fields.symbolIndex),
    priceDecimals: null,
    quantityDecimals: null,
    amr: fields.derivativesInstrumentTradingCode,
    isin: fields.iSINCode,
    kind,
    cfi: fields.cFI,
    lotSize: fields.lotSize,
    contractId: idOf(fields.contractSymbolIndex),
    expiry,
    expiryMonth: maturity.expiryMonth ?? (expiry === null ? null : formatDay(expiry).slice(0, 7)),
    lastTradingDay: fields.lastTradingDate,
    optionType: lookUp(codes.DERIVATIVE_OPTION_TYPES, fields.derivativesInstrumentType) ?? optionTypeOfCfi(fields.cFI),
    strike: kind === 'FUTURE' && fields.strikePrice === 0n ? null : fields.strikePrice,
    multiplier: fields.lotMultiplier ?? fields.tradingUnit,
    underlyingId: idOf(fields.underlyingSymbolIndex),
    changedDay: fields.instrumentEventDate,
    markets: fields.OutrightRep.map(({ eMM }) => ({ emm: eMM })),
    extras,
  };
}

export function strategyDefinition(fields: MdgMessages['StrategyStandingData']): Definition {
  const extras: Definition['extras'] = [];
  const legs = fields.StrategyStandingDatarep1.map(({ legSymbolIndex, legBuySell, legRatio, legPrice }, index) => {
    const side = legBuySell === 'B' ? 'BUY' : legBuySell === 'S' ? 'SELL' : null;
    return {
      instrumentId: idOf(legSymbolIndex),
      side: orKeep<'BUY' | 'SELL'>(side, `legs[${index}].side`, legBuySell, extras),
      ratio: legRatio,
      price: legPrice,
    };
  });
  return {
    symbolIndex: longOf(fields.symbolIndex),
    priceDecimals: null,
    quantityDecimals: null,
    amr: fields.derivativesInstrumentTradingCode,
    kind: 'STRATEGY',
    cfi: fields.cFI,
    contractId: idOf(fields.contractSymbolIndex),
    exchangeCode: fields.exchangeCode,
    ...expiryOf('maturityDate', fields.maturityDate, extras),
    strategyType: nameOf(codes.STRATEGY_TYPES, fields.strategyCode),
    strategyTypeCode: fields.strategyCode,
    legs,
    markets: fields.eMM === null ? [] : [{ emm: fields.eMM }],
    extras,
  };
}
