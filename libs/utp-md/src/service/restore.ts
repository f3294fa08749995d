import { Int64 } from '@tickbridge/events';
import { type Adoption, Stamp } from '@tickbridge/market';
import { BookMessages, changesBook } from '../books/book-messages';
import type { Packet } from '../wire/packet';
import { setMillis } from '../wire/times';
import type { Refresh } from './refresh-service';

/** Publishes one of a refresh's states, last trades or definitions. */
export type Restater = (packet: Packet, at: number, refresh: Refresh) => void;

/**
 * Builds a service's books afresh from a refresh and the queued packets that it does not hold, and has the real books
 * adopt them. The refresh's other messages go to `restate`.
 */
export function restore(
  real: BookMessages,
  refresh: Refresh,
  queue: Iterable<Packet>,
  restate: Restater | null,
  reason: 'RECOVERY' | 'AUDIT',
): Adoption {
  const { books } = real;
  const draft = new BookMessages(books.draft());
  const { message } = draft.books.emitter;
  message.marketSequence.set(0, refresh.last);
  for (const { packet, from, to } of refresh.parts) {
    for (let at = from; at < to; at = packet.after(at)) {
      const type = packet.typeAt(at);
      if (changesBook(packet, at, type)) draft.apply(packet, at, type, true);
      else restate?.(packet, at, refresh);
    }
    books.emitter.log.boundary();
  }
  draft.quotes.endPacket();
  const eventTime = new Int64();
  setMillis(eventTime, refresh.sendMillis);
  const stamp = new Stamp().stamp({ marketSequence: message.marketSequence, eventTime });

  for (const packet of queue) if (packet.sequence > refresh.last && draft.catchUp(packet)) stamp.stamp(message);
  return real.adopt(draft, stamp, reason);
}
