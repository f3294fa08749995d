import type { Epoch } from '@tickbridge/feed';
import { DELIVERY } from '../wire/control';
import type { Packet } from '../wire/packet';
import { parisTimeOf } from '../wire/times';

/** In Paris, as HHMM (§4.6): when the day's first orders are sent, markets open, and the feed may close down. */
const FIRST_ORDERS_TIME = 620;
const OPEN_TIME = 900;
const CLOSE_DOWN_TIME = 2255;

/**
 * Whether a packet is the day's first, after which every book is empty. A reset does not say so. Of one that had to be
 * fetched we do not know that nothing came before it, so it must precede the first orders.
 */
export function opensTheDay({ isReset, delivery, sendMillis }: Packet, { number }: Epoch): boolean {
  if (!isReset || number > 0) return false;
  return parisTimeOf(sendMillis) < (delivery === DELIVERY.retransmission ? FIRST_ORDERS_TIME : OPEN_TIME);
}

export function isAfterCloseDown(millis: number): boolean {
  return parisTimeOf(millis) >= CLOSE_DOWN_TIME;
}
