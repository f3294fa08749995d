import { BatchCursor, decodeEvent, EventLog, type Events, type Topic, TOPIC_NAMES } from '@tickbridge/events';
import { textOf } from '@tickbridge/files';
import { NumberFormat } from '@tickbridge/files/csv';
import type { DayProgress } from '../day-progress';
import { type Fault, FileReader } from '../file-reader';

const LEG_COLUMNS = Array.from({ length: 50 }, (_, at) =>
  ['InstrumentID', 'Side', 'Ratio', 'Price', 'Number'].map((part) => `Leg${at + 1}${part}`),
).flat();

const words = (text: string) => text.trim().split(/\s+/);
const MARKET = 'MarketPlace AssetClass AssetGroup';

export const COLUMNS = {
  REF: words(`${MARKET} ExchangeName MarketIdCode ExchangeCode InstrumentType InstrumentTradingSymbol InstrumentName
    ExerciseType ContractCurrency SettlementMethod NotionalTickValue UnderlyingISIN UnderlyingExchangeCode
    UnderlyingInstrumentType UnderlyingInstrumentTradingSymbol InstrumentID InstrumentISIN BDMInstrumentCode ExpiryDate
    ExercisePrice ActualExercisePrice ExercisePriceDecimalLocator ExercisePriceDenominator OptionCategory LotSize
    IntradayCreation StrategyMarketCode StrategyLegsNumber ${LEG_COLUMNS.join(' ')} UnderlyingSubtype UnderlyingSubProduct
    UnderlyingFurtherSubProduct ExpiryCycleType DeliveryStartDate DeliveryEndDate`),
  SUM: words(`${MARKET} ExchangeCode InstrumentType InstrumentTradingSymbol InstrumentID ExpiryDate ExercisePrice
    ActualExercisePrice OptionCategory Open High Low TradeCount Close Settlement COBVolume Off-COBVolume TotalVolume
    OpenInterest OpenInterestDate EndOfDayDelta Volatility VolatilityForValuation`),
  TRADE: words(`${MARKET} InstrumentId CodeInstBDM TradingEventNumber MatchedTradeId TradeForClearingId CrossTradeType
    WholesaleTradeType TradePrice TradeVolume TradeValueEuro TradeDate TradeTime SessionId TradingDay
    TradeCancellationFlag TradeCancellationTime`),
  BBO: words(`${MARKET} InstrumentID BDMInstrumentCode TradingEventNumber BBOTimestamp BBOType BestBid BestBidQty
    BestOffer BestOfferQty`),
  FOB: words(`InstrumentTradingSymbol SymbolIndex ProductGroup SequenceDate SequenceTimeUTC SequenceTimeCET
    SequenceNumber EMM EventId OrderId OrderEventType OrderSide OrderPrice OrderSize OrderType ExecutionId TradeSize
    TradePrice StratLinkOrderSide StratLinkSymbolIndex StratLinkExecutionId`),
};

export type Kind = keyof typeof COLUMNS;
export type Cells = Record<string, string | number | bigint>;

const RECORD_TYPES = { REF: ['RO'], SUM: ['E'], TRADE: ['T'], BBO: ['B'], FOB: [] };

export const nameOf = (kind: Kind, date = '20260604') =>
  kind === 'FOB' ? `PAR_INDEX_01_${date}` : `DER_EU_ENXT_ALL_${kind}_${date}`;

export function lineOf(kind: Kind, cells: Cells, columns = COLUMNS[kind]): string {
  const type = cells.RecordType === undefined ? RECORD_TYPES[kind] : [cells.RecordType];
  const line = [...type, ...columns.map((column) => cells[column] ?? '')].join(';');
  return kind === 'BBO' ? `${line};${' '.repeat(40)}` : line;
}

/** One day in the exchange's form. Row 1 is line 3. */
export function fileOf(kind: Kind, rows: readonly Cells[], date = '20260604', columns = COLUMNS[kind]): string {
  const frame = `${nameOf(kind, date)};2026-06-04 22:41:07`;
  const body = rows.map((cells) => lineOf(kind, cells, columns));
  return [`H;${frame}`, `D;${columns.join(';')}`, ...body, `F;${frame}`, ''].join('\n');
}

export const AMR = 'FFBXF260600000F';

// prettier-ignore
export const tradeRow = (n: number, cells: Cells = {}): Cells => ({
  InstrumentId: AMR, TradingEventNumber: n, MatchedTradeId: n, TradeForClearingId: `${n}0`, TradePrice: '4508.5',
  TradeVolume: n, TradeDate: '20260604', TradeTime: '071742264973', TradingDay: '20260604', TradeCancellationFlag: 1, ...cells,
});

// prettier-ignore
export const quoteRow = (n: number, cells: Cells = {}): Cells => ({
  InstrumentID: AMR, TradingEventNumber: n, BBOTimestamp: '20260604070000338', BBOType: 'B', BestBid: '-0.05', BestBidQty: n,
  BestOffer: 0, BestOfferQty: 4, ...cells,
});

/** Each text is `event id, order id, event type, side, price, size`, with `-` for a blank. */
export function orderRows(...rows: (string | [string, Cells])[]): Cells[] {
  return rows.map((row, at) => {
    const [text, cells] = typeof row === 'string' ? [row, {}] : row;
    const [EventId, OrderId, OrderEventType, OrderSide, price, OrderSize] = words(text);
    // prettier-ignore
    return {
      InstrumentTradingSymbol: AMR, SequenceDate: '04/06/2026', SequenceTimeUTC: '07:00:00:000000001', SequenceNumber: at + 101,
      EMM: 'COB', EventId, OrderId, OrderEventType, OrderSide, OrderPrice: price === '-' ? '' : price, OrderSize,
      OrderType: price === '-' ? 'Market' : 'Limit', ...cells,
    };
  });
}

interface ReadOptions {
  /** Carried from one call to the next, as a sink would. */
  progress?: Map<string, DayProgress>;
  chunkBytes?: number;
  fileName?: string;
}

export function read(file: string | Buffer, options: ReadOptions = {}) {
  const { progress = new Map<string, DayProgress>(), chunkBytes = 65_536, fileName = 'file.csv' } = options;
  const all: [Topic, Events[Topic]][] = [];
  const faults: Fault[] = [];
  const log = new EventLog((batch) => {
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      all.push([TOPIC_NAMES[cursor.topic], decodeEvent(TOPIC_NAMES[cursor.topic], cursor.value())]);
    }
  }, 1024);
  const text = textOf(Buffer.from(file));
  const numbers = new NumberFormat();
  numbers.learn(text);
  const reader = new FileReader(log, {
    fileName,
    numbers,
    wants: () => true,
    progressOf: ({ key }) => progress.get(key) ?? null,
    onProgress: ({ key }, reached) => void progress.set(key, { ...reached }),
    onFault: (fault) => faults.push(fault),
  });
  for (let at = 0; at < text.length; at += chunkBytes) reader.push(text.slice(at, at + chunkBytes));
  reader.end();
  log.flush();
  const on = <T extends Topic>(topic: T) =>
    all.flatMap(([name, event]) => (name === topic ? [event as Events[T]] : []));
  return { all, faults, on };
}
