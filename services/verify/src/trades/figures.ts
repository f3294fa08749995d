import { NANOS_PER_MILLI, type StatisticsEvent, type StatisticsFigure } from '@tickbridge/events';
import { type CountedTrade, type Doubt, ExchangeFigures, type FigureCheck, isInDoubt } from '@tickbridge/trades';

/** Totals hold just the trades before them if no other order has traded for this long, and no more totals follow as soon. */
const QUIET_NANOS = 100n * NANOS_PER_MILLI;
const ON_BOOK_PARTS: readonly StatisticsFigure['statistic'][] = ['AUCTION_VOLUME', 'CONTINUOUS_VOLUME'];

type Totals = ReadonlyMap<StatisticsFigure['statistic'], bigint | null>;

interface Stretch {
  /** Null from the start of the day. */
  readonly base: { time: bigint; totals: Totals } | null;
  readonly events: StatisticsEvent[];
}

/**
 * Sets one instrument's trades against the exchange's running totals, over each stretch of the day in which none can
 * have been missed. After a late start or a loss, that is by how much the totals have grown.
 */
export function checkFigures(
  trades: readonly CountedTrade[],
  statistics: readonly StatisticsEvent[],
  doubts: readonly Doubt[],
): FigureCheck[] {
  return stretchesOf(trades, statistics, doubts).flatMap(({ base, events }) => {
    const figures = new ExchangeFigures();
    for (const event of events) figures.add(base === null ? event : grownSince(base.totals, event));
    const checks = figures.check(
      base === null ? trades : trades.filter(({ eventTime }) => eventTime > base.time),
      true,
    );
    const lacksPart = events.some((event) =>
      event.figures.some(({ statistic }) => ON_BOOK_PARTS.includes(statistic) && base?.totals.has(statistic) === false),
    );
    return checks.filter(
      ({ statistic, exchange, ours }) =>
        (exchange !== 0n || ours !== 0n) && !(lacksPart && statistic === 'ON_BOOK_VOLUME'),
    );
  });
}

function stretchesOf(
  trades: readonly CountedTrade[],
  statistics: readonly StatisticsEvent[],
  doubts: readonly Doubt[],
): Stretch[] {
  const times = [...new Set(trades.map(({ eventTime }) => eventTime))].sort((a, b) => Number(a - b));
  // A snapshot's totals are older than their time.
  const given = statistics.filter(({ origin, rebroadcast }) => origin === 'FEED' && !rebroadcast);
  const stretches: Stretch[] = [{ base: null, events: [] }];
  let passed = 0;
  for (const [at, event] of given.entries()) {
    const time = event.eventTime;
    while (passed < times.length && times[passed] <= time) passed++;
    const stretch = stretches[stretches.length - 1];
    const since = time - QUIET_NANOS;
    const isQuiet = (times[passed - 2] ?? 0n) < since && (given.at(at + 1)?.eventTime ?? 0n) > time + QUIET_NANOS;
    if (!isInDoubt(doubts, stretch.base?.time ?? null, time)) stretch.events.push(event);
    else if (isQuiet && !isInDoubt(doubts, since, time)) {
      // Earlier totals may lack a trade or a cancellation.
      const totals = new Map(event.figures.map(({ statistic, value }) => [statistic, value]));
      if (totals.has('VOLUME') || totals.has('TRADE_COUNT')) stretches.push({ base: { time, totals }, events: [] });
    }
  }
  return stretches;
}

function grownSince(base: Totals, event: StatisticsEvent): StatisticsEvent {
  const figures = event.figures.flatMap((figure) => {
    const before = base.get(figure.statistic);
    return before == null || figure.value === null ? [] : { ...figure, value: figure.value - before };
  });
  return { ...event, figures };
}
