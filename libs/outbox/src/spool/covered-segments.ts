import type { EventBatch } from '@tickbridge/events';
import type { Covers } from '../published-ranges';
import type { Segment, SegmentList } from './segment';

/** Thins out the segments that are in memory only, and returns those of which nothing is left to publish. */
export function coveredSegments(list: SegmentList, covers: Covers): Set<Segment> {
  const covered = new Set<Segment>();
  let isPassed = false;
  for (const segment of list.all.toReversed()) {
    const { batches, summary } = segment;
    segment.isOpen = false;
    if (summary !== null) {
      if (!summary.packets.every(covers)) continue;
      if (isPassed || !summary.endsBare) covered.add(segment);
      isPassed ||= summary.packets.length > 0;
    } else if (batches !== null) {
      const rest = uncovered(batches, covers, isPassed);
      if (rest.length === 0) covered.add(segment);
      if (rest.length === batches.length) continue;
      list.fill(segment, rest);
      isPassed = true;
    }
  }
  return covered;
}

/** `isPassed`: the other run has published something that came after these batches. */
export function uncovered(batches: readonly EventBatch[], covers: Covers, isPassed = false): EventBatch[] {
  const isCovered = ({ packets }: EventBatch): boolean => packets.length > 0 && packets.every(covers);
  const passed = isPassed ? batches.length : batches.findLastIndex(isCovered);
  return batches.filter((batch, at) => at > passed || (batch.packets.length > 0 && !isCovered(batch)));
}
