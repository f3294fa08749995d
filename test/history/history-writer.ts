import { formatDay } from '@tickbridge/events';
import type { Instrument, MarketEvent, Order, Simulation, Trade } from '@tickbridge/simulator';
import { type Cells, fileOf, nameOf } from '../../libs/nexthistory/src/testing/files';

const NANOS_PER_DAY = 86_400_000_000_000n;

export const amrOf = ({ symbol }: Instrument) => `SIM${symbol}`;

function decimal(units: bigint | null, { priceDecimals }: Instrument): string {
  if (units === null) return '';
  const digits = String(units < 0n ? -units : units).padStart(priceDecimals + 1, '0');
  const at = digits.length - priceDecimals;
  return `${units < 0n ? '-' : ''}${digits.slice(0, at)}.${digits.slice(at)}`.replace(/\.?0*$/, '');
}

function partsOf(time: bigint) {
  const [year, month, day, ...clock] = new Date(Number(time / 1_000_000n)).toISOString().split(/\D/).slice(0, 6);
  return { year, month, day, clock, nanos: String(time % 1_000_000_000n).padStart(9, '0') };
}

/** Writes down one day of the simulated exchange, from the matching engine's own events, as NextHistory files. */
export class HistoryWriter {
  private readonly trades = new Map<number, Cells>();
  private readonly orders: Cells[] = [];
  /** The engine gives an order a new id when it loses its priority. A file keeps the first. */
  private readonly firstIds = new Map<bigint, bigint>();
  private eventId = 0;

  constructor(private readonly simulation: Simulation) {}

  hear(event: MarketEvent): void {
    this.eventId++;
    if (event.kind === 'trade') this.trade(event.trade);
    if (event.kind === 'books') {
      const now = BigInt(this.simulation.now) * 1000n;
      for (const { instrument, book } of this.simulation.listings) {
        for (const order of book.orders()) this.order(instrument, now, 'Reload', order, order.quantity);
      }
    }
    if (event.kind !== 'book') return;
    for (const trade of event.trades) this.trade(trade);
    for (const { before, after } of event.changes) {
      if (before && after) this.firstIds.set(after.id, this.firstIds.get(before.id) ?? before.id);
      const type = !before ? 'New' : event.trades.length > 0 ? 'Fill' : after ? 'Modify' : 'Cancel';
      this.order(event.listing.instrument, event.time, type, (after ?? before) as Order, after?.quantity ?? 0n);
    }
  }

  /** Each file's name and text. */
  files(): [string, string][] {
    const day = Number((BigInt(this.simulation.settings.startMillis) * 1_000_000n) / NANOS_PER_DAY);
    const date = formatDay(day).replaceAll('-', '');
    const instruments = this.simulation.universe.traded.map(referenceOf);
    const rows = { REF: instruments, TRADE: [...this.trades.values()], FOB: this.orders };
    return (['REF', 'TRADE', 'FOB'] as const).map((kind) => [
      `${nameOf(kind, date)}.csv`,
      fileOf(kind, rows[kind], date),
    ]);
  }

  private trade({ id, instrument, action, type, price, quantity, time }: Trade): void {
    const { year, month, day, clock, nanos } = partsOf(time);
    const cancelled = { TradeCancellationFlag: 2, TradeCancellationTime: `${clock.join(':')}.${nanos.slice(0, 3)}` };
    if (action === 'CANCEL') return void this.trades.set(id, { ...this.trades.get(id), ...cancelled });
    this.trades.set(id, {
      InstrumentId: amrOf(instrument),
      TradingEventNumber: this.eventId,
      MatchedTradeId: id,
      TradeForClearingId: `${id}${type === 'WHOLESALE' ? 9 : type === 'CROSS' ? 8 : 0}`,
      WholesaleTradeType: type === 'WHOLESALE' ? 1 : '',
      TradePrice: decimal(price, instrument),
      TradeVolume: quantity,
      TradeDate: year + month + day,
      TradeTime: clock.join('') + nanos.slice(0, 6),
      TradingDay: year + month + day,
      TradeCancellationFlag: 1,
    });
  }

  private order(instrument: Instrument, time: bigint, type: string, order: Order, size: bigint): void {
    const { year, month, day, clock, nanos } = partsOf(time);
    this.orders.push({
      InstrumentTradingSymbol: amrOf(instrument),
      SymbolIndex: instrument.symbol,
      SequenceDate: `${day}/${month}/${year}`,
      SequenceTimeUTC: `${clock.join(':')}:${nanos}`,
      SequenceNumber: this.orders.length + 1,
      EMM: 'COB',
      EventId: this.eventId,
      OrderId: this.firstIds.get(order.id) ?? order.id,
      OrderEventType: type,
      OrderSide: order.side === 'BID' ? 'Buy' : 'Sell',
      OrderPrice: decimal(order.price, instrument),
      OrderSize: `${size}.0`,
      OrderType: order.price === null ? 'Market' : 'Limit',
    });
  }
}

function referenceOf(instrument: Instrument): Cells {
  const { legs, isin, name, mic } = instrument;
  const cells = {
    InstrumentID: amrOf(instrument),
    InstrumentISIN: isin ?? '',
    InstrumentName: name,
    MarketIdCode: mic,
  };
  if (legs === undefined) return { ...cells, OptionCategory: 'F' };
  const [Leg1InstrumentID, Leg2InstrumentID] = legs.map(amrOf);
  return { ...cells, RecordType: 'RS', Leg1InstrumentID, Leg1Side: '+', Leg2InstrumentID, Leg2Side: '-' };
}
