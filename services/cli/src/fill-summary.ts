import { formatDay, formatTime } from '@tickbridge/events';
import type { DayDoubt, Filled } from '@tickbridge/pipeline';
import { counted } from './counted';

/** Of each kind. */
const LISTED_DOUBTS = 20;
const NOUNS = { trades: 'trade', 'trade-reports': 'report', notices: 'notice' };

/** The closing lines of a fill. `target` names the group. */
export function fillSummary({ published, cleared, remaining, otherChannels }: Filled, target: string): string {
  const counts = Object.entries(NOUNS).map(([topic, noun]) => counted(published[topic] ?? 0, noun));
  const isIdle = Object.keys(published).length === 0;
  const lines = [
    isIdle ? `The ${target} lacks nothing of these recordings.` : `Published ${counts.join(', ')} for the ${target}.`,
    ...listed('Cleared', cleared),
    ...listed('Still in doubt', remaining),
  ];
  if (otherChannels.length > 0)
    lines.push(`Left out, as the group does not publish them: channels ${otherChannels.join(', ')}.`);
  return [...lines, ''].join('\n');
}

function listed(heading: string, doubts: readonly DayDoubt[]): string[] {
  const lines = doubts.slice(0, LISTED_DOUBTS).map((doubt) => `  ${textOf(doubt)}`);
  if (doubts.length > LISTED_DOUBTS) lines.push(`  and ${doubts.length - LISTED_DOUBTS} more`);
  return doubts.length === 0 ? [] : [`${heading}:`, ...lines];
}

function textOf({ channel, day, action, fromTime, untilTime, firstPacket, lastPacket }: DayDoubt): string {
  const from = fromTime === null ? `the start of ${formatDay(day)}` : formatTime(fromTime);
  const packets = firstPacket === null ? '' : `, packets ${firstPacket} to ${lastPacket ?? 'the last'}`;
  return `channel ${channel} ${action} from ${from} until ${untilTime === null ? 'its end' : formatTime(untilTime)}${packets}`;
}
