/** 1066 and 2101 are the exchange's own. Its list of error codes is not public, so the others are the simulator's. */
export const ERROR = {
  repeatedQuote: 1066,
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
  inconsistent: 9010,
  invalidValue: 9011,
  usedId: 9012,
  notSignedIn: 9013,
} as const;

export const KILL = { byClient: 1, expired: 2, doneForDay: 5, emptyBook: 6, immediate: 8, disconnected: 11 } as const;
export const LOGON_REJECT = { unknown: 1, unavailable: 2, sequence: 3, loggedOn: 4, queueing: 6 } as const;
export const LOGOUT = { regular: 0, endOfDay: 1, unknownMessages: 2, flood: 3 } as const;
export const SIDE_CODES = { BID: 1, ASK: 2 } as const;
export const BOTH_SIDES = 3;
export const ORDER_TYPE = { market: 1, limit: 2, stop: 3, stopLimit: 4, marketToLimit: 6, iceberg: 10 } as const;
export const PEGS: readonly (number | null)[] = [5, 7, 8];
export const VALIDITY = { day: 0, tillCancelled: 1, immediate: 3, fillOrKill: 4, tillDate: 6 } as const;
export const CATEGORY = { lit: 1, dark: 2, rfqAnswer: 4 } as const;
export const CENTRAL_BOOK = 1;
export const EMM = { wholesale: 4, cross: 7 } as const;
export const PARTITION = 1;
/** The instrument group of every share. */
export const GROUP = 'Z1';
