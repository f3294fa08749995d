import { section } from './section';
import { duration, flag, name } from './values';

/** What only `order-tap` reads. */
export const orderTapKeys = {
  orderTap: section({
    identifiers: flag.optional(),
    group: name.optional(),
    publicPrefix: name.optional(),
    holeWait: duration('10ms', '5m').optional(),
    placeWait: duration('0ms', '1m').optional(),
  }).optional(),
};
