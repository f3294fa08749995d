import { section } from './section';
import { size } from './size';
import { duration, name, text } from './values';

/** Under which names events are published, and how. */
export const publishingKeys = {
  prefix: name.default('md'),
  group: name.default('default'),
  imageInterval: duration('100ms', '15m').default(60_000),
  shutdownTimeout: duration('1s', '1h').optional(),
  queue: section({ maxBytes: size('1MiB', '64GiB').optional() }).optional(),
  spool: section({ directory: text, maxBytes: size('1MiB', '64TiB').optional() }).optional(),
};
