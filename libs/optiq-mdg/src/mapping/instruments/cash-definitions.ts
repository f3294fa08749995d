import type { InstrumentMarketBody } from '@tickbridge/events';
import type { MdgMessages } from '../../wire/generated/messages';
import { lookUp, nameOf } from '../codes/code-table';
import * as codes from '../codes/instrument-codes';
import { type Extra, extrasOf, orKeep } from '../extras';
import { isinOf } from '../subjects';
import { type Definition, expiryOf, kindOfCfi, longOf, mainMarket, optionTypeOfCfi } from './definition';

type Cash = MdgMessages['StandingData'];

// prettier-ignore
const CASH_EXTRAS = [
  'partitionID', 'darkEligibility', 'darkLISThreshold', 'darkMinQuantity', 'dateOfLastTrade', 'depositaryList',
  'mainDepositary', 'firstSettlementDate', 'guaranteeIndicator', 'iCB', 'iCBCode', 'lotSize', 'instUnitExp',
  'maximumDecimalsInQuantity', 'countryOfExchange', 'currencyCoefficient', 'tradingCurrencyIndicator',
  'strikeCurrencyIndicator', 'settlementDelay', 'taxCode', 'typeOfCorporateEvent', 'typeOfMarketAdmission',
  'repoIndicator', 'issuePrice', 'issuePriceDecimals', 'nominalCurrency', 'liquidInstrumentIndicator',
  'marketOfReferenceMIC', 'thresholdLISPostTrade60mn', 'thresholdLISPostTrade120mn', 'thresholdLISPostTradeEOD',
  'maxOrderAmountCall', 'maxOrderAmountContinuous', 'maxOrderQuantityCall', 'maxOrderQuantityContinuous', 'poolFactor',
] as const;

// prettier-ignore
const BOND_OR_FUND_EXTRAS = [
  'sEDOLCode', 'dateOfInitialListing', 'shareAmountInIssue', 'openedClosedFund', 'lastNAVPrice', 'grossOfCDSCIndicator',
  'coupon', 'grossDividendPayablePerUnit', 'dividendCurrency', 'dividendRecordDate', 'dividendRate', 'exDividendDate',
  'dividendPaymentDate', 'taxDescriptionAttachingToADividend', 'nextMeeting', 'grossDividendInEuros', 'issueDate',
  'paymentFrequency', 'minimumAmount', 'instrumentCategory', 'securityCondition',
] as const;

// prettier-ignore
const APA_EXTRAS = [
  'mifidInstrumentIdType', 'mifidInstrumentID', 'secondNotionalCurrency', 'underlyingIndexName', 'underlyingIndexTerm',
  'optionType', 'maturityDate',
] as const;

export function cashDefinition(fields: Cash): Definition {
  const extras = extrasOf(fields, CASH_EXTRAS);
  const markets = fields.EMMPatternRep.map((entry, index) => cashMarket(entry, index, fields, extras));
  const main = mainMarket(markets);
  const mnemonic = fields.longMnemonic ?? fields.mnemonic;
  if (mnemonic !== fields.mnemonic) extras.push(...extrasOf(fields, ['mnemonic']));
  return {
    symbolIndex: longOf(fields.symbolIndex),
    priceDecimals: fields.priceDecimals,
    quantityDecimals: fields.quantityDecimals,
    amountDecimals: fields.amountDecimals,
    ratioDecimals: fields.ratioDecimals,
    isin: fields.iSINCode,
    name: fields.fullInstrumentName ?? fields.instrumentName,
    shortName: fields.instrumentName,
    mnemonic,
    tradingCode: fields.instrumentTradingCode,
    mic: fields.mIC,
    listingMics: fields.mICList?.match(/\S{1,4}/g) ?? [],
    currency: fields.tradingCurrency,
    kind: cashKind(fields),
    cfi: fields.cFI,
    segment: nameOf(codes.SEGMENTS, fields.optiqSegment),
    segmentCode: fields.optiqSegment,
    tradingGroup: fields.instrumentGroupCode,
    issuerCountry: fields.issuingCountry,
    priceNotation: main === undefined ? lookUp(codes.UNIT_NOTATIONS, fields.instUnitExp) : main.priceNotation,
    quantityNotation: fields.quantityNotation,
    lotSize: main?.lotSize ?? fields.lotSize,
    parValue: fields.parValue,
    outstanding: fields.numberInstrumentCirculating,
    previousClose: fields.lastAdjustedClosingPrice,
    ...expiryOf('maturityDate', fields.maturityDate, extras),
    optionType: optionTypeOfCfi(fields.cFI),
    strike: fields.strikePrice,
    strikeDecimals: fields.strikePriceDecimals,
    strikeCurrency: fields.strikeCurrency,
    underlyingIsin: fields.underlyingISINCode,
    underlyingMic: fields.underlyingMIC,
    changedDay: fields.instrumentEventDate,
    markets,
    extras,
  };
}

/** The Irish bonds and funds, which are listed but have no order book. */
export function bondOrFundDefinition(fields: MdgMessages['BFInstrumentReference']): Definition {
  const extras = extrasOf(fields, BOND_OR_FUND_EXTRAS);
  for (const entry of fields.InterestPaymentDateRep) extras.push(...extrasOf(entry, ['interestPaymentDate']));
  const notation = fields.miFIDPriceNotation;
  return {
    symbolIndex: longOf(fields.symbolIndex),
    priceDecimals: fields.priceIndexLevelDecimals,
    quantityDecimals: fields.quantityDecimals,
    amountDecimals: fields.amountDecimals,
    ratioDecimals: fields.ratioMultiplierDecimals,
    isin: fields.iSINCode,
    name: fields.longInstrumentName,
    issuer: fields.longIssuerName,
    issuerCountry: fields.issuingCountry,
    mic: fields.mIC,
    currency: fields.currency,
    kind: lookUp(codes.CATEGORY_KINDS, fields.instrumentCategory) ?? kindOfCfi(fields.cFI) ?? 'OTHER',
    cfi: fields.cFI,
    segment: nameOf(codes.SEGMENTS, fields.optiqSegment),
    segmentCode: fields.optiqSegment,
    priceNotation: orKeep(lookUp(codes.MIFID_NOTATIONS, notation), 'miFIDPriceNotation', notation, extras),
    previousClose: fields.closingPrice,
    ...expiryOf('maturityDate', fields.maturityDate, extras),
    markets: [],
    extras,
  };
}

/** An instrument that is only reported through the publication service. Its reports bring their own decimals. */
export function apaDefinition(fields: MdgMessages['APAStandingData']): Definition {
  const extras = extrasOf(fields, APA_EXTRAS);
  return {
    priceDecimals: null,
    quantityDecimals: null,
    isin: isinOf(fields),
    name: fields.fullInstrumentName,
    currency: fields.notionalCurrency,
    kind: kindOfCfi(fields.cFI) ?? 'OTHER',
    cfi: fields.cFI,
    ...(fields.expiryDate === null
      ? expiryOf('maturityDate', fields.maturityDate, [])
      : expiryOf('expiryDate', fields.expiryDate, extras)),
    optionType: nameOf(codes.REPORTED_OPTION_TYPES, fields.optionType),
    exerciseStyle: nameOf(codes.EXERCISE_STYLES, fields.exerStyle),
    exerciseStyleCode: fields.exerStyle,
    strike: fields.strikePrice,
    strikeDecimals: fields.strikePriceDecimals,
    multiplier: longOf(fields.priceMultiplier),
    multiplierDecimals: fields.priceMultiplierDecimals,
    settlementMethod: nameOf(codes.SETTLEMENT_METHODS, fields.settlementMethod),
    settlementMethodCode: fields.settlementMethod,
    underlyingIsin: fields.underlyingISINCode,
    markets: [],
    extras,
  };
}

/** Lot size and unit were once the instrument's, and still apply where a mechanism has none of its own. */
function cashMarket(
  entry: Cash['EMMPatternRep'][number],
  index: number,
  fields: Cash,
  extras: Extra[],
): InstrumentMarketBody {
  const unit = entry.instUnitExp ?? fields.instUnitExp;
  return {
    emm: entry.eMM,
    patternId: entry.patternID,
    tickTableId: entry.tickSizeIndexID,
    marketModel: nameOf(codes.MARKET_MODELS, entry.marketModel),
    marketModelCode: entry.marketModel,
    lotSize: entry.lotSize ?? fields.lotSize,
    priceNotation: lookUp(codes.UNIT_NOTATIONS, unit),
    priceNotationCode: unit,
    anonymous: orKeep(
      lookUp({ 0: false, 1: true }, entry.anonymous),
      `markets[${index}].anonymous`,
      entry.anonymous,
      extras,
    ),
  };
}

/** Certificates have the CFI of a share or a bond, and an indicative value that of its fund, so their segment decides. */
function cashKind({ optiqSegment, cFI }: Cash): Definition['kind'] {
  const bySegment = lookUp(codes.SEGMENT_KINDS, optiqSegment);
  return bySegment === 'WARRANT' || bySegment === 'INDEX' ? bySegment : (kindOfCfi(cFI) ?? bySegment ?? 'OTHER');
}
