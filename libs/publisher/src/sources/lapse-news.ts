import { batchFrom, Envelope, type EventBatch, type FeedBody, WRITERS } from '@tickbridge/events';
import type { Checkpoint, Left } from '../ledger/checkpoint';
import { noteOf } from '../ownership/survey';

/** Engine times do not always rise, and a checkpoint's are rounded. */
const MARGIN_NANOS = { before: 1_000_000_000n, after: 1000n };

/** Names the times whose trades were left to a channel that may never publish them. */
export function newsOf(
  { channel, to }: Left,
  { from, until }: { from: number; until: number },
  checkpoint: Checkpoint,
  nowMillis: number,
): EventBatch {
  return batchFrom((log) => {
    for (const end of checkpoint.ranges.ends().filter((each) => each.channel === channel)) {
      const envelope = Envelope.ofChannel(end);
      envelope.setSequence(end.packet, 0);
      envelope.eventTime.setBigInt(BigInt(Math.floor(nowMillis)) * 1_000_000n);
      log.append(WRITERS.feed, envelope, {
        action: 'OVERLAP',
        state: (noteOf(checkpoint, channel)?.state ?? 'WAITING') as FeedBody['state'],
        otherChannel: to,
        tradesInDoubt: true,
        fromTime: from === 0 ? null : BigInt(from) - MARGIN_NANOS.before,
        untilTime: BigInt(until) + MARGIN_NANOS.after,
        detail: `these trades were left to channel ${to}, which then went unpublished`,
      });
    }
  });
}
