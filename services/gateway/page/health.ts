import type { Channel, Fault, Health, Incident } from '../src/api/shapes';
import { byId, element, fill, row, setBadge, setText, type Tone } from './dom';
import { quantity, since, time, words } from './format';

const STATE_TONES: Record<string, Tone> = { LIVE: 'good', RECOVERING: 'warn', SILENT: 'bad' };
const WARNINGS = [
  'STALL',
  'GAP',
  'LINE_DOWN',
  'SILENT',
  'INCONSISTENT',
  'DROPPED',
  'AUDIT',
  'SHUTDOWN',
  'RESTART',
  'OVERLAP',
];

function lineBadge(
  { name, up, since: from }: Channel['lines'][number],
  isJudged: boolean,
  faults: Fault[],
): HTMLElement {
  if (!isJudged) return element('span', 'badge', name);
  const isLosing = faults.some(({ line }) => line === name);
  const [mark, tone] = up ? (isLosing ? ['!', 'warn'] : ['✓', 'good']) : ['✕', 'bad'];
  const badge = element('span', `badge ${tone}`, `${name} ${mark}`);
  badge.title = `${up ? 'Up' : 'Down'} ${since(from)}`;
  return badge;
}

/** `faults` are the channel's own. */
function channelRow(channel: Channel, faults: Fault[]): HTMLElement {
  const { state, beating, lines, gaps, recoveries, countedSince } = channel;
  const has = (wanted: string): boolean => faults.some(({ kind }) => kind === wanted);
  // Nobody knows a line's state without a heartbeat, and none is expected to be up out of hours.
  const isJudged = beating && (has('UNHEARD') || (state !== 'CLOSED' && state !== 'WAITING'));
  const badges = lines.map((line) => lineBadge(line, isJudged, faults));
  if (has('SNAPSHOTS_UNHEARD')) badges.push(element('span', 'badge bad', 'snapshots ✕'));
  const alarm = ['NO_HEARTBEAT', 'UNHEARD'].find(has);
  const [label, tone] = alarm ? [alarm.replace('_', ' '), 'bad'] : [state, STATE_TONES[state] ?? ''];
  const made = row(
    '',
    String(channel.channel),
    element('span', `badge ${tone}`, label),
    element('span', 'lines', ...(badges.length > 0 ? badges : ['–'])),
    element('span', gaps > 0 ? 'warn' : '', String(gaps)),
  );
  made.title = `Gaps: ${gaps}, recoveries: ${recoveries}, ${since(countedSince)}`;
  return made;
}

function describe({ action, line, count, tradesInDoubt, fromTime, untilTime, detail }: Incident): string {
  if (action === 'STALL' && fromTime && untilTime)
    return `ingest stalled from ${time(fromTime, 'seconds')} to ${time(untilTime, 'seconds')}`;
  const what = [line ? words(action).replace('line', `line ${line}`) : words(action), count && `(${count})`];
  return [what.filter(Boolean).join(' '), tradesInDoubt && 'trades in doubt', detail].filter(Boolean).join(', ');
}

function incidentItem(incident: Incident): HTMLElement {
  const { time: at, channel, action } = incident;
  const parts = [element('span', '', time(at, 'seconds')), element('span', '', String(channel))];
  return element('li', '', ...parts, element('span', WARNINGS.includes(action) ? 'warn' : '', describe(incident)));
}

/** Null means that the gateway does not answer: what was last known stays, greyed. */
export function drawHealth(health: Health | null): void {
  byId('health').classList.toggle('old', health === null);
  if (health === null) {
    fill('problems', [element('li', '', 'the gateway does not answer')]);
    return setBadge(byId('summary'), 'NO GATEWAY', 'bad');
  }
  const { faults, channels } = health;
  fill(
    'problems',
    faults.map((fault) => element('li', '', `${fault.text} `, element('span', 'since', since(fault.since)))),
  );
  if (health.ok) setBadge(byId('summary'), 'FEED OK', 'good');
  else if (faults.length === 0) setBadge(byId('summary'), 'NO CHANNELS', 'warn');
  else setBadge(byId('summary'), faults.length === 1 ? '1 PROBLEM' : `${faults.length} PROBLEMS`, 'bad');
  setText(byId('servers'), `${quantity(String(health.instruments), 0)} instruments`);
  // Among a hundred channels, the one in trouble must not need scrolling to.
  const rows = channels
    .map((channel) => ({ channel, own: faults.filter((fault) => fault.channel === channel.channel) }))
    .sort((a, b) => Math.sign(b.own.length) - Math.sign(a.own.length));
  fill(
    'channels',
    rows.map(({ channel, own }) => channelRow(channel, own)),
  );
  fill('incidents', health.incidents.map(incidentItem));
}

/** On a small screen, the list is far below the summary. */
export function linkSummaryToProblems(): void {
  byId('summary').addEventListener('click', () => {
    const health = byId('health');
    health.focus({ preventScroll: true });
    // The header stays on top, and is taller while it holds the alarm.
    scrollBy(0, health.getBoundingClientRect().top - byId('top').offsetHeight - 8);
  });
}
