import { type Decimal, Int64, scaled, WRITERS } from '@tickbridge/events';
import { need, oneOf, type Row } from '../records/row';
import { commonScale, decimalText } from '../text/scale';
import { readTimestamp } from '../text/times';
import { type FileFormat, MARKET_COLUMNS } from './mapper';
import { CENTRAL_ORDER_BOOK, type RowEmitter, subjectOf, USUAL_PRICE_DECIMALS } from './row-emitter';

const IMPLIED = oneOf({ B: false, I: true });
const NONE: Decimal = { value: 0n, decimals: 0 };
/** The summary file's row of the same number has indexes 0 and 1 on `prices`, and an event's identity must be unique. */
const FIRST_IMPLIED_INDEX = 2;

const COLUMNS = ['InstrumentID', 'BBOTimestamp', 'BestBid', 'BestBidQty', 'BestOffer', 'BestOfferQty'];

export const BBO: FileFormat = {
  kind: 'BBO',
  recordTypes: ['B'],
  telltales: ['BestBid', 'BBOTimestamp'],
  required: COLUMNS,
  mapped: [...COLUMNS, 'TradingEventNumber', 'BBOType'],
  carried: { code: [...MARKET_COLUMNS, 'BDMInstrumentCode'] },
  mendable: false,
  dayOf: (row) => row.read('BBOTimestamp', readTimestamp)?.day ?? null,
  open: (emitter) => ({ take: (row) => mapQuote(row, emitter) }),
};

function mapQuote(row: Row, emitter: RowEmitter): void {
  const id = need('InstrumentID', row.instrument('InstrumentID'));
  const time = need('BBOTimestamp', row.read('BBOTimestamp', readTimestamp));
  const eventNumber = row.sequenceNumber('TradingEventNumber');
  const implied = row.layout.placeOf('BBOType') >= 0 && need('BBOType', row.cached('BBOType', IMPLIED));
  const extras = row.extras();
  const priceOf = (column: string, quantity: Decimal): Decimal | null => {
    const price = row.decimal(column);
    if (quantity.value !== 0n && price === null)
      row.warn(column, 'it is blank beside a quantity, so is taken for market orders');
    if (quantity.value !== 0n) return price;
    if (price !== null && price.value !== 0n) extras.push({ name: column, value: decimalText(price) });
    return null;
  };
  const bidSize = row.quantity('BestBidQty') ?? NONE;
  const askSize = row.quantity('BestOfferQty') ?? NONE;
  const bid = priceOf('BestBid', bidSize);
  const ask = priceOf('BestOffer', askSize);
  const priceDecimals = commonScale(USUAL_PRICE_DECIMALS, [bid, ask]);
  const quantityDecimals = commonScale(0, [bidSize, askSize]);
  const subject = subjectOf(id, priceDecimals, quantityDecimals);
  const quote = {
    bidPrice: Int64.of(scaled(bid, priceDecimals)),
    bidQuantity: Int64.of(scaled(bidSize, quantityDecimals)),
    askPrice: Int64.of(scaled(ask, priceDecimals)),
    askQuantity: Int64.of(scaled(askSize, quantityDecimals)),
    extras,
  };
  const envelope = emitter.beginRow(row.number, eventNumber, time);
  if (!implied) return emitter.emit(WRITERS.bbo, envelope, subject, CENTRAL_ORDER_BOOK, quote);
  const sides = [
    ['IMPLIED_BID', quote.bidPrice, quote.bidQuantity],
    ['IMPLIED_ASK', quote.askPrice, quote.askQuantity],
  ] as const;
  sides.forEach(([priceType, price, quantity], at) => {
    const action = quantity.isZero ? 'CLEAR' : 'SET';
    emitter.emitAt(FIRST_IMPLIED_INDEX + at, WRITERS.prices, subject, CENTRAL_ORDER_BOOK, {
      action,
      priceType,
      price,
      quantity,
      extras,
    });
  });
}
