/** What the MDG specification lets the exchange do, and a well-behaved day leaves out. reference/simulator.md has each. */
export const QUIRKS = [
  'trailing-snapshots',
  'slow-snapshots',
  'no-bbo-snapshots',
  'paused-books',
  'clears-by-side',
  'intraday-clears',
  'lossy-restarts',
  'slow-restarts',
  'bare-restarts',
  'void-trades',
  'shared-ids',
  'conflation',
  'split-messages',
  'long-orders',
  'newer-version',
  'line-times',
  'options',
  'suspensions',
  'implied',
  'pence',
  'pegs',
] as const;

export type Quirk = (typeof QUIRKS)[number];
export type Quirks = ReadonlySet<Quirk>;
