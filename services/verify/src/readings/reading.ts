import type { Check, Trait } from '../evidence';

export interface FeedReading {
  readonly name: string;
  readonly text: string;
  /** The checks that would differ if it were wrong. Left out where the exchange says the thing only once. */
  readonly shownBy?: readonly Check[];
  /** What a comparison must have, all of it, to rest on the reading. */
  readonly where?: readonly Trait[];
}

export function reading(name: string, text: string, shownBy?: Check[], where?: Trait[]): FeedReading {
  return { name, text, shownBy, where };
}

/** Real time and a snapshot are read by the same code, so only these show what a book's messages mean. */
export const OTHER_VIEWS: Check[] = ['bbo', 'channels'];
export const ANY_VIEW: Check[] = ['snapshots', ...OTHER_VIEWS];
