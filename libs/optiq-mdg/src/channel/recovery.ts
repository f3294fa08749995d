import { Int64 } from '@tickbridge/events';
import { adopt, type Adoption, BookEditor, type ChannelBooks, Stamp } from '@tickbridge/market';
import type { Packet } from '../wire/packet';
import type { Backlog } from './backlog';
import { MessageRouter, type Mapping } from './message-router';
import { isPulse } from './numbering';
import type { Snapshot } from './snapshot-channel';

/**
 * Why a snapshot is wanted. `loss`: packets are missing. `restart`: the exchange may not retransmit every book.
 * `doubt`: some book is unknown or contradicted. `audit`: to check books that are believed right.
 */
export type Purpose = 'loss' | 'restart' | 'doubt' | 'audit';

export interface Recovery {
  purpose: Purpose;
  readonly backlog: Backlog;
  readonly sinceMillis: number;
}

/** The last number that a snapshot certainly holds. After a restart it says 0 both before and after message 0. */
export function coveredBy({ last }: Snapshot): Int64 {
  return Int64.of(last === 0n ? null : last);
}

/**
 * Builds the channel's books afresh from a snapshot and the queued messages that it does not hold, and has the real
 * books adopt them. `mappingFor` gives the way out for the snapshot's statuses, prices and reports, where they are wanted.
 */
export function restore(
  books: ChannelBooks,
  snapshot: Snapshot,
  { purpose, backlog }: Recovery,
  ahead: boolean,
  mappingFor: (draft: ChannelBooks) => Mapping | null,
): Adoption {
  const draft = books.draft();
  const { message } = draft.emitter;
  const route = { books: draft, editor: new BookEditor(draft), trades: null };
  const stamp = new Stamp().stamp({ marketSequence: Int64.of(snapshot.last), eventTime: Int64.of(snapshot.time) });
  const covered = coveredBy(snapshot);

  const fromSnapshot = new MessageRouter(message, { ...route, mapping: mappingFor(draft) });
  for (const { packet, from, to } of snapshot.parts) {
    eachMessage(fromSnapshot, packet, from, to, (frame, templateId) =>
      fromSnapshot.apply(packet, frame, templateId, false),
    );
    books.emitter.log.boundary();
  }

  draft.noteUnlistedQuotes();

  const fromQueue = new MessageRouter(message, { ...route, mapping: null });
  for (const packet of backlog.queue) {
    eachMessage(fromQueue, packet, packet.start, packet.end, (frame, templateId) => {
      if (message.marketSequence.compare(covered) <= 0) return;
      message.eventTime.copy(packet.sendTime);
      fromQueue.apply(packet, frame, templateId, false);
      stamp.stamp(message);
    });
  }
  return adopt(books, draft, stamp, purpose === 'audit' ? 'AUDIT' : 'RECOVERY', ahead);
}

function eachMessage(
  router: MessageRouter,
  packet: Packet,
  from: number,
  to: number,
  visit: (frame: number, templateId: number) => void,
): void {
  router.message.sendTime.copy(packet.sendTime);
  for (let frame = from; frame < to; frame = packet.after(frame)) {
    const templateId = packet.templateAt(frame);
    if (!isPulse(templateId) && router.begin(packet, frame, templateId)) visit(frame, templateId);
  }
}
