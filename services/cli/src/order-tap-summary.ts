import type { OrderTapResult } from '@tickbridge/order-tap';
import { counted } from './counted';

const STAGE_NAMES = {
  to_engine: 'gateway to engine',
  engine: 'in the engine',
  from_engine: 'engine to gateway',
  round_trip: 'round trip',
};

function row(name: string, cells: string[]): string {
  return `  ${name.padEnd(18)}${cells.map((cell) => cell.padStart(12)).join('')}`;
}

/** Counts and times only: standard error often ends up in a log that many can read. */
export function orderTapSummary({ counts, events, places, latencies }: OrderTapResult, target: string): string {
  const published = [
    counted(events.executions, 'execution'),
    counted(events.sessions, 'session event'),
    counted(events.declarations, 'declaration'),
  ];
  const lines = [
    `Wrote ${published.join(', ')} to ${target}.`,
    `Read ${counted(counts.messages, 'numbered message')} on ${counted(counts.connections, 'connection')}, ` +
      `and left out ${counted(counts.repeats, 'repeat')}.`,
  ];
  if (counts.gaps > 0 || counts.missedBytes > 0) {
    const missed = `${counted(counts.missedBytes, 'byte')} and at least ${counted(counts.missedMessages, 'message')}`;
    lines.push(`Missed ${missed}: ${counted(counts.gaps, 'GAP')} on the sessions topic.`);
  }
  if (counts.conflicts > 0) lines.push(`The gateway used ${counted(counts.conflicts, 'number')} again: reconcile.`);
  if (counts.unknownMessages > 0)
    lines.push(`Could not read ${counted(counts.unknownMessages, 'message')} of unknown templates.`);
  if (places.found > 0)
    lines.push(`Found ${places.found.toLocaleString('en-US')} of ${counted(places.asked, 'place')} in the queue.`);
  if (latencies.length > 0) lines.push(row('Latency in µs', ['messages', 'median', '99%', 'most']));
  for (const { stage, count, median, p99, max } of latencies) {
    lines.push(
      row(STAGE_NAMES[stage], [
        count.toLocaleString('en-US'),
        ...[median, p99, max].map((nanos) => (nanos / 1000).toFixed(1)),
      ]),
    );
  }
  return `${lines.join('\n')}\n`;
}
