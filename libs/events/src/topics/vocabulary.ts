import { type Field, listOf, oneOf, optional, required } from '../codegen/fields';

/** Fields and values that several topics share. */

export const PRICE = 'in units of 10^-priceDecimals';
export const QUANTITY = 'in units of 10^-quantityDecimals';
export const NANOS = 'in nanoseconds since 1970 UTC';
export const DAYS = 'in days since 1970';
export const UNSAID = 'Null where the source gives none.';

export function words(text: string): string[] {
  return text.trim().split(/\s+/);
}

/** An enumeration and the exchange's raw code beside it, so that a new code breaks no consumer. */
export function coded(name: string, values: string[], doc: string, codeType: 'int' | 'string' = 'int'): Field[] {
  return [
    optional(name, oneOf(...values, 'OTHER'), `${doc} ${UNSAID}`),
    optional(`${name}Code`, codeType, `The exchange's code for ${name}. ${UNSAID}`),
  ];
}

/** A set of names and the exchange's raw bits beside it. */
export function flagged(name: string, values: string[], doc: string): Field[] {
  return [
    required(name, listOf('string'), `${doc} Empty if none. Any of: ${[...values, 'OTHER'].join(', ')}.`),
    optional(`${name}Code`, 'int', `The exchange's bits for ${name}. ${UNSAID}`),
  ];
}

/** Each topic names its own item record, since generated names are global. */
export function extras(owner: string): Field {
  return required(
    'extras',
    listOf({
      name: `${owner}Extra`,
      doc: 'One value, as the source gave it.',
      fields: [
        required('name', 'string', "The source's name for the value, or the name of the field that could not hold it."),
        required('value', 'string', 'The raw value as text: a number is in decimal digits and is not scaled.'),
      ],
    }),
    'What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing.',
  );
}

export function priceNotation(doc = 'What the price measures. Null until known.'): Field {
  return optional('priceNotation', oneOf('MONEY', 'PERCENT', 'BASIS_POINTS', 'YIELD'), doc);
}

export const TRADE_TYPES = words(`
  CONVENTIONAL CONVENTIONAL_PROVISIONAL CANCELLATION REVERSAL BEST_OF_BOOK AUCTION_VOLUME_DISCOVERY DARK
  GUARANTEED_CROSS NEGOTIATED_LIQUID NEGOTIATED_ILLIQUID REQUEST_FOR_CROSS REQUEST_FOR_QUOTE
  LARGE_IN_SCALE LARGE_IN_SCALE_PROVISIONAL LARGE_IN_SCALE_PACKAGE LARGE_IN_SCALE_PACKAGE_PROVISIONAL
  BASIS AGAINST_ACTUAL ASSET_ALLOCATION EXCHANGE_FOR_SWAP EXCHANGE_FOR_PHYSICAL FLEXIBLE
  DELTA_NEUTRAL_CASH_LEG DELTA_NEUTRAL_FUTURE_LEG
  LEG_CONVENTIONAL LEG_CONVENTIONAL_PROVISIONAL LEG_LARGE_IN_SCALE LEG_BASIS LEG_GUARANTEED_CROSS LEG_AGAINST_ACTUAL
  LEG_ASSET_ALLOCATION LEG_EXCHANGE_FOR_SWAP LEG_EXCHANGE_FOR_PHYSICAL LEG_REQUEST_FOR_CROSS
  OUT_OF_MARKET VWAP FUND_SERVICE SECONDARY_LISTING NAV NAV_DARK ISSUE_OR_TENDER_OFFER
  BLOCK BLOCK_AUCTION BLOCK_HISTORICAL PUBLICATION TOTAL_VOLUME NON_STANDARD_SETTLEMENT REPO EXCHANGE_GRANTED ODD_LOT
  HIDDEN_QUANTITY SYSTEMATIC_INTERNALISER VALUATION
`);

export const STRATEGY_TYPES = words(`
  JELLY_ROLL BUTTERFLY CABINET SPREAD CALENDAR_SPREAD DIAGONAL_CALENDAR_SPREAD GUTS TWO_BY_ONE_RATIO_SPREAD
  IRON_BUTTERFLY COMBO STRANGLE LADDER STRIP STRADDLE_CALENDAR_SPREAD PACK DIAGONAL_STRADDLE_CALENDAR_SPREAD
  INTER_COMMODITY_SPREAD CONVERSION_REVERSAL STRADDLE VOLATILITY_TRADE CONDOR BOX BUNDLE REDUCED_TICK_SPREAD
  LADDER_VS_UNDERLYING BUTTERFLY_VS_UNDERLYING CALL_SPREAD_VS_PUT_VS_UNDERLYING SPREAD_VS_UNDERLYING
  CALENDAR_SPREAD_VS_UNDERLYING DIAGONAL_CALENDAR_SPREAD_VS_UNDERLYING GUTS_VS_UNDERLYING
  TWO_BY_ONE_RATIO_SPREAD_VS_UNDERLYING IRON_BUTTERFLY_VS_UNDERLYING COMBO_VS_UNDERLYING STRANGLE_VS_UNDERLYING
  EXCHANGE_FOR_PHYSICAL STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING PUT_SPREAD_VS_CALL_VS_UNDERLYING
  DIAGONAL_STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING SYNTHETIC STRADDLE_VS_UNDERLYING CONDOR_VS_UNDERLYING BUY_WRITE
  IRON_CONDOR_VS_UNDERLYING IRON_CONDOR CALL_SPREAD_VS_PUT PUT_SPREAD_VS_CALL STRADDLE_VS_OPTION
  INTER_CONTRACT_ONE_SIDED INTER_CONTRACT_TWO_SIDED INTER_CONTRACT_RATIO SPREAD_VS_OPTION RATIO_SPREAD
`);

/** Euronext's one-character strategy codes, in the order of STRATEGY_TYPES. Case matters. */
export const STRATEGY_TYPES_BY_CODE: ReadonlyMap<string, string> = new Map(
  [...'ABCDEFGHIJKLMNOPQRSVWXYZabcdefghijkmnpqrstuvwxyzTUl12'].map((code, at) => [code, STRATEGY_TYPES[at]]),
);

/** What a status says of now, and a timetable of a time to come. */
export const PHASE: readonly Field[] = [
  ...coded(
    'state',
    words('INACCESSIBLE CLOSED CALL UNCROSSING CONTINUOUS CONTINUOUS_UNCROSSING HALTED SUSPENDED RESERVED'),
    'The trading state. Orders rest without matching in CALL, and match in an auction in UNCROSSING. RESERVED is an automatic pause.',
  ),
  ...flagged(
    'qualifiers',
    words(`CALL_BBO_ONLY TRADING_AT_LAST RANDOM_UNCROSSING SUSPENDED WHOLESALE_ALLOWED STRESSED_MARKET
      EXCEPTIONAL_MARKET QUOTING_PERIOD EXECUTION_PREVENTION`),
    'What is special about the state.',
  ),
  ...coded('period', words('OPENING STANDARD CLOSING'), 'The part of the trading day.'),
  ...coded('orderEntry', words('NONE ALL CANCEL_AND_MODIFY CANCEL_ONLY'), 'What members may do with orders.'),
  optional('session', 'int', `The number of the trading session within the day. ${UNSAID}`),
  ...coded(
    'scheduledEvent',
    words(`CANCELLED REOPENING RESUMPTION CLOSE EXPIRY PRE_EXPIRY SUSPENSION COLLARS_NORMAL COLLARS_WIDE CLOSING_PRICE
      END_OF_TRADING ORDER_ENTRY_ENABLED ORDER_ENTRY_DISABLED CANCEL_ONLY RESTRICTED_TRADING WHOLESALE_EXTENSION
      LARGE_IN_SCALE_EXTENSION BASIS_EXTENSION AGAINST_ACTUAL_EXTENSION PACKAGE_EXTENSION EXCHANGE_FOR_SWAP_EXTENSION`),
    'An event that the exchange announces. CANCELLED withdraws the one announced before.',
  ),
];
