import { MDG_READINGS } from './mdg';
import { MDG_2017_READINGS } from './mdg-2017';
import type { FeedReading } from './reading';
import { UTP_READINGS } from './utp';

const BY_FEED = { mdg: MDG_READINGS, 'mdg-2017': MDG_2017_READINGS, utp: UTP_READINGS };

export type Feed = keyof typeof BY_FEED;
export type Reading = FeedReading & { readonly feed: Feed };

/** The one list of what we take the exchange to do, where its specification is silent and no real capture has shown. */
export const READINGS: readonly Reading[] = Object.entries(BY_FEED).flatMap(([feed, readings]) =>
  readings.map((reading) => ({ feed: feed as Feed, ...reading })),
);
