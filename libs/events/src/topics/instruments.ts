import { listOf, oneOf, optional, type RecordDefinition, required, type TopicDefinition } from '../codegen/fields';
import { coded, DAYS, extras, PRICE, priceNotation, QUANTITY, STRATEGY_TYPES, UNSAID, words } from './vocabulary';

const LEG: RecordDefinition = {
  name: 'InstrumentLeg',
  doc: 'One leg of a strategy.',
  fields: [
    optional('instrumentId', 'string', `The leg's instrument. ${UNSAID}`),
    optional('side', oneOf('BUY', 'SELL'), `What the buyer of the strategy does in this leg. ${UNSAID}`),
    optional(
      'ratio',
      'int',
      `Lots of the leg in one lot of the strategy; for a hedge, its delta in percent. ${UNSAID}`,
    ),
    optional('price', 'long', `The leg's fixed price, ${PRICE}. Null unless the strategy fixes one.`),
  ],
};

const MARKET: RecordDefinition = {
  name: 'InstrumentMarket',
  doc: 'How the instrument trades in one exchange market mechanism.',
  fields: [
    optional('emm', 'int', `The exchange market mechanism code. ${UNSAID}`),
    optional('patternId', 'int', `The patternId of its timetable. ${UNSAID}`),
    optional('tickTableId', 'int', `The id of its table in the exchange's tick size file. ${UNSAID}`),
    ...coded(
      'marketModel',
      words('ORDER_DRIVEN QUOTE_DRIVEN IPO PRIMARY_MARKET REQUEST_FOR_QUOTE CONDITIONAL_UNCROSSING'),
      'How prices form.',
    ),
    optional('lotSize', 'long', `Quantities are multiples of this, ${QUANTITY}. ${UNSAID}`),
    priceNotation(`What prices measure in this mechanism. ${UNSAID}`),
    optional('priceNotationCode', 'int', `The exchange's code for the unit of quotation. ${UNSAID}`),
    optional('anonymous', 'boolean', `False if orders are published with their firm. ${UNSAID}`),
    required(
      'strategyTypes',
      listOf('string'),
      'For a contract, the values of strategyType that members may create. Empty otherwise.',
    ),
  ],
};

const TICK: RecordDefinition = {
  name: 'InstrumentTick',
  doc: 'The tick size of a range of prices.',
  fields: [
    required('fromPrice', 'long', `Where the range begins, included, ${PRICE}. It ends where the next begins.`),
    required('tickSize', 'long', `Prices in the range are multiples of this, ${PRICE}.`),
  ],
};

export const INSTRUMENTS: TopicDefinition = {
  topic: 'instruments',
  name: 'Instrument',
  nature: 'state',
  compacted: true,
  doc: "Standing data. One record says all that is known of an instrument, in every emm; the envelope's decimals are the instrument's.",
  fields: [
    optional('symbolIndex', 'long', `The exchange's number for the instrument. ${UNSAID}`),
    optional('amr', 'string', `A derivative's automated market reference, its trading code. ${UNSAID}`),
    optional('isin', 'string', `The ISIN. ${UNSAID}`),
    optional('name', 'string', `The fullest name; for a derivative, its contract's. ${UNSAID}`),
    optional('shortName', 'string', `The name for narrow screens. ${UNSAID}`),
    optional('mnemonic', 'string', `The ticker. ${UNSAID}`),
    optional(
      'tradingCode',
      'string',
      `A cash instrument's trading code, which is unique where the ISIN is not. ${UNSAID}`,
    ),
    optional('mic', 'string', `The market, by ISO 10383. ${UNSAID}`),
    required('listingMics', listOf('string'), 'Every market that lists it, the main one first. Empty if not given.'),
    optional('currency', 'string', `The trading currency, by ISO 4217. ${UNSAID}`),
    optional(
      'kind',
      oneOf(...words('EQUITY BOND FUND ETF WARRANT RIGHT INDEX FUTURE OPTION STRATEGY CONTRACT UNDERLYING OTHER')),
      'What it is. WARRANT includes certificates. A CONTRACT is a family of derivatives, and an UNDERLYING is what one refers to. Null until known.',
    ),
    optional('cfi', 'string', `The classification, by ISO 10962. ${UNSAID}`),
    ...coded(
      'segment',
      words(`EQUITIES FUNDS FIXED_INCOME WARRANTS LUXEMBOURG OPTIONS FUTURES COMMODITIES INDICES TRADE_REPORTING
        INDEX_DERIVATIVES EQUITY_DERIVATIVES FINANCIAL_DERIVATIVES BLOCK FOREX IRISH_BONDS_AND_FUNDS`),
      "The exchange's segment.",
    ),
    optional('tradingGroup', 'string', `The class of instruments whose rules it shares. ${UNSAID}`),
    optional('issuer', 'string', `The issuer's name. ${UNSAID}`),
    optional('issuerCountry', 'string', `The issuer's country, by ISO 3166 alpha-3. ${UNSAID}`),
    priceNotation(`What prices measure in the main mechanism; markets has each one's. ${UNSAID}`),
    optional('quantityNotation', 'string', `What quantities count: UNT, units, or FMT, face amount. ${UNSAID}`),
    optional('amountDecimals', 'int', 'An amount of money is amount / 10^amountDecimals. Null until known.'),
    optional('ratioDecimals', 'int', 'A ratio or percentage is ratio / 10^ratioDecimals. Null until known.'),
    optional('lotSize', 'long', `Quantities in the main mechanism are multiples of this, ${QUANTITY}. ${UNSAID}`),
    optional('parValue', 'long', `The nominal value, in units of 10^-amountDecimals. ${UNSAID}`),
    optional(
      'outstanding',
      'long',
      `Count of shares issued, or of bonds not yet repaid, as the source gives it. ${UNSAID}`,
    ),
    optional('previousClose', 'long', `The last closing price, adjusted for corporate actions, ${PRICE}. ${UNSAID}`),
    optional('contractId', 'string', "The instrumentId of a derivative's contract. Null for other instruments."),
    ...coded('contractType', words('FUTURE OPTION UNDERLYING'), 'What the contract holds.', 'string'),
    optional('productCode', 'string', `The contract's symbol, such as FCE. ${UNSAID}`),
    optional('exchangeCode', 'string', `The letter of the derivatives market, which also opens amr. ${UNSAID}`),
    optional(
      'expiry',
      'date',
      `The day of expiry or maturity, ${DAYS}. Null if there is none, or only its month is known.`,
    ),
    optional('expiryMonth', 'string', 'The month of expiry or maturity, as YYYY-MM. Null if there is none.'),
    optional('lastTradingDay', 'date', `The last day on which it trades, ${DAYS}. ${UNSAID}`),
    optional(
      'optionType',
      oneOf('CALL', 'PUT', 'OTHER'),
      'The right that an option or a warrant gives. Null for others.',
    ),
    ...coded('exerciseStyle', words('EUROPEAN AMERICAN ASIAN BERMUDAN PERIODIC'), 'When an option may be exercised.'),
    optional('strike', 'long', `The exercise price, in units of 10^-strikeDecimals. ${UNSAID}`),
    optional(
      'strikeDecimals',
      'int',
      'The exercise price is strike / 10^strikeDecimals. Null with no strike, or until known.',
    ),
    optional('strikeCurrency', 'string', `The currency of strike, by ISO 4217. ${UNSAID}`),
    optional('multiplier', 'long', `Units of the underlying in one lot, in units of 10^-multiplierDecimals. ${UNSAID}`),
    optional('multiplierDecimals', 'int', 'The decimals of multiplier. Null with no multiplier, or until known.'),
    ...coded('settlementMethod', words('CASH PHYSICAL OPTIONAL'), 'How a derivative settles.', 'string'),
    optional('underlyingId', 'string', `The instrumentId of the underlying. ${UNSAID}`),
    optional('underlyingIsin', 'string', `The ISIN of the underlying. ${UNSAID}`),
    optional('underlyingMic', 'string', `The market of the underlying, by ISO 10383. ${UNSAID}`),
    ...coded(
      'underlyingType',
      words(`STOCK INDEX FUTURE COMMODITY CURRENCY EXCHANGE_RATE INTEREST_RATE BOND BASKET FUND DIVIDEND CREDIT RIGHT
        WARRANT DEPOSITARY_RECEIPT DERIVATIVE`),
      'What the underlying is.',
      'string',
    ),
    ...coded('strategyType', STRATEGY_TYPES, 'The shape of a strategy.', 'string'),
    required('legs', listOf(LEG), "A strategy's legs. Empty for other instruments."),
    required('markets', listOf(MARKET), 'Each mechanism in which it trades. Empty if not given.'),
    optional('changedDay', 'date', `When the exchange last changed this data, ${DAYS}. ${UNSAID}`),
    extras('Instrument'),
    required(
      'ticks',
      listOf(TICK),
      'The tick sizes in the main mechanism, by rising price. A negative price has that of its absolute value. Empty if not known.',
    ),
  ],
};
