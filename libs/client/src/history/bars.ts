import { NANOS_PER_DAY, parseDuration, scaled, type TradeEvent } from '@tickbridge/events';
import { type Doubt, isInDoubt, type ResolvedTrade, resolveTrades } from '@tickbridge/trades';
import type { Span } from './times';

/** A book's lit trades from `start` for one interval, less those that were cancelled, however much later. */
export interface Bar {
  instrumentId: string;
  emm: number;
  tradingDay: string;
  /** In nanoseconds since 1970 UTC. */
  start: bigint;
  /** In units of 10^-priceDecimals. Null in a bar with no trade, which is there only because it is in doubt. */
  open: bigint | null;
  high: bigint | null;
  low: bigint | null;
  close: bigint | null;
  /** In units of 10^-quantityDecimals. */
  volume: bigint | null;
  /** The mean price by volume, already scaled. */
  vwap: number | null;
  trades: number;
  /** Trades of these times may be missing or void. */
  inDoubt: boolean;
  /** It counts a trade that may have been cancelled. */
  ambiguous: boolean;
  priceDecimals: number | null;
  quantityDecimals: number | null;
}

type Heading = Pick<Bar, 'instrumentId' | 'tradingDay'>;

/** One book's trades of a day that were not cancelled, in order, and the times in which some may be missing or void. */
export interface BookTrades {
  readonly emm: number;
  readonly trades: readonly ResolvedTrade[];
  readonly doubts: readonly Doubt[];
}

export function intervalOf(text = '1m'): bigint {
  const nanos = parseDuration(text);
  if (nanos !== null && NANOS_PER_DAY % nanos === 0n) return nanos;
  throw new RangeError(`"${text}" is not an interval that divides a day, such as 500ms, 10s, 5m, 1h or 1d`);
}

/**
 * The bars of one book's `trades` events of one day so far. It has no reports and no feed, so more bars are `ambiguous`
 * than in an archive, and `inDoubt` says nothing of lost packets.
 */
export function makeBars(events: readonly TradeEvent[], interval?: string): Bar[] {
  const nanos = intervalOf(interval);
  if (events.length === 0) return [];
  const [first] = events;
  const isOther = ({ instrumentId, emm, tradingDay }: TradeEvent): boolean =>
    instrumentId !== first.instrumentId || emm !== first.emm || tradingDay !== first.tradingDay;
  if (events.some(isOther)) throw new RangeError('the trades must be of one instrument, EMM and trading day');
  const trades = resolveTrades(events, [], []).trades.filter(({ fate }) => fate !== 'CANCELLED');
  return [...barsOf(first, { emm: first.emm, trades, doubts: [] }, nanos, {})];
}

/** Every bar that reaches into the span, whole. */
export function* barsOf(
  heading: Heading,
  book: BookTrades,
  interval: bigint,
  { from, to }: Span,
): Generator<Bar, void> {
  const { emm, doubts } = book;
  const lit = book.trades.filter(({ trade }) => trade.category === 'LIT');
  if (lit.length === 0 && emm !== 1) return;
  const startOf = (time: bigint): bigint => time - (time % interval);
  const doubted = boundedDoubts(doubts, lit.at(0)?.trade.eventTime, lit.at(-1)?.trade.eventTime);
  let next = 0;
  for (let start = startOf(from ?? 0n); ; start += interval) {
    while (next < lit.length && lit[next].trade.eventTime < start) next++;
    const coming = doubted.flatMap(([first, last]) => (last < start ? [] : first > start ? first : start));
    if (next < lit.length) coming.push(lit[next].trade.eventTime);
    if (coming.length === 0) return;
    start = startOf(coming.reduce(least));
    if (to !== undefined && start >= to) return;
    const first = next;
    while (next < lit.length && lit[next].trade.eventTime < start + interval) next++;
    const { inDoubt, ...figures } = figuresOf(lit.slice(first, next));
    const { instrumentId, tradingDay } = heading;
    yield {
      instrumentId,
      emm,
      tradingDay,
      start,
      ...figures,
      inDoubt: inDoubt || isInDoubt(doubts, start, start + interval - 1n),
    };
  }
}

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const most = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** A doubt since the start of the day, or until its end, gives no empty bars before the first trade or after the last. */
function boundedDoubts(doubts: readonly Doubt[], first?: bigint, last?: bigint): [bigint, bigint][] {
  return doubts.flatMap(({ fromTime, untilTime }): [bigint, bigint][] => {
    const [from, until] = [fromTime ?? first ?? untilTime, untilTime ?? last ?? fromTime];
    if (from === null || until === null) return [];
    return [[fromTime ?? least(from, until), untilTime ?? most(from, until)]];
  });
}

function figuresOf(resolved: readonly ResolvedTrade[]): Omit<Bar, keyof Heading | 'emm' | 'start'> {
  const trades = resolved.map(({ trade }) => trade);
  const [price, quantity] = [amountsOf(trades, 'price'), amountsOf(trades, 'quantity')];
  const prices = price.values.filter((value) => value !== null);
  let [volume, weight, turnover] = [0n, 0n, 0n];
  for (const [at, size] of quantity.values.entries()) {
    volume += size ?? 0n;
    weight += price.values[at] === null ? 0n : (size ?? 0n);
    turnover += (price.values[at] ?? 0n) * (size ?? 0n);
  }
  return {
    open: prices.at(0) ?? null,
    high: prices.length === 0 ? null : prices.reduce(most),
    low: prices.length === 0 ? null : prices.reduce(least),
    close: prices.at(-1) ?? null,
    volume: trades.length === 0 ? null : volume,
    vwap:
      weight === 0n || price.decimals === null
        ? null
        : Number(turnover) / Number(weight * 10n ** BigInt(price.decimals)),
    trades: trades.length,
    inDoubt: [...price.values, ...quantity.values].includes(null),
    ambiguous: resolved.some(({ fate }) => fate === 'AMBIGUOUS'),
    priceDecimals: price.decimals,
    quantityDecimals: quantity.decimals,
  };
}

/** The trades' prices or quantities in one scale. One that cannot be put in it is null. */
function amountsOf(
  trades: readonly TradeEvent[],
  amount: 'price' | 'quantity',
): { values: (bigint | null)[]; decimals: number | null } {
  const scale = `${amount}Decimals` as const;
  // A trade heard before its standing data has the scale of the next. A resent one has its report's, which says nothing.
  const wire = trades.find((trade) => trade.correction === null && trade[scale] !== null)?.[scale] ?? null;
  const own = trades.map((trade) => trade[scale] ?? wire);
  const decimals = own.length === 0 || own.includes(null) ? null : own.reduce((a, b) => Math.max(a ?? 0, b ?? 0));
  const values = trades.map(({ [amount]: value }, at) => {
    if (value === null || own[at] === decimals) return value;
    return decimals === null ? null : scaled({ value, decimals: own[at] ?? decimals }, decimals);
  });
  return { values, decimals };
}
