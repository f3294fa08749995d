/** Every bound on what the gateway holds or accepts. reference/limits.md says what happens at each. */
export const LIMITS = {
  connections: 1024,
  clients: 256,
  subscriptions: 2000,
  books: 5000,
  levels: 1000,
  requestBytes: 1024,
  requestsPerSecond: 5000,
  conflateBytes: 256 * 1024,
  dropBytes: 2 * 1024 * 1024,
  conflateMillis: 2000,
  dropMillis: 30_000,
  waitingTrades: 500,
  recentTrades: 50,
  tapeTrades: 200_000,
  instruments: 1_000_000,
  results: 100,
  searches: 64,
  channels: 1000,
  incidents: 50,
};

export type Limits = typeof LIMITS;
