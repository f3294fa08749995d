import { parseDecimal } from '@tickbridge/events';
import type { MdgMessages } from '../wire/generated/messages';
import { nameOf } from './codes/code-table';
import { IMBALANCE_SIDES, PRICE_BASES, PRICE_TYPES, QUOTE_TYPES } from './codes/price-codes';
import { extrasOf, orKeep } from './extras';
import type { Catalogue } from './instruments/catalogue';
import type { MessageContext } from './message-context';
import { publishExact } from './publish-exact';
import { apaSubject, MAIN_EMM, subjectOf, unscaled, withDecimals } from './subjects';

/** Several messages give prices, each with codes of its own. These keep their pieces of state apart. */
export const PRICE_KIND = { priceUpdate: 0, marketUpdate: 256, nav: 512 } as const;

const NULL_CODE = 255;
const CANCEL_BID = 5;
const CANCEL_OFFER = 6;

export function mapPrices(
  fields: MdgMessages['PriceUpdate'],
  catalogue: Catalogue,
  context: MessageContext,
  types = PRICE_TYPES,
): void {
  const emm = fields.eMM ?? MAIN_EMM;
  for (const entry of fields.Prices) {
    const subject = subjectOf(entry.symbolIndex, context);
    if (!context.isNews('prices', subject, emm, PRICE_KIND.priceUpdate + (entry.priceType ?? NULL_CODE))) continue;
    const body = {
      action: 'SET',
      priceType: nameOf(types, entry.priceType),
      priceTypeCode: entry.priceType,
      price: entry.price,
      priceNotation: catalogue.priceNotation(entry.symbolIndex, emm),
      quantity: entry.quantity,
      imbalanceQuantity: entry.imbalanceQty,
      imbalanceSide: nameOf(IMBALANCE_SIDES, entry.imbalanceQtySide),
      imbalanceSideCode: entry.imbalanceQtySide,
      basis: nameOf(PRICE_BASES, entry.priceQualifier),
      basisCode: entry.priceQualifier,
    } as const;
    publishExact(context, 'prices', subject, emm, body, fields.eventTime);
  }
}

export function mapNav(fields: MdgMessages['BFNAV'], context: MessageContext): void {
  const subject = subjectOf(fields.symbolIndex, context);
  if (!context.isNews('prices', subject, MAIN_EMM, PRICE_KIND.nav)) return;
  const body = {
    action: fields.mMTModificationIndicator === 'CANC' ? 'CLEAR' : 'SET',
    priceType: 'NAV',
    price: fields.nAVPrice,
    priceNotation: subject.priceNotation,
    bidPrice: fields.nAVBidPrice,
    askPrice: fields.nAVOfferPrice,
    quoteTime: fields.bidOfferDateTime,
    extras: extrasOf(fields, ['miFIDTransactionID', 'mMTModificationIndicator']),
  } as const;
  publishExact(context, 'prices', subject, MAIN_EMM, body, fields.eventTime);
}

/** A systematic internaliser's quote. Each firm has its own on each side, so they make no book. */
export function mapQuote(fields: MdgMessages['APAQuotes'], context: MessageContext): void {
  const { quoteUpdateType: code, mifidPrice, mifidQuantity } = fields;
  const subject = apaSubject(fields, context);
  const priceType = nameOf(QUOTE_TYPES, code);
  const ofFirm = unscaled(`${subject.id} ${fields.lEICode}`);
  if (!context.isNews('prices', ofFirm, MAIN_EMM, priceType === 'QUOTE_BID' ? 0 : 1)) return;
  const extras = extrasOf(fields, ['mifidInstrumentIdType', 'aPAOrigin']);
  const price = orKeep(parseDecimal(mifidPrice), 'mifidPrice', mifidPrice, extras);
  const quantity = orKeep(parseDecimal(mifidQuantity), 'mifidQuantity', mifidQuantity, extras);
  const body = {
    action: code === CANCEL_BID || code === CANCEL_OFFER ? 'CLEAR' : 'SET',
    priceType,
    priceTypeCode: code,
    price: price?.value,
    quantity: quantity?.value,
    firmId: fields.lEICode,
    mic: fields.mIC,
    currency: fields.currency,
    extras,
  } as const;
  const scaled = withDecimals(subject, price?.decimals ?? null, quantity?.decimals ?? null);
  publishExact(context, 'prices', scaled, MAIN_EMM, body, fields.eventTime);
}
