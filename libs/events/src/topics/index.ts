import type { TopicDefinition } from '../codegen/fields';
import { BBO, DEPTH, ORDERS } from './books';
import { FEED } from './feed';
import { INDICES } from './indices';
import { INSTRUMENTS } from './instruments';
import { NOTICES } from './notices';
import { PRICES } from './prices';
import { STATISTICS } from './statistics';
import { STATUS } from './status';
import { TIMETABLES } from './timetables';
import { TRADE_REPORTS } from './trade-reports';
import { TRADES } from './trades';

/** A topic's place here is its number in a batch, so new topics go at the end. */
export const TOPIC_DEFINITIONS: readonly TopicDefinition[] = [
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
