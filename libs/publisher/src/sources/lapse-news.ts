import { batchFrom, Envelope, type EventBatch, type FeedBody, WRITERS } from '@tickbridge/events';
import type { Checkpoint } from '../ledger/checkpoint';
import { noteOf } from '../ownership/survey';
import type { Lapse } from './rivals';

/** Engine times do not always rise, and a checkpoint's are rounded. */
const MARGIN_NANOS = { before: 1_000_000_000n, after: 1000n };

/** Names the times whose trades were left to a channel that may never publish them. */
export function newsOf({ revocation, from, doubted }: Lapse, checkpoint: Checkpoint, nowMillis: number): EventBatch {
  return batchFrom((log) => {
    for (const end of checkpoint.ranges.ends().filter(({ channel }) => doubted.includes(channel))) {
      const envelope = Envelope.ofChannel(end);
      envelope.setSequence(end.packet, 0);
      envelope.eventTime.setBigInt(BigInt(Math.floor(nowMillis)) * 1_000_000n);
      log.append(WRITERS.feed, envelope, {
        action: 'OVERLAP',
        state: (noteOf(checkpoint, end.channel)?.state ?? 'WAITING') as FeedBody['state'],
        otherChannel: revocation.channel,
        tradesInDoubt: true,
        fromTime: from === 0 ? null : BigInt(from) - MARGIN_NANOS.before,
        untilTime: BigInt(revocation.until) + MARGIN_NANOS.after,
        detail: `these trades were left to channel ${revocation.channel}, which then went unpublished`,
      });
    }
  });
}
