/** 2101 is the exchange's own. Its list of error codes is not public, so the others are the simulator's. */
export const ERROR = {
  unknownOrder: 2101,
  overRate: 9001,
  unsupportedMessage: 9002,
  full: 9003,
  missingField: 9004,
  unknownInstrument: 9005,
  wrongPhase: 9006,
  unsupportedTerms: 9007,
  price: 9008,
  quantity: 9009,
} as const;

export const KILL = { byClient: 1, expired: 2, doneForDay: 5, immediate: 8, disconnected: 11 } as const;
export const LOGON_REJECT = { unknown: 1, unavailable: 2, sequence: 3, loggedOn: 4, queueing: 6 } as const;
export const LOGOUT = { regular: 0, endOfDay: 1, unknownMessages: 2, flood: 3 } as const;
export const SIDE_CODES = { BID: 1, ASK: 2 } as const;
export const ORDER_TYPE = { market: 1, limit: 2 } as const;
export const VALIDITY = { day: 0, tillCancelled: 1, immediate: 3, fillOrKill: 4 } as const;
export const CENTRAL_BOOK = 1;
export const PARTITION = 1;
