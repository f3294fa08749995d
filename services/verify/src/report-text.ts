import { CHECKS } from './evidence';
import type { Reading } from './readings/readings';
import type { Counts, Report } from './report';

const VERDICT_WIDTH = 'not exercised'.length + 2;

/** For people. What needs attention is in capitals. */
export function formatReport({ channels, checks, unknown, readings, notes, config }: Report): string {
  const uncheckable = readings.filter(({ isCheckable }) => !isCheckable);
  const sections: [string, string[]][] = [
    ['Channels', channels.map(channelLine)],
    ['Checks', checks.flatMap(checkLines)],
    ['Unknown to this version', unknown.map(({ name, count }) => `${name} (${figure(count)})`)],
    [
      'Readings',
      [...readings.filter(({ isCheckable }) => isCheckable), ...uncheckable].map((reading) => {
        const { verdict, feed, name, text, isCheckable } = reading;
        const detail = isCheckable ? countsText(reading) : ' (nothing in a capture repeats it)';
        const head = `${label(verdict === 'contradicted' ? verdict.toUpperCase() : verdict)}${feed}: ${name}${detail}`;
        return verdict === 'contradicted' ? `${head}\n  ${label('')}${text}` : head;
      }),
    ],
    ['Notes', notes],
  ];
  const body = sections.map(
    ([title, lines]) => `${title}\n${(lines.length > 0 ? lines : ['none']).map((line) => `  ${line}\n`).join('')}\n`,
  );
  // A name may come from the capture, and must not drive the terminal.
  return `${body.join('').replace(/[^\P{Cc}\n]/gu, ' ')}# The config for these channels\n${config}`;
}

export function formatReadings(readings: readonly Reading[]): string {
  return readings.map(({ feed, name, text }) => `${feed}: ${name}\n  ${text}\n`).join('');
}

function channelLine(channel: Report['channels'][number]): string {
  const { id, feed, lines, messages, books, staleBooks, lostPackets, corruptPackets, snapshots } = channel;
  const faults = { 'left STALE': staleBooks, 'lost packets': lostPackets, 'corrupt packets': corruptPackets };
  const counts = Object.entries({ lines, messages, books, ...faults });
  const parts = counts.flatMap(([name, count]) => (count > 0 ? `${name} ${figure(count)}` : []));
  if (books + snapshots.used > 0) parts.push(`snapshots used ${figure(snapshots.used)} of ${figure(snapshots.begun)}`);
  if (snapshots.passing > 0) parts.push(`differences seen in one snapshot ${figure(snapshots.passing)}`);
  return `${id} ${feed}: ${parts.join(', ')}`;
}

function checkLines(result: Report['checks'][number]): string[] {
  const verdict = result.differences > 0 ? 'DIFFERS' : result.compared > 0 ? 'agrees' : 'not exercised';
  const examples = result.examples.map(({ instrumentId, emm, channel, time, what, values }) => {
    const place = [time, `channel ${channel}`, instrumentId, emm === null ? null : `emm ${emm}`].filter(Boolean);
    return `    ${place.join(' ')}: ${what}${values === undefined ? '' : ` (${values})`}`;
  });
  return [`${label(verdict)}${CHECKS[result.check]}${countsText(result)}`, ...examples];
}

function countsText({ compared, differences }: Counts): string {
  if (compared === 0) return '';
  return ` (${differences > 0 ? `${figure(differences)} of ` : ''}${figure(compared)})`;
}

function label(verdict: string): string {
  return verdict.padEnd(VERDICT_WIDTH);
}

function figure(count: number): string {
  return count.toLocaleString('en-US');
}
