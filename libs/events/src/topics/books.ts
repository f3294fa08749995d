import { type Field, listOf, oneOf, optional, required, type TopicDefinition } from '../codegen/fields';
import { extras } from './vocabulary';

const SIDE = oneOf('BID', 'ASK');

function quote(side: 'bid' | 'ask'): Field[] {
  return [
    optional(
      `${side}Price`,
      'long',
      `The best ${side}, in units of 10^-priceDecimals. Null for an empty or unknown side, and for market orders.`,
    ),
    optional(
      `${side}Quantity`,
      'long',
      `Quantity at the best ${side}, in units of 10^-quantityDecimals. 0 is an empty side; null is a side not known.`,
    ),
    optional(`${side}Orders`, 'int', `Count of orders at the best ${side}. Null where the source gives none.`),
  ];
}

export const BBO: TopicDefinition = {
  topic: 'bbo',
  name: 'Bbo',
  nature: 'state',
  doc: "The best bid and offer: the exchange's own where it sends one, which includes implied volume.",
  fields: [...quote('bid'), ...quote('ask'), extras('Bbo')],
};

export const DEPTH: TopicDefinition = {
  topic: 'depth',
  name: 'Depth',
  nature: 'state',
  doc: 'An order book by price level: whole, or the levels that one exchange message changed.',
  fields: [
    required(
      'book',
      oneOf('MAIN', 'RETAIL', 'RFC', 'RFQ'),
      'Which book: the main one, or that of retail liquidity, requests for cross or answers to requests for quote.',
    ),
    required(
      'action',
      oneOf('IMAGE', 'UPDATE', 'STALE'),
      'IMAGE replaces the book and makes it trusted. UPDATE sets each level to these values. STALE ends the trust until the next IMAGE.',
    ),
    optional(
      'reason',
      oneOf(
        'INITIAL',
        'RETRANSMISSION',
        'CLEAR',
        'RECOVERY',
        'PERIODIC',
        'SCALE',
        'AUDIT',
        'RESUMED',
        'REPUBLISHED',
        'GAP',
        'RESTART',
        'NEW_DAY',
        'SILENCE',
        'INCONSISTENT',
        'TOO_LARGE',
        'DROPPED',
        'TAKEOVER',
        'SHUTDOWN',
      ),
      'Why an IMAGE or a STALE was published. Null for an UPDATE.',
    ),
    required(
      'levels',
      listOf({
        name: 'DepthLevel',
        doc: 'All that rests on one side at one price.',
        fields: [
          required('side', SIDE, 'The side of the book.'),
          optional('price', 'long', 'In units of 10^-priceDecimals. Null is the level of market orders.'),
          required('quantity', 'long', 'The total, in units of 10^-quantityDecimals. 0 removes the level.'),
          optional('orders', 'int', 'Count of orders. Null where the source gives none.'),
        ],
      }),
      'In an IMAGE, every level: bids, then asks, each best first. Empty for STALE.',
    ),
  ],
};

export const ORDERS: TopicDefinition = {
  topic: 'orders',
  name: 'Order',
  nature: 'state',
  doc: "The main book order by order. Replayed from a book's last CLEAR of both sides, it gives the order book.",
  fields: [
    required(
      'action',
      oneOf('ADD', 'MODIFY', 'DELETE', 'CLEAR', 'STALE'),
      'What happened. STALE voids the orders until the next CLEAR of both sides.',
    ),
    optional(
      'orderId',
      'long',
      "The order's id within its book. On Optiq, unless there is a priorityTime, it is the priority: lower trades first at one price. Null for CLEAR and STALE.",
    ),
    optional('previousOrderId', 'long', 'The id that the order had before. Null unless a MODIFY changed the id.'),
    optional('side', SIDE, 'The side of the book. Null for STALE and for a CLEAR of both sides.'),
    optional(
      'price',
      'long',
      'In units of 10^-priceDecimals; for a DELETE, the price that the order had. Null for a market order, CLEAR and STALE.',
    ),
    optional(
      'quantity',
      'long',
      'What rests now, in units of 10^-quantityDecimals; 0 for a DELETE. Null for CLEAR and STALE.',
    ),
    required('last', 'boolean', "True on a book's final event of a message or a recovery, where the book is whole."),
    optional(
      'orderType',
      oneOf(
        'MARKET',
        'LIMIT',
        'STOP_MARKET',
        'STOP_LIMIT',
        'PRIMARY_PEG',
        'MARKET_TO_LIMIT',
        'MARKET_PEG',
        'MID_POINT_PEG',
        'AVERAGE_PRICE',
        'ICEBERG',
        'AUCTION_VOLUME_DISCOVERY',
        'OTHER',
      ),
      'The type of the order. Null where the source gives none.',
    ),
    optional('orderTypeCode', 'int', "The exchange's code for orderType."),
    optional('pegOffset', 'int', "A pegged order's distance from its reference, in ticks. Null for other orders."),
    extras('Order'),
    optional(
      'priorityTime',
      'timestamp',
      'Earlier trades first at one price, in nanoseconds since 1970 UTC. Null where orderId is the priority, and for a DELETE, CLEAR and STALE.',
    ),
    optional(
      'originCode',
      'string',
      "The exchange's code for whom the order acts, where that bears on priority. Null where the source gives none.",
    ),
  ],
};
