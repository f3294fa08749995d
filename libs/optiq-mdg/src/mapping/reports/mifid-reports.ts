import { parseDecimal, type TradeReportBody } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import type { MdgMessages } from '../../wire/generated/messages';
import { lookUp, nameOf, namesOfBits } from '../codes/code-table';
import { MIFID_NOTATIONS } from '../codes/instrument-codes';
import { MARKET_MECHANISMS, SHORT_FLAGS, TRADE_QUALIFIERS, TRADING_MODES } from '../codes/report-codes';
import { reportedTrade } from '../codes/trade-types';
import { type Extra, extrasOf, keep, orKeep } from '../extras';
import type { Catalogue } from '../instruments/catalogue';
import type { MessageContext } from '../message-context';
import { apaSubject, isinOf, MAIN_EMM, subjectOf, withDecimals } from '../subjects';
import { parseMifidTime } from '../times';
import { actionOf, mmtCodes, type Report } from './report';

type Exchange = MdgMessages['FullTradeInformation'];
type Apa = MdgMessages['APAFullTradeInformation'];

const NULL_QUALIFIERS = 0xff;
const SUMMARY_REPORT = 15;
const SPREAD_IN_BASIS_POINTS = 2;

/** A trade on the exchange (1004). */
export function exchangeReport(fields: Exchange, catalogue: Catalogue, context: MessageContext): Report {
  const subject = fields.symbolIndex === null ? apaSubject(fields, context) : subjectOf(fields.symbolIndex, context);
  const report = mifidReport(fields, subject, exchangeExtras(fields));
  const { body } = report;
  const flags = mmtCodes(
    fields.mMTTransactionCategory,
    fields.mMTAgencyCrossTradeIndicator,
    fields.mMTModificationIndicator,
    fields.mMTBenchmarkIndicator,
    fields.mMTSpecialDividendIndicator,
    fields.mMTOffBookAutomatedIndicator,
    fields.mMTContributiontoPrice,
    fields.mMTAlgorithmicIndicator,
    fields.mMTDuplicativeIndicator,
    fields.mMTPortfolioTransactionIndicator,
    fields.mMTContingentTransactionIndicator,
  );
  const deferrals = mmtCodes(
    fields.mMTPublicationMode,
    fields.mMTPublicationModeIlliquid,
    fields.mMTPublicationModeSizeSpecific,
    fields.mMTPostTradeDeferral,
    fields.postTradeDeferralFlags,
  );
  const bits = fields.tradeQualifier === NULL_QUALIFIERS ? null : fields.tradeQualifier;
  const qualifiers = namesOfBits(TRADE_QUALIFIERS, bits);
  const inMoney = qualifiers.includes('NAV_IN_MONEY');

  body.action = actionOf(fields.tradeType, flags, deferrals);
  if (body.action === 'NEW' && fields.transactionType === SUMMARY_REPORT) body.action = 'SUMMARY';
  if (body.action === 'NEW' && inMoney) body.action = 'RESTATE';
  if (fields.mifidPriceNotation === null) {
    const spread = fields.messagePriceNotation === SPREAD_IN_BASIS_POINTS ? 'BASIS_POINTS' : null;
    body.priceNotation = inMoney
      ? 'MONEY'
      : (reportedTrade(fields.tradeType)?.priceNotation ??
        spread ??
        catalogue.priceNotation(fields.symbolIndex, report.emm));
  }
  body.executionId = fields.mifidExecutionID;
  body.aggressor = aggressorOf(qualifiers);
  body.publicationVenue = fields.venueofPublication;
  body.settlementDay = fields.settlementDate;
  body.flags = flags;
  body.waivers = mmtCodes(fields.mMTNegotiationIndicator, fields.mMTPreTradeTransparencyWaiverRelatedtoSizeandScale);
  body.deferrals = deferrals;
  body.qualifiers = qualifiers;
  body.qualifiersCode = bits;
  setTypology(body, fields.mMTMarketMechanism, fields.mMTTradingMode);
  return report;
}

/** A trade made elsewhere and published through the exchange's service (1028), whose flags are one letter each. */
export function apaReport(fields: Apa, context: MessageContext): Report {
  const extras = sharedExtras(fields);
  keep(extras, 'longTradeReference', fields.longTradeReference);
  const report = mifidReport(fields, apaSubject(fields, context), extras);
  const spelt = (...names: (keyof typeof SHORT_FLAGS)[]): string[] =>
    names.flatMap((name) => {
      const letter = fields[name] === '-' ? null : fields[name];
      return orKeep(lookUp<string>(SHORT_FLAGS[name], letter), name, letter, extras)?.split(' ') ?? [];
    });
  const flags = spelt(
    'efficientMMTTransactionCategory',
    'efficientMMTAgencyCrossTradeIndicator',
    'efficientMMTModificationIndicator',
    'efficientMMTBenchmarkIndicator',
    'efficientMMTSpecialDividendIndicator',
    'efficientMMTOffBookAutomatedIndicator',
    'efficientMMTContributiontoPrice',
    'efficientMMTAlgorithmicIndicator',
    'efficientMMTDuplicativeIndicator',
  );
  const deferrals = spelt('efficientMMTPublicationMode', 'efficientMMTPostTradeDeferral');
  const { body } = report;
  body.action = actionOf(fields.tradeType, flags, deferrals);
  body.executionId = fields.miFIDTransactionID;
  body.aggressor = 'UNKNOWN';
  body.publicationVenue = fields.aPAOrigin;
  body.flags = flags;
  body.waivers = spelt('efficientMMTNegotiationIndicator');
  body.deferrals = deferrals;
  setTypology(body, fields.efficientMMTMarketMechanism, fields.efficientMMTTradingMode);
  return report;
}

function mifidReport(fields: Exchange | Apa, subject: Subject, extras: Extra[]): Report {
  const { miFIDNotionalAmount, mifidPriceNotation, tradingDateTime, publicationDateTime, miFIDClearingFlag } = fields;
  const price = parseDecimal(fields.mifidPrice, subject.priceDecimals);
  const quantity = parseDecimal(fields.mifidQuantity, subject.quantityDecimals);
  const notional = orKeep(parseDecimal(miFIDNotionalAmount), 'miFIDNotionalAmount', miFIDNotionalAmount, extras);
  const isin = isinOf(fields);
  if (isin === null) extras.push(...extrasOf(fields, ['mifidInstrumentIdType', 'mifidInstrumentID']));
  const body: TradeReportBody = {
    action: 'NEW',
    transactionId: fields.tradeUniqueIdentifier,
    tradeType: fields.tradeType === null ? null : (reportedTrade(fields.tradeType)?.tradeType ?? 'OTHER'),
    tradeTypeCode: fields.tradeType,
    price: price?.value,
    priceText: fields.mifidPrice,
    priceNotation: orKeep(
      lookUp(MIFID_NOTATIONS, mifidPriceNotation),
      'mifidPriceNotation',
      mifidPriceNotation,
      extras,
    ),
    currency: fields.mifidCurrency,
    quantity: quantity?.value,
    quantityText: fields.mifidQuantity,
    notional: notional?.value,
    notionalDecimals: notional?.decimals,
    notionalCurrency: fields.notionalCurrency,
    isin,
    venue: fields.venue,
    tradeTime: orKeep(parseMifidTime(tradingDateTime), 'tradingDateTime', tradingDateTime, extras),
    reportTime: fields.originalReportTimestamp,
    publicationTime: orKeep(parseMifidTime(publicationDateTime), 'publicationDateTime', publicationDateTime, extras),
    cleared: orKeep(parseBoolean(miFIDClearingFlag), 'miFIDClearingFlag', miFIDClearingFlag, extras),
    extras,
    // Set later. A property that is added to an object costs far more than one that is changed.
    reportId: null,
    executionId: null,
    tradeId: null,
    aggressor: null,
    publicationVenue: null,
    settlementDay: null,
    flags: undefined,
    waivers: undefined,
    deferrals: undefined,
    qualifiers: undefined,
    qualifiersCode: null,
    marketMechanism: null,
    marketMechanismCode: null,
    tradingMode: null,
    tradingModeCode: null,
  };
  return {
    subject: withDecimals(
      subject,
      price?.decimals ?? subject.priceDecimals,
      quantity?.decimals ?? subject.quantityDecimals,
    ),
    emm: fields.eMM ?? MAIN_EMM,
    eventTime: fields.eventTime,
    body,
  };
}

function sharedExtras(fields: Exchange | Apa): Extra[] {
  const extras: Extra[] = [];
  keep(extras, 'miFIDQtyinMsrmtUnitNotation', fields.miFIDQtyinMsrmtUnitNotation);
  keep(extras, 'mifidQuantityMeasurementUnit', fields.mifidQuantityMeasurementUnit);
  keep(extras, 'tradeReference', fields.tradeReference);
  keep(extras, 'priceMultiplier', fields.priceMultiplier);
  keep(extras, 'priceMultiplierDecimals', fields.priceMultiplierDecimals);
  keep(extras, 'miFIDEmissionAllowanceType', fields.miFIDEmissionAllowanceType);
  return extras;
}

function exchangeExtras(fields: Exchange): Extra[] {
  const extras = sharedExtras(fields);
  keep(extras, 'transactionType', fields.transactionType);
  keep(extras, 'effectiveDateIndicator', fields.effectiveDateIndicator);
  keep(extras, 'blockTradeCode', fields.blockTradeCode);
  keep(extras, 'transparencyIndicator', fields.transparencyIndicator);
  keep(extras, 'currencyCoefficient', fields.currencyCoefficient);
  keep(extras, 'startTimeVwap', fields.startTimeVwap);
  keep(extras, 'endTimeVwap', fields.endTimeVwap);
  keep(extras, 'marketOfReferenceMIC', fields.marketOfReferenceMIC);
  keep(extras, 'evaluatedPrice', fields.evaluatedPrice);
  keep(extras, 'messagePriceNotation', fields.messagePriceNotation);
  keep(extras, 'repoSettlementDate', fields.repoSettlementDate);
  keep(extras, 'missingPrice', fields.missingPrice);
  return extras;
}

function setTypology(body: TradeReportBody, mechanism: number | null, mode: string | null): void {
  body.marketMechanism = nameOf(MARKET_MECHANISMS, mechanism);
  body.marketMechanismCode = mechanism;
  body.tradingMode = nameOf(TRADING_MODES, mode);
  body.tradingModeCode = mode;
}

/** On this feed, passive and aggressive always describe the buyer. */
function aggressorOf(qualifiers: readonly string[]): TradeReportBody['aggressor'] {
  const bought = qualifiers.includes('AGGRESSIVE_BUY');
  return bought === qualifiers.includes('PASSIVE_BUY') ? 'UNKNOWN' : bought ? 'BUY' : 'SELL';
}

function parseBoolean(text: string | null): boolean | null {
  const word = text?.toLowerCase();
  return word === 'true' ? true : word === 'false' ? false : null;
}
