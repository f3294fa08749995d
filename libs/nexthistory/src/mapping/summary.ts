import { scaled, type StatisticsFigureBody, WRITERS } from '@tickbridge/events';
import { need, type Row } from '../records/row';
import { commonScale } from '../text/scale';
import { type FileFormat, MARKET_COLUMNS } from './mapper';
import { CENTRAL_ORDER_BOOK, type RowEmitter, subjectOf, USUAL_PRICE_DECIMALS } from './row-emitter';

type Figures = Readonly<Record<string, StatisticsFigureBody['statistic']>>;

const PRICE_FIGURES: Figures = { Open: 'OPEN', High: 'HIGH', Low: 'LOW', Close: 'CLOSE' };
const OTHER_FIGURES: Figures = {
  TradeCount: 'TRADE_COUNT',
  COBVolume: 'ON_BOOK_VOLUME',
  OffCOBVolume: 'OFF_BOOK_VOLUME',
  TotalVolume: 'VOLUME',
  OpenInterest: 'OPEN_INTEREST',
  EndOfDayDelta: 'DELTA',
  Volatility: 'VOLATILITY',
};
const PRICES = { Close: 'CLOSING', Settlement: 'DAILY_SETTLEMENT' } as const;
const PRICE_COLUMNS = Object.keys({ ...PRICE_FIGURES, ...PRICES });

export const SUM: FileFormat = {
  kind: 'SUM',
  recordTypes: ['E'],
  telltales: ['Settlement', 'OpenInterest', 'TradeCount'],
  required: ['InstrumentID'],
  mapped: ['InstrumentID', ...PRICE_COLUMNS, ...Object.keys(OTHER_FIGURES)],
  carried: {
    code: [...MARKET_COLUMNS, 'ExchangeCode', 'InstrumentType', 'InstrumentTradingSymbol', 'OptionCategory'].concat(
      // Its day may be 00, and the referential file has it as a date.
      'ExpiryDate',
    ),
    number: ['ExercisePrice', 'ActualExercisePrice', 'VolatilityForValuation'],
    date: ['OpenInterestDate'],
  },
  mendable: true,
  open: (emitter) => ({ take: (row) => mapSummary(row, emitter) }),
};

function mapSummary(row: Row, emitter: RowEmitter): void {
  const id = need('InstrumentID', row.instrument('InstrumentID'));
  const prices = new Map(PRICE_COLUMNS.map((column) => [column, row.decimal(column)]));
  const decimals = commonScale(USUAL_PRICE_DECIMALS, [...prices.values()]);
  const priceOf = (column: string): bigint | null => scaled(prices.get(column) ?? null, decimals);
  const figures: StatisticsFigureBody[] = [];
  for (const [column, statistic] of Object.entries(PRICE_FIGURES)) {
    const value = priceOf(column);
    if (value !== null) figures.push({ statistic, value, decimals });
  }
  for (const [column, statistic] of Object.entries(OTHER_FIGURES)) {
    const value = row.minor(column, row.decimal);
    const day = statistic === 'OPEN_INTEREST' ? row.minor('OpenInterestDate', row.date) : null;
    if (value !== null) figures.push({ statistic, value: value.value, decimals: value.decimals, day });
  }
  const extras = row.extras();
  const subject = subjectOf(id, decimals, 0);
  const envelope = emitter.beginRow(row.number, null, emitter.endOfDay);
  emitter.emit(WRITERS.statistics, envelope, subject, CENTRAL_ORDER_BOOK, { figures, extras });
  for (const [column, priceType] of Object.entries(PRICES)) {
    const price = priceOf(column);
    if (price === null) continue;
    emitter.emit(WRITERS.prices, envelope, subject, CENTRAL_ORDER_BOOK, { action: 'SET', priceType, price });
  }
}
