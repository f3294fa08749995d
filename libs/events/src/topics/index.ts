import type { TopicDefinition } from '../codegen/fields';
import { BBO, DEPTH, ORDERS } from './books';
import { DECLARATIONS } from './declarations';
import { EXECUTIONS } from './executions';
import { FEED } from './feed';
import { INDICES } from './indices';
import { INSTRUMENTS } from './instruments';
import { NOTICES } from './notices';
import { PRICES } from './prices';
import { SESSIONS } from './sessions';
import { STATISTICS } from './statistics';
import { STATUS } from './status';
import { TIMETABLES } from './timetables';
import { TRADE_REPORTS } from './trade-reports';
import { TRADES } from './trades';

export const MARKET_DEFINITIONS: readonly TopicDefinition[] = [
  TRADES,
  BBO,
  DEPTH,
  ORDERS,
  FEED,
  STATUS,
  INSTRUMENTS,
  TRADE_REPORTS,
  PRICES,
  STATISTICS,
  INDICES,
  TIMETABLES,
  NOTICES,
];

/** A topic's place here is its number in a batch. */
export const TOPIC_DEFINITIONS: readonly TopicDefinition[] = [
  ...MARKET_DEFINITIONS,
  EXECUTIONS,
  SESSIONS,
  DECLARATIONS,
];
