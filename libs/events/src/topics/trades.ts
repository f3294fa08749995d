import { oneOf, optional, required, type TopicDefinition } from '../codegen/fields';
import { extras, TRADE_TYPES } from './vocabulary';

export const TRADES: TopicDefinition = {
  topic: 'trades',
  name: 'Trade',
  nature: 'fact',
  doc: 'Each trade that reached either line, once, and each cancellation and correction.',
  fields: [
    required('action', oneOf('NEW', 'CANCEL'), 'A trade, or the cancellation of one.'),
    optional(
      'price',
      'long',
      'In units of 10^-priceDecimals, in the notation of priceNotation. Null where the exchange gives none, or it is not certain.',
    ),
    optional(
      'quantity',
      'long',
      'In units of 10^-quantityDecimals. Null where the exchange gives none, or it is not certain.',
    ),
    required('aggressor', oneOf('BUY', 'SELL', 'UNKNOWN'), 'The side of the order that took liquidity.'),
    required('tradeType', 'string', `The kind of trade. One of: ${[...TRADE_TYPES, 'OTHER'].join(', ')}.`),
    optional('tradeTypeCode', 'int', "The exchange's code for tradeType. Null where the source has none."),
    required('category', oneOf('LIT', 'DARK', 'OFF_BOOK', 'STRATEGY_LEG', 'OTHER'), 'Where it traded.'),
    optional(
      'priceNotation',
      oneOf('MONEY', 'PERCENT', 'BASIS_POINTS', 'YIELD'),
      'What the price measures. Null until known.',
    ),
    required('tradeId', 'string', 'Unique in the topic, and the same on every replica.'),
    optional(
      'originalTradeId',
      'string',
      'For a CANCEL, the tradeId of the trade that it cancels. Null unless certain.',
    ),
    optional(
      'originalEventTime',
      'timestamp',
      'For a CANCEL, the eventTime of the trade that it cancels, in nanoseconds since 1970 UTC. Null unless certain.',
    ),
    extras('Trade'),
    optional(
      'correction',
      oneOf('VOID', 'RESENT', 'NAMED'),
      "Set where the event mends what this topic has said. VOID: the exchange's retransmission of trades undoes the event named by originalTradeId, so it is a NEW where that was a CANCEL. RESENT: the exchange's list has it, and this topic did not. NAMED: it repeats a CANCEL that could not name its trade, and names it. Null otherwise.",
    ),
  ],
};
