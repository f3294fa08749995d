/** What the exchange allows one source id. */
export const LIMITS = {
  packetsPerRetransmission: 1000,
  retransmissionsPerDay: 1000,
  cachedPackets: 500_000,
  refreshesPerDay: 100,
  heartbeatMillis: 30_000,
  heartbeatAnswerMillis: 5000,
} as const;
