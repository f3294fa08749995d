import { type Field, listOf, oneOf, optional, required, type TopicDefinition } from '../codegen/fields';
import { PRIVATE_ENVELOPE_DOCS, SHORT_CODES } from './private-envelope';
import { NANOS, PRICE, QUANTITY, UNSAID } from './vocabulary';

const SIDE = oneOf('BID', 'ASK');
const UNSEEN = 'Null where the message has none and the tap has not seen it.';

function time(name: string, doc: string): Field {
  return optional(name, 'timestamp', `${doc}, ${NANOS}. ${UNSAID}`);
}

function latency(name: string, to: string, from: string): Field {
  return optional(name, 'long', `${to} less ${from}, in nanoseconds. Null if either is.`);
}

export const EXECUTIONS: TopicDefinition = {
  topic: 'executions',
  name: 'Execution',
  nature: 'fact',
  doc: "What the exchange said of a firm's own orders, quotes and fills, each once. Confidential.",
  envelopeDocs: PRIVATE_ENVELOPE_DOCS,
  fields: [
    required(
      'action',
      oneOf(
        'ACCEPTED',
        'REPLACED',
        'RESTATED',
        'FILLED',
        'EXPIRED',
        'CANCELLED',
        'REJECTED',
        'BUSTED',
        'REPRICED',
        'IN_DOUBT',
      ),
      'What happened. REJECTED refuses a request, and BUSTED undoes a fill. REPRICED gives a provisional fill its final price, and is no new trade. IN_DOUBT marks a fill or an order that a failover may have voided.',
    ),
    optional(
      'actionCode',
      'int',
      `The message's ackType, tradeType, killReason, rejectedMessageID or wholesaleTradeType, or a quote's revision flag. ${UNSAID}`,
    ),
    required('templateId', 'int', "The gateway's kind of message."),
    optional('errorCode', 'int', `The exchange's reason for a refusal. ${UNSAID}`),
    optional('logicalAccessId', 'long', "The access in the connection's Logon. Null if the Logon was missed."),
    optional('firmId', 'string', `The member firm. ${UNSAID}`),
    optional('orderId', 'long', `The exchange's id of the order within its book, for life. ${UNSEEN}`),
    optional('requestId', 'long', "The client's id of the request that this answers. Null if it came unasked."),
    optional('clientOrderId', 'long', "The requestId of the order's first request. Null if the tap has not seen it."),
    optional('publicOrderId', 'long', `The order's priority: its orderId in the public orders topic. ${UNSEEN}`),
    optional('side', SIDE, `The side of the order. ${UNSEEN}`),
    optional('price', 'long', `The order's limit or the fill's price, ${PRICE}. Null for no limit, or if not known.`),
    optional(
      'quantity',
      'long',
      `The order's total, the fill's size, or what a cancellation removed, ${QUANTITY}. Null if not known.`,
    ),
    optional('leavesQuantity', 'long', `What is left of the order, ${QUANTITY}. Null if not known.`),
    optional('executionId', 'long', `The trade's number within its instrument and day. ${UNSAID}`),
    optional('tradeId', 'string', `The exchange's unique identifier of the trade. ${UNSAID}`),
    required(
      'legs',
      listOf({
        name: 'ExecutionLeg',
        doc: "One leg of a strategy's fill.",
        fields: [
          optional('instrumentId', 'string', `The leg's instrument: optiq:<symbolIndex>. ${UNSAID}`),
          optional('side', SIDE, `BID if the firm bought the leg. ${UNSAID}`),
          optional('price', 'long', `In the decimals of the leg's own instrument. ${UNSAID}`),
          optional('quantity', 'long', `In the decimals of the leg's own instrument. ${UNSAID}`),
          optional('executionId', 'long', `The number of the leg's trade within its instrument and day. ${UNSAID}`),
          optional('tradeId', 'string', `The exchange's unique identifier of the leg's trade. ${UNSAID}`),
        ],
      }),
      "The legs of a strategy's fill, in order. Empty otherwise.",
    ),
    optional('parentInstrumentId', 'string', "For a leg's bust, the strategy. Null otherwise."),
    optional('parentExecutionId', 'long', "For a leg's bust, the executionId of the strategy's trade. Null otherwise."),
    time('clientSendTime', "When the client sent the request, by the client's clock"),
    time('gatewayInTime', 'When the request reached the gateway'),
    time('gatewayToEngineTime', 'When the request left the gateway'),
    time('engineInTime', 'When the request reached the matching engine'),
    time('engineOutTime', 'When the answer left the matching engine'),
    time('gatewayFromEngineTime', 'When the answer reached the gateway'),
    latency('toEngineLatency', 'engineInTime', 'gatewayToEngineTime'),
    latency('engineLatency', 'engineOutTime', 'engineInTime'),
    latency('fromEngineLatency', 'gatewayFromEngineTime', 'engineOutTime'),
    latency('roundTripLatency', 'sendTime', 'gatewayInTime'),
    optional(
      'ordersAhead',
      'int',
      'Count of public orders before this one at its price, when the public book showed this change. Null unless certain.',
    ),
    optional('quantityAhead', 'long', `The displayed quantity of those orders, ${QUANTITY}. Null unless certain.`),
    ...SHORT_CODES,
    optional(
      'evaluatedPrice',
      'long',
      `The price of a total-return or market-on-close trade, whose price field is its spread, ${PRICE}. Null otherwise.`,
    ),
    optional(
      'provisional',
      'boolean',
      "Whether a fill's evaluatedPrice is yet to be made final. Null for what is no fill.",
    ),
    optional(
      'provisionalExecutionId',
      'long',
      'For REPRICED, the executionId of the provisional fill. Null otherwise.',
    ),
    optional('finalInstrumentId', 'string', 'For a market-on-close trade, the future that it ends in. Null otherwise.'),
    optional(
      'finalExecutionId',
      'long',
      "For a market-on-close trade, its trade's number in that future. Null otherwise.",
    ),
    optional('transactionId', 'long', `The exchange's id of a wholesale transaction. ${UNSAID}`),
  ],
};
