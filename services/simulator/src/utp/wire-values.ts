import { DAY } from '../clock';
import type { Instrument } from '../market/instruments';

export interface Stamps {
  sourceTime: number;
  sourceTimeMicroSecs: number;
  systemId: number;
}

/** The first of UTP's equity engines. */
const SYSTEM_ID = 11;

export function stampsOf(nanos: bigint): Stamps {
  const micros = Number(nanos / 1000n) % DAY;
  return { sourceTime: Math.floor(micros / 1000), sourceTimeMicroSecs: micros % 1000, systemId: SYSTEM_ID };
}

/** Prices at the coarsest scale that holds them all, so that one level comes at several scales. */
export function scaled(
  { priceDecimals }: Instrument,
  ...exact: (bigint | null)[]
): { prices: number[]; scale: number } {
  let [prices, scale] = [exact.map((price) => Number(price ?? 0n)), priceDecimals];
  for (; scale > 0 && prices.every((price) => price % 10 === 0); scale--) prices = prices.map((price) => price / 10);
  return { prices, scale };
}

/** The digits YYYYMMDD and HHMMSSsss. */
export function digitsOf(micros: number): { date: number; time: number } {
  const digits = new Date(Math.floor(micros / 1000)).toISOString().replace(/\D/g, '');
  return { date: Number(digits.slice(0, 8)), time: Number(digits.slice(8)) };
}
