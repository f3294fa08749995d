import type { TopicDefinition } from '../codegen/fields';
import { BBO, DEPTH, ORDERS } from './books';
import { FEED } from './feed';
import { INSTRUMENTS } from './instruments';
import { STATUS } from './status';
import { TRADES } from './trades';

/** A topic's place here is its number in a batch, so new topics go at the end. */
export const TOPIC_DEFINITIONS: readonly TopicDefinition[] = [TRADES, BBO, DEPTH, ORDERS, FEED, STATUS, INSTRUMENTS];
