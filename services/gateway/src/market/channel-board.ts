import type { FeedEvent } from '@tickbridge/client';
import { long } from '../api/from-events';
import type { Channel, Incident } from '../api/shapes';
import type { Limits } from '../limits';

const HEARTBEAT_NANOS = 5_000_000_000n;

interface Row extends Omit<Channel, 'beating' | 'lines'> {
  beatingUntil: bigint;
  lines: Map<string, boolean>;
}

/** Each channel's health, as the feed topic tells it. */
export class ChannelBoard {
  /** The latest first. */
  incidents: Incident[] = [];
  private readonly rows = new Map<number, Row>();

  constructor(private readonly limits: Pick<Limits, 'channels' | 'incidents'>) {}

  hear(event: FeedEvent): void {
    const { channel, action, line, tradingDay } = event;
    const time = event.receiveTime ?? event.eventTime;
    const day = { tradingDay, countedSince: String(time), gaps: 0, recoveries: 0 };
    let row = this.rows.get(channel);
    if (row === undefined) {
      if (this.rows.size >= this.limits.channels) return;
      row = { channel, state: event.state, heartbeatTime: null, beatingUntil: 0n, lines: new Map(), ...day };
      this.rows.set(channel, row);
    }
    if (row.tradingDay !== tradingDay) Object.assign(row, day);
    row.state = event.state;
    if (action === 'HEARTBEAT') {
      row.heartbeatTime = String(time);
      row.beatingUntil = time + HEARTBEAT_NANOS;
      row.lines = linesOf(event) ?? row.lines;
      return;
    }
    if (action === 'SHUTDOWN') row.beatingUntil = 0n;
    if (action === 'GAP') row.gaps++;
    if (action === 'RECOVERY') row.recoveries++;
    if (line !== null && (action === 'LINE_UP' || action === 'LINE_DOWN')) row.lines.set(line, action === 'LINE_UP');
    // Audits that find nothing would soon push out all that matters.
    if (action !== 'AUDIT' || event.differences) this.note(event, time);
  }

  channels(nowMillis: number): Channel[] {
    const now = BigInt(nowMillis) * 1_000_000n;
    return [...this.rows.values()]
      .sort((a, b) => a.channel - b.channel)
      .map(({ beatingUntil, lines, ...row }) => ({
        ...row,
        beating: now < beatingUntil,
        lines: [...lines].sort().map(([name, up]) => ({ name, up })),
      }));
  }

  clear(): void {
    this.rows.clear();
    this.incidents = [];
  }

  /** Partitions are read side by side, so events do not come in order of time. */
  private note({ channel, action, line, count, tradesInDoubt, detail }: FeedEvent, time: bigint): void {
    const { incidents } = this;
    const at = incidents.findLastIndex((other) => BigInt(other.time) > time) + 1;
    incidents.splice(at, 0, { time: String(time), channel, action, line, count: long(count), tradesInDoubt, detail });
    if (incidents.length > this.limits.incidents) incidents.pop();
  }
}

function linesOf({ linesUp, linesDown }: FeedEvent): Map<string, boolean> | null {
  if (linesUp === null && linesDown === null) return null;
  const names = (list: string | null): string[] => (list ? list.split(',') : []);
  return new Map([...names(linesUp), ...names(linesDown)].map((name) => [name, names(linesUp).includes(name)]));
}

export function problemsOf({ channel, state, beating, lines }: Channel): string[] {
  if (state === 'CLOSED') return [];
  if (!beating) return [`channel ${channel} has no heartbeat`];
  if (state === 'WAITING') return [];
  const down = lines.filter(({ up }) => !up).map(({ name }) => `channel ${channel}: line ${name} is down`);
  return state === 'LIVE' ? down : [`channel ${channel} is ${state}`, ...down];
}
