import { listOf, oneOf, optional, type RecordDefinition, required, type TopicDefinition } from '../codegen/fields';
import {
  coded,
  DAYS,
  extras,
  flagged,
  NANOS,
  PRICE,
  priceNotation,
  QUANTITY,
  STRATEGY_TYPES,
  TRADE_TYPES,
  UNSAID,
  words,
} from './vocabulary';

const REPORT_ACTIONS = words('NEW CANCEL AMEND RESTATE SUMMARY PACKAGE');

const LEG: RecordDefinition = {
  name: 'TradeReportLeg',
  doc: 'What one instrument traded as part of a package.',
  fields: [
    optional('instrumentId', 'string', `The leg's instrument. ${UNSAID}`),
    optional('ratio', 'int', `Lots of the leg in one lot of the package; for a hedge, its delta in percent. ${UNSAID}`),
    optional('price', 'long', `In units of 10^-priceDecimals of this leg. ${UNSAID}`),
    optional('quantity', 'long', `In units of 10^-quantityDecimals of this leg. ${UNSAID}`),
    optional('priceDecimals', 'int', "The decimals of the leg's price. Null until standing data gives them."),
    optional('quantityDecimals', 'int', "The decimals of the leg's quantity. Null until standing data gives them."),
  ],
};

export const TRADE_REPORTS: TopicDefinition = {
  topic: 'trade-reports',
  name: 'TradeReport',
  nature: 'fact',
  doc: "The exchange's regulatory reports of trades, each once. They repeat the trades topic: never add the two. Either can have gaps. Decimals are each event's own.",
  fields: [
    required(
      'action',
      oneOf(...REPORT_ACTIONS, ...words('RETRANSMISSION_START RESENT RETRANSMISSION_END RETRANSMISSION_COMPLETE')),
      'Only NEW is a new trade. AMEND corrects one; RESTATE gives its final price or full details; SUMMARY totals several; PACKAGE lists its legs. ' +
        "RETRANSMISSION_START voids the channel's earlier reports (only those of its instrument and emm, if it has an instrument) with an eventTime from fromTime to untilTime, RESENT says that one stands and repeats its terms, RETRANSMISSION_END says that no more follow, and RETRANSMISSION_COMPLETE that no part of it was lost.",
    ),
    optional(
      'reportId',
      'string',
      'Unique in the topic, and the same on every replica. Null for RESENT and the edges of a retransmission.',
    ),
    optional('resentReportId', 'string', 'For RESENT, the reportId of the report that stands. Null otherwise.'),
    optional(
      'executionId',
      'string',
      "The exchange's id, shared by all reports of one trade. With transactionId, it is unique within a day, instrument and emm. Null for RESENT and the edges of a retransmission.",
    ),
    optional(
      'transactionId',
      'string',
      `The trading venue transaction identification code (TVTIC) of MiFID II. ${UNSAID}`,
    ),
    optional(
      'tradeId',
      'string',
      'For a wholesale trade or its cancellation, the tradeId that it has on the trades topic. Null for other reports.',
    ),
    ...coded('tradeType', TRADE_TYPES, 'The kind of trade.'),
    optional('price', 'long', `The price, ${PRICE}. Null if pending, not given, or only priceText can hold it.`),
    optional(
      'priceText',
      'string',
      'The price exactly as reported; PNDG if pending. Null where the source gives no text.',
    ),
    priceNotation(`What the price measures. ${UNSAID}`),
    optional('currency', 'string', `The currency of the price, by ISO 4217. ${UNSAID}`),
    optional('quantity', 'long', `The quantity, ${QUANTITY}. Null if not given, or only quantityText can hold it.`),
    optional('quantityText', 'string', 'The quantity exactly as reported. Null where the source gives no text.'),
    optional('notional', 'long', `The value traded, in units of 10^-notionalDecimals. ${UNSAID}`),
    optional('notionalDecimals', 'int', 'The decimals of notional. Null with no notional, or until known.'),
    optional('notionalCurrency', 'string', `The currency of notional, by ISO 4217. ${UNSAID}`),
    optional(
      'aggressor',
      oneOf('BUY', 'SELL', 'UNKNOWN'),
      'The side that took liquidity. Null where the event reports no trade.',
    ),
    optional('isin', 'string', `The ISIN of what was traded. ${UNSAID}`),
    optional('venue', 'string', `Where it was executed: a MIC, SINT or XOFF. ${UNSAID}`),
    optional('publicationVenue', 'string', `The MIC of the publisher. ${UNSAID}`),
    optional('tradeTime', 'timestamp', `When it was executed, ${NANOS}. ${UNSAID}`),
    optional('reportTime', 'timestamp', `When it was reported to the exchange, ${NANOS}. ${UNSAID}`),
    optional('publicationTime', 'timestamp', `When it was published, ${NANOS}. ${UNSAID}`),
    optional('settlementDay', 'date', `When it settles, ${DAYS}. ${UNSAID}`),
    optional('cleared', 'boolean', `True if a clearing house will clear it. ${UNSAID}`),
    ...coded(
      'marketMechanism',
      words('ORDER_BOOK QUOTE_DRIVEN DARK_BOOK OFF_BOOK PERIODIC_AUCTION REQUEST_FOR_QUOTE HYBRID'),
      'Level 1 of the Market Model Typology (MMT).',
    ),
    ...coded(
      'tradingMode',
      words(`AUCTION OPENING_AUCTION CLOSING_AUCTION INTRADAY_AUCTION UNSCHEDULED_AUCTION ON_DEMAND_AUCTION CONTINUOUS
        AT_CLOSE OUT_OF_SESSION REPORTED_ON_EXCHANGE REPORTED_OFF_EXCHANGE SYSTEMATIC_INTERNALISER`),
      'MMT level 2.',
      'string',
    ),
    required(
      'flags',
      listOf('string'),
      'The MMT codes that describe the trade, such as ALGO, BENC, CANC or TPAC. Empty if none.',
    ),
    required(
      'waivers',
      listOf('string'),
      'The MMT codes of negotiation and pre-trade waivers, such as NLIQ or LRGS. Empty if none.',
    ),
    required(
      'deferrals',
      listOf('string'),
      'The MMT codes of deferred publication, such as LRGS or VOLO. Empty if none.',
    ),
    ...flagged(
      'qualifiers',
      words(
        'UNCROSSING FIRST_PRICE PASSIVE_BUY AGGRESSIVE_BUY MARKET_OPERATIONS NAV_IN_BASIS_POINTS NAV_IN_MONEY DEFERRED',
      ),
      "The exchange's own remarks on the trade.",
    ),
    ...coded('strategyType', STRATEGY_TYPES, 'The shape of a PACKAGE.', 'string'),
    required('legs', listOf(LEG), 'The legs of a PACKAGE. Empty otherwise.'),
    optional(
      'fromTime',
      'timestamp',
      `The start of a retransmission's window, included, ${NANOS}. Null otherwise, or if open.`,
    ),
    optional(
      'untilTime',
      'timestamp',
      `The end of a retransmission's window, included, ${NANOS}. Null otherwise, or if open.`,
    ),
    extras('TradeReport'),
    optional(
      'resentAction',
      oneOf(...REPORT_ACTIONS),
      "For the RESENT of a trade on the exchange, the report's own action. Null otherwise.",
    ),
    optional('firstSequence', 'long', 'For RETRANSMISSION_COMPLETE, the sequence of its start. Null otherwise.'),
    optional('lastSequence', 'long', 'For RETRANSMISSION_COMPLETE, the sequence of its end. Null otherwise.'),
    optional(
      'count',
      'int',
      'For RETRANSMISSION_COMPLETE, the count of its RESENT events that have a resentAction. Null otherwise.',
    ),
  ],
};
