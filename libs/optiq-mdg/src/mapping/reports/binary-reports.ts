import type { MdgMessages } from '../../wire/generated/messages';
import { lookUp, nameOf } from '../codes/code-table';
import { MIFID_NOTATIONS, STRATEGY_TYPES } from '../codes/instrument-codes';
import { TRADING_MODES } from '../codes/report-codes';
import { extrasOf, orKeep } from '../extras';
import type { Catalogue } from '../instruments/catalogue';
import type { MessageContext } from '../message-context';
import { idOf, MAIN_EMM, subjectOf } from '../subjects';
import { actionOf, mmtCodes, type Report } from './report';

/** A trade in an Irish bond or fund (1202), whose numbers are integers at the instrument's decimals. */
export function bondOrFundReport(
  fields: MdgMessages['BFTrade'],
  catalogue: Catalogue,
  context: MessageContext,
): Report {
  const subject = subjectOf(fields.symbolIndex, context);
  const extras = extrasOf(fields, ['bidOfferDateTime', 'bidPrice', 'offerPrice', 'quantityNotation']);
  const { miFIDPriceNotation: notation, notionalAmountTraded: notional } = fields;
  const flags = mmtCodes(
    fields.mMTAgencyCrossTradeIndicator,
    fields.mMTModificationIndicator,
    fields.mMTBenchmarkIndicator,
    fields.mMTSpecialDividendIndicator,
  );
  return {
    subject,
    emm: MAIN_EMM,
    eventTime: fields.eventTime,
    body: {
      action: actionOf(null, flags, []),
      executionId: fields.miFIDTransactionID,
      price: fields.price,
      priceNotation:
        notation === null
          ? subject.priceNotation
          : orKeep(lookUp(MIFID_NOTATIONS, notation), 'miFIDPriceNotation', notation, extras),
      currency: fields.tradingCurrency,
      quantity: fields.quantity,
      notional,
      notionalDecimals: notional === null ? null : catalogue.terms(fields.symbolIndex)?.amountDecimals,
      aggressor: 'UNKNOWN',
      tradingMode: nameOf(TRADING_MODES, fields.mMTTradingMode),
      tradingModeCode: fields.mMTTradingMode,
      flags,
      extras,
    },
  };
}

/** The legs of a package (1016). The package's own report follows, with the same execution id. */
export function packageReport(
  fields: MdgMessages['LISPackageStructure'],
  catalogue: Catalogue,
  context: MessageContext,
): Report {
  const legs = fields.PackageComponents.map(({ legSymbolIndex, legRatio, legLastPx, legLastQty }) => {
    const terms = catalogue.terms(legSymbolIndex);
    return {
      instrumentId: idOf(legSymbolIndex),
      ratio: legRatio,
      price: legLastPx,
      quantity: legLastQty,
      priceDecimals: terms?.priceDecimals,
      quantityDecimals: terms?.quantityDecimals,
    };
  });
  return {
    subject: subjectOf(fields.contractSymbolIndex, context),
    emm: fields.eMM ?? MAIN_EMM,
    eventTime: fields.eventTime,
    body: {
      action: 'PACKAGE',
      executionId: fields.mifidExecutionID,
      strategyType: nameOf(STRATEGY_TYPES, fields.strategyCode),
      strategyTypeCode: fields.strategyCode,
      legs,
    },
  };
}
