import { listOf, optional, type RecordDefinition, required, type TopicDefinition } from '../codegen/fields';
import { coded, DAYS, extras, words } from './vocabulary';

const FIGURE: RecordDefinition = {
  name: 'StatisticsFigure',
  doc: 'The latest value of one statistic.',
  fields: [
    ...coded(
      'statistic',
      words(`OPEN HIGH LOW LAST CLOSE VWAP YEAR_HIGH YEAR_LOW LIFETIME_HIGH LIFETIME_LOW CONTRACT_HIGH CONTRACT_LOW
        CHANGE_FROM_CLOSE CHANGE_FROM_REFERENCE CHANGE_FROM_NAV TRADE_COUNT VOLUME ON_BOOK_VOLUME AUCTION_VOLUME
        CONTINUOUS_VOLUME OFF_BOOK_VOLUME OFF_EXCHANGE_VOLUME TURNOVER OPEN_INTEREST DELTA VOLATILITY`),
      "Which figure this is. A CHANGE is in percent; a VOLUME is the day's quantity so far.",
    ),
    optional(
      'value',
      'long',
      'In units of 10^-decimals. Null withdraws the figure, as when the only trade is cancelled.',
    ),
    optional('decimals', 'int', 'The figure is value / 10^decimals, exactly. Null until known.'),
    optional('day', 'date', `The day that the figure describes, ${DAYS}. Null where that is tradingDay.`),
  ],
};

export const STATISTICS: TopicDefinition = {
  topic: 'statistics',
  name: 'Statistics',
  nature: 'state',
  doc: "An instrument's daily figures. An event holds those that changed together; the others keep their values.",
  fields: [required('figures', listOf(FIGURE), 'The figures that changed.'), extras('Statistics')],
};
