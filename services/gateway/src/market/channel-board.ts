import { type FeedEvent, type FeedProblem, HeartbeatLease, isDayOver } from '@tickbridge/client';
import { long } from '../api/from-events';
import type { Channel, Fault, Incident } from '../api/shapes';
import type { Limits } from '../limits';

const STATE_FAULTS: Partial<Record<string, string>> = {
  WAITING: 'has not been heard',
  SILENT: 'has been silent',
  RECOVERING: 'has been recovering',
};
/** The publisher's problems that say why a channel is in one of those states. */
const CAUSES = ['UNHEARD', 'SNAPSHOTS_UNHEARD', 'NO_SNAPSHOT'];

type Line = Channel['lines'][number];

interface Row extends Omit<Channel, 'beating' | 'lines'> {
  lines: Map<string, Line>;
  lease: HeartbeatLease;
  shutDown: boolean;
  /** As of its last heartbeat. */
  problems: FeedProblem[];
  /** The last trading day on which the exchange was heard. */
  heardDay: string;
}

/** Each channel's health, as the feed topic tells it. */
export class ChannelBoard {
  /** The latest first. */
  incidents: Incident[] = [];
  private readonly rows = new Map<number, Row>();

  constructor(private readonly limits: Pick<Limits, 'channels' | 'incidents'>) {}

  /** `arrival` is null for an event from the past. */
  hear(event: FeedEvent, arrival: number | null): void {
    const { action, line, state } = event;
    const time = event.receiveTime ?? event.eventTime;
    if (action === 'RESUMED') return;
    if (action === 'FILLED') return this.note(event, time);
    const row = this.rowOf(event, String(time));
    if (row === null) return;
    if (state !== row.state) Object.assign(row, { state, stateSince: String(time) });
    if (event.sendTime !== null) row.heardDay = event.tradingDay;
    row.shutDown = action === 'SHUTDOWN';
    if (action === 'HEARTBEAT') return beat(row, event, time, arrival);
    // The next heartbeat may be by another clock.
    if (action === 'SHUTDOWN' || action === 'TAKEOVER') row.lease = new HeartbeatLease();
    if (action === 'GAP') row.gaps++;
    if (action === 'RECOVERY') row.recoveries++;
    if (line !== null && (action === 'LINE_UP' || action === 'LINE_DOWN'))
      row.lines.set(line, { name: line, up: action === 'LINE_UP', since: String(time) });
    // Audits that find nothing would soon push out all that matters.
    if (action !== 'AUDIT' || event.differences) this.note(event, time);
  }

  /** Redis can tell a publisher that runs from one that has died or fallen behind, where Kafka has yet to. */
  async consult(aliveTimeOf: (channel: number) => Promise<number | undefined>): Promise<void> {
    const askedAt = Date.now();
    const doubted = [...this.rows.values()].filter(({ lease, shutDown }) => !shutDown && lease.isOverdue(askedAt));
    await Promise.all(
      doubted.map(async ({ channel, lease }) => {
        const time = await aliveTimeOf(channel);
        if (time !== undefined) lease.seeAlive(time, askedAt);
      }),
    );
  }

  channels(now: number): Channel[] {
    return this.sorted().map((row) => {
      const { channel, state, stateSince, heartbeatTime, tradingDay, marketOpen, countedSince, gaps, recoveries } = row;
      return {
        ...{ channel, state, stateSince, beating: row.lease.holds(now), heartbeatTime, tradingDay, marketOpen },
        ...{ lines: linesOf(row), countedSince, gaps, recoveries },
      };
    });
  }

  /** A publisher says its own problems on every channel, and each is given once. */
  faults(now: number): Fault[] {
    const rows = this.sorted();
    const ofServices = rows
      .flatMap(({ lease, problems }) => (lease.holds(now) ? problems : []))
      .filter(({ scope }) => scope === 'SERVICE')
      .map(({ kind, line, text, since }): [string, Fault] => [
        `${kind} ${since}`,
        { kind, channel: null, line, text: `ingest: ${text}`, since: String(since) },
      ]);
    return [...new Map(ofServices).values(), ...rows.flatMap((row) => faultsOf(row, now))];
  }

  clear(): void {
    this.rows.clear();
    this.incidents = [];
  }

  private sorted(): Row[] {
    return [...this.rows.values()].sort((a, b) => a.channel - b.channel);
  }

  private rowOf({ channel, state, tradingDay }: FeedEvent, time: string): Row | null {
    const day = { tradingDay, countedSince: time, gaps: 0, recoveries: 0 };
    const known = this.rows.get(channel);
    if (known !== undefined) return known.tradingDay === tradingDay ? known : Object.assign(known, day);
    if (this.rows.size >= this.limits.channels) return null;
    const row: Row = {
      ...{ channel, state, stateSince: time, heartbeatTime: null, marketOpen: null, heardDay: tradingDay, ...day },
      ...{ lines: new Map(), lease: new HeartbeatLease(), shutDown: false, problems: [] },
    };
    this.rows.set(channel, row);
    return row;
  }

  /** Partitions are read side by side, so events do not come in order of time. */
  private note(event: FeedEvent, time: bigint): void {
    const { incidents } = this;
    const { channel, action, line, tradesInDoubt, detail } = event;
    const [count, fromTime, untilTime] = [event.count, event.fromTime, event.untilTime].map(long);
    const at = incidents.findLastIndex((other) => BigInt(other.time) > time) + 1;
    const incident = { time: String(time), channel, action, line, count, tradesInDoubt, fromTime, untilTime, detail };
    incidents.splice(at, 0, incident);
    if (incidents.length <= this.limits.incidents) return;
    // The commonest kind makes room, so that a storm of gaps does not push out a rare event.
    const counts = new Map<string, number>();
    for (const each of incidents) counts.set(each.action, (counts.get(each.action) ?? 0) + 1);
    const most = Math.max(...counts.values());
    const oldest = incidents.findLastIndex((each) => counts.get(each.action) === most);
    incidents.splice(oldest, 1);
  }
}

function beat(row: Row, event: FeedEvent, time: bigint, arrival: number | null): void {
  const { lines, linesUp, linesDown, problems, marketOpen } = event;
  row.heartbeatTime = String(time);
  row.lease.hear(Number(time / 1_000_000n), arrival);
  // One that only relays the exchange's says no more.
  if (linesUp === null) return;
  Object.assign(row, { problems, marketOpen });
  const names = (list: string | null): string[] => (list ? list.split(',') : []);
  row.lines = new Map(
    [...names(linesUp), ...names(linesDown)].map((name) => {
      const [up, known] = [names(linesUp).includes(name), row.lines.get(name)];
      const since = lines.find((line) => line.name === name)?.since ?? (known?.up === up ? known.since : time);
      return [name, { name, up, since: String(since) }];
    }),
  );
}

function linesOf({ lines }: Row): Line[] {
  return [...lines.values()].sort((a, b) => a.name.localeCompare(b.name));
}

/** What the publisher says, and what its events show before its next heartbeat does. */
function faultsOf(row: Row, now: number): Fault[] {
  const { channel, state, stateSince, problems } = row;
  const fault = (kind: string, text: string, since: string, line: string | null = null): Fault => {
    return { kind, channel, line, text: `channel ${channel}${text}`, since };
  };
  if (!row.lease.holds(now)) {
    if (state === 'CLOSED' && !isDayOver(row.heardDay, now)) return [];
    return [fault('NO_HEARTBEAT', ' has had no heartbeat', row.heartbeatTime ?? stateSince)];
  }
  const isHeard = state === 'LIVE' || state === 'RECOVERING';
  const faults = problems
    .filter(({ scope, kind }) => scope === 'CHANNEL' && !(kind === 'UNHEARD' && isHeard))
    .map(({ kind, text, since, line }) => fault(kind, `: ${text}`, String(since), line));
  const text = isHeard || row.marketOpen !== false ? STATE_FAULTS[state] : undefined;
  if (text !== undefined && !faults.some(({ kind }) => CAUSES.includes(kind)))
    faults.unshift(fault(state, ` ${text}`, stateSince));
  for (const { name, up, since } of isHeard ? linesOf(row) : []) {
    if (!up && !faults.some(({ line }) => line === name))
      faults.push(fault('LINE_DOWN', `: line ${name} is down`, since, name));
  }
  return faults;
}
