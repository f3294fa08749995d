import type { StatusBody } from '@tickbridge/events';
import type { CodeTable } from './code-table';

/** A status's book state and a timetable's phase share these codes. */
export const STATES: CodeTable<StatusBody['state']> = {
  1: 'INACCESSIBLE',
  2: 'CLOSED',
  3: 'CALL',
  4: 'UNCROSSING',
  5: 'CONTINUOUS',
  6: 'HALTED',
  7: 'CONTINUOUS_UNCROSSING',
  8: 'SUSPENDED',
  9: 'RESERVED',
};

/** By bit. Bit 0 says that there is no qualifier. */
export const PHASE_QUALIFIERS: CodeTable<string> = {
  1: 'CALL_BBO_ONLY',
  2: 'TRADING_AT_LAST',
  3: 'RANDOM_UNCROSSING',
  4: 'SUSPENDED',
  5: 'WHOLESALE_ALLOWED',
  6: 'STRESSED_MARKET',
  7: 'EXCEPTIONAL_MARKET',
  9: 'QUOTING_PERIOD',
  10: 'EXECUTION_PREVENTION',
};

export const PERIODS: CodeTable<StatusBody['period']> = {
  1: 'OPENING',
  2: 'STANDARD',
  3: 'CLOSING',
};

export const ORDER_ENTRY: CodeTable<StatusBody['orderEntry']> = {
  0: 'NONE',
  1: 'ALL',
  2: 'CANCEL_AND_MODIFY',
  3: 'CANCEL_ONLY',
};

export const SCHEDULED_EVENTS: CodeTable<StatusBody['scheduledEvent']> = {
  0: 'CANCELLED',
  1: 'REOPENING',
  3: 'RESUMPTION',
  4: 'CLOSE',
  5: 'EXPIRY',
  6: 'LARGE_IN_SCALE_EXTENSION',
  7: 'BASIS_EXTENSION',
  8: 'AGAINST_ACTUAL_EXTENSION',
  9: 'PACKAGE_EXTENSION',
  10: 'EXCHANGE_FOR_SWAP_EXTENSION',
  11: 'WHOLESALE_EXTENSION',
  12: 'SUSPENSION',
  13: 'COLLARS_NORMAL',
  14: 'COLLARS_WIDE',
  15: 'PRE_EXPIRY',
  16: 'CLOSING_PRICE',
  17: 'END_OF_TRADING',
  18: 'ORDER_ENTRY_ENABLED',
  19: 'ORDER_ENTRY_DISABLED',
  20: 'CANCEL_ONLY',
  21: 'RESTRICTED_TRADING',
};

export const REASONS: CodeTable<StatusBody['reason']> = {
  0: 'SCHEDULED',
  4: 'COLLAR_BREACH',
  7: 'AUTOMATIC_REOPENING',
  8: 'NO_LIQUIDITY_PROVIDER',
  11: 'KNOCK_IN_BY_ISSUER',
  12: 'KNOCK_OUT_BY_EXCHANGE',
  13: 'KNOCK_OUT_BY_ISSUER',
  15: 'MARKET_OPERATIONS',
  16: 'WAITING_FOR_TRADABLE_STATE',
  20: 'NEW_LISTING',
  21: 'UNDERLYING',
  22: 'OUTSIDE_PROVIDER_QUOTES',
  23: 'TECHNICAL',
  24: 'LEG',
  25: 'MAIN_MARKET',
};

export const INSTRUMENT_STATES: CodeTable<StatusBody['instrumentState']> = {
  1: 'SCHEDULED',
  2: 'SUSPENDED_UNDERLYING',
  3: 'SUSPENDED_KNOCK_OUT_BY_ISSUER',
  4: 'SUSPENDED_KNOCK_OUT_BY_EXCHANGE',
  5: 'SUSPENDED_NEW_LISTING',
  6: 'SUSPENDED_MARKET_OPERATIONS',
  7: 'SUSPENDED_TECHNICAL',
  8: 'RESERVED_DYNAMIC_COLLARS',
  9: 'RESERVED_STATIC_COLLARS',
  10: 'RESERVED_WAITING_FOR_PROVIDER',
  11: 'RESERVED_PROVIDER_LIMIT',
  12: 'DELETED',
  13: 'SUSPENDED_WAITING_FOR_BBO',
  14: 'SUSPENDED_WAITING_FOR_TRADABLE_STATE',
  15: 'RANDOM_UNCROSSING',
  16: 'EXPIRED',
  17: 'UNCROSSING',
  18: 'RESERVED_LEG',
  19: 'SUSPENDED_LEG',
  20: 'RESERVED_WAITING_FOR_BROKER_PRICE',
  21: 'RESERVED_LIMIT_INTERRUPTION',
  22: 'SUSPENDED_WAITING_FOR_MARKET_OPERATIONS',
  23: 'TRADING_ENDED',
  24: 'RESERVED_WAITING_FOR_BROKER',
  25: 'RESERVED_WAITING_FOR_QUANTITY',
  26: 'SUSPENDED_FAILOVER',
  27: 'RESTRICTED_SESSION',
};

export const TRADING_SIDES: CodeTable<StatusBody['tradingSide']> = {
  1: 'BID_ONLY',
  2: 'ASK_ONLY',
  3: 'PAYMENT_AFTER_KNOCK_OUT',
  4: 'BOTH',
};

export const CHANGES: CodeTable<StatusBody['change']> = {
  0: 'STATUS',
  1: 'SCHEDULED_EVENT',
  2: 'BOTH',
};

export const CONDITIONS: CodeTable<StatusBody['condition']> = {
  O: 'NORMAL',
  D: 'EX_DIVIDEND',
  C: 'EX_CAPITALISATION',
  R: 'EX_RIGHTS',
  E: 'EX_ENTITLEMENT',
  S: 'SUSPENDED',
  N: 'NOT_LISTED',
};

/** The other conditions say nothing of a trading state. */
export const CONDITION_STATES: CodeTable<StatusBody['state']> = {
  S: 'SUSPENDED',
  N: 'INACCESSIBLE',
};
