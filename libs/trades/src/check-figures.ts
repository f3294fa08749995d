import type { StatisticsEvent, TradeEvent } from '@tickbridge/events';

/** While trading goes on, a figure may lack the trades of so long before it was sent. */
const LAG_NANOS = 2_000_000_000n;
const CENTRAL_BOOK = 1;
/** Kinds of trade past those that give so many totals are taken as the specification has them, or left out. */
const MAX_READINGS = 4096;

type Category = TradeEvent['category'];
const ON_BOOK: readonly Category[] = ['LIT', 'DARK', 'OTHER'];

/** Each figure that is checked, with the trades that the specification says it counts (§7.3.13). */
const COUNTED = {
  TRADE_COUNT: ON_BOOK,
  ON_BOOK_VOLUME: ON_BOOK,
  OFF_BOOK_VOLUME: ['OFF_BOOK'],
  VOLUME: [...ON_BOOK, 'OFF_BOOK'],
} as const satisfies Record<string, readonly Category[]>;

/** One of the exchange's running totals, beside ours. Both are in units of 10^-decimals. */
export interface FigureCheck {
  statistic: keyof typeof COUNTED;
  /** When the exchange gave it. */
  time: bigint;
  decimals: number | null;
  exchange: bigint;
  ours: bigint;
}

export type CountedTrade = Pick<
  TradeEvent,
  'action' | 'category' | 'emm' | 'correction' | 'eventTime' | 'quantity' | 'quantityDecimals'
>;

interface Figure {
  time: bigint;
  value: bigint;
  decimals: number | null;
}

/** One instrument's latest totals, from its statistics events of one day in any order. */
export class ExchangeFigures {
  private readonly latest = new Map<string, Figure>();

  /** What is `until` or later is left out. */
  add({ eventTime: time, figures }: StatisticsEvent, until: bigint | null = null): this {
    if (until !== null && time >= until) return this;
    for (const { statistic, value, decimals, day } of figures) {
      if (statistic === null || value === null || day !== null || !/COUNT|VOLUME/.test(statistic)) continue;
      if (time >= (this.latest.get(statistic)?.time ?? time)) this.latest.set(statistic, { time, value, decimals });
    }
    return this;
  }

  /**
   * Compares each with the instrument's trades until then. It agrees if `ours` is `exchange`. The specification does not
   * say of every kind of trade or cancellation whether it counts, so a kind may count wholly or not at all.
   */
  check(trades: readonly CountedTrade[], isTrading = false): FigureCheck[] {
    return (Object.keys(COUNTED) as FigureCheck['statistic'][]).flatMap((statistic) => {
      const figure = statistic === 'ON_BOOK_VOLUME' ? this.onBook() : this.latest.get(statistic);
      if (figure === undefined) return [];
      const { time, value: exchange, decimals } = figure;
      const times = trades.map(({ eventTime }) => eventTime);
      const recent = isTrading ? times.filter((each) => each <= time && each > time - LAG_NANOS) : [];
      const totalsUntil = (until: bigint): Totals => totalsOf(trades, statistic, decimals, until);
      const agrees = [time, ...new Set(recent.map((each) => each - 1n))].some((until) =>
        totalsUntil(until).possible.has(exchange),
      );
      return { statistic, time, decimals, exchange, ours: agrees ? exchange : totalsUntil(time).likeliest };
    });
  }

  /** No trade says whether an auction made it, so the two volumes are checked as one. */
  private onBook(): Figure | undefined {
    const [auction, continuous] = ['AUCTION_VOLUME', 'CONTINUOUS_VOLUME'].map((name) => this.latest.get(name));
    if (auction === undefined || continuous === undefined)
      return auction ?? continuous ?? this.latest.get('ON_BOOK_VOLUME');
    return { ...(auction.time > continuous.time ? auction : continuous), value: auction.value + continuous.value };
  }
}

interface Totals {
  possible: Set<bigint>;
  likeliest: bigint;
}

function totalsOf(
  trades: readonly CountedTrade[],
  statistic: FigureCheck['statistic'],
  decimals: number | null,
  until: bigint,
): Totals {
  const counted: readonly Category[] = COUNTED[statistic];
  const kinds = new Map<string, bigint>();
  let [certain, likeliest] = [0n, 0n];
  for (const trade of trades) {
    const { action, category, emm, correction, eventTime } = trade;
    if (eventTime > until) continue;
    const size = statistic === 'TRADE_COUNT' ? 1n : quantityAt(trade, decimals);
    const amount = action === 'NEW' ? size : -size;
    const isAdded = correction === null || correction === 'RESENT';
    const kind = `${action} ${category} ${emm} ${isAdded || correction}`;
    if (counted.includes(category)) likeliest += amount;
    if (counted.includes(category) && kind === `NEW LIT ${CENTRAL_BOOK} true`) certain += amount;
    else kinds.set(kind, (kinds.get(kind) ?? 0n) + amount);
  }
  const possible = new Set([certain]);
  for (const amount of kinds.values()) {
    if (possible.size <= MAX_READINGS) for (const total of [...possible]) possible.add(total + amount);
  }
  return { possible: possible.add(likeliest), likeliest };
}

function quantityAt({ quantity, quantityDecimals }: CountedTrade, decimals: number | null): bigint {
  if (decimals === null || quantityDecimals === null) return quantity ?? 0n;
  return ((quantity ?? 0n) * 10n ** BigInt(decimals)) / 10n ** BigInt(quantityDecimals);
}
