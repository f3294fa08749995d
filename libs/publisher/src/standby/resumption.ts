import { batchFrom, Envelope, type EventBatch, type FeedBody, WRITERS } from '@tickbridge/events';
import type { Checkpoint } from '../ledger/checkpoint';
import { holds, noteOf } from '../ownership/survey';

/** Each claim gives records a new writer, which a follower takes for a new publisher unless it is told otherwise. */
export function resumptionOf(checkpoint: Checkpoint, nowMillis: number): EventBatch {
  return batchFrom((log) => {
    for (const end of checkpoint.ranges.ends()) {
      const note = noteOf(checkpoint, end.channel);
      if (note === undefined || !holds(checkpoint, end.channel)) continue;
      const envelope = Envelope.ofChannel(end);
      envelope.setSequence(end.packet, 0);
      envelope.eventTime.setBigInt(BigInt(Math.floor(nowMillis)) * 1_000_000n);
      log.append(WRITERS.feed, envelope, { action: 'RESUMED', state: note.state as FeedBody['state'] });
    }
  });
}
