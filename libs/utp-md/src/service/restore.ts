import { Int64 } from '@tickbridge/events';
import { adopt, type Adoption, MAIN, RIGHTS, Stamp } from '@tickbridge/market';
import { BookMessages, changesBook } from '../books/book-messages';
import { MESSAGES } from '../wire/codec';
import type { Packet } from '../wire/packet';
import { setMillis } from '../wire/times';
import type { Refresh } from './refresh-service';

/** Publishes one of a refresh's states, last trades or definitions. */
export type Restater = (packet: Packet, at: number, refresh: Refresh) => void;

/**
 * Builds a service's books afresh from a refresh and the queued packets that it does not hold, and has the real books
 * adopt them. The refresh's other messages go to `restate`, unless real time has since said something newer.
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
  const since = [...queue].filter(({ sequence }) => sequence > refresh.last);
  const superseded = new Set<string>();
  for (const packet of restate === null ? [] : since) {
    for (let at = packet.start; at < packet.end; at = packet.after(at)) {
      if (!changesBook(packet, at, packet.typeAt(at))) superseded.add(subjectOf(packet, at));
    }
  }

  message.marketSequence.set(0, refresh.last);
  for (const { packet, from, to } of refresh.parts) {
    for (let at = from; at < to; at = packet.after(at)) {
      const type = packet.typeAt(at);
      if (changesBook(packet, at, type)) draft.apply(packet, at, type, true);
      else if (restate !== null && !superseded.has(subjectOf(packet, at))) restate(packet, at, refresh);
    }
    books.emitter.log.boundary();
  }
  draft.quotes.endPacket();
  const eventTime = new Int64();
  setMillis(eventTime, refresh.sendMillis);
  const stamp = new Stamp().stamp({ marketSequence: message.marketSequence, eventTime });

  for (const packet of since) {
    message.marketSequence.set(0, packet.sequence);
    let changed = false;
    for (let at = packet.start; at < packet.end; at = packet.after(at)) {
      const type = packet.typeAt(at);
      if (!changesBook(packet, at, type)) continue;
      draft.apply(packet, at, type, false);
      changed = true;
    }
    draft.quotes.endPacket();
    if (changed) stamp.stamp(message);
  }

  for (const { number, emm, books: drafted } of draft.books.listings) {
    if (drafted[MAIN]?.orders != null) books.listing(number, emm).preferred = RIGHTS.depth;
  }
  real.quotes.adopt(draft.quotes);
  return adopt(books, draft.books, stamp, reason);
}

/** Of two messages with the same, the later replaces the earlier. */
function subjectOf(packet: Packet, at: number): string {
  const known = MESSAGES.get(packet.typeAt(at));
  const fields = known?.layout.decode(packet.bytes, at, packet.after(at));
  return `${known?.name} ${fields?.symbolIndex ?? fields?.instrumentGroupCode} ${fields?.collarType}`;
}
