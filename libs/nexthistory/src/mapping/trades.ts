import { Int64, type TradeBody, WRITERS } from '@tickbridge/events';
import { need, type Row } from '../records/row';
import { withoutPointZero } from '../text/cells';
import { commonScale, scaled } from '../text/decimal';
import { readTime } from '../text/times';
import { quoted, ValueFault } from '../text/value-fault';
import { type FileFormat, MARKET_COLUMNS, rowByRow } from './mapper';
import { CENTRAL_ORDER_BOOK, type RowEmitter, setMoment, subjectOf, USUAL_PRICE_DECIMALS } from './row-emitter';

/** By the last digit of the clearing id. */
const MECHANISMS = new Map([
  ['0', CENTRAL_ORDER_BOOK],
  ['9', 4],
  ['8', 7],
]);

/** The feed calls a derivative's block trade large in scale, and has no name for 5, a professional trade. */
const WHOLESALE_TYPES = new Map([
  ['1', 'LARGE_IN_SCALE'],
  ['2', 'BASIS'],
  ['3', 'AGAINST_ACTUAL'],
  ['4', 'ASSET_ALLOCATION'],
  ['6', 'GUARANTEED_CROSS'],
  ['7', 'EXCHANGE_FOR_SWAP'],
]);

const CANCELLED = new Map([
  ['1', false],
  ['2', true],
]);

// prettier-ignore
export const TRADE: FileFormat = {
  kind: 'TRADE',
  recordTypes: ['T'],
  telltales: ['TradeVolume', 'MatchedTradeId'],
  required: ['InstrumentID', 'TradePrice', 'TradeVolume', 'TradeDate', 'TradeTime'],
  mapped: [
    'InstrumentID', 'TradingEventNumber', 'TradePrice', 'TradeVolume', 'TradeDate', 'TradeTime', 'TradingDay',
    'TradeCancellationFlag', 'TradeCancellationTime',
  ],
  carried: {
    code: [
      ...MARKET_COLUMNS, 'CodeInstBDM', 'MatchedTradeId', 'TradeForClearingId', 'CrossTradeType', 'WholesaleTradeType',
      'SessionId',
    ],
    number: ['TradeValueEuro'],
  },
  mendable: true,
  open: rowByRow(mapTrade),
};

function mapTrade(row: Row, emitter: RowEmitter): void {
  const id = need('InstrumentID', row.instrument('InstrumentID'));
  const price = need('TradePrice', row.decimal('TradePrice'));
  const quantity = need('TradeVolume', row.quantity('TradeVolume'));
  const day = need('TradeDate', row.date('TradeDate'));
  const time = { day, nanos: need('TradeTime', row.read('TradeTime', readTime)) };
  const tradingDay = row.date('TradingDay') ?? emitter.day;
  const eventNumber = row.integer('TradingEventNumber');
  const cancelled = row.oneOf('TradeCancellationFlag', CANCELLED);
  const cancelledAt = row.read('TradeCancellationTime', readTime);
  const emm = row.read('TradeForClearingId', mechanismOf) ?? CENTRAL_ORDER_BOOK;
  const wholesale = row.code('WholesaleTradeType');
  const lit = wholesale === null && emm === CENTRAL_ORDER_BOOK;
  const decimals = commonScale(USUAL_PRICE_DECIMALS, [price]);
  const extras = row.extras();
  if (cancelled !== true && cancelledAt !== null) {
    extras.push({ name: 'TradeCancellationTime', value: row.text('TradeCancellationTime') ?? '' });
  }
  const trade: TradeBody = {
    action: 'NEW',
    price: scaled(price, decimals),
    quantity: quantity.units,
    aggressor: 'UNKNOWN',
    tradeType: lit ? 'CONVENTIONAL' : (WHOLESALE_TYPES.get(wholesale ?? '') ?? 'OTHER'),
    category: lit ? 'LIT' : 'OFF_BOOK',
    // Nothing says that a strategy's legs do not share the exchange's ids, and a row's place is unique for sure.
    tradeId: `${emitter.name}:${row.number}`,
    extras,
  };
  const subject = subjectOf(id, decimals, quantity.decimals);
  const envelope = emitter.beginRow(row.number, eventNumber, time);
  envelope.tradingDay = tradingDay;
  emitter.emit(WRITERS.trades, envelope, subject, emm, trade);
  if (cancelled !== true) return;
  if (cancelledAt !== null) setMoment(envelope.eventTime, { day, nanos: cancelledAt });
  emitter.emit(WRITERS.trades, envelope, subject, emm, {
    ...trade,
    action: 'CANCEL',
    tradeType: 'CANCELLATION',
    category: 'OTHER',
    tradeId: `${trade.tradeId}:cancel`,
    originalTradeId: trade.tradeId,
    originalEventTime: setMoment(new Int64(), time),
  });
}

function mechanismOf(clearingId: string): number {
  const id = withoutPointZero(clearingId);
  const emm = /[+.,]/.test(id) ? undefined : MECHANISMS.get(id.slice(-1));
  if (emm === undefined)
    throw new ValueFault(`${quoted(clearingId)} is not an id that ends in 0, 8 or 9, for its venue`);
  return emm;
}
