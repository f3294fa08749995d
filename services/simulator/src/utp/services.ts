import type { Instrument } from '../market/instruments';

/** The real-time services, with the ids that the exchange gives them. */
export const SERVICES = { reference: 101, trades: 102, quotes: 103, orders: 104, indices: 107 } as const;

export const hasRefresh = (service: number): boolean => service !== SERVICES.indices;

/** UTP's prices have no sign, so it cannot carry a spread. */
export const isCarried = (instrument: Instrument): boolean => instrument.kind !== 'STRATEGY';

export const utpIdOf = (instrument: Instrument): string => `utp:${instrument.symbol}`;
