// The library's index would bring Avro into the browser.
// eslint-disable-next-line @nx/enforce-module-boundaries
import { formatDecimal } from '../../../libs/events/src/decimal';
import type { Instrument } from '../src/api/shapes';

const USUAL_PLACES = 2;

/** Exact text. Only zeros are ever dropped, and none within `places`. */
export function decimal(value: string | bigint, decimals: number | null, places = 0): string {
  const [whole, fraction = ''] = formatDecimal(BigInt(value), decimals).split('.');
  const kept = fraction.replace(/0+$/, '').padEnd(Math.min(places, fraction.length), '0');
  return kept === '' ? whole : `${whole}.${kept}`;
}

/** In groups of three with a narrow space, since a comma is a decimal point to half of Euronext. */
export function quantity(value: string | bigint, decimals: number | null): string {
  return decimal(value, decimals).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, '\u202f'));
}

/** One instrument's prices, with as many places as any of them has needed, so that columns line up and stay still. */
export class PriceFormat {
  private places = USUAL_PLACES;

  learn(price: string | null, decimals: number | null): void {
    if (price !== null) this.places = Math.max(this.places, decimal(price, decimals).split('.').at(1)?.length ?? 0);
  }

  text(price: string | bigint | null, decimals: number | null): string {
    return price === null ? 'MARKET' : decimal(price, decimals, this.places);
  }
}

const dateOf = (nanos: string): Date => new Date(Number(BigInt(nanos) / 1_000_000n));
const CLOCK = { hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23' } as const;
const SECONDS = new Intl.DateTimeFormat('en-GB', CLOCK);
const MILLIS = new Intl.DateTimeFormat('en-GB', { ...CLOCK, fractionalSecondDigits: 3 });
const DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short' });

/** In the browser's zone, with the day unless it is today. */
export function time(nanos: string, precision: 'seconds' | 'millis' = 'millis'): string {
  const date = dateOf(nanos);
  if (date.toDateString() !== new Date().toDateString()) return `${DAY.format(date)} ${SECONDS.format(date)}`;
  return (precision === 'millis' ? MILLIS : SECONDS).format(date);
}

export function since(nanos: string): string {
  return `since ${time(nanos, 'seconds')}`;
}

export function exactTime(nanos: string): string {
  return `${dateOf(nanos).toISOString().slice(0, 19)}.${nanos.padStart(9, '0').slice(-9)}Z`;
}

export function words(code: string): string {
  return code.toLowerCase().replaceAll('_', ' ');
}

/** A derivative bears its contract's name, so its terms are what tell it apart. A strategy's name has its legs'. */
export function fullName({ name, kind, expiry, optionType, strike, strikeDecimals }: Instrument): string {
  if (kind === 'STRATEGY') return name ?? '';
  return [name, expiry, strike && decimal(strike, strikeDecimals), optionType].filter(Boolean).join(' ');
}

export function detailsOf({ kind, mic, currency, isin, instrumentId }: Instrument): string {
  return [kind && words(kind), mic, currency, isin, instrumentId].filter(Boolean).join(' · ');
}
