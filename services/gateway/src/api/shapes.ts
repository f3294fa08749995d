/** What the gateway sends. The types of the server and the page, and the OpenAPI description, all come from here. */
import { z } from 'zod';

const long = z.string().regex(/^-?[0-9]+$/);
const text = z.string().nullable();
const nanos = long.describe('Nanoseconds since 1970 UTC.');
const price = long.nullable().describe('In units of 10^-priceDecimals.');
const decimals = z.int().nullable().describe('Null until known.');

export const Level = z.object({
  price: price.describe('In units of 10^-priceDecimals. Null is the level of market orders.'),
  quantity: long.describe('In units of 10^-quantityDecimals. In an update, 0 removes the level.'),
  orders: z.int().nullable(),
});

export const Book = z.object({
  instrumentId: z.string(),
  emm: z.int(),
  state: z.enum(['LIVE', 'STALE']).describe("Only a LIVE book is the exchange's."),
  closed: z.boolean().describe("True after the channel's end of day."),
  priceDecimals: decimals,
  quantityDecimals: decimals,
  tradingDay: text,
  channel: z.int().nullable(),
  epoch: z.int().nullable(),
  marketSequence: long.nullable(),
  eventTime: nanos.nullable().describe('That of its last change, in nanoseconds since 1970 UTC.'),
  bids: z.array(Level).describe('Best first, market orders before all.'),
  asks: z.array(Level),
});

export const Instrument = z.object({
  instrumentId: z.string(),
  isin: text,
  mnemonic: text,
  name: text.describe("A strategy's includes its type and legs."),
  mic: text,
  currency: text,
  kind: text,
  expiry: text.describe('YYYY-MM-DD, or YYYY-MM where only the month is fixed.'),
  optionType: text,
  strike: long.nullable().describe('In units of 10^-strikeDecimals.'),
  strikeDecimals: decimals,
  contractId: text.describe("A derivative's contract."),
});

export const Quote = z.object({
  instrumentId: z.string(),
  emm: z.int(),
  state: z.enum(['LIVE', 'STALE']).describe('A STALE quote holds what was last known.'),
  tradingDay: z.string(),
  priceDecimals: decimals,
  quantityDecimals: decimals,
  phase: text.describe('CALL, CONTINUOUS, HALTED, CLOSED and so on.'),
  last: price.describe('Of the last lit trade that stands. Each price is in units of 10^-priceDecimals.'),
  lastQuantity: long.nullable().describe('Null, like lastTime, if that trade itself was not heard.'),
  lastTime: nanos.nullable(),
  open: price,
  high: price,
  low: price,
  close: price,
  settlement: price,
  volume: long.nullable().describe('Traded on the book, in units of 10^-quantityDecimals.'),
  referencePrice: price.describe("The last day's adjusted close, or its settlement price."),
});

export const Trade = z.object({
  tradeId: z.string(),
  action: z.string().describe('NEW or CANCEL.'),
  price,
  quantity: long.nullable(),
  priceDecimals: decimals,
  quantityDecimals: decimals,
  aggressor: z.string().describe('BUY, SELL or UNKNOWN.'),
  category: z.string(),
  tradeType: z.string(),
  originalTradeId: text.describe('The trade that a CANCEL cancels, where that is certain.'),
  correction: text.describe('VOID, RESENT or NAMED, where it mends what has been said of a trade.'),
  marketSequence: long.nullable(),
  eventTime: nanos,
});

export const Status = z.object({
  state: text.describe('CALL, CONTINUOUS, HALTED, CLOSED and so on.'),
  reason: text,
  orderEntry: text,
  tradingDay: z.string(),
  eventTime: nanos,
});

export const Channel = z.object({
  channel: z.int(),
  state: z.string().describe('As last published: WAITING, LIVE, RECOVERING, SILENT or CLOSED.'),
  stateSince: nanos.describe('The first event in this state that the gateway read.'),
  beating: z.boolean().describe('False if its publisher has shut down, or its last heartbeat is 5 s old.'),
  heartbeatTime: nanos.nullable(),
  tradingDay: z.string(),
  marketOpen: z.boolean().nullable().describe("By its publisher's schedule. Null if that has none."),
  lines: z.array(z.object({ name: z.string(), up: z.boolean(), since: nanos })),
  countedSince: nanos.describe('The first event of this trading day that the gateway read.'),
  gaps: z.int(),
  recoveries: z.int(),
});

export const Incident = z.object({
  time: nanos,
  channel: z.int(),
  action: z.string().describe("The feed topic's action, such as GAP or LINE_DOWN."),
  line: text,
  count: long.nullable(),
  tradesInDoubt: z.boolean().nullable(),
  fromTime: nanos.nullable().describe('The start of the times concerned, as of a STALL or of trades in doubt.'),
  untilTime: nanos.nullable(),
  detail: text,
});

export const Fault = z.object({
  kind: z.string().describe('A fixed name, such as NO_HEARTBEAT, UNHEARD or LINE_DOWN. More may be added.'),
  channel: z.int().nullable().describe("Null for a publisher's own, or the gateway's."),
  line: text,
  text: z.string().describe('For people, not to be parsed.'),
  since: nanos,
});

export const Health = z.object({
  ok: z.boolean().describe('True if there is a channel, and problems is empty.'),
  problems: z.array(z.string()).describe('For people, not to be parsed.'),
  faults: z.array(Fault).describe('The same problems, for programs.'),
  kafka: z.boolean().describe('Whether the gateway reaches it.'),
  redis: z.boolean(),
  channels: z.array(Channel),
  incidents: z.array(Incident).describe('The latest first.'),
  instruments: z.int(),
  clients: z.int(),
  followedBooks: z.int(),
});

export const Matches = z.object({
  total: z.int().describe('How many instruments match.'),
  instruments: z.array(Instrument).describe('The best first.'),
});

export const InstrumentPage = z.object({
  instruments: z.array(Instrument).describe('By kind, market, contract, underlying, expiry and strike.'),
  next: text.describe('Give it as `after` for the next page. Null on the last.'),
});

export const Listing = z.object({
  instrumentId: z.string(),
  instrument: Instrument.nullable().describe('Null while its standing data is unknown.'),
  emms: z.array(z.int()).describe('The market mechanisms on which it has a book.'),
});

export const Trades = z.object({ trades: z.array(Trade).describe('The oldest first.') });

export const Readiness = z.object({ ready: z.boolean(), reasons: z.array(z.string()) });

export const Problem = z.object({
  code: z.enum([
    'bad_request',
    'unauthorized',
    'forbidden',
    'not_found',
    'ambiguous',
    'limit',
    'unavailable',
    'internal',
  ]),
  message: z.string(),
});

const id = z.string().describe("The client's name for the subscription.");

export const StreamMessage = z.discriminatedUnion('type', [
  z.object({ type: z.literal('subscribed'), id, emm: z.int(), ...Listing.shape }),
  z.object({ type: z.literal('unsubscribed'), id }),
  z.object({ type: z.literal('image'), id, book: Book }),
  z.object({
    type: z.literal('update'),
    id,
    ...Book.pick({ marketSequence: true, eventTime: true, bids: true, asks: true }).shape,
  }),
  z.object({
    type: z.literal('trades'),
    id,
    replace: z.boolean().describe('True if these are the recent trades, in place of any sent before.'),
    missed: z.int().describe('How many trades before these were dropped, because the client was slow.'),
    ...Trades.shape,
  }),
  z.object({ type: z.literal('status'), id, status: Status }),
  z.object({ type: z.literal('heartbeat'), time: nanos }),
  z.object({ type: z.literal('error'), id: id.nullable(), ...Problem.shape }),
]);

export type Level = z.infer<typeof Level>;
export type Book = z.infer<typeof Book>;
export type Instrument = z.infer<typeof Instrument>;
export type Quote = z.infer<typeof Quote>;
export type InstrumentPage = z.infer<typeof InstrumentPage>;
export type Trade = z.infer<typeof Trade>;
export type Status = z.infer<typeof Status>;
export type Channel = z.infer<typeof Channel>;
export type Incident = z.infer<typeof Incident>;
export type Fault = z.infer<typeof Fault>;
export type Health = z.infer<typeof Health>;
export type Matches = z.infer<typeof Matches>;
export type Listing = z.infer<typeof Listing>;
export type Readiness = z.infer<typeof Readiness>;
export type Problem = z.infer<typeof Problem>;
export type StreamMessage = z.infer<typeof StreamMessage>;
