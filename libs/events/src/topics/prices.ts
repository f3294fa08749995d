import { oneOf, optional, required, type TopicDefinition } from '../codegen/fields';
import { coded, extras, NANOS, PRICE, priceNotation, QUANTITY, UNSAID, words } from './vocabulary';

export const PRICES: TopicDefinition = {
  topic: 'prices',
  name: 'Price',
  nature: 'state',
  doc: 'A price that is not a trade or a level of the book. Each event replaces the last of its instrument, emm, priceType and firmId.',
  fields: [
    required('action', oneOf('SET', 'CLEAR'), 'SET gives the value. CLEAR withdraws it.'),
    ...coded(
      'priceType',
      words(`INDICATIVE_MATCHING UNCROSSING ALTERNATIVE_INDICATIVE CLOSING ADJUSTED_CLOSING LAST_TRADED VALUATION
        EXTERNAL_REFERENCE DAILY_SETTLEMENT MARKET_CLOSE_SETTLEMENT EXPIRY_SETTLEMENT PROVISIONAL_INTRADAY_SETTLEMENT
        INTRADAY_SETTLEMENT PREVIOUS_SETTLEMENT NAV NAV_TRADING SUBSCRIPTION FUND_SUBSCRIPTION FUND_REDEMPTION
        OUT_OF_SESSION_LOW OUT_OF_SESSION_HIGH OUT_OF_SESSION_BLOCK_LOW OUT_OF_SESSION_BLOCK_HIGH CONTRACT_HIGH CONTRACT_LOW
        DYNAMIC_COLLAR_LOW DYNAMIC_COLLAR_HIGH STATIC_COLLAR_LOW STATIC_COLLAR_HIGH PROVIDER_COLLAR_LOW PROVIDER_COLLAR_HIGH
        ORDER_COLLAR_LOW ORDER_COLLAR_HIGH ORDER_COLLAR_REFERENCE QUOTE_SPREAD_FACTOR COLLAR_FACTOR COLLARS_ENABLED
        COLLARS_DISABLED INTER_MONTH_SPREAD SPIKE_PROTECTION_REFERENCE SPIKE_PROTECTION_TRIGGERED
        LIMIT_INTERRUPTION_SPREAD LIMIT_INTERRUPTION_REFERENCE IMPLIED_BID IMPLIED_ASK MIDPOINT QUOTE_BID QUOTE_ASK
        PROVISIONAL_DAILY_SETTLEMENT PROVISIONAL_MARKET_CLOSE_SETTLEMENT PROVISIONAL_EXPIRY_SETTLEMENT NEW_LAST`),
      'Which price this is. Types that come in different exchange messages may share a code.',
    ),
    optional('price', 'long', `The price, ${PRICE}. Null if undetermined, or the type has none.`),
    priceNotation(),
    optional(
      'quantity',
      'long',
      `The quantity that goes with it, as what an auction would match, ${QUANTITY}. ${UNSAID}`,
    ),
    optional('orders', 'int', `Count of orders at the price. ${UNSAID}`),
    optional('factor', 'long', 'For the types that end in FACTOR, the multiplier as sent, not scaled. Null otherwise.'),
    optional('imbalanceQuantity', 'long', `What an auction would leave unmatched at the price, ${QUANTITY}. ${UNSAID}`),
    ...coded('imbalanceSide', words('NONE BUY SELL'), 'The side that would be left unmatched.'),
    ...coded(
      'basis',
      words(`ADJUSTED_CLOSE LAST_TRADE VWAP CLOSING_AUCTION VALUATION AVERAGE_BBO AVERAGE_BID MARKET_OPERATIONS
        REFERENCE_MARKET`),
      'What a closing price was taken from.',
    ),
    optional('bidPrice', 'long', `The bid that goes with it, as for a fund's NAV, ${PRICE}. ${UNSAID}`),
    optional('askPrice', 'long', `The offer that goes with it, ${PRICE}. ${UNSAID}`),
    optional('quoteTime', 'timestamp', `The time of bidPrice and askPrice, ${NANOS}. ${UNSAID}`),
    optional('firmId', 'string', 'The firm behind a QUOTE_BID or QUOTE_ASK, by its LEI. Null otherwise.'),
    optional('mic', 'string', "The market of a firm's quote, by ISO 10383. Null otherwise."),
    optional('currency', 'string', "The currency, by ISO 4217. Null where it is the instrument's."),
    extras('Price'),
  ],
};
