import { formatDay } from '@tickbridge/events';

const PRICES = ['open', 'high', 'low', 'close', 'settlement', 'referencePrice', 'lastPrice', 'tradePrice'] as const;
const VOLUMES = ['auction', 'continuous', 'onBook', 'offBook', 'total'] as const;
const QUANTITIES = [...VOLUMES, 'tradeQuantity'] as const;
/** The exchange sends a trade's statistics within this long of it. */
const STATISTICS_NANOS = 1_000_000_000n;

export type Figure = (typeof PRICES)[number] | (typeof QUANTITIES)[number];

/** What one event says of a quote. */
export interface QuoteChange {
  readonly channel: number;
  readonly tradingDay: number;
  readonly priceDecimals: number | null;
  readonly quantityDecimals: number | null;
  readonly phase?: string | null;
  /** A null value withdraws the figure. */
  readonly figures?: readonly { name: Figure; value: bigint | null; decimals: number | null }[];
  /** Of a trade or a cancellation, which yields to a later one. */
  readonly tradeTime?: bigint;
  readonly statisticsTime?: bigint;
}

/** `changedAt` is when the statistics last told of another trade. */
type Basis = Partial<Record<Figure | 'tradeTime' | 'changedAt', string>>;

/** The part of the value in Redis from which the rest follows. */
export interface HeldQuote {
  tradingDay: string;
  priceDecimals: number | null;
  quantityDecimals: number | null;
  phase: string | null;
  channels: number[];
  basis: Basis;
}

/** Null for none, and for a value that someone else spoiled. */
export function readQuote(text: string | null): HeldQuote | null {
  try {
    const quote = JSON.parse(text ?? 'null') as HeldQuote | null;
    const isWhole = Array.isArray(quote?.channels) && /^\d{4}-/.test(quote.tradingDay);
    return isWhole && Object.values(quote.basis).every((value) => /^-?\d+$/.test(value)) ? quote : null;
  } catch {
    return null;
  }
}

/** Whether a change is a status that this value has taken in already. A takeover brings a million, so it parses nothing. */
export function repeatsPhase(text: string | null, change: QuoteChange): boolean {
  const { tradingDay, priceDecimals, quantityDecimals, phase, channel } = change;
  if (text === null || phase === undefined) return false;
  const scales = `"priceDecimals":${priceDecimals},"quantityDecimals":${quantityDecimals}`;
  if (!text.includes(`"${formatDay(tradingDay)}",${scales},"phase":"${phase}"`)) return false;
  return text.includes(`[${channel}]`) || text.includes(`[${channel},`) || text.includes(`,${channel}]`);
}

/** Takes in the changes of the latest day, in place. Taking the same ones again changes nothing. */
export function changeQuote(held: HeldQuote | null, changes: readonly QuoteChange[]): HeldQuote {
  const day = changes.reduce((latest, { tradingDay }) => Math.max(latest, tradingDay), 0);
  const tradingDay = formatDay(day);
  if (held !== null && held.tradingDay > tradingDay) return held;
  const quote: HeldQuote =
    held?.tradingDay === tradingDay
      ? held
      : { tradingDay, priceDecimals: null, quantityDecimals: null, phase: null, channels: [], basis: {} };
  const { basis } = quote;
  const [lastPrice, volume] = [basis.lastPrice, volumeOf(basis)];
  let statisticsTime: bigint | undefined;
  for (const change of changes) {
    if (change.tradingDay !== day) continue;
    statisticsTime = change.statisticsTime ?? statisticsTime;
    take(quote, change);
  }
  const hasTraded = basis.lastPrice !== lastPrice || volumeOf(basis) !== volume;
  if (hasTraded && statisticsTime !== undefined && statisticsTime > timeOf(basis.changedAt)) {
    basis.changedAt = `${statisticsTime}`;
  }
  return quote;
}

/** The value as the contract has it. */
export function quoteText(instrumentId: string, emm: number, quote: HeldQuote): string {
  const { tradingDay, priceDecimals, quantityDecimals, phase, channels, basis } = quote;
  // The statistics know of trades that were lost or cancelled. A trade is the last only if they leave room for it.
  const lead = timeOf(basis.tradeTime) - timeOf(basis.changedAt);
  const isLast =
    basis.tradePrice !== undefined && (lead > 0n || (lead > -STATISTICS_NANOS && basis.tradePrice === basis.lastPrice));
  return JSON.stringify({
    instrumentId,
    emm,
    tradingDay,
    priceDecimals,
    quantityDecimals,
    phase,
    last: (isLast ? basis.tradePrice : basis.lastPrice) ?? null,
    lastQuantity: (isLast ? basis.tradeQuantity : null) ?? null,
    lastTime: isLast ? basis.tradeTime : null,
    open: basis.open ?? null,
    high: basis.high ?? null,
    low: basis.low ?? null,
    close: basis.close ?? null,
    settlement: basis.settlement ?? null,
    volume: volumeOf(basis),
    referencePrice: basis.referencePrice ?? null,
    channels,
    basis,
  });
}

function take(quote: HeldQuote, change: QuoteChange): void {
  const { basis, channels } = quote;
  if (!channels.includes(change.channel)) channels.push(change.channel);
  if (change.phase !== undefined) quote.phase = change.phase;
  quote.priceDecimals ??= change.priceDecimals;
  quote.quantityDecimals ??= change.quantityDecimals;
  if (change.tradeTime !== undefined) {
    if (change.tradeTime < timeOf(basis.tradeTime)) return;
    basis.tradeTime = `${change.tradeTime}`;
  }
  for (const { name, value, decimals } of change.figures ?? []) {
    basis[name] = value === null ? undefined : `${inScale(quote, name, value, decimals)}`;
  }
}

/** A quote has one scale for its prices and one for its quantities: the finest that it has been given. */
function inScale(quote: HeldQuote, name: Figure, value: bigint, decimals: number | null): bigint {
  const isPrice = (PRICES as readonly Figure[]).includes(name);
  const scale = isPrice ? 'priceDecimals' : 'quantityDecimals';
  if (decimals === null) return value;
  const held = (quote[scale] ??= decimals);
  if (decimals <= held) return value * 10n ** BigInt(held - decimals);
  for (const other of isPrice ? PRICES : QUANTITIES) {
    const old = quote.basis[other];
    if (old !== undefined) quote.basis[other] = `${BigInt(old) * 10n ** BigInt(decimals - held)}`;
  }
  quote[scale] = decimals;
  return value;
}

/** What has traded on the book. Each market words that in its own way, and leaves out a part that is still 0. */
function volumeOf({ auction, continuous, onBook, offBook, total }: Basis): string | null {
  if (auction !== undefined || continuous !== undefined) return `${BigInt(auction ?? 0) + BigInt(continuous ?? 0)}`;
  return onBook ?? (total === undefined ? null : `${BigInt(total) - BigInt(offBook ?? 0)}`);
}

function timeOf(text: string | undefined): bigint {
  return text === undefined ? 0n : BigInt(text);
}
