import { optional, type TopicDefinition } from '../codegen/fields';
import { coded, extras, NANOS, PHASE, UNSAID, words } from './vocabulary';

export const STATUS: TopicDefinition = {
  topic: 'status',
  name: 'Status',
  nature: 'state',
  doc: 'The trading state of one instrument in one emm. Each event replaces the one before.',
  fields: [
    ...PHASE,
    optional('scheduledEventTime', 'timestamp', `When scheduledEvent is due, ${NANOS}. ${UNSAID}`),
    ...coded(
      'reason',
      words(`SCHEDULED COLLAR_BREACH AUTOMATIC_REOPENING NO_LIQUIDITY_PROVIDER KNOCK_IN_BY_ISSUER KNOCK_OUT_BY_EXCHANGE
        KNOCK_OUT_BY_ISSUER MARKET_OPERATIONS WAITING_FOR_TRADABLE_STATE NEW_LISTING UNDERLYING OUTSIDE_PROVIDER_QUOTES
        TECHNICAL LEG MAIN_MARKET SUSPENSION AUTOMATIC_HALT`),
      'Why the state is what it is.',
    ),
    ...coded(
      'instrumentState',
      words(`SCHEDULED SUSPENDED_UNDERLYING SUSPENDED_KNOCK_OUT_BY_ISSUER SUSPENDED_KNOCK_OUT_BY_EXCHANGE
        SUSPENDED_NEW_LISTING SUSPENDED_MARKET_OPERATIONS SUSPENDED_TECHNICAL SUSPENDED_WAITING_FOR_BBO
        SUSPENDED_WAITING_FOR_TRADABLE_STATE SUSPENDED_LEG SUSPENDED_WAITING_FOR_MARKET_OPERATIONS SUSPENDED_FAILOVER
        RESERVED_DYNAMIC_COLLARS RESERVED_STATIC_COLLARS RESERVED_WAITING_FOR_PROVIDER RESERVED_PROVIDER_LIMIT
        RESERVED_LEG RESERVED_WAITING_FOR_BROKER RESERVED_WAITING_FOR_BROKER_PRICE RESERVED_LIMIT_INTERRUPTION
        RESERVED_WAITING_FOR_QUANTITY RANDOM_UNCROSSING UNCROSSING EXPIRED DELETED TRADING_ENDED RESTRICTED_SESSION`),
      "The instrument's own state. SCHEDULED: it follows its timetable, or its contract.",
    ),
    ...coded(
      'tradingSide',
      words('BID_ONLY ASK_ONLY PAYMENT_AFTER_KNOCK_OUT BOTH'),
      'The sides on which the liquidity provider trades.',
    ),
    ...coded('change', words('STATUS SCHEDULED_EVENT BOTH'), 'Which part of this event is new.'),
    ...coded(
      'condition',
      words('NORMAL EX_DIVIDEND EX_CAPITALISATION EX_RIGHTS EX_ENTITLEMENT SUSPENDED NOT_LISTED'),
      'The condition of a security that is listed without an order book.',
      'string',
    ),
    optional(
      'inheritedFrom',
      'string',
      "The instrumentId of the contract or group whose status this repeats. Null for the instrument's own.",
    ),
    extras('Status'),
  ],
};
