/** Where an event lies in Kafka. */
export interface Position {
  /** With its prefix. */
  topic: string;
  partition: number;
  offset: bigint;
}

export interface BookLevel {
  /** In units of 10^-priceDecimals. Null is the level of market orders. */
  price: bigint | null;
  /** In units of 10^-quantityDecimals. */
  quantity: bigint;
  /** Null where the source gives no count. */
  orders: number | null;
}

/** An instrument's main book on one EMM. Its origin is all null while `followBook` has yet to hear of it. */
export interface Book {
  instrumentId: string;
  emm: number;
  /** Only a LIVE book is the exchange's. A STALE one holds the last levels known. */
  state: 'LIVE' | 'STALE';
  /** True after the channel's end of day, when silence is normal. */
  closed: boolean;
  priceDecimals: number | null;
  quantityDecimals: number | null;
  /** YYYY-MM-DD. */
  tradingDay: string | null;
  channel: number | null;
  epoch: number | null;
  marketSequence: bigint | null;
  /** That of its last change, in nanoseconds since 1970 UTC. */
  eventTime: bigint | null;
  /** Best first, market orders before all. */
  bids: BookLevel[];
  asks: BookLevel[];
  /** That of the book's last depth event. */
  position: Position | null;
}

export interface BookOptions {
  /** By default the central order book (1), or else the lowest that has a book. */
  emm?: number;
}
