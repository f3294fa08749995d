import type { Channel, Health, Incident } from '../src/api/shapes';
import { byId, element, row, setBadge, setText, type Tone } from './dom';
import { quantity, time, words } from './format';

const STATE_TONES: Record<string, Tone> = { LIVE: 'good', RECOVERING: 'warn', SILENT: 'bad' };
const FAULTS = ['GAP', 'LINE_DOWN', 'SILENT', 'INCONSISTENT', 'DROPPED', 'AUDIT', 'SHUTDOWN', 'RESTART', 'OVERLAP'];

function isLost({ beating, state }: Channel): boolean {
  return !beating && state !== 'CLOSED';
}

function isTroubled(channel: Channel): boolean {
  const { state, lines } = channel;
  if (isLost(channel)) return true;
  return state !== 'CLOSED' && state !== 'WAITING' && (state !== 'LIVE' || lines.some(({ up }) => !up));
}

function channelRow(channel: Channel): HTMLElement {
  const { state, beating, lines, gaps, recoveries, countedSince } = channel;
  // Nobody knows a line's state without a heartbeat, and none is expected to be up out of hours.
  const judged = beating && state !== 'CLOSED' && state !== 'WAITING';
  const badges = lines.map(({ name, up }) =>
    judged
      ? element('span', `badge ${up ? 'good' : 'bad'}`, `${name} ${up ? '✓' : '✕'}`)
      : element('span', 'badge', name),
  );
  const [label, tone] = isLost(channel) ? ['NO HEARTBEAT', 'bad'] : [state, STATE_TONES[state] ?? ''];
  const made = row(
    '',
    String(channel.channel),
    element('span', `badge ${tone}`, label),
    element('span', '', ...(badges.length > 0 ? badges : ['–'])),
    element('span', gaps > 0 ? 'warn' : '', String(gaps)),
  );
  made.title = `Gaps: ${gaps}, recoveries: ${recoveries}, since ${time(countedSince, 'seconds')}`;
  return made;
}

function incidentItem({ time: at, channel, action, line, count, tradesInDoubt, detail }: Incident): HTMLElement {
  const what = [line ? words(action).replace('line', `line ${line}`) : words(action), count && `(${count})`]
    .filter(Boolean)
    .join(' ');
  const text = [what, tradesInDoubt && 'trades in doubt', detail].filter(Boolean).join(', ');
  const parts = [element('span', '', time(at, 'seconds')), element('span', '', String(channel))];
  return element('li', '', ...parts, element('span', FAULTS.includes(action) ? 'warn' : '', text));
}

/** Leaves a list alone unless it has changed, so that a tooltip or a selection lasts. */
function fill(id: string, items: HTMLElement[]): void {
  const list = byId(id);
  const same = list.children.length === items.length && items.every((item, at) => item.isEqualNode(list.children[at]));
  if (!same) list.replaceChildren(...items);
}

/** Null means that the gateway does not answer: what was last known stays, greyed. */
export function drawHealth(health: Health | null): void {
  byId('health').classList.toggle('old', health === null);
  const problems = health?.problems ?? ['the gateway does not answer'];
  fill(
    'problems',
    problems.map((problem) => element('li', '', problem)),
  );
  if (health === null) return setBadge(byId('summary'), 'NO GATEWAY', 'bad');
  if (health.ok) setBadge(byId('summary'), 'FEED OK', 'good');
  else if (problems.length === 0) setBadge(byId('summary'), 'NO CHANNELS', 'warn');
  else setBadge(byId('summary'), problems.length === 1 ? '1 PROBLEM' : `${problems.length} PROBLEMS`, 'bad');
  setText(byId('servers'), `${quantity(String(health.instruments), 0)} instruments`);
  // Among a hundred channels, the one in trouble must not need scrolling to.
  fill('channels', health.channels.toSorted((a, b) => Number(isTroubled(b)) - Number(isTroubled(a))).map(channelRow));
  fill('incidents', health.incidents.map(incidentItem));
}
