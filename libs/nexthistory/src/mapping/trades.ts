import {
  Envelope,
  type EventLog,
  Int64,
  parseDay,
  scaled,
  type TradeBody,
  type TradeEvent,
  WRITERS,
} from '@tickbridge/events';
import { quoted, ValueFault, withoutPointZero } from '@tickbridge/files/csv';
import type { Subject } from '@tickbridge/market';
import { need, oneOf, type Row } from '../records/row';
import { commonScale } from '../text/scale';
import { type Moment, readTime } from '../text/times';
import { type FileFormat, type Mapper, MARKET_COLUMNS } from './mapper';
import { CENTRAL_ORDER_BOOK, type RowEmitter, setMoment, subjectOf, USUAL_PRICE_DECIMALS } from './row-emitter';

/** With more CANCELs than this waiting for their time, the earliest goes before it. */
export const MAX_HELD_CANCELS = 1000;
const NANOS_PER_MILLI = 1e6;

const WHOLESALE = 4;
/** By the last digit of the clearing id. */
const MECHANISMS = new Map([
  ['0', CENTRAL_ORDER_BOOK],
  ['9', WHOLESALE],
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

const CANCELLED = oneOf({ 1: false, 2: true });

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
  dayOf: (row) => row.date('TradingDay') ?? row.date('TradeDate'),
  open: (emitter, held) => new TradeRows(emitter, held),
};

interface Trade {
  readonly row: number;
  readonly tradingDay: number;
  readonly time: Moment;
  readonly subject: Subject;
  readonly emm: number;
  readonly body: TradeBody;
}

/** A cancelled trade is one row. Its CANCEL waits for the first trade after it, so that a backtest meets it in time. */
class TradeRows implements Mapper {
  held: readonly number[] = [];
  /** Earliest first. */
  private readonly cancels: Trade[] = [];

  constructor(
    private readonly emitter: RowEmitter,
    private readonly heldEarlier: readonly number[],
  ) {}

  take(row: Row): void {
    const { emitter, cancels } = this;
    const id = need('InstrumentID', row.instrument('InstrumentID'));
    const price = need('TradePrice', row.decimal('TradePrice'));
    const quantity = need('TradeVolume', row.quantity('TradeVolume'));
    const day = need('TradeDate', row.date('TradeDate'));
    const time = { day, nanos: need('TradeTime', row.read('TradeTime', readTime)) };
    const cancelled = row.cached('TradeCancellationFlag', CANCELLED) === true;
    const tradingDay = row.minor('TradingDay', row.date) ?? emitter.day;
    const eventNumber = row.sequenceNumber('TradingEventNumber');
    const cancelledAt = row.minor('TradeCancellationTime', (column) => row.read(column, readTime));
    const venue = row.minor('TradeForClearingId', (column) => row.read(column, mechanismOf) ?? CENTRAL_ORDER_BOOK);
    const wholesale = row.code('WholesaleTradeType');
    const emm = venue ?? (wholesale === null ? CENTRAL_ORDER_BOOK : WHOLESALE);
    const lit = wholesale === null && venue === CENTRAL_ORDER_BOOK;
    const decimals = commonScale(USUAL_PRICE_DECIMALS, [price]);
    const extras = row.extras();
    if (!cancelled && cancelledAt !== null) {
      extras.push({ name: 'TradeCancellationTime', value: row.text('TradeCancellationTime') ?? '' });
    }
    const body: TradeBody = {
      action: 'NEW',
      price: scaled(price, decimals),
      quantity: quantity.value,
      aggressor: 'UNKNOWN',
      tradeType: lit ? 'CONVENTIONAL' : (WHOLESALE_TYPES.get(wholesale ?? '') ?? 'OTHER'),
      category: lit ? 'LIT' : venue === null && wholesale === null ? 'OTHER' : 'OFF_BOOK',
      // Nothing says that a strategy's legs do not share the exchange's ids, and a row's place is unique for sure.
      tradeId: `${emitter.source}:${emitter.sequenceOf(row.number)}`,
      extras,
    };
    const trade = { row: row.number, tradingDay, time, subject: subjectOf(id, decimals, quantity.decimals), emm, body };
    // While rows are read again, the earlier run's own list says which CANCELs it still owed.
    const { silent } = emitter;
    while (!silent && cancels.length > 0 && isBefore(cancels[0].time, time)) this.release();
    this.publish(trade, eventNumber, 0);
    if (!cancelled || (silent && !this.heldEarlier.includes(row.number))) return;
    const at = cancellationTime(time, cancelledAt ?? time.nanos);
    const cancel = { ...trade, time: at, body: cancelOf(body, setMoment(new Int64(), time)) };
    cancels.splice(cancels.findLastIndex((other) => !isBefore(at, other.time)) + 1, 0, cancel);
    this.held = [...this.held, row.number];
    if (cancels.length > MAX_HELD_CANCELS) this.release();
  }

  endDay(): void {
    while (this.cancels.length > 0) this.release();
  }

  private release(): void {
    const cancel = this.cancels.shift() as Trade;
    this.held = this.held.filter((row) => row !== cancel.row);
    // The row's event number is the trade's, and would put the CANCEL back there.
    this.publish(cancel, null, 1);
  }

  private publish(
    { row, tradingDay, time, subject, emm, body }: Trade,
    eventNumber: bigint | null,
    place: number,
  ): void {
    const { emitter } = this;
    emitter.beginRow(row, eventNumber, time).tradingDay = tradingDay;
    // Another day's own file has this row too, and an event's identity must be unique.
    const ahead = tradingDay - emitter.day;
    emitter.emitAt(place + (ahead > 0 ? 4 * ahead - 2 : 4 * Math.abs(ahead)), WRITERS.trades, subject, emm, body);
  }
}

/** Cancels a published trade as of its own time, since the file that gave it has been replaced. */
export function withdraw(log: EventLog, trade: TradeEvent): void {
  const { instrumentId, emm, index, priceDecimals, quantityDecimals, eventTime } = trade;
  const envelope = Object.assign(new Envelope(), { instrumentId, emm, index, priceDecimals, quantityDecimals });
  envelope.origin = 'HANDLER';
  envelope.tradingDay = parseDay(trade.tradingDay);
  envelope.sequence.setBigInt(trade.sequence);
  envelope.eventTime.setBigInt(eventTime);
  const { price, quantity, tradeId, extras } = trade;
  log.append(WRITERS.trades, envelope, cancelOf({ price, quantity, tradeId, extras }, envelope.eventTime));
}

function cancelOf(
  trade: Pick<TradeBody, 'price' | 'quantity' | 'tradeId' | 'extras'>,
  originalEventTime: Int64,
): TradeBody {
  return {
    ...trade,
    action: 'CANCEL',
    aggressor: 'UNKNOWN',
    tradeType: 'CANCELLATION',
    category: 'OTHER',
    tradeId: `${trade.tradeId}:cancel`,
    originalTradeId: trade.tradeId,
    originalEventTime,
  };
}

/** The column has no date, and only milliseconds. It is never before the trade. */
function cancellationTime(trade: Moment, nanos: number): Moment {
  if (nanos <= trade.nanos - NANOS_PER_MILLI) return { day: trade.day + 1, nanos };
  return { day: trade.day, nanos: Math.max(nanos, trade.nanos) };
}

function isBefore(a: Moment, b: Moment): boolean {
  return (a.day - b.day || a.nanos - b.nanos) < 0;
}

function mechanismOf(clearingId: string): number {
  const id = withoutPointZero(clearingId);
  const emm = /[+.,]/.test(id) ? undefined : MECHANISMS.get(id.slice(-1));
  if (emm === undefined)
    throw new ValueFault(`${quoted(clearingId)} is not an id that ends in 0, 8 or 9, for its venue`);
  return emm;
}
